"""A Japanese kana-kanji converter. The names in `__all__` are the public interface; modules are not."""

from typing import TYPE_CHECKING

from imeengine.engine.engine import Engine
from imeengine.engine.lattices import Arc
from imeengine.engine.review import Review
from imeengine.errors import ImeError, InputError, ModelError, PluginError
from imeengine.lexicon.placed import Placed
from imeengine.lexicon.word import Word
from imeengine.plugin_api.bases import (
    Candidate,
    CandidateSource,
    LatticeScorer,
    Reranker,
    Scorer,
    Setup,
    WordSource,
)
from imeengine.plugin_api.registry import register

if TYPE_CHECKING:
    from imeengine.batch.running import convert_file
    from imeengine.engine.plugin_check import check_plugin
    from imeengine.ime.session import Session
    from imeengine.ime.view import View
    from imeengine.user.user_data import UserData

__all__ = [
    "Arc",
    "Candidate",
    "CandidateSource",
    "Engine",
    "ImeError",
    "InputError",
    "LatticeScorer",
    "ModelError",
    "Placed",
    "PluginError",
    "Reranker",
    "Review",
    "Scorer",
    "Session",
    "Setup",
    "UserData",
    "View",
    "Word",
    "WordSource",
    "check_plugin",
    "convert_file",
    "register",
]
# Imported on first use, to keep start-up short for programs that only convert.
_LAZY = {
    "check_plugin": "engine.plugin_check",
    "convert_file": "batch.running",
    "Session": "ime.session",
    "View": "ime.view",
    "UserData": "user.user_data",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _LAZY:
            raise AttributeError(f"module 'imeengine' has no attribute {name!r}")
        from importlib import import_module

        return getattr(import_module(f"imeengine.{_LAZY[name]}"), name)
