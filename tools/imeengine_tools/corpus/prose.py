"""Takes the prose out of marked-up text. Each function yields paragraphs."""

import re
import warnings
from collections.abc import Iterable, Iterator

UNREADABLE = "\ufffd"
"""Stands for a character that the text only describes. Its sentence cannot be learned."""
_NOT_PROSE = {
    *("head", "script", "style", "template", "noscript", "svg", "math", "pre", "textarea", "select"),
    *("rt", "rp", "rtc", "title", "nav", "button", "iframe"),
}
_AOZORA_ASIDES = {"notes", "bibliographical_information", "notation_notes"}  # classes in its XHTML
_INLINE = {
    *("a", "abbr", "b", "bdi", "big", "cite", "code", "del", "dfn", "em", "font", "i", "img", "ins", "kbd"),
    *("mark", "q", "rb", "ruby", "s", "samp", "small", "span", "strong", "sub", "sup", "time", "tt", "u"),
    *("var", "wbr"),
}
_BREAK = "\0"
_WRAPPED_JAPANESE = re.compile(r"(?<=[^\x00-\x7f]) ?\n ?| ?\n ?(?=[^\x00-\x7f])")
_URL = re.compile("https?://[!-~]+")
_FRONT_MATTER = re.compile(r"\A\s*(---|\+\+\+) *\n(?=[\w\"'-]+ *[:=]).*?\n(\1|\.\.\.) *(\n|\Z)", re.DOTALL)
# What CommonMark leaves: emphasis beside Japanese brackets, and the additions of blogs and note takers.
_MARKDOWN_REMAINS = re.compile(
    r"\*\*+|__+|~~|\[\^[^\]]{1,40}\]:?|^\[[ xX]\] |\[\[|\]\]|\{[{%].{0,200}?[%}]\}|:::\w*|\[![A-Z]+\]"
)
_OUTLINE_MARKS = re.compile(r"^\s*(?:\*+|[-+]|\d+[.)])\s+|``|\*\*")
_DIRECTIVE = re.compile(r"\s*(\.\. |#\+|# |:[\w-]+:( |$))")
_RUBY = re.compile(
    "｜([^｜《》]{1,50})《[^《》]*》|(?<=[一-鿿々〆ヶ〕］a-zA-Zａ-ｚＡ-Ｚ\ufffd])《[ぁ-ゖァ-ヺーゝゞ・ ]+》"
)
_DESCRIBED = re.compile("※［＃[^］]*］|／″?＼")
_NOTE = re.compile("［＃[^［］]*(?:［[^］]*］[^［］]*)*］")
_RULE = re.compile("-{20,}")


def from_html(text: str) -> Iterator[str]:
    from bs4 import BeautifulSoup
    from bs4.element import NavigableString, Tag

    with warnings.catch_warnings(action="ignore"):  # that it looks like XML, or like a file's name
        waiting: list[object] = [BeautifulSoup(text.replace(_BREAK, ""), "html.parser")]
    parts = []
    while waiting:  # no recursion, as unclosed tags nest without end
        node = waiting.pop()
        if type(node) in (str, NavigableString):  # and not a comment
            parts.append(str(node))
        elif isinstance(node, Tag):
            classes = set(node.get_attribute_list("class"))
            if "gaiji" in classes:
                parts.append(UNREADABLE)
            elif not (node.name in _NOT_PROSE or classes & _AOZORA_ASIDES or node.has_attr("hidden")):
                edge = "" if node.name in _INLINE else _BREAK
                waiting += [edge, *reversed(node.contents), edge]
    for block in "".join(parts).split(_BREAK):
        spaced = re.sub(r"[ \t\n]+", lambda run: "\n" if "\n" in run[0] else " ", block)
        yield _URL.sub("", _WRAPPED_JAPANESE.sub("", spaced).replace("\n", " "))


def from_markdown(text: str) -> Iterator[str]:
    from markdown_it import MarkdownIt

    html = MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(_FRONT_MATTER.sub("", text))
    return (_MARKDOWN_REMAINS.sub("", paragraph) for paragraph in from_html(html))


def from_outline(lines: Iterable[str]) -> Iterator[str]:
    """For reStructuredText and Org: only directives and the commonest marks are taken out."""
    return (_URL.sub("", _OUTLINE_MARKS.sub("", line)) for line in lines if not _DIRECTIVE.match(line))


def from_plain(lines: Iterable[str]) -> Iterator[str]:
    """Any text may be Aozora Bunko's, with its ruby and notes, its key to those, and its colophon."""
    is_aozora = in_key = in_colophon = False
    for line in lines:
        if "《" in line or "［＃" in line or "＼" in line:
            line, marks = _RUBY.subn(r"\1", _NOTE.sub("", _DESCRIBED.sub(UNREADABLE, line)))
            is_aozora = is_aozora or bool(marks)
        if line.startswith(("【テキスト中に現れる記号について】", "《テキスト中に現れる記号について》")):
            is_aozora = in_key = True
        elif in_key:
            in_key = not _RULE.match(line)
        elif in_colophon or (is_aozora and line.startswith("底本：")):
            in_colophon = "ボランティアの皆さんです" not in line  # its last words; another work may follow
        else:
            yield line
