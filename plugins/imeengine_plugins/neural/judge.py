"""What the kinds of network have in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import torch
from torch import Tensor

from imeengine.errors import ModelError
from imeengine_plugins.neural.cases import Case
from imeengine_plugins.neural.loading import load
from imeengine_plugins.neural.options import NeuralOptions

Tokens = tuple[int, ...]
_BATCH_TOKENS = 768  # on a CPU, larger batches are no faster
_WIDEST_WINDOW = 256


class Judge(ABC):
    def __init__(self, settings: NeuralOptions) -> None:
        self.settings = settings
        self.network, self.tokenizer = load(settings)
        if set(self.encode("のをが日雨")) <= {self.tokenizer.unk_token_id, *self.encode(" ")}:
            raise ModelError(f"{settings.model}: cannot write Japanese, as its vocabulary has none")
        positions = getattr(self.network.config, "max_position_embeddings", None) or _WIDEST_WINDOW
        self.window: int = min(positions - 2, _WIDEST_WINDOW)  # RoBERTa keeps two positions for padding
        """Tokens that the network is given at once."""

    @abstractmethod
    def evidence(self, cases: Sequence[Case]) -> list[Tensor]:
        """For each case, return [rival, (nats, tokens)]: how many more of each it has than the first text."""

    def better_prefix(self, case: Case) -> str | None:
        """Return how the network would begin the text, up to where it first disagrees."""
        return None

    def scores(self, cases: Sequence[Case]) -> list[list[float]]:
        with torch.inference_mode():
            bonus = self.settings.token_bonus
            return [(table[:, 0] + bonus * table[:, 1]).tolist() for table in self.evidence(cases)]

    def encode(self, text: str) -> Tokens:
        """What a user types is text, even if it spells <mask>."""
        text = text.encode(errors="replace").decode()
        return tuple(self.tokenizer(text, add_special_tokens=False, split_special_tokens=True).input_ids)

    def batches(self, inputs: Iterable[Tokens]) -> Iterator[tuple[list[Tokens], dict[str, Any]]]:
        """Yield inputs of about the same length, and the network's arguments for them."""
        waiting = sorted(inputs, key=len, reverse=True)
        most = _BATCH_TOKENS * (1 if self.network.device.type == "cpu" else 8)
        pad, first = self.tokenizer.pad_token_id or 0, 0
        while first < len(waiting):
            width = len(waiting[first])
            some = waiting[first : first + max(1, most // width)]
            some = [row for row in some if 4 * len(row) >= 3 * width]
            first += len(some)
            rows = self.tensor([[*row, *[pad] * (width - len(row))] for row in some])
            mask = self.tensor([[1] * len(row) + [0] * (width - len(row)) for row in some])
            yield some, {"input_ids": rows, "attention_mask": mask}

    def tensor(self, values: Any) -> Tensor:
        return torch.tensor(values, device=self.network.device)

    def table(self, rows: Sequence[tuple[Tensor | float, int]]) -> Tensor:
        nats = [torch.as_tensor(value, dtype=torch.float32).cpu() for value, _ in rows]
        tokens = torch.tensor([count for _, count in rows], dtype=torch.float32)
        return torch.stack([torch.stack(nats) if nats else tokens, tokens], dim=1)


def shared_length(one: Sequence[int], other: Sequence[int]) -> int:
    pairs = enumerate(zip(one, other, strict=False))
    return next((at for at, (left, right) in pairs if left != right), min(len(one), len(other)))
