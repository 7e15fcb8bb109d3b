"""Reads a large table of embeddings a row at a time.

Japanese is scattered through a multilingual vocabulary, so a mapping of the file would come to hold all of
it: 770 MB of XLM-RoBERTa's, for the 65 MB that are used.
"""

import json
from pathlib import Path
from typing import Any, Self

import torch
from torch import Tensor

_LARGE = 100_000  # rows
_FLOAT_BYTES = 4


class Rows(torch.nn.Module):
    def __init__(self, path: Path, offset: int, width: int) -> None:
        super().__init__()
        self._path, self._offset, self._width = path, offset, width

    @classmethod
    def instead_of(cls, table: Any, folder: Path) -> Self | None:
        """Return None unless the table is large, plain, on the CPU, and stored as it is used."""
        weight = table.weight
        if type(table) is not torch.nn.Embedding or len(weight) < _LARGE or not weight.is_cpu:
            return None
        for path in sorted(folder.glob("model*.safetensors")):
            with path.open("rb") as file:
                size = int.from_bytes(file.read(8), "little")
                header = json.loads(file.read(size))
            for entry in header.values():
                if (entry.get("dtype"), entry.get("shape")) == ("F32", list(weight.shape)):
                    rows = cls(path, 8 + size + entry["data_offsets"][0], weight.shape[1])
                    probes = torch.tensor([len(weight) // 2, len(weight) - 1])
                    if torch.equal(rows(probes), weight[probes]):
                        return rows
        return None

    def forward(self, numbers: Tensor) -> Tensor:
        distinct, places = torch.unique(numbers, return_inverse=True)
        rows, size = torch.empty(len(distinct), self._width), self._width * _FLOAT_BYTES
        with self._path.open("rb", buffering=0) as file:
            for row, number in zip(rows.numpy(), distinct.tolist(), strict=True):
                file.seek(self._offset + number * size)
                file.readinto(row)
        return rows[places]
