"""A page for proofreading, in one file. Its style and script are in proofreading.html."""

import base64
import hashlib
import re
from collections.abc import Iterator
from functools import cache
from html import escape
from itertools import pairwise
from pathlib import Path

from imeengine.engine.review import Alternative, Review
from imeengine.text.escaping import json_line

# Of an alternative's hazard, which is near its chance of being right while that is small.
_MARKED, _LISTED = 0.04, 0.0005
_DOUBTFUL, _VERY_DOUBTFUL = 0.92, 0.7  # confidences
_MOST_LISTED = 8
_NOT_IN_HTML = re.compile("[\0\ud800-\udfff]")


@cache
def _template() -> list[str]:
    """The page's policy lets only its own script run."""
    page = Path(__file__).with_name("proofreading.html").read_text(encoding="utf-8")
    script = page[page.index("<script>") + len("<script>") : page.index("</script>")]
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    return page.replace("$digest", digest).split("$rows\n")


def _text(text: str) -> str:
    return escape(_NOT_IN_HTML.sub("\ufffd", text))


def head(name: str) -> str:
    return _template()[0].replace("$name", _text(Path(name).name))


def tail() -> str:
    return _template()[1]


def failed_row(line: str, fault: str) -> str:
    return f'<li class="failed" data-confidence="0"><p>{_text(line)}</p><small>{_text(fault)}</small></li>'


def row(reading: str, review: Review) -> str:
    text = "".join(_stretches(review))
    return f'<li data-confidence="{review.confidence:.3f}"><p>{text}</p><small>{_text(reading)}</small></li>'


def _stretches(review: Review) -> Iterator[str]:
    """A stretch is a word, or the words that a close alternative replaces together."""
    is_cut = [True] * (len(review.words) + 1)
    starting: dict[int, list[Alternative]] = {}
    for item in review.alternatives:
        if item.hazard >= _MARKED:
            is_cut[item.first + 1 : item.last] = [False] * (item.last - item.first - 1)
        if item.hazard >= _LISTED:
            starting.setdefault(item.first, []).append(item)
    for first, last in pairwise(place for place, cut in enumerate(is_cut) if cut):
        inside = [
            item for place in range(first, last) for item in starting.get(place, ()) if item.last <= last
        ]
        yield _stretch(review, first, last, sorted(inside, key=lambda item: -item.hazard))


def _stretch(review: Review, first: int, last: int, alternatives: list[Alternative]) -> str:
    def surfaces(start: int, end: int) -> str:
        return "".join([word.surface for word in review.words[start:end]])

    text, confidence = surfaces(first, last), min(word.confidence for word in review.words[first:last])
    others = (surfaces(first, item.first) + item.text + surfaces(item.last, last) for item in alternatives)
    choices = list(dict.fromkeys([text, *others]))[:_MOST_LISTED]
    if len(choices) == 1 and confidence >= _DOUBTFUL:
        return _text(text)
    kind = (
        "very doubtful" if confidence < _VERY_DOUBTFUL else "doubtful" if confidence < _DOUBTFUL else "sure"
    )
    attributes = f'class="{kind}" title="{confidence:.0%}" data-choices="{_text(json_line(choices))}"'
    return f"<button {attributes}>{_text(text)}</button>"
