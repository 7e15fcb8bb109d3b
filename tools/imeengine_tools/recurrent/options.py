"""What can be chosen about a recurrent network, and the check that it can be trained here."""

from importlib.util import find_spec
from typing import NamedTuple

from imeengine.errors import ImeError
from imeengine_plugins.kernels.recurrent import LARGEST_SIZE, SIZE_STEP


class RecurrentOptions(NamedTuple):
    vocabulary: int = 140_000
    units: int = 256
    dimensions: int = 128
    """Of a word's vector."""
    passes: float = 3.0
    """Over as many words as the text has. A source with more weight takes a larger share of them."""
    min_count: int = 2
    """Rarer words, and those beyond `vocabulary`, get no vector of their own."""

    def check(self) -> None:
        for name in ("units", "dimensions"):
            if getattr(self, name) not in range(SIZE_STEP, LARGEST_SIZE + 1, SIZE_STEP):
                raise ValueError(f"{name} must be a multiple of {SIZE_STEP}, up to {LARGEST_SIZE}")


def require_torch() -> None:
    if not find_spec("torch"):
        raise ImeError("training a recurrent network needs the `recurrent` extra: pip install '.[recurrent]'")
