"""One person's settings, model and store, for all the fields in which they type."""

from collections.abc import Callable
from functools import cached_property, partial

from imeengine.engine.engine import model_of
from imeengine.frontends.live_settings import Flags, LiveSettings
from imeengine.ime.input_method import InputMethod
from imeengine.ime.keys.keymap import DESKTOP_KEYMAP, Keymap
from imeengine.user.store import recovery
from imeengine.user.store.database import Store
from imeengine.user.store.location import store_path

# While another program holds the store, keys are better converted without it than kept waiting.
_STORE_WAIT_SECONDS = 0.2


class Typist:
    """Making one takes about half a second, and may be done in another thread."""

    def __init__(self, flags: Flags, standard_keys: Keymap = DESKTOP_KEYMAP) -> None:
        self.settings = LiveSettings(flags, standard_keys)
        self.settings.problems[:0] = filter(None, [recovery.offer(store_path())])
        InputMethod(model_of(self.settings.engine), None, self.settings.options).warm_up()

    @cached_property
    def _store(self) -> Store:
        return Store(store_path(), wait_seconds=_STORE_WAIT_SECONDS, opens_now=False)

    def new_method(self) -> tuple[InputMethod, Callable[[], str]]:
        """Return an input method, and the `before_key` for its controller."""
        settings = self.settings
        method = settings.start(InputMethod(model_of(settings.engine), self._store, settings.options))
        return method, partial(settings.before_key, method)
