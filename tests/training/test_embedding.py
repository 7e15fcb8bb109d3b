"""The context scorer against a direct computation, and its trainer on text whose topics are known."""

import random

import numpy as np
import pytest

from imeengine import Engine, ModelError
from imeengine.engine.engine import model_of
from imeengine.engine.scores import path_score
from imeengine_plugins.kernels import vectors as kernel
from imeengine_tools.corpus.vocabulary import Vocabulary
from imeengine_tools.embedding.parameters import Parameters
from imeengine_tools.embedding.storage import save_vectors
from imeengine_tools.embedding.training import Vectors
from support import train, write_lines

CONTENT, STOP, FUNCTION = kernel.CONTENT_KIND, kernel.STOP_KIND, kernel.FUNCTION_KIND
KINDS = {"<unk>": 0, "<s>": 0, "</s>": STOP, "。": STOP, "ね": FUNCTION, "を": 4, "が": 5}
KINDS |= dict.fromkeys(["橋", "箸", "川", "渡る", "米"], CONTENT)
DISTANT = kernel.NEXT_RELATIONS.start + 32
COSTS, TOPIC_WEIGHT = {CONTENT: 1.5, 0: 0.75}, 0.5


def relation(kinds, early, late):
    """Return the relation of two places, and whether (the later, the earlier) is judged by the other."""
    between, pair = kinds[early + 1 : late], (kinds[early], kinds[late])
    if pair == (CONTENT, CONTENT):
        heads = between.count(CONTENT)
        if heads >= kernel.WINDOW_WORDS:
            return 0, (False, False)
        if STOP in between:
            return kernel.TOPIC_RELATION, (True, False)
        step = 16 * heads + kinds[early + 1] if heads < 2 else 32 + (heads > 2) + (heads > 4)
        return kernel.NEXT_RELATIONS.start + step, (True, True)
    if len(between) > 1 or 0 in pair or STOP in (*between, pair[0]):
        return 0, (False, False)
    return 1 + len(between) + 2 * (pair[0] == CONTENT), (pair[1] == CONTENT, pair[0] == CONTENT)


def may_vouch(kinds, numbers, early, late):
    """Of a word's own earlier uses only the latest counts, and not if it is one of the two nearest."""
    between = range(early + 1, late)
    later_uses = [at for at in between if numbers[at] == numbers[late] and any(relation(kinds, at, late)[1])]
    return not later_uses and relation(kinds, early, late)[0] not in range(
        kernel.NEXT_RELATIONS.start, DISTANT
    )


def direct_score(vectors, numbers, first):
    kinds = [vectors.kinds[number] for number in numbers]
    total = 0
    for late in range(first, len(numbers)):
        total += vectors.biases[numbers[late]] - COSTS.get(kinds[late], 0.25)
        for early in range(late):
            index, judged = relation(kinds, early, late)
            if numbers[early] == numbers[late] and not may_vouch(kinds, numbers, early, late):
                continue
            for side, (word, other) in enumerate([(late, early), (early, late)]):
                product = (
                    vectors.own[numbers[word]] * vectors.context[numbers[other]] @ vectors.gates[index, side]
                )
                total += judged[side] * product * (TOPIC_WEIGHT if index == kernel.TOPIC_RELATION else 1)
    return total


@pytest.fixture(scope="module")
def made_up(engine, tmp_path_factory):
    """All of the vectors' numbers have one size, so that quantising scales them by one known factor."""
    folder, draw, size = tmp_path_factory.mktemp("vectors"), np.random.default_rng(0), len(KINDS)
    own, context = draw.choice([-0.5, 0.5], (2, size, 32))
    gates = draw.normal(size=(kernel.RELATION_COUNT, 2, 32))
    vocabulary = Vocabulary(model_of(engine).lexicon, list(KINDS))
    vectors = Vectors(vocabulary, np.array(list(KINDS.values())), own, context, gates, draw.normal(size=size))
    save_vectors(folder / "v.bin", vectors)
    options = ["content_cost = 1.5", "function_cost = 0.25", "unknown_cost = 0.75", "topic_weight = 0.5"]
    plugin = ["[[plugin]]", "name = 'context-vectors'", "file = 'v.bin'", *options]
    write_lines(folder / "model.toml", ["format = 2", "extends = 'default'", "inherit = []", *plugin])
    return folder, vectors._replace(gates=gates * (2.5 * 0.335) ** 2)


@pytest.mark.parametrize("seed", range(30))
def test_the_kernel_equals_a_direct_computation(made_up, seed):
    model, draw = model_of(Engine.load(made_up[0])), random.Random(seed)
    surfaces = draw.choices([*list(KINDS)[3:], "山"], [0.3, 1, 2, 2, 2, 2, 2, 2, 2, 1], k=draw.randint(1, 40))
    words = [model.lexicon.spellings(surface, surface)[0] for surface in surfaces]
    numbers = [list(KINDS).index(surface) if surface in KINDS else 0 for surface in surfaces]
    first = draw.randrange(len(words))
    assert path_score(model, words[first:], words[:first]) == pytest.approx(
        direct_score(made_up[1], numbers, first), abs=0.15
    )


def test_a_line_break_ends_a_sentence_but_not_its_topic(made_up):
    model = model_of(Engine.load(made_up[0]))
    scores = [
        path_score(model, model.analyzer.words("橋"), model.analyzer.context(text))
        for text in ("川\n", "川。", "川", "")
    ]
    assert scores[0] == scores[1] and len(set(scores)) == 3


def test_a_mistyped_option_is_named(made_up, tmp_path):
    lines = ["format = 2", f"extends = '{made_up[0]}'", "[[plugin]]", "id = 'context-vectors'", "topic = 1"]
    with pytest.raises(ModelError, match="'topic'"):
        Engine.load(write_lines(tmp_path / "model.toml", lines))


def test_merging_keeps_the_step_of_a_row_that_one_job_alone_touched():
    start = Parameters.initial(3, 16)
    one, other = (Parameters(*(array.copy() for array in start)) for _ in range(2))
    one.own[:2], one.own_squares[:2], other.own[1], other.own_squares[1] = 1, 1.01, 5, 3.01
    merged = start.merged([one, other])
    assert merged.own[:, 0] == pytest.approx([1, 4, 0]) and merged.own_squares[1] == pytest.approx(4.01)


@pytest.fixture(scope="module")
def topics(tmp_path_factory):
    """Only a word far away tells the homophones apart, and against common sense."""
    draw, rare = (
        random.Random(0),
        {"恒星": "紅茶 砂糖 牛乳", "校正": "電車 切符 線路", "攻勢": "野球 試合 選手"},
    )
    days = ["今日", "昨日", "来年"]
    lines = [
        f"{draw.choice(rare[word].split())}のことも、{draw.choice(days)}はその{word}がある。"
        for word in draw.choices(list(rare), k=3000)
    ]
    return write_lines(tmp_path_factory.mktemp("topics") / "text.txt", lines)


def test_embed_learns_what_goes_together(engine, topics, tmp_path):
    report = train("embed", topics, "--dimensions", 32, "-o", tmp_path / "mine")
    before, _, after = report.split()[1:4]
    assert float(after) < float(before) / 3
    mine = Engine.load(tmp_path / "mine")
    for reading, word in (("こうちゃ", "恒星"), ("きっぷ", "校正"), ("やきゅう", "攻勢")):
        sentence = reading + "のことも、きょうはそのこうせいがある。"
        assert word in mine.convert(sentence) and word not in engine.convert(sentence)
    assert mine.convert("そのこうせいがある。", context="切符のことも、今日は") == "その校正がある。"
    assert mine.convert("がっこうへいく") == "学校へ行く"


def test_the_vectors_do_not_depend_on_the_number_of_jobs(topics, tmp_path):
    for jobs in (1, 2):
        train("embed", topics, "--dimensions", 16, "--epochs", 1, "--jobs", jobs, "-o", tmp_path / str(jobs))
    assert (tmp_path / "1/model.toml").read_text() == (tmp_path / "2/model.toml").read_text()


def test_bad_input_is_refused_and_writes_nothing(topics, tmp_path):
    little = write_lines(tmp_path / "a.txt", ["雨が降る。"] * 5)
    assert "too little" in train.fails("embed", little, "-o", tmp_path / "out")
    assert "multiple of 16" in train.fails("embed", topics, "--dimensions", 20, "-o", tmp_path / "out")
    assert not (tmp_path / "out").exists()
