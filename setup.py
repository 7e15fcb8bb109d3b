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
}

extensions = [
    Extension(
        ".".join(source.relative_to(root).with_suffix("").parts),
        [str(source)],
        language="c++",
        extra_compile_args=[] if os.name == "nt" else ["-O3", "-g0"],
        extra_link_args=["-s"] if sys.platform == "linux" and "CFLAGS" not in os.environ else [],
    )
    for package, root in ROOTS.items()
    for source in sorted(Path(root, package).rglob("*.pyx"))
]
setup(
    package_dir={package: str(Path(root, package)) for package, root in ROOTS.items()},
    packages=[
        name
        for package, root in ROOTS.items()
        for name in find_packages(root, include=[package, f"{package}.*"])
    ],
    package_data={
        "": ["*.pxd", "*.pyi", "*.tsv", "*.txt", "py.typed"],
        "imeengine_ja": ["*.md", "*.toml", "model/*"],
    },
    include_package_data=False,
    ext_modules=cythonize(
        extensions, build_dir="build/cython", include_path=[".", "plugins"], compiler_directives=DIRECTIVES
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
