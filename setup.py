"""Finds the four import packages and compiles their Cython modules. Metadata is in pyproject.toml."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

ROOTS = {
    "imeengine": ".",
    "imeengine_plugins": "plugins",
    "imeengine_ja": "dictionaries",
    "imeengine_tools": "tools",
}
# Every index that comes from a file is checked once, when the file is opened.
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "initializedcheck": False,
    "auto_pickle": False,
    "binding": False,  # plain built-in functions, which need less code
}

# `make run` sets this. Typing and converting need none of the training tools' loops.
COMPILED = [
    name for name in ROOTS if name != "imeengine_tools" or "IMEENGINE_SKIP_TRAINING" not in os.environ
]
# Cython's support code for memory views goes into this one module, and not into each.
SHARED = "imeengine.cython_runtime"
# `make wheel` sets this. One wheel then serves this Python and every later one, at a small cost in speed.
STABLE_ABI = "IMEENGINE_STABLE_ABI" in os.environ
COMPILER_FLAGS = [
    *("-std=c++17", "-O3", "-g0"),
    "-fvisibility=hidden",  # calls within a module then go directly, which saves a twentieth of the time
    "-ffp-contract=off",  # fused multiply-adds would round otherwise on the processors that have them
]


def extension(name: str, sources: list[str]) -> Extension:
    return Extension(
        name,
        sources,
        # Cython refuses a language for the shared module, whose file's suffix says the same.
        language=None if name == SHARED else "c++",
        extra_compile_args=["/std:c++17"] if os.name == "nt" else COMPILER_FLAGS,
        define_macros=[("Py_LIMITED_API", f"0x03{sys.version_info.minor:02X}0000")] if STABLE_ABI else [],
        py_limited_api=STABLE_ABI,
        extra_link_args=["-s"] if sys.platform == "linux" and "CFLAGS" not in os.environ else [],
    )


extensions = [
    extension(".".join(source.relative_to(ROOTS[package]).with_suffix("").parts), [str(source)])
    for package in COMPILED
    for source in sorted(Path(ROOTS[package], package).rglob("*.pyx"))
]
Path("build/cython").mkdir(parents=True, exist_ok=True)
setup(
    package_dir={package: str(Path(root, package)) for package, root in ROOTS.items()},
    packages=[
        name
        for package, root in ROOTS.items()
        for name in find_packages(root, include=[package, f"{package}.*"])
    ],
    package_data={
        "": ["*.pxd", "*.pyi", "*.html", "*.svg", "*.tsv", "*.txt", "py.typed"],
        "imeengine.frontends.fcitx": ["addon/*"],
        "imeengine_ja": ["*.md", "*.toml", "model/*"],
    },
    include_package_data=False,
    ext_modules=cythonize(
        [extension(SHARED, ["build/cython/cython_runtime.cpp"]), *extensions],
        build_dir="build/cython",
        include_path=[".", "plugins"],
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=SHARED,
        nthreads=os.cpu_count()
        if sys.platform == "linux" and sys.version_info < (3, 14)
        else 0,  # needs fork
    ),
    options={
        "build_ext": {"parallel": os.cpu_count()},
        "bdist_wheel": {"py_limited_api": f"cp3{sys.version_info.minor}"} if STABLE_ABI else {},
    },
)
