"""The examples in the manual run, and print what it says."""

import os
import re
import subprocess
import sys

import pytest

from imeengine import Engine
from support import BIN, ROOT

PAGES = {path.name: path for path in (*sorted(ROOT.glob("README*.md")), *sorted(ROOT.glob("docs/*.md")))}
EXAMPLE = re.compile(r"^```(python|console)\n(.*?)^```", re.M | re.S)


def examples(name):
    return EXAMPLE.findall(PAGES[name].read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", list(filter(examples, PAGES)))
def test_examples(name, tmp_path):
    """A Python block that begins with a file name is saved under it, for the commands that follow."""
    options = {
        "cwd": tmp_path,
        "env": os.environ | {"PATH": f"{BIN}:{os.environ['PATH']}"},
        "encoding": "utf-8",
    }
    for language, code in examples(name):
        if language == "console":
            for command, expected in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", code, re.M):
                assert subprocess.check_output(command, shell=True, **options) == expected, command
        elif file := re.match(r"# (\w+\.py)", code):
            (tmp_path / file[1]).write_text(code, encoding="utf-8")
        else:
            subprocess.check_output([sys.executable, "-c", code], **options)


def test_the_example_manifest_opens(tmp_path):
    text = re.search(r"```toml\n(.*?)```", PAGES["model-files.md"].read_text(encoding="utf-8"), re.S)[1]
    (tmp_path / "model.toml").write_text(text, encoding="utf-8")
    (tmp_path / "words.tsv").write_text("ぬるぽ\t鵺簿\t名詞\t100\n", encoding="utf-8")
    assert Engine.load(tmp_path).convert("ぬるぽ") == "鵺簿"


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    for file, anchor in re.findall(
        r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[name].read_text(encoding="utf-8")
    ):
        target = PAGES[name].parent / (file or name)
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings], anchor
