"""The coherence scorer and its table, from made-up vectors in packages like spaCy's."""

import io
import shutil
import zipfile

import msgpack
import numpy as np
import pytest

from imeengine import Engine, check_plugin
from imeengine.engine.engine import model_of
from imeengine.errors import InputError, ModelError
from imeengine.model_files.array_file import ArrayFile, write_arrays
from imeengine_plugins.coherence import KIND
from imeengine_plugins.kernels.coherence import PAIR_LIMIT_NATS, WINDOW_WORDS
from imeengine_tools.embedding.coherence import save_coherence
from imeengine_tools.embedding.pretrained import read_pretrained, spacy_key
from support import train, write_lines

SUBJECTS = [
    ["望遠鏡", "恒星", "惑星", "輝く", "彗星"],
    ["原稿", "校正", "印刷", "書く"],
    ["敵軍", "攻勢", "戦う"],
]
WORDS = [word for subject in SUBJECTS for word in subject]


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    random, stored = np.random.default_rng(0), io.BytesIO()
    centres = np.repeat(random.normal(size=(3, 20)), list(map(len, SUBJECTS)), axis=0)
    np.save(stored, (centres + random.normal(0, 0.2, centres.shape)).astype(np.float32))
    path = tmp_path_factory.mktemp("vectors") / "made_up.whl"
    with zipfile.ZipFile(path, "w") as package:
        package.writestr("a/vocab/vectors", stored.getvalue())
        package.writestr("a/vocab/key2row", msgpack.packb({spacy_key(w): row for row, w in enumerate(WORDS)}))
    return path


@pytest.fixture(scope="module")
def table(engine, wheel):
    """彗星 is the rarest, and gets no row of its own."""
    lexicon, path = model_of(engine).lexicon, wheel.with_name("coherence.bin")
    counts = np.zeros(lexicon.token_count)
    counts[[lexicon.token(word) for word in WORDS if word != "彗星"]] = 100
    surfaces = dict.fromkeys(range(lexicon.token_count), "")  # Sudachi would take a minute over them all
    surfaces |= {lexicon.token(word): word for word in (*WORDS, "輝い", "かがやく", "会議")}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lexicon, "surfaces", surfaces)
        save_coherence(path, lexicon, counts, [read_pretrained(wheel)] * 2, most_rows=len(WORDS) - 1)
    return path


def with_table(path):
    return Engine.load(plugins=[f"coherence=3,file={path}", "context-vectors=0", "recurrent=0"])


def test_keys_are_those_that_spacy_gives():
    assert [spacy_key(word) for word in ("coffee", "apple")] == [3197928453018144401, 8566208034543834098]


def test_a_source_archive_reads_as_its_wheel_does_and_another_file_is_named(wheel, tmp_path):
    shutil.unpack_archive(wheel, tmp_path / "unpacked", "zip")
    shutil.make_archive(tmp_path / "source", "gztar", tmp_path / "unpacked")
    assert read_pretrained(tmp_path / "source.tar.gz").rows == read_pretrained(wheel).rows
    zipfile.ZipFile(tmp_path / "empty.whl", "w").close()
    with pytest.raises(InputError, match=r"empty\.whl: .*no vocab/key2row"):
        read_pretrained(tmp_path / "empty.whl")
    recipe, text = (
        write_lines(tmp_path / "r.toml", ["format = 1"]),
        write_lines(tmp_path / "a.txt", ["星を見る。"]),
    )
    message = train.fails("build", recipe, text, "--vectors", text, "-o", tmp_path / "built")
    assert "a.txt: not the package of a spaCy pipeline" in message


def test_inflected_and_rare_words_share_the_rows_of_others(engine, table):
    rows, token = ArrayFile(table, KIND).array("rows", "H"), model_of(engine).lexicon.token
    assert rows[token("輝い")] == rows[token("かがやく")] == rows[token("輝く")] != 0 == rows[token("会議")]
    assert rows[token("彗星")] in [rows[token(word)] for word in SUBJECTS[0][:-1]]
    assert len({rows[token(word)] for word in WORDS}) == len(WORDS) - 1


def test_the_subject_decides_between_homophones_within_its_sentence(table):
    engine = with_table(table)
    for first, second, *_ in SUBJECTS:
        assert engine.convert("こうせいの", context=f"{first}ならば、") == f"{second}の"
    [scores] = engine.explain(engine.nbest("げんこう。こうせい", 1))
    assert not any(scores["coherence"])


def test_the_kernel_equals_plain_arithmetic(engine, table):
    file, random = ArrayFile(table, KIND), np.random.default_rng(1)
    codes = np.reshape(file.array("vectors"), (len(WORDS), -1))
    vectors = (np.hstack([codes & 15, codes >> 4]) - 8.0) * np.array(file.array("scales", "f"))[:, None]
    scorer = next(each.plugin for each in model_of(with_table(table)).scorers if each.id == "coherence")
    for _ in range(20):
        words = [engine.analyze(word)[0] for word in random.choice([*WORDS, "の", "会議"], 15).tolist()]
        expected, earlier = [], []
        for row in (file.array("rows", "H")[word.token] for word in words):
            seen = earlier[-WINDOW_WORDS:]
            total = sum(min(vectors[row] @ vectors[other], PAIR_LIMIT_NATS) for other in seen)
            expected.append(total / max(len(seen), 1) ** 0.5)
            earlier = [other for other in earlier if other != row] + [row] * bool(row)
        assert scorer.kernel.score_words(words) == pytest.approx([*expected, 0], abs=1e-3)
    check_plugin(scorer)


def test_a_row_outside_the_table_is_refused(table, tmp_path):
    file = ArrayFile(table, KIND)
    arrays = {name: file.array(name) for name in file} | {"rows": np.array([len(WORDS)], np.uint16)}
    write_arrays(tmp_path / "bad.bin", KIND, file.meta, arrays)
    with pytest.raises(ModelError, match=r"bad\.bin: damaged"):
        with_table(tmp_path / "bad.bin")
