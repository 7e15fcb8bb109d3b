"""Keeps running input methods in step with the settings file."""

import os
from collections.abc import Callable
from typing import NamedTuple, TypeVar
from weakref import WeakKeyDictionary

from imeengine.engine.engine import Engine, model_of
from imeengine.errors import ImeError
from imeengine.frontends.settings import Settings, read_settings, settings_path
from imeengine.ime.input_method import InputMethod
from imeengine.ime.keys.keymap import Keymap
from imeengine.ime.options import Options

Part = TypeVar("Part")


class Flags(NamedTuple):
    """What the command line has to say."""

    overridden: Callable[[Settings], Settings]
    load: Callable[[Settings], Engine]
    names_the_engine: bool


class LiveSettings:
    """Unless it is `strict`, each part that fails at the start gives way to its default.

    No one reads what a desktop's engine prints, and one that exits leaves the keyboard dead.
    """

    def __init__(self, flags: Flags, standard_keys: Keymap, strict: bool = False) -> None:
        self._flags, self._standard_keys = flags, standard_keys
        self._files = [str(settings_path())]
        self._seen = self._stamps()
        self._followers: WeakKeyDictionary[InputMethod, tuple[Options, Engine]] = WeakKeyDictionary()
        self.problems: list[str] = []
        """They are shown at the next key."""
        self.settings = self._or_else(
            strict,
            self._read,
            "without your settings, and so without learning",
            lambda: flags.overridden(Settings(learn=False)),
        )
        plain = self.settings._replace(romaji="", keymap="")
        self.options = self._or_else(
            strict,
            lambda: self.settings.options(standard_keys),
            "with the standard keys",
            lambda: plain.options(standard_keys),
        )
        self.engine = self._or_else(
            strict or flags.names_the_engine,
            lambda: flags.load(self.settings),
            "with the default model",
            Engine.load,
        )
        self._engine_settings = None if self.problems else _engine_part(self.settings)

    def _or_else(
        self, strict: bool, wanted: Callable[[], Part], how: str, default: Callable[[], Part]
    ) -> Part:
        try:
            return wanted()
        except ImeError as error:
            if strict:
                raise
            self.problems.append(f"Typing {how}: {error}")
            return default()

    def _read(self) -> Settings:
        settings = self._flags.overridden(read_settings())
        self._files[1:] = settings.romaji, settings.keymap
        self._seen[1:] = self._stamps()[1:]
        return settings

    def _stamps(self) -> list[object]:
        stats = (os.stat(path) if os.path.exists(path) else None for path in self._files)
        return [stat and (stat.st_mtime_ns, stat.st_size, stat.st_ino) for stat in stats]

    def start(self, method: InputMethod) -> InputMethod:
        """Note that a method has been made with the present options and engine."""
        self._followers[method] = self.options, self.engine
        return method

    def before_key(self, method: InputMethod) -> str:
        """Bring a method up to date, and return any news. Bad settings leave the old ones in force."""
        if (stamps := self._stamps()) != self._seen:
            self._seen = stamps
            self._reload()
        options, engine = self._followers[method]
        if options is not self.options:
            method.use(None if engine is self.engine else model_of(self.engine), self.options)
            self.start(method)
        news, self.problems = " ".join(self.problems), []
        return news

    def _reload(self) -> None:
        try:
            settings = self._read()
            options = settings.options(self._standard_keys)
            if (wanted := _engine_part(settings)) != self._engine_settings:
                self.engine, self._engine_settings = self._flags.load(settings), wanted
            self.settings, self.options = settings, options
        except ImeError as error:
            self.problems.append(f"Keeping the old settings: {error}")


def _engine_part(settings: Settings) -> tuple[object, ...]:
    return settings.model, settings.plugins, settings.fast
