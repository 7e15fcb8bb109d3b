"""How `convert` and `reading` write the result of a line."""

from collections.abc import Callable
from functools import partial
from typing import Any

from imeengine.batch import proofreading
from imeengine.batch.options import FileOptions
from imeengine.batch.records.record import Converted
from imeengine.engine.engine import Engine
from imeengine.engine.lines.line import Line
from imeengine.engine.model import Model
from imeengine.engine.review import reviews
from imeengine.engine.scores import explain
from imeengine.plugin_api.bases import Candidate
from imeengine.text.escaping import json_line, tsv_row

Present = Callable[[Line, list[Candidate]], str | Converted]
_DECIMALS = 4


def presenter(model: Model, options: FileOptions) -> Present | None:
    """Return None if the text alone is wanted."""
    if options.is_text_alone:
        return None
    if options.target:
        return partial(_with_confidence, model)
    return partial({"jsonl": _as_json, "html": _as_html}.get(options.format, _as_cells), model, options)


def passed_through(options: FileOptions, line: str, fault: str) -> str:
    """Return what stands in the output for a line that could not be converted."""
    if options.format == "jsonl":
        return json_line({"reading": line, "text": line, "error": fault, "candidates": []})
    if options.format == "html":
        return proofreading.failed_row(line, fault)
    return tsv_row(line, line) if options.format == "tsv" else line


def _with_confidence(model: Model, line: Line, found: list[Candidate]) -> Converted:
    [review] = reviews(model, line, found[:1])
    return Converted(review.text, review.confidence)


def _as_html(model: Model, options: FileOptions, line: Line, found: list[Candidate]) -> str:
    return proofreading.row(line.typed, reviews(model, line, found[:1])[0])


def _as_cells(model: Model, options: FileOptions, line: Line, found: list[Candidate]) -> str:
    cells = [line.typed] if options.format == "tsv" else []
    cells += [line.restored(candidate).text for candidate in found]
    if options.confidence:
        cells.append(f"{_with_confidence(model, line, found).confidence:.3f}")
    return tsv_row(*cells)


def _as_json(model: Model, options: FileOptions, line: Line, found: list[Candidate]) -> str:
    listed: list[dict[str, Any]] = []
    for candidate in found:
        words = [
            {"surface": word.surface, "reading": word.reading, "start": start, "end": end}
            for word, start, end, _ in line.located(candidate.words)
        ]
        score = round(candidate.score, _DECIMALS)
        listed.append({"text": line.restored(candidate).text, "score": score, "words": words})
    whole = {"reading": line.typed, "text": listed[0]["text"]}
    if options.confidence:
        for entry, review in zip(listed, reviews(model, line, found), strict=True):
            entry["confidence"] = round(review.confidence, _DECIMALS)
            for described, reviewed in zip(entry["words"], review.words, strict=True):
                described["confidence"] = round(reviewed.confidence, _DECIMALS)
        whole["confidence"] = listed[0]["confidence"]
    if options.scores:
        for entry, table in zip(
            listed, explain(model, list(map(line.restored, found)), line.query.context), strict=True
        ):
            entry["scores"] = {name: round(sum(scores), _DECIMALS) for name, scores in table.items()}
            for place, word in enumerate(entry["words"]):
                word["scores"] = {name: round(scores[place], _DECIMALS) for name, scores in table.items()}
    return json_line(whole | {"candidates": listed})


def reading_of(engine: Engine, format_name: str, line: str) -> str:
    words = engine.analyze(line)
    kana = "".join([word.reading for word in words])
    if format_name == "jsonl":
        listed = [{"surface": word.surface, "reading": word.reading} for word in words]
        return json_line({"text": line, "reading": kana, "words": listed})
    return tsv_row(kana, line) if format_name == "tsv" else kana
