"""Whole kinds of error that the default model must not make. The examples are model-labelled."""

import pytest

from imeengine import Session
from imeengine.text.kana import has_japanese
from typist import press

KINDS = {
    "words that belong together": """
        はがいたい 歯が痛い  かにかまれる 蚊に噛まれる  はがかれる 葉が枯れる  かみをきる 髪を切る
        ふくをきる 服を着る  はなをかむ 鼻をかむ  ねこをかう 猫を飼う  びょうきがなおる 病気が治る
        へんしんまち 返信待ち  しょうにんまち 承認待ち""",
    "meaning from afar": """
        ぼうえんきょうでとおくのこうせいをかんそくする 望遠鏡で遠くの恒星を観測する
        げんこうのごじをもういちどこうせいする 原稿の誤字をもう一度校正する
        どうしとけいようしはどちらもひんしのなまえだ 動詞と形容詞はどちらも品詞の名前だ""",
    "surnames": """
        さとうともうします 佐藤と申します  かとうともうします 加藤と申します
        いとうともうします 伊藤と申します
        ないとうともうします 内藤と申します  たんとうのこんどうです 担当の近藤です  さとうぶちょう 佐藤部長
        さとうをいれる 砂糖を入れる""",
    "Kansai and casual forms": """
        まだたべてへん まだ食べてへん  ぱんこうてきた パン買うてきた  それちがくない それ違くない
        あしたいかれへんねん 明日行かれへんねん""",
    "readings that Mozc lacks": "にんぷけんしん 妊婦健診  さかもとりょうま 坂本龍馬",
    "lone phrases and words": """
        かんじで 感じで  さす 指す  ひ 日  がっこう 学校  かいぎ 会議  しりょうを 資料を""",
}
CASES = [pair for text in KINDS.values() for pair in zip(text.split()[::2], text.split()[1::2], strict=True)]


def candidates(engine, reading):
    session = Session(engine)
    press(session, reading + "<space><space>")
    return [choice.text for choice in session.view().candidates]


@pytest.mark.parametrize(("reading", "text"), CASES, ids=range(len(CASES)))
def test_convert_live_conversion_and_space_agree(engine, reading, text):
    session = Session(engine)
    assert engine.convert(reading) == press(session, reading) == press(session, "<space>") == text


@pytest.mark.parametrize(("context", "text"), [("虫歯ができて、", "歯が"), ("秋になって木の", "葉が")])
def test_the_left_context_has_a_meaning(engine, context, text):
    assert engine.convert("はが", context=context) == text


@pytest.mark.parametrize("reading", ["かい", "かく", "げん", "しょう", "ひ"])
def test_input_does_not_end_in_a_prefix_or_a_stem(engine, reading):
    best = engine.nbest(reading, 1)[0]
    assert best.words[-1].role != "prefix" and best.text != "書い"


@pytest.mark.parametrize(
    ("reading", "usual", "rare"),
    [
        ("つけたり", "付けたり 着けたり 漬けたり", "附"),
        ("します", "します シマス", "島須"),
        ("つくる", "作る 造る 創る つくる", "ツクる"),
    ],
)
def test_rare_spellings_come_after_the_usual_ones(engine, reading, usual, rare):
    texts = candidates(engine, reading)
    assert max(map(texts.index, usual.split())) < texts.index(rare)


@pytest.mark.parametrize(
    ("reading", "word"),
    [("ろぼっと", "ロボット"), ("こんぴゅーたー", "コンピューター"), ("てすと", "テスト")],
)
def test_no_invented_mixtures(engine, reading, word):
    assert list(filter(has_japanese, candidates(engine, reading))) == [word, reading]


@pytest.mark.parametrize(
    ("reading", "kanji"),
    [("きょ", "巨"), ("ぜつ", "絶"), ("じゅん", "循"), ("うつ", "鬱"), ("さい", "歲"), ("えつ", "悅")],
)
def test_every_kanji_can_be_typed(engine, reading, kanji):
    texts = candidates(engine, reading)
    assert kanji in texts[1:]


def test_a_variant_says_whose_it_is_and_is_learnt(engine, user):
    session = Session(engine, user)
    press(session, "sai<space><space>")
    choices = [(choice.text, choice.note) for choice in session.view().candidates]
    at = choices.index(("歲", "variant of 歳"))
    assert at > 20
    press(session, "<down>" * (at - 1) + "<enter>")
    assert session.text == "歲" and press(Session(engine, user), "sai<space>") == "歲"


def test_a_word_does_not_vouch_for_its_own_repeats(engine):
    reading = "きしゃのきしゃがきしゃできしゃした"
    assert engine.convert(reading).endswith("した")
    same = engine.nbest(reading, 1, fixed=[(start, start + 3, "汽車") for start in (0, 4, 8, 12)])
    [scores] = engine.explain(same)
    first, *repeats = scores["context-vectors"][:7:2]
    assert max(repeats) < first + 4
    assert len(set(scores["coherence"][2:7:2])) == 1


def test_a_compound_that_the_text_lacks_is_first_or_on_the_first_page(engine):
    assert engine.convert("ろーまじぶん") == "ローマ字文"
    assert "防犯犬" in candidates(engine, "ぼうはんけん")[:9]


def test_a_repeated_word_keeps_its_spelling(engine):
    assert engine.convert("ねこがねこをみる") == "猫が猫を見る"


def test_a_word_is_read_in_its_usual_way(engine):
    readings = {
        "健診": "けんしん",
        "龍馬": "りょうま",
        "薬を飲む": "くすりをのむ",
        "頭が痛い": "あたまがいたい",
    }
    readings |= {"日本の私": "にほんのわたし"}
    assert {text: engine.reading(text) for text in readings} == readings
