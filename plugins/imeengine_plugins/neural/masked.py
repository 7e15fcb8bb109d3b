"""Masked models score only the tokens at which a rival differs, an edit at a time.

An edit's tokens are scored twice. Masked all together, they say how well the word fits its place, and one
run serves every rival of that length. Masked one at a time, they say whether they make a word.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import torch
from torch import Tensor

from imeengine.errors import ModelError
from imeengine_plugins.neural.cases import Case, Edit
from imeengine_plugins.neural.embedding_rows import Rows
from imeengine_plugins.neural.judge import Judge, Tokens, shared_length
from imeengine_plugins.neural.loading import fetch
from imeengine_plugins.neural.options import NeuralOptions

WIDE, NARROW = 24, 8  # tokens on either side, for the two scores
SINGLY = 0.6  # the second one's weight
UNKNOWN_NATS = -15.0  # <unk> stands for every rare kanji, so the network finds it far too likely
_CHARACTERS_A_TOKEN = 3
_JAPANESE = re.compile("[、-ヿ一-鿿]")


class _Question(NamedTuple):
    inputs: Tokens
    place: int
    token: int


class MaskedJudge(Judge):
    def __init__(self, settings: NeuralOptions) -> None:
        super().__init__(settings)
        tokenizer = self.tokenizer
        if tokenizer.mask_token_id is None:
            raise ModelError(f"{settings.model}: has no mask token, so it is no masked model")
        masked = tokenizer(tokenizer.mask_token).input_ids
        at = masked.index(tokenizer.mask_token_id)
        self._opening, self._closing = tuple(masked[:at]), tuple(masked[at + 1 :])
        # The last layer is run by hand, for the masks alone. Its softmax is over the Japanese tokens,
        # which in a multilingual model are a tenth of all.
        output, table = self.network.get_output_embeddings(), self.network.get_input_embeddings()
        self._replace(output, torch.nn.Identity())
        self._vectors: Callable[[Tensor], Tensor] = output.weight.__getitem__
        if output.weight is table.weight and (
            rows := Rows.instead_of(table, fetch(settings.model, settings.revision))
        ):
            self._replace(table, rows)
            self._vectors = rows
        size = len(output.weight)
        self._bias = torch.zeros(size).to(self.network.device) if output.bias is None else output.bias
        known = sorted(number for token, number in tokenizer.get_vocab().items() if _JAPANESE.search(token))
        numbers = self.tensor([number for number in known if number < size] or range(size))
        self._japanese = self._vectors(numbers), self._bias[numbers]

    def _replace(self, old: torch.nn.Module, new: torch.nn.Module) -> None:
        name = next(name for name, module in self.network.named_modules() if module is old)
        self.network.set_submodule(name, new)

    def evidence(self, cases: Sequence[Case]) -> list[Tensor]:
        edits = [dict.fromkeys(edit for rival in case.rivals for edit in rival) for case in cases]
        compared = [
            {edit: self._compare(case, edit) for edit in own} for case, own in zip(cases, edits, strict=True)
        ]
        answers = self._answer(
            {question for own in compared for terms, _ in own.values() for _, question in terms}
        )
        tables = []
        for case, own in zip(cases, compared, strict=True):
            nats = {edit: sum(weight * answers[asked] for weight, asked in own[edit][0]) for edit in own}
            rows = [
                (sum(nats[edit] for edit in rival), sum(own[edit][1] for edit in rival))
                for rival in case.rivals
            ]
            tables.append(self.table(rows))
        return tables

    def _compare(self, case: Case, edit: Edit) -> tuple[list[tuple[float, _Question]], int]:
        """Return the weighted terms of an edit's gain, and how many tokens it adds."""
        reach = WIDE * _CHARACTERS_A_TOKEN
        left = (case.context + case.text[max(0, edit.start - reach) : edit.start])[-reach:]
        right = case.text[edit.end : edit.end + reach]
        old, new = (
            self.encode(left + text + right) for text in (case.text[edit.start : edit.end], edit.text)
        )
        if old == new or not (old and new):
            return [], 0
        most = min(len(old), len(new)) - 1  # so that each keeps a token to be scored
        start = min(shared_length(old, new), most)
        tail = min(shared_length(old[::-1], new[::-1]), most - start)
        terms = [
            (sign * weight, question)
            for sign, tokens in ((-1, old), (1, new))
            for weight, question in self._questions(tokens, start, len(tokens) - tail)
        ]
        return terms, len(new) - len(old)

    def _questions(self, tokens: Tokens, start: int, end: int) -> Iterator[tuple[float, _Question]]:
        piece = max(1, self.window // 4)
        for first in range(start, end, piece):
            last = min(first + piece, end)
            for at in range(first, last):
                if end - start == 1:  # the two ways are the same
                    yield 1 + SINGLY, self._question(tokens, at, at + 1, at, WIDE)
                else:
                    yield 1, self._question(tokens, first, last, at, WIDE)
                    yield SINGLY, self._question(tokens, at, at + 1, at, NARROW)

    def _question(self, tokens: Tokens, start: int, end: int, at: int, reach: int) -> _Question:
        reach = min(reach, (self.window - len(self._opening + self._closing) - (end - start)) // 2)
        left = self._opening + tokens[max(0, start - reach) : start]
        masks = (self.tokenizer.mask_token_id,) * (end - start)
        return _Question(
            left + masks + tokens[end : end + reach] + self._closing, len(left) + at - start, tokens[at]
        )

    def _answer(self, questions: set[_Question]) -> dict[_Question, Tensor | float]:
        answers: dict[_Question, Tensor | float] = {}
        by_input = defaultdict(list)
        for question in sorted(questions):
            if question.token == self.tokenizer.unk_token_id:
                answers[question] = UNKNOWN_NATS
            else:
                by_input[question.inputs].append(question)
        for inputs, arguments in self.batches(by_input):
            asked = [(row, question) for row, each in enumerate(inputs) for question in by_input[each]]
            rows, places, tokens = self.tensor([(row, *question[1:]) for row, question in asked]).T
            states = self.network(**arguments).logits[rows, places]
            own = (states * self._vectors(tokens)).sum(dim=1) + self._bias[tokens]
            total = torch.nn.functional.linear(states, *self._japanese).logsumexp(dim=1)
            nats = own - torch.maximum(total, own)  # a token need not be Japanese
            answers.update(zip((question for _, question in asked), nats, strict=True))
        return answers
