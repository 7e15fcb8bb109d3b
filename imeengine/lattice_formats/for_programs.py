"""Formats that keep every arc: JSON, OpenFst's text, and HTK's Standard Lattice Format."""

import re
from collections.abc import Iterator
from urllib.parse import quote

from imeengine.engine.lattices import Arc, best_path
from imeengine.text.escaping import has_controls, json_line

_EPSILON = "<eps>"


def as_json(reading: str, arcs: list[Arc]) -> Iterator[str]:
    listed = [
        {
            "source": arc.source,
            "target": arc.target,
            "start": arc.start,
            "end": arc.end,
            "reading": arc.word.reading,
            "surface": arc.word.surface,
            "score": round(arc.score, 6),
            "posterior": float(f"{arc.posterior:.6g}"),
        }
        for arc in arcs
    ]
    text = "".join(arc.word.surface for arc in best_path(arcs))
    yield json_line({"reading": reading, "text": text, "nodes": _last_node(arcs) + 1, "arcs": listed})


def as_fst(reading: str, arcs: list[Arc]) -> Iterator[str]:
    """A transducer from readings to surfaces. A cost is a score with its sign changed."""
    for arc in arcs:
        labels = _symbol(arc.word.reading), _symbol(arc.word.surface)
        yield "\t".join([str(arc.source), str(arc.target), *labels, f"{-arc.score:.6f}"])
    yield str(_last_node(arcs))


def fst_symbols(arcs: list[Arc]) -> Iterator[str]:
    """Yield one symbol table, for both the input and the output of `as_fst`."""
    symbols = dict.fromkeys(_symbol(text) for arc in arcs for text in (arc.word.reading, arc.word.surface))
    return (f"{symbol}\t{number}" for number, symbol in enumerate([_EPSILON, *symbols]))


def as_slf(reading: str, arcs: list[Arc]) -> Iterator[str]:
    """A node's time is its place in the reading."""
    places = {0: 0} | {arc.target: arc.end for arc in arcs}
    yield "VERSION=1.0"
    if reading:
        yield f"UTTERANCE={_htk_string(reading)}"
    yield f"N={len(places)} L={len(arcs)}"
    yield from (f"I={node} t={place}" for node, place in sorted(places.items()))
    for number, arc in enumerate(arcs):
        word = _htk_string(arc.word.surface)
        yield f"J={number} S={arc.source} E={arc.target} W={word} l={arc.score:.6f} p={arc.posterior:.6g}"


def _last_node(arcs: list[Arc]) -> int:
    return max((arc.target for arc in arcs), default=0)


def _is_invisible(character: str) -> bool:
    return character.isspace() or has_controls(character)


def _symbol(text: str) -> str:
    """OpenFst has no quoting, so what it would misread is written as in a URL."""
    return "".join(
        quote(character, errors="surrogatepass")
        if character in "%<" or _is_invisible(character)
        else character
        for character in text
    )


def _htk_string(text: str) -> str:
    """HTK reads a backslash before a character, or before three octal digits. !NULL is no word to it."""
    return "".join(
        "".join(f"\\{byte:03o}" for byte in character.encode(errors="surrogatepass"))
        if _is_invisible(character)
        else character
        for character in re.sub(r"""[\\"']|^!(?=.)""", r"\\\g<0>", text)
    )
