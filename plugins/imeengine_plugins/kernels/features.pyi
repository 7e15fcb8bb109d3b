from collections.abc import Mapping
from typing import Any

from imeengine.search.kernel import Kernel

class FeatureKernel(Kernel):
    def __init__(self, arrays: Mapping[str, Any], words: memoryview, roles: bytes) -> None: ...
