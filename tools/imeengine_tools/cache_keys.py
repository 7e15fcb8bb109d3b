"""Names for cached results. A result is stale when its inputs have changed, or the code that made it."""

from collections.abc import Iterable
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import xxhash

_PACKAGES = ("imeengine", "imeengine_plugins", "imeengine_tools")
_UNUSED_IN_TRAINING = {"cli", "frontends", "user"}


def files_digest(paths: Iterable[Path]) -> str:
    digest = xxhash.xxh3_64()
    for path in paths:
        with path.open("rb") as stream:
            while block := stream.read(1 << 22):
                digest.update(block)
    return digest.hexdigest()


@cache
def code_digest() -> str:
    """Compiled modules count by their binaries, since a wheel has no Cython source."""
    roots = [Path(spec.origin).parent for spec in map(find_spec, _PACKAGES) if spec and spec.origin]
    return files_digest(
        path
        for root in roots
        for path in sorted(root.rglob("*"))
        if path.suffix in (".py", ".so", ".pyd")
        and path.relative_to(root).parts[0] not in _UNUSED_IN_TRAINING
    )


def cache_key(*given: object) -> str:
    return xxhash.xxh3_64_hexdigest(repr((code_digest(), given)).encode())
