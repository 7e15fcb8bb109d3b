"""What a network is trained to do: predict each word, sum to 1, and prefer the word to a homophone."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor, nn

from imeengine.lexicon.grammar import START
from imeengine_tools.corpus.vocabulary import Vocabulary
from imeengine_tools.numpy_helpers import Array
from imeengine_tools.recurrent.negatives import Homophones, SharedNegatives
from imeengine_tools.recurrent.network import Network, State, WordVectors

# Weights in the loss, beside the 1 of -ln p(word).
_NORMALISING = 0.2  # of (ln Σ p)²
_HOMOPHONES = 3.0  # of -ln p(word | it or its rival)
_COMMONEST = 40  # words, nearly all particles and signs, that get no rival: they would take half the time


class Result(NamedTuple):
    loss: Tensor
    """Summed over the batch."""
    nats: float
    """The mean of -ln p(word)."""
    state: State
    used: WordVectors


class Objective:
    def __init__(self, network: Network, vocabulary: Vocabulary, unigram: Array) -> None:
        self._network = network
        self._shared = SharedNegatives(unigram)
        self._homophones = Homophones(vocabulary, unigram)

    def __call__(self, batch: Array, state: State, random: np.random.Generator) -> Result:
        """`batch` is [time + 1, lane]."""
        network, tensor, targets = self._network, self._network.tensor, batch[1:].ravel()
        negatives = self._shared.draw(random)
        contested = np.flatnonzero(self._homophones.has_rivals[targets] & (targets > _COMMONEST))
        rivals = self._homophones.draw(targets[contested], random)
        words, places = np.unique(np.r_[batch.ravel(), negatives, rivals], return_inverse=True)
        text, shared_rows, rival_rows = np.split(places, np.cumsum([batch.size, len(negatives)]))
        used, text = network.look_up(words), text.reshape(batch.shape)
        outputs, state = network.read(used.vectors, text[:-1], state)
        outputs = outputs.flatten(0, 1)

        def scores(outputs: Tensor, rows: Array) -> Tensor:
            products = torch.linalg.vecdot(outputs, used.vectors.index_select(0, tensor(rows)))
            return torch.add(products, used.biases.index_select(0, tensor(rows)))

        own = scores(outputs, text[1:].ravel())
        log_total = torch.logaddexp(own, self._log_of_others(outputs, targets, negatives, used, shared_rows))
        is_counted = tensor(targets != START)
        nats = (log_total - own) @ is_counted.float()

        log_totals = self._homophones.log_totals
        lead = own[tensor(contested)] - scores(outputs.index_select(0, tensor(contested)), rival_rows)
        lead = lead - tensor(log_totals[targets[contested]] - log_totals[rivals])
        loss = (
            nats + _NORMALISING * log_total.square().sum() + _HOMOPHONES * nn.functional.softplus(-lead).sum()
        )
        return Result(loss, float(nats.detach() / is_counted.sum().clamp(1)), state, used)

    def _log_of_others(
        self, outputs: Tensor, targets: Array, negatives: Array, used: WordVectors, rows: Array
    ) -> Tensor:
        """Estimate ln Σ p over all words but each target. A negative stands for those that were not drawn."""
        tensor = self._network.tensor
        biases = used.biases[tensor(rows)] - tensor(np.log(self._shared.chances[negatives])).float()
        columns = np.searchsorted(negatives, targets).clip(max=len(negatives) - 1)
        drawn = np.flatnonzero(negatives[columns] == targets)
        vectors = used.vectors.index_select(0, tensor(rows))
        return _log_sum_exp(outputs, vectors, biases, tensor(drawn), tensor(columns[drawn]))


class _LogSumExp(torch.autograd.Function):
    """Over each row of outputs · vectors + biases, less the cells listed. It fills that large table once."""

    @staticmethod
    def forward(context: Any, outputs: Tensor, vectors: Tensor, biases: Tensor, *left_out: Tensor) -> Tensor:
        table = torch.addmm(biases, outputs, vectors.T)
        table[left_out] = -60.0
        totals = table.clamp_(-60, 60).exp_().sum(dim=1)
        context.save_for_backward(outputs, vectors, table, totals)
        return totals.log()

    @staticmethod
    def backward(context: Any, *gradients: Tensor) -> tuple[Tensor, Tensor, Tensor, None, None]:
        outputs, vectors, table, totals = context.saved_tensors
        scales = (gradients[0] / totals)[:, None]
        return (table @ vectors).mul_(scales), table.T @ (outputs * scales), scales[:, 0] @ table, None, None


_log_sum_exp: Callable[..., Tensor] = _LogSumExp.apply
