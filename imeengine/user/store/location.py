"""Where user data lives. Apart from the store, so that looking for it does not import SQLite."""

import os
from pathlib import Path


def store_path(folder: str | os.PathLike[str] | None = None) -> Path:
    if not (folder := folder or os.environ.get("IMEENGINE_HOME")):
        import platformdirs

        folder = platformdirs.user_data_path("imeengine", appauthor=False)
    return Path(folder).expanduser() / "user.sqlite3"
