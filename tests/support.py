"""Running the commands as a user does, and made-up text to train on. The text is model-written."""

import os
import random
import subprocess
import sys
from pathlib import Path

from imeengine.files.tables import read_pairs

ROOT = Path(__file__).parent.parent
BIN = Path(sys.executable).parent

DOMAINS = {
    "news": (
        [
            "{who}は{when}、{what}を{did}。",
            "{who}の{what}について、{who}が{did}。",
            "{when}の{what}は{how}。",
        ],
        {
            "who": "政府 首相 大臣 市長 企業 銀行 委員会 記者 住民 知事 議会 警察",
            "when": "今年 昨年 来月 今日 午後 先週 年末",
            "what": "予算 計画 政策 法案 調査 対策 方針 改革 選挙 会議 構成 工事 機関 意思",
            "did": "発表した 決定した 説明した 批判した 検討している 支持した 見直した",
            "how": "難しい 重要だ 順調だ 遅れている",
        },
    ),
    "stars": (
        ["{who}は{when}、{what}を{did}。", "{what}と{what}を{did}。", "この{what}は{how}。"],
        {
            "who": "私 先生 学生 友人 教授 父",
            "when": "昨夜 今夜 夏 冬 明け方",
            "what": "恒星 彗星 連星 光度 公転 星間 新星 皆既 食 視差 赤緯 ズヴェリンガ",
            "did": "調べた 見た 記録した 比べた 測った 探している",
            "how": "珍しい 有名だ 面白い 大切だ",
        },
    ),
}


def sentences(domain, count, seed=0):
    templates, slots = DOMAINS[domain]
    draw = random.Random(seed)

    class Filler(dict):
        def __missing__(self, slot):
            words = slots[slot].split()
            return draw.choices(words, [1 / (rank + 2) for rank in range(len(words))])[0]

    return [draw.choice(templates).format_map(Filler()) for _ in range(count)]


def everyday_pairs():
    """Two hundred model-labelled sentences, with their readings."""
    return read_pairs(ROOT / "tests" / "engine" / "everyday.tsv")


def write_lines(path, lines):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    return path


def _run(program, arguments, given, env, **options):
    data = given.encode() if isinstance(given, str) else given
    command = [BIN / program, *(a if isinstance(a, bytes) else str(a) for a in arguments)]
    done = subprocess.run(command, input=data, capture_output=True, env=os.environ | (env or {}), **options)
    done.stdout, done.stderr = done.stdout.decode(errors="replace"), done.stderr.decode(errors="replace")
    assert "Traceback" not in done.stderr, done.stderr
    return done


class Command:
    def __init__(self, program):
        self.program = program

    def run(self, *arguments, given="", env=None, **options):
        return _run(self.program, arguments, given, env, **options)

    def __call__(self, *arguments, **options):
        """Return the output of a command that must succeed."""
        done = self.run(*arguments, **options)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def fails(self, *arguments, **options):
        """Return the message of a command that must fail."""
        done = self.run(*arguments, **options)
        assert done.returncode in (1, 2), done.stdout
        return done.stderr


ime = Command("imeengine")
train = Command("imeengine-train")
