"""Numbers spelt in kana, and counters. The benchmark spells numbers with tables of its own."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.harness import quantities
from imeengine.engine.engine import model_of
from imeengine.engine.queries import make_query
from imeengine_plugins.words.numbers.kana_table import KanaTable, chains
from imeengine_plugins.words.numbers.spoken import numbers_at


def placed(engine, reading):
    return {(item.word.reading, item.word.surface) for item in make_query(model_of(engine), reading).placed}


NAMES = st.sets(st.text("あいー", min_size=1, max_size=3), min_size=1, max_size=4)


@given(st.text("あいーx漢", max_size=10), NAMES, NAMES, NAMES)
def test_a_table_and_its_chains_equal_brute_force(text, firsts, links, lasts):
    tables = [KanaTable({name: len(name) for name in names}) for names in (firsts, links, lasts)]
    chain = re.compile("({})({})*({})?".format(*map("|".join, (firsts, links, lasts))))
    longest = {}
    for start in range(len(text) + 1):
        here = sorted(name for name in firsts if text.startswith(name, start))
        assert tables[0].at(text, start) == [(name, len(name)) for name in here]
        for end in range(start + 2, len(text) + 1):
            if chain.fullmatch(text, start, end):
                longest[start] = end
    assert chains(text, *tables) == list(longest.items())


@given(st.integers(1, 10**16 - 1) | st.integers(1, 10**5))
def test_any_number_is_read_back(value):
    spelt = quantities.in_kana(value)
    assert [number.whole for number in numbers_at(spelt, 0) if number.end == len(spelt)] == [value]


@pytest.mark.parametrize(
    ("reading", "text"),
    [
        ("さんぜんえん", "三千円"),
        ("にせんえん", "二千円"),
        ("ごふん", "五分"),
        ("いっぽん", "一本"),
        ("さんぼん", "三本"),
        ("はっぴゃく", "八百"),
        ("ふつか", "二日"),
        ("はたち", "二十歳"),
        ("ろっぴき", "六匹"),
        ("じゅっぷんかん", "十分間"),
        ("5かかん", "5日間"),
        ("３かめ", "３日目"),
        ("2りでいく", "2人で行く"),
        ("300ぽん", "300本"),
        ("さんぜんごひゃくえん", "3500円"),
        ("いちまんにせんえん", "1万2000円"),
        ("いっちょうにせんおくえん", "1兆2000億円"),
        ("さんてんいちよん", "3.14"),
        ("れいてんごびょう", "0.5秒"),
        ("にせんにじゅうろくねんしがつついたち", "2026年4月1日"),
    ],
)
def test_conversion(engine, reading, text):
    assert engine.convert(reading) == text


@pytest.mark.parametrize(
    ("reading", "text"),
    [
        ("にがいくすり", "苦い薬"),
        ("つくえにおく", "机に置く"),
        ("にほんのぶんか", "日本の文化"),
        ("ごかいをまねく", "誤解を招く"),
        ("かいぎにさんかする", "会議に参加する"),
        ("5か6", "5か6"),
    ],
)
def test_words_that_sound_like_numbers_stay_words(engine, reading, text):
    assert engine.convert(reading) == text


@pytest.mark.parametrize(
    "reading", ["にぽん", "ごぼん", "ろっさい", "いっまい", "よまい", "しえん", "11か", "3り", "に"]
)
def test_a_sound_change_needs_its_own_number(engine, reading):
    assert not placed(engine, reading)


def test_both_scripts_are_offered(engine):
    assert {"三枚", "3枚"} <= {item.text for item in engine.nbest("さんまい", 5)}


@pytest.mark.parametrize("kind", quantities.KINDS)
def test_quantities_inside_sentences(engine, kind):
    samples = list(quantities.sentences(kind, 300, seed=7))
    assert sum(sample.is_right(engine.convert(sample.reading)) for sample in samples) >= 0.96 * len(samples)


@given(
    st.lists(
        st.sampled_from([*"にごしくよ0５,.かり", "じゅっ", "せん", "まん", "てん", "れい", "ぽん", "ふつ"])
    )
)
def test_placed_words_spell_their_stretch(engine, parts):
    reading = "".join(parts)
    assert all(
        reading[item.start : item.end] == item.word.reading
        for item in make_query(model_of(engine), reading).placed
    )
