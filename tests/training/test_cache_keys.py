import shutil
import subprocess
import sys

from support import ROOT


def test_a_change_to_the_code_changes_every_key(tmp_path):
    shutil.copytree(ROOT / "tools/imeengine_tools", tmp_path / "imeengine_tools")

    def key():
        code = "from imeengine_tools.cache_keys import cache_key; print(cache_key(1))"
        return subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path)

    first = key()
    assert key() == first
    with (tmp_path / "imeengine_tools/lm/katz.py").open("a") as source:
        source.write("CHANGED = True\n")
    assert key() != first
