import unicodedata
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st

from imeengine import Engine, InputError, limits
from imeengine.text import kana
from support import sentences


@pytest.mark.parametrize(
    ("reading", "text"),
    [
        ("きょうはいいてんきですね", "今日はいい天気ですね"),
        ("はしをわたる", "橋を渡る"),
        ("あついおちゃをのむ", "熱いお茶を飲む"),
        ("10まんえん", "10万円"),
        ("１０まんえん", "１０万円"),
        ("3.14と1,000えん", "3.14と1,000円"),
        ("Pythonでかいたコード", "Pythonで書いたコード"),
        ("ＡＢＣ abc　😀👨‍👩‍👧𠮷", "ＡＢＣ abc　😀👨‍👩‍👧𠮷"),
        ("東京にいく", "東京に行く"),
        ("ほんとう!ほんとう！", "本当!本当！"),
        ("ずゔぇりんぐらーどにいく", "ズヴェリングラードに行く"),
        ("", ""),
    ],
)
def test_conversion(engine, reading, text):
    assert engine.convert(reading) == text


@pytest.mark.parametrize(
    "spell", [kana.katakana, kana.half_width, lambda text: unicodedata.normalize("NFD", text)]
)
def test_every_spelling_of_kana_reads_alike(engine, spell):
    assert engine.convert(spell("がっこうでぱんをたべる")) == "学校でパンを食べる"


def test_a_hundred_distinct_candidates_in_order(engine):
    found = engine.nbest("きしゃのきしゃ", 100)
    assert len({item.text for item in found}) == 100
    assert [item.score for item in found] == sorted((item.score for item in found), reverse=True)
    assert all("".join(word.surface for word in item.words) == item.text for item in found)


def test_left_context_decides(engine):
    assert engine.convert("かんじ", context="常用") == "漢字"
    assert engine.convert("かんじ", context="そんな") == "感じ"


def test_boundaries_and_fixed_words(engine):
    assert all(len(word.reading) < 3 for word in engine.nbest("かんじ", 1, boundaries=[1])[0].words)
    assert engine.convert("はしをわたる", fixed=[(0, 2, "箸")]).startswith("箸を")
    assert engine.convert("はしをわたる", fixed=[(0, 2, "☆新語")]).startswith("☆新語を")
    for options in ({"boundaries": [9]}, {"fixed": [(0, 2, "a"), (1, 3, "b")]}, {"fixed": [(2, 2, "a")]}):
        with pytest.raises(InputError):
            engine.convert("かんじ", **options)


def test_text_back_to_kana(engine):
    assert engine.reading("今日はPCでニュースを3本読んだ") == "きょうはPCでにゅーすを3ほんよんだ"


def test_explanations_add_up(engine):
    found = engine.nbest("はしをわたる", 5, context="古い")
    for item, table in zip(found, engine.explain(found, context="古い"), strict=True):
        assert sum(map(sum, table.values())) == pytest.approx(item.score, abs=1e-3)


@given(st.text(st.characters() | st.sampled_from("あんっーゔゎ゛ｶﾞ1.a 漢\ud800"), max_size=30))
def test_every_input_has_a_path(engine, text):
    best = engine.nbest(text, 3)[0]
    assert "".join(word.reading for word in engine.nbest(text, 1)[0].words) or not text
    assert bool(best.text) == bool(text)
    assert "".join(word.surface for word in engine.analyze(text)) == kana.compose(text)


@given(st.text(st.characters(max_codepoint=0x2FFF) | st.sampled_from("漢字東京０Ａ！😀々"), max_size=20))
def test_what_is_not_kana_passes_through(engine, text):
    assert engine.convert(text) == text


def test_limits(engine):
    assert len(engine.convert("あ" * 20_000)) > 5_000
    with pytest.raises(InputError, match="limit"):
        engine.convert("あ" * (limits.LINE_CHARACTERS + 1))
    with pytest.raises(InputError, match="n-best"):
        engine.nbest("あ", limits.NBEST + 1)


def test_threads_share_one_engine(engine):
    readings = [engine.reading(text) for text in sentences("news", 300)]
    shared = Engine.load()

    def work(on, reading):
        return on.convert(reading, context="その"), on.nbest(reading, 3), on.reading(reading)

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(lambda text: work(shared, text), readings)) == [
            work(engine, text) for text in readings
        ]


def test_fast_does_without_some_plugins_unless_they_are_asked_for():
    def used(*plugins):
        engine = Engine.load(plugins=plugins, fast=True)
        return list(engine.explain(engine.nbest("かんじ", 1))[0])

    assert used() == ["classes", "words"]
    assert used("linear") == ["classes", "words", "linear"]
    assert used("context-vectors") == ["classes", "words", "context-vectors"]
