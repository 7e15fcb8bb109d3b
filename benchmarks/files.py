"""Errors in the kinds of text that people's files hold, and how well confidence finds them."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from benchmarks.harness.converters import DISTINCT_SETS, parser_for, show
from benchmarks.harness.phrases import cut_up
from imeengine import Engine
from imeengine.evaluation.calibration import calibration_error, wrong_in_least_sure_fifth
from imeengine.evaluation.metrics import cer, judge
from imeengine.evaluation.spelling import is_wrong
from imeengine.files.tables import Pair, read_pairs


def _cer(engine: Engine, readings: Iterable[str], pairs: Sequence[Pair], spoken: bool = False) -> float:
    texts = engine.convert_many(readings, spoken=spoken, join=True)
    return cer([judge(text, pair.references) for text, pair in zip(texts, pairs, strict=True)])


def _against(title: str, count: int, own: float, typed: float) -> list[str]:
    return [title, f"{count:,}", f"{own:.2f}", f"{typed:.2f}", f"{own / typed:.2f}"]


def spoken_row(engine: Engine, spoken: Sequence[Pair], typed: Sequence[Pair]) -> list[str]:
    """The same sentences are found in the other sets by their text. Some have lost their signs."""

    def letters(text: str) -> str:
        return "".join(filter(str.isalnum, text))

    readings = {letters(pair.references[0]): letters(pair.reading) for pair in typed}
    readings |= {pair.references[0]: pair.reading for pair in typed}
    pairs = [pair for pair in spoken if pair.references[0] in readings]
    own = _cer(engine, (pair.reading for pair in pairs), pairs, spoken=True)
    plain = _cer(engine, (readings[pair.references[0]] for pair in pairs), pairs)
    return _against("Pronunciations, with `--spoken`", len(pairs), own, plain)


def spaced_row(engine: Engine, typed: Sequence[Pair]) -> list[str]:
    pairs, spaced = [], []
    for pair in typed:
        if " " not in pair.reading and (cuts := cut_up(pair)):
            pairs.append(pair)
            gaps = (
                " " * (one.reading[-1].isalpha() and other.reading[0].isalpha())
                for one, other in pairwise(cuts)
            )
            spaced.append("".join(cut.reading + gap for cut, gap in zip(cuts, (*gaps, ""), strict=True)))
    own, plain = _cer(engine, spaced, pairs), _cer(engine, (pair.reading for pair in pairs), pairs)
    return _against("Spaces between phrases, with `--join`", len(pairs), own, plain)


def confidence_rows(engines: dict[str, Engine], pairs: Sequence[Pair]) -> Iterator[list[str]]:
    yield ["Confidence", "Wrong rows in the least sure fifth, %", "Expected calibration error"]
    for name, engine in engines.items():
        reviews = list(engine.convert_many((pair.reading for pair in pairs), confidence=True))
        wrong = [is_wrong(review.text, pair.references) for review, pair in zip(reviews, pairs, strict=True)]
        sureness = [review.confidence for review in reviews]
        yield [
            name,
            f"{wrong_in_least_sure_fifth(sureness, wrong):.1f}",
            f"{calibration_error(sureness, wrong):.3f}",
        ]


def main() -> None:
    folder, engine = parser_for(__doc__).parse_args().sets, Engine.load()
    typed = [pair for name in DISTINCT_SETS for pair in read_pairs(folder / f"{name}.tsv")]
    rows = spoken_row(engine, read_pairs(folder / "spoken-dev.tsv"), typed), spaced_row(engine, typed)
    show([["Input", "Rows", "CER", "The same, as typed", "Ratio"], *rows])
    show(confidence_rows({"The default": engine, "`--fast`": Engine.load(fast=True)}, typed))


if __name__ == "__main__":
    main()
