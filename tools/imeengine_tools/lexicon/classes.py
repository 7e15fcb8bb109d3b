"""Derives roles and user parts of speech from the names of Mozc's classes (its `id.def`)."""

from pathlib import Path

from imeengine import limits
from imeengine.errors import InputError
from imeengine.files.reader import read_all_lines
from imeengine.lexicon.grammar import ROLES, Grammar, Inflection

# Label → the start of its class's name.
_UNINFLECTED = {
    **dict.fromkeys(("名詞", "短縮よみ", "サジェストのみ", "品詞なし"), "名詞,一般"),
    "固有名詞": "名詞,固有名詞,一般",
    "人名": "名詞,固有名詞,人名,一般",
    "姓": "名詞,固有名詞,人名,姓",
    "名": "名詞,固有名詞,人名,名",
    "組織": "名詞,固有名詞,組織",
    "地名": "名詞,固有名詞,地域,一般",
    "名詞サ変": "名詞,サ変接続",
    "名詞形動": "名詞,形容動詞語幹",
    "数": "名詞,数",
    "アラビア数字": "名詞,数,アラビア数字",
    "アルファベット": "記号,アルファベット",
    **dict.fromkeys(("記号", "顔文字"), "記号,一般"),
    "句読点": "記号,読点",
    "副詞": "副詞,一般",
    "連体詞": "連体詞",
    "接続詞": "接続詞",
    **dict.fromkeys(("感動詞", "独立語"), "感動詞"),
    "接頭語": "接頭詞,名詞接続",
    "助数詞": "名詞,接尾,助数詞",
    "接尾一般": "名詞,接尾,一般",
    "接尾人名": "名詞,接尾,人名",
    "接尾地名": "名詞,接尾,地域",
    "終助詞": "助詞,終助詞",
}
_GODAN_FORMS = ("基本形", "未然形", "連用形", "仮定形", "命令ｅ", "未然ウ接続", "連用タ接続")
# Row → (its classes' conjugation, its endings in the order of _GODAN_FORMS).
_GODAN = {
    "カ": ("五段・カ行イ音便", "くかきけけこい"),
    "ガ": ("五段動詞", "ぐがぎげげごい"),
    "サ": ("五段動詞", "すさしせせそし"),
    "タ": ("五段動詞", "つたちててとっ"),
    "ナ": ("五段動詞", "ぬなにねねのん"),
    "バ": ("五段動詞", "ぶばびべべぼん"),
    "マ": ("五段動詞", "むまみめめもん"),
    "ラ": ("五段動詞", "るらりれれろっ"),
    "ワ": ("五段・ワ行促音便", "うわいええおっ"),
}
_INFLECTED: dict[str, tuple[str, dict[str, str]]] = {
    **{
        f"動詞{row}行五段": (f"動詞,自立,*,*,{kind}", dict(zip(_GODAN_FORMS, endings, strict=True)))
        for row, (kind, endings) in _GODAN.items()
    },
    "動詞ハ行四段": ("動詞,自立,*,*,五段動詞", dict(zip(_GODAN_FORMS, "ふはひへへほひ", strict=True))),
    "動詞一段": (
        "動詞,自立,*,*,一段",
        {"基本形": "る", "未然形": "", "連用形": "", "仮定形": "れ", "命令ｒｏ": "ろ", "未然ウ接続": "よ"},
    ),
    "動詞カ変": (
        "動詞,自立,*,*,カ変・クル",
        {
            "基本形": "くる",
            "未然形": "こ",
            "連用形": "き",
            "仮定形": "くれ",
            "命令ｉ": "こい",
            "未然ウ接続": "こよ",
        },
    ),
    "動詞サ変": (
        "動詞,自立,*,*,サ変・スル",
        {
            "基本形": "する",
            "未然形": "し",
            "連用形": "し",
            "仮定形": "すれ",
            "命令ｒｏ": "しろ",
            "未然レル接続": "さ",
        },
    ),
    "動詞ザ変": (
        "動詞,自立,*,*,一段",
        {"基本形": "ずる", "未然形": "じ", "連用形": "じ", "仮定形": "ずれ", "命令ｒｏ": "じろ"},
    ),
    "動詞ラ変": ("動詞,自立,*,*,ラ変", {"基本形": "り", "未然形": "ら", "連用形": "り", "仮定形": "れ"}),
    "形容詞": (
        "形容詞,自立,*,*,形容詞・アウオ段",
        {
            "基本形": "い",
            "連用テ接続": "く",
            "連用タ接続": "かっ",
            "仮定形": "けれ",
            "未然ウ接続": "かろ",
            "ガル接続": "",
        },
    ),
}


def _role(name: str) -> str:
    major, minor, _, _, conjugation = name.split(",")[:5]
    if major in ("記号", "BOS/EOS"):
        return "symbol"
    if major == "接頭詞":
        return "prefix"
    if major == "名詞" and minor == "数":
        return "number"
    if (major == "名詞" and minor.startswith("接尾")) or (minor == "自立" and conjugation == "サ変・スル"):
        return "suffix"  # する joins its noun as a suffix does
    if major in ("助詞", "助動詞") or minor in ("非自立", "接尾", "特殊", "動詞非自立的"):
        return "function"
    return "content"


def read_grammar(path: Path) -> Grammar:
    names: list[str] = []
    for number, line in enumerate(filter(None, read_all_lines(path, most=limits.SETTINGS_BYTES))):
        index, _, name = line.partition(" ")
        if index != str(number) or name.count(",") < 6:
            raise InputError(
                f"{path}:{number + 1}: expected the number {number} and a class name, as in Mozc's id.def"
            )
        names.append(name)

    def general_class(start: str) -> int:
        """Of the classes that start so, prefer the one that is tied to no particular word."""
        matches = [index for index, name in enumerate(names) if name.startswith(start + ",")]
        if not matches:
            raise InputError(f"{path}: no class is named {start}; is this Mozc's id.def?")
        return max(matches, key=lambda index: names[index].count("*"))

    forms = {label: [Inflection("", general_class(start))] for label, start in _UNINFLECTED.items()}
    for label, (start, endings) in _INFLECTED.items():
        forms[label] = [
            Inflection(ending, general_class(f"{start},{form}")) for form, ending in endings.items()
        ]
    return Grammar(bytes(ROLES.index(_role(name)) for name in names), forms)
