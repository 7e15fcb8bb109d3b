"""Makes the engine known to IBus, for one user. Each function yields a line for each thing that it does."""

import os
import shlex
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

import platformdirs

from imeengine.errors import ImeError
from imeengine.files.atomic_write import write_text
from imeengine.frontends.ibus import component

# IBus searches only the system's folder, unless this names others. It then searches only those.
_VARIABLE, _SYSTEM_FOLDER = "IBUS_COMPONENT_PATH", "/usr/share/ibus/component"


def _files() -> tuple[Path, Path]:
    return (
        platformdirs.user_data_path() / "ibus/component/imeengine.xml",
        platformdirs.user_config_path() / "environment.d/60-imeengine.conf",
    )


def _write_cache(folder: Path) -> str:
    """A daemon trusts its cache, so a restart finds the engine before the variable is set."""
    folders = dict.fromkeys([str(folder), *(os.environ.get(_VARIABLE) or _SYSTEM_FOLDER).split(":")])
    environment = os.environ | {_VARIABLE: ":".join(folders)}
    if subprocess.run(["ibus", "write-cache"], env=environment, capture_output=True).returncode:
        return "`ibus write-cache` failed, so IBus will see the change only when you next log in"
    return "rewrote IBus's list of engines"


def _is_hidden_by_system_cache() -> bool:
    """Fedora's packages run `ibus write-cache --system`."""
    listed = subprocess.run(["ibus", "read-cache", "--system"], capture_output=True)
    return not listed.returncode and f"<name>{component.NAME}</name>".encode() not in listed.stdout


def install() -> Iterator[str]:
    if not shutil.which("ibus"):
        raise ImeError("IBus is not installed; install your system's ibus package")
    description, environment = _files()
    if set(str(description)) & set(':$"`\\\n'):
        raise ImeError(f"{description.parent}: {_VARIABLE} cannot hold this name; change XDG_DATA_HOME")
    assignment = f'{_VARIABLE}="{description.parent}:${{{_VARIABLE}:-{_SYSTEM_FOLDER}}}"'
    for path, text in ((description, component.as_xml()), (environment, assignment + "\n")):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_text(path, text)
        yield f"wrote {path}"
    yield _write_cache(description.parent)
    if _is_hidden_by_system_cache():
        raise ImeError(
            "IBus will not find the engine yet. This system has a list of engines for all users, and IBus "
            "then reads no other. To add imeengine to that list, run:\n"
            f"  sudo cp {shlex.quote(str(description))} {_SYSTEM_FOLDER}/\n"
            "  sudo ibus write-cache --system\n"
            "and then `imeengine ibus --install` again"
        )
    yield f"""
Next:
1. Log out and in again, or run `ibus restart`.
2. Add Japanese (imeengine) in Settings > Keyboard > Input Sources on GNOME, or in `ibus-setup` elsewhere.
3. Switch to it with Super-Space.
If your desktop is not started by systemd, also add this to ~/.profile:
   export {assignment}"""


def uninstall() -> Iterator[str]:
    present = [path for path in _files() if path.exists()]
    if not present:
        yield "imeengine is not installed in IBus; nothing was changed"
        return
    for path in present:
        path.unlink()
        yield f"removed {path}"
    if shutil.which("ibus"):
        yield _write_cache(_files()[0].parent)
    if (copy := Path(_SYSTEM_FOLDER, _files()[0].name)).exists():
        yield f"{copy} is left; remove it with sudo, and then run `sudo ibus write-cache --system`"
    yield "\nNext, remove imeengine from your input sources, and run `ibus restart`."
    yield "Your dictionary, learning and settings are kept."
