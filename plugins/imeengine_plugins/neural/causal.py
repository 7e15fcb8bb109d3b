"""Causal models score a text after its left context, or after a prompt that holds its reading."""

from collections.abc import Sequence

import torch
from torch import Tensor

from imeengine_plugins.neural.cases import Case, Edit
from imeengine_plugins.neural.judge import Judge, Tokens, shared_length
from imeengine_plugins.neural.prompts import as_prompted, filled


class CausalJudge(Judge):
    def evidence(self, cases: Sequence[Case]) -> list[Tensor]:
        compared = [
            [[self._pair(part) for part in self._pieces(case, rival)] for rival in case.rivals]
            for case in cases
        ]
        nats = self._log_probabilities(
            {tokens for case in compared for rival in case for pair in rival for tokens in pair}
        )

        def gain(old: Tokens, new: Tokens) -> Tensor:
            same = max(shared_length(old, new) - 1, 0)
            return nats[new][same:].sum() - nats[old][same:].sum()

        return [
            self.table(
                [
                    (sum(gain(*pair) for pair in rival), sum(len(new) - len(old) for old, new in rival))
                    for rival in case
                ]
            )
            for case in compared
        ]

    def _pair(self, case: Case) -> tuple[Tokens, Tokens]:
        """Return the tokens of the first text and of the only rival, within the window."""
        old, new = (self._tokens(case, text) for text in (case.text, case.edited(case.rivals[0])))
        cut = max(0, min(max(len(old), len(new)) - self.window, shared_length(old, new) - self.window // 4))
        return old[cut : cut + self.window], new[cut : cut + self.window]

    def _pieces(self, case: Case, rival: Sequence[Edit]) -> list[Case]:
        """A text that the window cannot hold is judged an edit at a time, in the words around each."""
        if self._fits(case) and self._fits(case._replace(text=case.edited(rival))):
            return [case._replace(rivals=[rival])]
        pieces = []
        for edit in rival:
            words = self.window // 8
            while not self._fits(piece := case.around(edit, words)) and words:
                words //= 2
            pieces.append(piece)
        return pieces

    def _fits(self, case: Case) -> bool:
        return len(case.text) < 4 * self.window and len(self._tokens(case, case.text)) <= self.window

    def _context(self, case: Case) -> str:
        return case.context[-(self.window // 8) :]

    def _tokens(self, case: Case, text: str) -> Tokens:
        """The text is not ended, as it may be a part of a sentence."""
        tokenizer = self.tokenizer
        starts = (tokenizer.bos_token_id, tokenizer.eos_token_id, tokenizer.cls_token_id)
        opening = next(((token,) for token in starts if token is not None), None) or self.encode("\n")
        return opening + self.encode(self._context(case) + text)

    def _log_probabilities(self, inputs: set[Tokens]) -> dict[Tokens, Tensor]:
        """Return that of each token but the first."""
        found: dict[Tokens, Tensor] = {}
        for rows, arguments in self.batches(sorted(inputs)):
            logits = self.network(**arguments, use_cache=False).logits[:, :-1]
            own = logits.gather(2, arguments["input_ids"][:, 1:, None])[..., 0] - logits.logsumexp(dim=2)
            found |= {row: nats[: len(row) - 1] for row, nats in zip(rows, own, strict=True)}
        return found


class PromptedJudge(CausalJudge):
    def _prompt(self, case: Case) -> Tokens:
        """The template's marks may be special tokens, so they are taken out of the user's text."""
        context, reading = (self._without_specials(text) for text in (self._context(case), case.reading))
        prompt = filled(self.settings.template, context, reading)
        return tuple(self.tokenizer(prompt, add_special_tokens=False).input_ids)

    def _without_specials(self, text: str) -> str:
        for special in self.tokenizer.all_special_tokens:
            text = text.replace(special, " ")
        return "".join(" " if "\ud800" <= letter <= "\uf8ff" else letter for letter in text)

    def _tokens(self, case: Case, text: str) -> Tokens:
        end = self.tokenizer.eos_token_id
        return (
            self._prompt(case)
            + self.encode(as_prompted(self.settings.template, text))
            + (() if end is None else (end,))
        )

    def better_prefix(self, case: Case) -> str | None:
        if not self._fits(case):
            return None
        start, tokens = len(self._prompt(case)), self._tokens(case, case.text)
        with torch.inference_mode():
            logits = self.network(input_ids=self.tensor([tokens]), use_cache=False).logits[0, start - 1 : -1]
        liked = logits.argmax(dim=1).tolist()
        for at, token in enumerate(liked):
            prefix = self.tokenizer.decode([*tokens[start : start + at], token], skip_special_tokens=True)
            # A token may be a part of a character, or another way to split the same text.
            if not as_prompted(self.settings.template, case.text).startswith(
                prefix := prefix.rstrip("\ufffd")
            ):
                return str(prefix)
        return None
