"""Makes the engine that a command's arguments ask for."""

from argparse import Namespace
from typing import TYPE_CHECKING

from imeengine.cli.running import warn
from imeengine.engine.engine import Engine, model_of
from imeengine.errors import InputError
from imeengine.user.store.location import store_path

if TYPE_CHECKING:
    from imeengine.frontends.settings import Settings
    from imeengine.user.store.database import Store


def load(arguments: Namespace, model: str | None) -> Engine:
    return Engine.load(model, plugins=arguments.plugin or (), fast=bool(arguments.fast))


def overridden(settings: "Settings", arguments: Namespace) -> "Settings":
    """Flags win over the settings file. Plugins add up, and the last weight for one counts."""
    return settings._replace(
        model=arguments.model[0] if arguments.model else settings.model,
        plugins=(*settings.plugins, *(arguments.plugin or ())),
        fast=settings.fast or bool(arguments.fast),
        live=settings.live and not arguments.no_live,
        learn=settings.learn and not arguments.no_learn,
    )


def only_model(arguments: Namespace) -> str | None:
    if len(arguments.model or ()) > 1:
        raise InputError("only the terminal IME takes more than one --model")
    return arguments.model[0] if arguments.model else None


def plain_engine(arguments: Namespace) -> Engine:
    return load(arguments, only_model(arguments))


def open_store() -> "Store":
    from imeengine.user.store.database import Store

    return Store(store_path(), on_damage=warn)


def personal(engine: Engine, romaji: bool = False) -> Engine:
    """Add the user's dictionary, but not their learning. No store is created."""
    model = model_of(engine)
    if romaji:
        model = model.with_sources("slip-repair")
    if store_path().exists():
        model = model.with_sources("user-words", store=open_store())
    return Engine(model)
