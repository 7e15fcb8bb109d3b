"""Builds the addon and makes it known to Fcitx, for one user. Each function yields a line for each step."""

import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import platformdirs

from imeengine.errors import ImeError
from imeengine.files.atomic_write import replacing
from imeengine.frontends.desktop import ICON
from imeengine.ime.keys.input_modes import InputMode

_SOURCE = Path(__file__).with_name("addon") / "engine.cpp"
# What is needed → its packages on Debian or Ubuntu, Fedora and Arch.
_PACKAGES = {
    "fcitx5": ("fcitx5", "fcitx5", "fcitx5"),
    "a C++ compiler": ("g++", "gcc-c++", "gcc"),
    "pkg-config": ("pkg-config", "pkgconf", "pkgconf"),
    "Fcitx's headers": ("libfcitx5core-dev", "fcitx5-devel", "fcitx5"),
}
_ADDON = """[Addon]
Name=imeengine
Category=InputMethod
Type=SharedLibrary
OnDemand=True
Library={library}
"""
_INPUT_METHOD = """[InputMethod]
Name=imeengine
Icon=imeengine
Label=あ
LangCode=ja
Addon=imeengine
"""


def _files() -> tuple[Path, Path, Path, Path]:
    data = platformdirs.user_data_path()
    names = "lib/libimeengine.so", "addon/imeengine.conf", "inputmethod/imeengine.conf"
    library, addon, input_method = (data / "fcitx5" / name for name in names)
    return library, addon, input_method, data / "icons/hicolor/scalable/apps/imeengine.svg"


def _compiler() -> list[str]:
    """Return nothing if there is none."""
    commands = shlex.split(os.environ.get("CXX", "")), ["c++"], ["g++"], ["clang++"]
    return next((command for command in commands if command and shutil.which(command[0])), [])


def _pkg_config(*arguments: str) -> "subprocess.CompletedProcess[str]":
    return subprocess.run(["pkg-config", *arguments, "Fcitx5Core"], capture_output=True, text=True)


def _check_packages() -> None:
    has_headers = shutil.which("pkg-config") and not _pkg_config("--exists").returncode
    found = shutil.which("fcitx5"), _compiler(), shutil.which("pkg-config"), has_headers
    if missing := [need for need, is_there in zip(_PACKAGES, found, strict=True) if not is_there]:
        debian, fedora, arch = (
            " ".join(dict.fromkeys(_PACKAGES[need][at] for need in missing)) for at in range(3)
        )
        raise ImeError(
            f"building the addon needs {', '.join(missing)}. On Debian or Ubuntu: sudo apt install {debian}\n"
            f"(Fedora: {fedora}; Arch: {arch})"
        )


def _literals(*texts: str) -> str:
    """Every byte is escaped, so that no path can become code."""
    return ", ".join('"' + "".join(f"\\{byte:03o}" for byte in os.fsencode(text)) + '"' for text in texts)


def _header() -> str:
    # -P keeps a folder named imeengine in Fcitx's working directory from being imported.
    command = _literals(sys.executable, "-P", "-m", "imeengine", "protocol")
    modes = ", ".join(f"{{{_literals(mode.name.lower(), mode.value, mode.label)}}}" for mode in InputMode)
    return (
        f"#pragma once\nstatic const char* const kCommand[] = {{{command}, nullptr}};\n"
        f"struct Mode {{ const char *name, *symbol, *label; }};\nstatic const Mode kModes[] = {{{modes}}};\n"
    )


def _built() -> bytes:
    with tempfile.TemporaryDirectory() as name:
        Path(name, "command.h").write_text(_header(), encoding="ascii")
        options = "-std=c++20", "-O1", "-shared", "-fPIC", "-s", "-I", name, "-o", f"{name}/addon.so"
        libraries = shlex.split(_pkg_config("--cflags", "--libs").stdout)
        done = subprocess.run([*_compiler(), *options, str(_SOURCE), *libraries], capture_output=True)
        if done.returncode:
            raise ImeError(f"the addon did not compile:\n{done.stderr.decode(errors='replace')[:3000]}")
        return Path(name, "addon.so").read_bytes()


def install() -> Iterator[str]:
    _check_packages()
    library = _files()[0]
    if set(str(library)) & set('"\\\n'):
        raise ImeError(f"{library.parent}: Fcitx's settings cannot hold this name; change XDG_DATA_HOME")
    addon = os.fsencode(_ADDON.format(library=library.with_suffix("")))
    for path, data in zip(
        _files(), (_built(), addon, _INPUT_METHOD.encode(), ICON.read_bytes()), strict=True
    ):
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as stream:
            stream.write(data)
        yield f"wrote {path}"
    yield """
Next:
1. Restart Fcitx, with `fcitx5 -rd` or by logging out and in again.
2. Add imeengine in fcitx5-configtool (on KDE: System Settings > Keyboard > Input Method).
3. Switch to it with Ctrl-Space."""


def uninstall() -> Iterator[str]:
    present = [path for path in _files() if path.exists()]
    if not present:
        yield "imeengine is not installed in Fcitx; nothing was changed"
        return
    for path in present:
        path.unlink()
        yield f"removed {path}"
    yield "\nNext, restart Fcitx with `fcitx5 -rd`. Your dictionary, learning and settings are kept."
