"""The public handle on a user's store."""

import os
from collections.abc import Callable
from typing import Self

from imeengine.user.store.database import Store
from imeengine.user.store.location import store_path


class UserData:
    """Opens the store in `folder`, by default IMEENGINE_HOME or the platform's place for user data.

    Several threads and processes may use one store at once. A damaged one is set aside and a new one
    begun; `on_damage` is then called with a message, which a `Session` otherwise shows in its view.
    """

    def __init__(
        self,
        folder: str | os.PathLike[str] | None = None,
        *,
        on_damage: Callable[[str], object] | None = None,
    ) -> None:
        self._store = Store(store_path(folder), on_damage)

    def close(self) -> None:
        self._store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def store_of(user: UserData) -> Store:
    """For the rest of this project. It is no method, so that the public class stays small."""
    return user._store  # noqa: SLF001
