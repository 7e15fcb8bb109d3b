from typing import Any

SHORTCUT_DEPTH: int

def labels_of(key: str) -> bytes: ...

class Shortcut:
    def __init__(self, labels: Any, readings: Any, children: Any, masks: Any) -> None: ...
