"""Makes the engine that a command's arguments ask for."""

from argparse import Namespace
from collections.abc import Iterable
from typing import TYPE_CHECKING

from imeengine.cli.streams import warn
from imeengine.engine import default_sources
from imeengine.engine.engine import Engine, model_of
from imeengine.errors import InputError
from imeengine.user.store.location import store_path

if TYPE_CHECKING:
    from imeengine.frontends.live_settings import Flags
    from imeengine.frontends.settings import Settings
    from imeengine.user.store.database import Store


def overridden(settings: "Settings", arguments: Namespace) -> "Settings":
    """Flags win over the settings file. Plugins add up, and the last weight for one counts."""
    return settings._replace(
        model=arguments.model[0] if arguments.model else settings.model,
        plugins=(*settings.plugins, *(arguments.plugin or ())),
        fast=settings.fast or bool(arguments.fast),
        live=settings.live and not arguments.no_live,
        learn=settings.learn and not arguments.no_learn,
    )


def flags_of(arguments: Namespace) -> "Flags":
    from imeengine.frontends.live_settings import Flags

    return Flags(
        lambda settings: overridden(settings, arguments),
        lambda settings: load(settings.model, settings.plugins, settings.fast, arguments),
        bool(arguments.model or arguments.plugin),
    )


def refuse_engine_flags(arguments: Namespace) -> None:
    if arguments.model or arguments.plugin or arguments.fast or arguments.beam or arguments.beam_margin:
        raise InputError("an installed engine takes its model and plugins from settings.toml")


def only_model(arguments: Namespace) -> str | None:
    if len(arguments.model or ()) > 1:
        raise InputError("only the terminal IME takes more than one --model")
    return arguments.model[0] if arguments.model else None


def plain_engine(arguments: Namespace) -> Engine:
    return load(only_model(arguments), arguments.plugin or (), bool(arguments.fast), arguments)


def load(model: str | None, plugins: Iterable[str], fast: bool, arguments: Namespace) -> Engine:
    """The settings file may have a say in the first three, but not in the beam."""
    return Engine.load(
        model, plugins=plugins, fast=fast, beam=arguments.beam, beam_margin=arguments.beam_margin
    )


def open_store() -> "Store":
    from imeengine.user.store.database import Store

    return Store(store_path(), on_damage=warn)


def personal(engine: Engine) -> Engine:
    """Add the user's dictionary, but not their learning. No store is created."""
    model = model_of(engine)
    if store_path().exists():
        model = model.with_sources(default_sources.USER_DICTIONARY, store=open_store())
    return Engine(model)
