import random

import pytest

from brute_force import KANA, KANJI
from imeengine.engine.model import Model
from support import write_lines


@pytest.fixture(scope="session")
def small_model(tmp_path_factory):
    from imeengine_tools.cli.main import main as train_main

    folder, draw = tmp_path_factory.mktemp("small"), random.Random(0)
    rows = [
        (
            "".join(draw.choices(KANA, k=draw.randint(1, 3))),
            "".join(draw.choices(KANJI, k=draw.randint(1, 2))),
            draw.choice(["名詞", "副詞", "接尾一般", "人名"]),
            str(draw.randint(1000, 9000)),
        )
        for _ in range(24)
    ]
    write_lines(folder / "words.tsv", map("\t".join, rows))
    write_lines(folder / "text.txt", ["".join(draw.choices(KANJI, k=8)) for _ in range(200)])
    assert train_main(["lexicon", str(folder / "words.tsv"), "-o", str(folder / "base")]) == 0
    arguments = ["lm", folder / "text.txt", "--model", folder / "base", "--order", "4", "-o", folder / "lm"]
    assert train_main(list(map(str, arguments))) == 0
    arguments = ["embed", folder / "text.txt", "--model", folder / "lm", "-o", folder / "vectors"]
    assert train_main([*map(str, arguments), "--dimensions", "16"]) == 0
    return Model.load(folder / "vectors", ["context-vectors=3"])
