"""One recurrent layer between word vectors that serve as both its input and its output.

A word's score is its log probability as it stands: training keeps the sum over all words near 1, so that
conversion need score only the words of its lattice.
"""

from typing import NamedTuple

import numpy as np
import torch
from scipy import sparse
from torch import Tensor, nn

from imeengine.lexicon.grammar import UNKNOWN
from imeengine_plugins.word_parts import RARE_WORD_KINDS
from imeengine_tools.numpy_helpers import Array
from imeengine_tools.recurrent.cell import GATES, run_layer
from imeengine_tools.recurrent.parts import WordParts
from imeengine_tools.recurrent.storage import Weights

_FIRST_SCALE = 0.05
_VECTOR_RATE, _FIRST_SQUARES = 0.1, 1e-3  # Adagrad, for a loss summed over words
_LONGEST_MEMORY = 20  # words; the units start with memories of every length up to this


class State(NamedTuple):
    """Each is [lane, number]."""

    output: Tensor
    memory: Tensor


class WordVectors(NamedTuple):
    """The vectors of some words. Their gradient is passed on to their parts by `Network.descend`."""

    vectors: Tensor
    biases: Tensor
    parts: sparse.csr_array


class Network(nn.Module):
    def __init__(self, words: WordParts, unigram: Array, units: int, dimensions: int) -> None:
        super().__init__()
        self.entry = nn.Linear(dimensions, GATES * units)
        self.recurrent = nn.Parameter(0.5 * dimensions**-0.5 * torch.randn(dimensions, GATES * units))
        self.projection = nn.Parameter(units**-0.5 * torch.randn(units, dimensions))
        with torch.no_grad():
            self.entry.weight *= 4  # the vectors start small
            self.entry.bias[:units] = torch.linspace(1, -np.log(_LONGEST_MEMORY), units)
        self._words = words
        # Buffers, since a batch touches few of their rows and Adam would visit them all.
        self.parts = nn.Buffer(_FIRST_SCALE * torch.randn(len(words.parts), dimensions + 1))
        """[part, dimension]. The last dimension is added to a word's bias."""
        self.squares = nn.Buffer(torch.full((len(words.parts), 1), _FIRST_SQUARES))
        self.log_unigram = nn.Buffer(torch.tensor(np.log(unigram), dtype=torch.float32))
        # Conversion cannot tell how rare a rare word is. It gives each the unigram of UNKNOWN.
        rare = unigram[len(words.listed) :]
        shared = np.log(rare.mean() if len(rare) else unigram.min())
        self.log_unigram[UNKNOWN] = self.log_unigram[len(words.listed) :] = shared

    def tensor(self, array: Array) -> Tensor:
        return torch.as_tensor(array, device=self.parts.device)

    def empty_state(self, lanes: int) -> State:
        units, dimensions = self.projection.shape
        return State(self.parts.new_zeros(lanes, dimensions), self.parts.new_zeros(lanes, units))

    def _product(self, shares: sparse.csr_array, table: Tensor) -> Tensor:
        columns, starts, weights = map(self.tensor, (shares.indices, shares.indptr[:-1], shares.data))
        return nn.functional.embedding_bag(columns, table, starts, mode="sum", per_sample_weights=weights)

    def look_up(self, words: Array) -> WordVectors:
        parts = self._words.shares[words]
        summed = self._product(parts, self.parts)
        vectors, biases = summed[:, :-1].contiguous(), summed[:, -1] + self.log_unigram[self.tensor(words)]
        return WordVectors(vectors.requires_grad_(), biases.requires_grad_(), parts)

    def read(self, vectors: Tensor, words: Array, state: State) -> tuple[Tensor, State]:
        """Return the output after each of `words`, which are rows of `vectors` as [time, lane]."""
        distinct, places = map(self.tensor, np.unique(words.ravel(), return_inverse=True))
        gates = self.entry(vectors.index_select(0, distinct)).index_select(0, places)
        outputs, memory = run_layer(gates.view(*words.shape, -1), *state, self.recurrent, self.projection)
        return outputs, State(outputs[-1].detach().clone(), memory)

    def weights(self) -> Weights:
        listed = len(self._words.listed)
        vectors, biases, _ = self.look_up(np.arange(listed))
        layer = self.entry.bias, self.entry.weight, self.recurrent.T, self.projection.T
        tensors = vectors, biases, self.log_unigram[:listed], *layer
        rows = zip(self._words.parts, self.parts.cpu().numpy(), strict=True)
        rare_parts = {part: row for part, row in rows if part[0] in RARE_WORD_KINDS}
        return Weights(rare_parts, *(each.detach().cpu().numpy() for each in tensors))

    def descend(self, used: WordVectors, share_of_rate: float) -> None:
        """Take a step of Adagrad, with one rate for each row, on the parts that a batch has used."""
        assert used.vectors.grad is not None and used.biases.grad is not None
        numbers, columns = np.unique(used.parts.indices, return_inverse=True)
        users = sparse.csc_array((used.parts.data, columns.astype(np.int32), used.parts.indptr)).tocsr()
        gradient = self._product(users, torch.column_stack([used.vectors.grad, used.biases.grad]))
        rows = self.tensor(numbers).long()
        squares = self.squares[rows] + gradient.norm(dim=1, keepdim=True).square() / gradient.shape[1]
        self.squares[rows] = squares
        self.parts.index_add_(0, rows, gradient.mul_(-_VECTOR_RATE * share_of_rate * squares.rsqrt()))
