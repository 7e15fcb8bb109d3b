"""Fails if files import each other in a circle, or if one imports another's underscore name.

import-linter checks only the layers between packages, and ruff's SLF rule sees only attributes.
"""

import ast
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import grimp

PACKAGES = {"imeengine": ".", "imeengine_plugins": "plugins", "imeengine_tools": "tools", "benchmarks": "."}

faults = [
    f"{path}:{node.lineno}: imports {alias.name}, which is private to {node.module}"
    for package, root in PACKAGES.items()
    for path in sorted(Path(root, package).rglob("*.py"))
    for node in ast.walk(ast.parse(path.read_bytes()))
    if isinstance(node, ast.ImportFrom)
    for alias in node.names
    if alias.name.startswith("_") and not alias.name.endswith("__")
]
sys.path.append(".")
graph = grimp.build_graph(*PACKAGES, cache_dir=None)
# A compiled module is unknown to grimp, which takes an import of one for an import of its package.
files = {module for module in graph.modules if not graph.find_children(module)}
try:
    TopologicalSorter(
        {file: graph.find_modules_directly_imported_by(file) & files for file in files}
    ).prepare()
except CycleError as error:
    faults.append("these import each other in a circle: " + " <- ".join(error.args[1]))
sys.exit("\n".join(faults) or None)
