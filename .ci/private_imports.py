"""Fails if a module imports another's underscore name. Ruff's SLF rule sees only attributes."""

import ast
import sys
from pathlib import Path

found = [
    f"{path}:{node.lineno}: imports {alias.name}, which is private to {node.module}"
    for folder in sys.argv[1:]
    for path in sorted(Path(folder).rglob("*.py"))
    for node in ast.walk(ast.parse(path.read_bytes()))
    if isinstance(node, ast.ImportFrom)
    for alias in node.names
    if alias.name.startswith("_") and not alias.name.endswith("__")
]
sys.exit("\n".join(found) or None)
