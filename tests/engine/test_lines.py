"""Lines as files have them: spaced, spoken, romanised or half converted. The examples are model-labelled."""

from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from imeengine import InputError
from imeengine.engine.phrases import into_phrases
from imeengine.evaluation.metrics import cer, judge
from imeengine.text import kana
from support import everyday_pairs


@pytest.mark.parametrize(
    ("reading", "text"),
    [
        ("ワタシワトーキョーエイキマス", "私は東京へ行きます"),
        ("センセートホンオヨンダ", "先生と本を読んだ"),
        ("せんせえはとおきょおにいる", "先生は東京にいる"),
        ("コンニチワ", "こんにちは"),
        ("ハナジガツズク", "鼻血が続く"),
        ("オーキナコーリオカウ", "大きな氷を買う"),
        ("コーヒーオノム", "コーヒーを飲む"),
        ("ワニワカワニイル", "ワニは川にいる"),
        ("ニジューキューニンガサンカシタ", "29人が参加した"),
        ("ナントユーナマエデスカ", "何という名前ですか"),
    ],
)
def test_pronunciations(engine, reading, text):
    assert text in [item.text for item in engine.nbest(reading, 2, spoken=True)]


@pytest.mark.parametrize(
    ("romaji", "text"),
    [
        ("Watashi wa Tōkyō e ikimasu", "私は東京へ行きます"),
        ("Watasi wa Tôkyô e ikimasu.", "私は東京へ行きます。"),
        ("watashi ha toukyou he ikimasu", "私は東京へ行きます"),
        ("Tokyo de shimbun o katta", "東京で新聞を買った"),
        ("To\u0304kyo\u0304 no kin'yōbi", "東京の金曜日"),
        ("Kinyobi ni matcha o nomu", "金曜日に抹茶を飲む"),
        ("Konnichiwa, Tanaka-san!", "こんにちは、田中さん！"),
        ("NHK no nyūsu wa 3.5 jikan", "NHKのニュースは3.5時間"),
        ("ONNA NO HITO", "女の人"),
    ],
)
def test_hepburn_and_kunrei(engine, romaji, text):
    assert engine.convert(romaji, romaji=True, spoken=True) == text


@pytest.mark.parametrize(
    ("reading", "spaced", "joined"),
    [
        ("きょうは いい てんきです", "今日は いい 天気です", "今日はいい天気です"),
        (" とうきょう と に\u3000すむ ", " 東京 都 に\u3000住む ", " 東京都に住む "),
        ("ここで はきものを ぬぐ", "ここで 履物を 脱ぐ", "ここで履物を脱ぐ"),
        ("ここでは きものを ぬぐ", "ここでは 着物を 脱ぐ", "ここでは着物を脱ぐ"),
        ("Hello, new world と かく", "Hello, new world と 書く", "Hello, new worldと書く"),
        ("「ねこ」と いう、ほん", "「猫」と いう、本", "「猫」という、本"),
        ("えだを、きり とられた", "枝を、切り 取られた", "枝を、切り取られた"),
    ],
)
def test_spaces_mark_boundaries_and_stay_unless_joined(engine, reading, spaced, joined):
    assert (engine.convert(reading), engine.convert(reading, join=True)) == (spaced, joined)
    [best] = engine.nbest(reading, 1)
    assert "".join(word.reading for word in best.words) == reading
    [table] = engine.explain([best])
    assert sum(map(sum, table.values())) == pytest.approx(best.score, abs=1e-2)
    assert {len(scores) for scores in table.values()} == {len(best.words) + 1}


def test_spaces_between_phrases_do_not_hurt(engine):
    plain, spaced = [], []
    for _, (text,) in everyday_pairs():
        readings = [phrase.reading for phrase in into_phrases(engine.analyze(text))]
        plain.append(judge(engine.convert("".join(readings)), [text]))
        spaced.append(judge(engine.convert(" ".join(readings), join=True), [text]))
    assert cer(spaced) <= cer(plain)


def test_positions_count_the_spaces(engine):
    assert engine.convert("この はしを かう", fixed=[(3, 5, "箸")]) == "この 箸を 買う"
    assert engine.convert("やまだ たろうです", fixed=[(0, 7, "山田太郎")]) == "山田太郎です"
    with pytest.raises(InputError, match="outside"):
        engine.convert("あ い", boundaries=[4])


@pytest.mark.parametrize(
    ("reading", "text"),
    [
        ("ちょう戦する", "挑戦する"),
        ("新しいか題に挑せんした", "新しい課題に挑戦した"),
        ("学こうの発ぴょう会", "学校の発表会"),
        ("今日は人が多い", "今日は人が多い"),
    ],
)
def test_kana_and_kanji_in_one_word(engine, reading, text):
    assert engine.convert(reading) == text


def test_katakana_can_be_kept(engine):
    assert engine.convert("ノミたいさくとｶﾞｯｺｳのホン", keep_katakana=True) == "ノミ対策とｶﾞｯｺｳのホン"
    assert engine.convert("ガッコウのホン") == "学校の本"


@pytest.mark.parametrize(
    "options", [{}, {"romaji": True}, {"romaji": True, "spoken": True}, {"spoken": True}]
)
@pytest.mark.parametrize(
    "address",
    [
        "https://example.com/kana/a-b_c.html?q=ai&x=1#ue",
        "https://example.com/wiki/にほんのカワ",
        "http://にほんご.jp/かんじ/ichi",
        "taro.yamada+ie@example.co.jp",
        "www.example.org",
    ],
)
def test_addresses_are_never_touched(engine, address, options):
    assert address in engine.convert(f"くわしくは {address} をみて", **options)


def test_japanese_goes_on_straight_after_an_address(engine):
    assert engine.convert("https://example.com/にあくせす") == "https://example.com/にアクセス"
    assert engine.convert("a@example.comにおくる") == "a@example.comに送る"


@given(
    st.text("かきはんうーっｶﾞ゛\u3099カ戦 \u3000.a1kn'ō\n😀", max_size=14),
    st.fixed_dictionaries(dict.fromkeys(("romaji", "spoken", "keep_katakana"), st.booleans())),
)
def test_words_lie_end_to_end_in_the_input(engine, line, options):
    review = engine.review(line, **options)
    assert review.text == engine.convert(line, **options) == "".join(word.surface for word in review.words)
    edges = [0, *(edge for word in review.words for edge in (word.start, word.end)), len(line)]
    assert edges == sorted(edges)
    assert all(not line[end:start].strip() for end, start in list(pairwise(edges))[::2])
    assert all(0 <= review.confidence <= word.confidence <= 1 for word in review.words)
    if not options["romaji"]:
        assert all(kana.fold(line[word.start : word.end]) == kana.fold(word.reading) for word in review.words)
