"""The labels of user dictionaries: Mozc's, and what other IMEs call them."""

import re
import unicodedata
from functools import lru_cache

from imeengine.errors import InputError
from imeengine.lexicon.grammar import NOUN
from imeengine.text import kana

HIDDEN = "抑制単語"
ABBREVIATION = "短縮よみ"
SUGGESTION_ONLY = "サジェストのみ"
# Label → how its dictionary form ends.
ENDINGS = {
    f"動詞{row}行五段": ending for row, ending in zip("カガサタナバマラワ", "くぐすつぬぶむるう", strict=True)
}
ENDINGS |= {
    "動詞ハ行四段": "ふ",
    "動詞一段": "る",
    "動詞カ変": "くる",
    "動詞サ変": "する",
    "動詞ザ変": "ずる",
}
ENDINGS |= {"動詞ラ変": "り", "形容詞": "い"}
LABELS = (
    *(
        NOUN,
        "固有名詞",
        "人名",
        "姓",
        "名",
        "組織",
        "地名",
        "名詞サ変",
        "名詞形動",
        "数",
        "アルファベット",
        "記号",
    ),
    *("顔文字", "副詞", "連体詞", "接続詞", "感動詞", "接頭語", "助数詞", "接尾一般", "接尾人名", "接尾地名"),
    *("終助詞", "句読点", "独立語", "品詞なし", *ENDINGS, ABBREVIATION, SUGGESTION_ONLY, HIDDEN),
)
# What MS-IME, ATOK and Kotoeri call them, sorted as Mozc sorts them when it imports.
_OTHER_NAMES = {
    NOUN: "普通名詞 一般名詞 単漢字 副詞的名詞 名詞副詞 代名詞 人称代名詞 指示代名詞 その他自立語 "
    "解析不能文字 短縮語 noun ja-jp ja",
    "固有名詞": "固有一般 固有商品 その他の固有名詞 物品",
    "人名": "固有人他 その他の人名 姓名",
    "姓": "固有人姓 名字",
    "名": "固有人名 名前",
    "組織": "固有組織 社名 会社名 組織名 建築物",
    "地名": "固有地名 地名その他 国名 駅名 国 県 郡 区 市 町 村 駅",
    "名詞サ変": "サ変名詞 ザ変名詞 名詞ザ変 サ変非接尾",
    "名詞形動": "形動名詞 形容動詞 形容動詞サ変 形容動詞ノ 形容動詞タル 形容動詞ガル 形動タリ 名サ形動 "
    "サ変形動名詞 サ変形動",
    "数": "数詞 数量",
    "アルファベット": "英字",
    "顔文字": "顔",
    "副詞": "サ変副詞 副詞ニ 副詞ナ 副詞ダ 副詞ト 副詞トサ変",
    "連体詞": "指示連体詞",
    "接頭語": "接頭辞 冠数詞 姓名接頭語 人名接頭語 地名接頭語 固有接頭語 前置助数詞 丁寧1接頭語 丁寧2接頭語 "
    "丁寧3接頭語",
    "助数詞": "後置助数詞 後置助数詞+ 時間助数詞 時間助数詞+ 数字列接尾語",
    "接尾一般": "接尾語 接尾辞 固有接尾語 社名接尾語 組織接尾語 組織名接尾語 建築物接尾語 連用接尾語 "
    "複数接尾語 丁寧接尾語 丁寧1接尾語 丁寧2接尾語 丁寧3接尾語 丁寧4接尾語",
    "接尾人名": "姓名接尾語 人名接尾語",
    "接尾地名": "地名接尾語",
    "動詞一段": "一段動詞 一段 上一段 下一段",
    "動詞カ変": "カ変動詞",
    "動詞サ変": "サ変動詞",
    "動詞ザ変": "ザ変動詞",
    "動詞ラ変": "ラ変動詞 ラ行変格",
    "動詞ハ行四段": "ハ行四段",
    "形容詞": "形容詞イ 形容詞ウ 形容詞エ 形容詞ガル 形容詞ゲ 形容詞メ 形容詞ュウ",
    "感動詞": "挨拶 挨拶語",
    "独立語": "自立語 慣用句 無品詞",
    ABBREVIATION: "短縮読み",
}
# ATOK may write a label's place in this list, from 1. Those from 46 to 67 are verbs of classical Japanese.
_ATOK = (
    "名詞 固有人姓 固有人名 固有人他 固有地名 固有組織 固有商品 固有一般 名詞サ変 名詞ザ変 "
    "名詞形動 名サ形動 数詞 副詞 連体詞 接続詞 感動詞 独立語 接頭語 冠数詞 "
    "接尾語 助数詞 カ行五段 ガ行五段 サ行五段 タ行五段 ナ行五段 バ行五段 マ行五段 ラ行五段 "
    "ワ行五段 ハ行四段 一段動詞 カ変動詞 サ変動詞 ザ変動詞 形容詞 形容詞ウ 形容動詞 形動タリ "
    "単漢字 終助詞 ワ行五段音便 ナ変動詞 ラ変動詞"
)
_ATOK_NUMBERS = {str(number): name for number, name in enumerate(_ATOK.split(), 1)}
_ATOK_NUMBERS |= {str(number): f"ATOK's {number}" for number in range(46, 68)}
_ATOK_NUMBERS |= {"68": "形容詞イ", "69": "形容詞エ", "70": "顔文字"}


def _simplified(label: str) -> str:
    return kana.fold(unicodedata.normalize("NFKC", label)).strip().rstrip("*$").lower()


_KNOWN = {_simplified(label): label for label in LABELS}
_KNOWN |= {_simplified(name): label for label, names in _OTHER_NAMES.items() for name in names.split()}


@lru_cache(maxsize=1024)
def known(label: str) -> str | None:
    """Return Mozc's label for any IME's. Mozc may add a locale, as in 名詞:ja-JP."""
    name = _simplified(label.partition(":")[0])
    if verb := re.fullmatch("(?:あ)?([かがさたなばまらわ])行(?:(?:五段|特殊|う音便|促音便).*)?", name):
        return f"動詞{kana.katakana(verb[1])}行五段"
    return _KNOWN.get(name)


def canonical(label: str) -> str:
    """As `known`, but no label, or a mere number, is a noun's, and any other raises InputError."""
    if name := known(label):
        return name
    if not label.strip() or label.strip().isdecimal():
        return NOUN
    raise InputError(f"unknown part of speech {label!r}; `imeengine dict add --help` lists them")


def from_atok(label: str) -> str:
    """Return the label that a number stands for. One that ATOK lacks gives a label that is not `known`."""
    number = _simplified(label)
    return _ATOK_NUMBERS.get(number.lstrip("0"), f"ATOK's {number}") if number.isdecimal() else label


def is_atok_number(label: str) -> bool:
    return _simplified(label).lstrip("0") in _ATOK_NUMBERS


def stem(reading: str, surface: str, label: str) -> str:
    """Return what the readings of all a word's forms begin with."""
    ending = ENDINGS.get(label, "")
    return (reading.removesuffix(ending) if surface.endswith(ending) else reading) or reading
