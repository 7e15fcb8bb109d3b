"""A small LSTM language model, and how to train it. docs/tutorial.md goes through it."""

from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

import torch
from torch import Tensor, nn

from imeengine import LatticeScorer, Word, register

UNITS, START, UNKNOWN = 128, 0, 1
UNKNOWN_COST = 11.0  # nats: an unknown word is one of some 60,000 that share a probability
State = tuple[Tensor, Tensor, Tensor]  # the LSTM's output and memory, and ln p of every next word


def make_network(words: int) -> nn.ModuleList:
    return nn.ModuleList([nn.Embedding(words, UNITS), nn.LSTM(UNITS, UNITS), nn.Linear(UNITS, words)])


@register("lstm")
class Lstm(LatticeScorer):
    probabilistic = True

    def __init__(self, file: Path) -> None:
        self.numbers, weights = torch.load(file, weights_only=True)
        network = make_network(len(self.numbers) + 2).requires_grad_(False)
        network.load_state_dict(weights)
        self.embed, self.lstm, self.predict = network

    def step(self, numbers: list[int], before: tuple[Tensor, ...] | None) -> list[State]:
        _, (output, memory) = self.lstm(self.embed(torch.tensor([numbers])), before)
        return list(zip(output[0], memory[0], self.predict(output[0]).log_softmax(1), strict=True))

    def start(self) -> State:
        return self.step([START], None)[0]

    def advance(self, states: Sequence[State], words: Sequence[Word]) -> list[State]:
        before = tuple(torch.stack([state[part] for state in states])[None] for part in (0, 1))
        return self.step([self.numbers.get(word.surface, UNKNOWN) for word in words], before)

    def scores(self, states: Sequence[State], words: Sequence[Word]) -> Iterable[float]:
        for state, word in zip(states, words, strict=True):
            number = self.numbers.get(word.surface, UNKNOWN)
            yield state[2][number].item() - UNKNOWN_COST * (number == UNKNOWN)

    @classmethod
    def train(cls, sentences: Iterable[Sequence[Word]], file: Path, epochs: int = 3) -> None:
        counts = Counter(word.surface for sentence in sentences for word in sentence)
        numbers = {surface: 2 + rank for rank, (surface, n) in enumerate(counts.most_common(8000)) if n > 1}
        rows = [torch.tensor([START, *(numbers.get(word.surface, UNKNOWN) for word in s)]) for s in sentences]
        embed, lstm, predict = network = make_network(len(numbers) + 2)
        optimiser = torch.optim.Adam(network.parameters(), 0.005)
        for _ in range(epochs):
            for chosen in torch.split(torch.randperm(len(rows)), 32):
                batch = nn.utils.rnn.pad_sequence([rows[row] for row in chosen], padding_value=START)
                outputs, is_word = lstm(embed(batch[:-1]))[0], batch[1:] != START
                loss = nn.functional.cross_entropy(predict(outputs[is_word]), batch[1:][is_word])
                optimiser.zero_grad()
                torch.autograd.backward(loss)
                optimiser.step()
        torch.save((numbers, network.state_dict()), file)
