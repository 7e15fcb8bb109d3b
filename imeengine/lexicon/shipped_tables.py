"""The tables that ship beside the default model: English spellings, and the names of symbols."""

from pathlib import Path

from imeengine.model_files.manifest import DEFAULT, locate


def read_table(path: Path) -> dict[str, list[str]]:
    """Each line is a key, a tab, and values between spaces."""
    rows = (line.partition("\t") for line in path.read_text(encoding="utf-8").splitlines())
    return {key: values.split(" ") if values else [] for key, _, values in rows}


def shipped_table(name: str) -> dict[str, list[str]]:
    return read_table(locate(DEFAULT).parent / f"{name}.tsv")
