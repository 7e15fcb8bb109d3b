"""The tables and plots of the adaptation study."""

from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import StatisticsError, correlation, mean
from typing import Any, NamedTuple

import numpy as np

from imeengine.evaluation.comparison import drop_interval
from imeengine_tools.experiments.report import Report, label
from imeengine_tools.experiments.study_setup import StudySetup
from imeengine_tools.numpy_helpers import Array

_CURVES = ("boosting", "shrinkage", "fslr", "f-boosting", "blasso")
_RIVALS = (("blasso", "boosting"), ("blasso", "fslr"), ("blasso", "f-boosting"), ("li", "blasso"))
_CORRELATED = ("li", "perceptron", "boosting", "msr")


class Cell(NamedTuple):
    """One domain at one size."""

    domain: str
    size: int
    is_derived: bool
    oracle: float
    results: dict[str, dict[str, Any]]

    @property
    def baseline(self) -> float:
        return float(self.results["li"]["baseline_cer"])

    def reduction(self, method: str, key: str = "cer") -> float:
        return float(100 * (1 - self.results[method][key] / self.baseline)) if self.baseline else 0.0


def _main_table(report: Report, cells: Sequence[Cell]) -> None:
    report.heading("CER %")
    rows: list[list[object]] = [
        ["Domain", "Sentences", "Baseline", "Oracle", *cells[0].results, "auto chose"]
    ]
    for cell in cells:
        rates = [cell.baseline, cell.oracle, *(result["cer"] for result in cell.results.values())]
        rows.append(
            [
                cell.domain,
                f"{cell.size:,}",
                *(f"{rate:.2f}" for rate in rates),
                cell.results["auto"]["chosen"],
            ]
        )
    report.table(rows)


def _means(report: Report, by_size: dict[int, list[Cell]]) -> None:
    report.heading("Means over the domains")
    figures: list[tuple[str, str, Callable[[Cell, str], float], str]] = [
        ("RER %", "cer", Cell.reduction, ".1f"),
        ("RER %, reranking", "reranked", lambda cell, method: cell.reduction(method, "reranked"), ".1f"),
        (
            "RER %, reranking, no headwords",
            "no_headwords",
            lambda cell, m: cell.reduction(m, "no_headwords"),
            ".1f",
        ),
        ("Error ratio", "error_ratio", lambda cell, method: cell.results[method]["error_ratio"] or 0, ".2f"),
        ("Features", "features", lambda cell, method: cell.results[method]["features"], ",.0f"),
        ("Seconds", "seconds", lambda cell, method: cell.results[method]["seconds"], ".1f"),
    ]
    methods = next(iter(by_size.values()))[0].results
    rows: list[list[object]] = [["", "Sentences", *methods]]
    for title, key, figure, form in figures:
        for size, cells in by_size.items():
            means = (
                format(mean(figure(cell, m) for cell in cells), form) if key in methods[m] else ""
                for m in methods
            )
            rows.append([title, f"{size:,}", *means])
    report.table(rows)


def _ratio_at(sweep: Sequence[Sequence[float]], reduction: float) -> float:
    """Return the error ratio where a sweep first reaches a reduction."""
    at = next(at for at, point in enumerate(sweep) if point[0] >= reduction)
    reductions, ratios = np.array(sweep[max(at - 1, 0) : at + 1]).T
    return float(np.interp(reduction, reductions, ratios))


def _side_effects(report: Report, cells: Sequence[Cell]) -> None:
    report.heading(f"Error ratio against relative error reduction, at {cells[0].size:,} sentences")
    report.paragraph(
        "On the same 100-best lists. Interpolation is swept by its weight, and the others by the length of "
        "training. Lower right is better. The table gives error ratios at the reduction that all reach."
    )
    methods = [method for method, result in cells[0].results.items() if "sweep" in result]
    rows: list[list[object]] = [["Domain", "RER %", *methods]]
    with report.plot("side-effects", 1, len(cells)) as [panels]:
        for panel, cell in zip(panels, cells, strict=True):
            sweeps = [cell.results[method]["sweep"] or [[0, 1]] for method in methods]
            for method, sweep in zip(methods, sweeps, strict=True):
                style = {"color": "black", "linewidth": 2.5} if method == "li" else {"linewidth": 1}
                panel.plot(*zip(*sweep, strict=True), ".-", label=method, **style)
            panel.set(title=label(cell.domain), xlabel="RER %", ylabel="error ratio")
            common = min(max(point[0] for point in sweep) for sweep in sweeps)
            rows.append([cell.domain, f"{common:.1f}", *(f"{_ratio_at(one, common):.2f}" for one in sweeps)])
    report.table(rows)


def _against_each_other(report: Report, cells: Sequence[Cell]) -> None:
    report.heading(f"Method against method, at {cells[0].size:,} sentences")
    report.paragraph(
        "How much lower the first one's CER is, in points: 95% intervals over blocks of sentences."
    )
    rows: list[list[object]] = [["Domain", *(f"{one} over {other}" for one, other in _RIVALS)]]
    rows[0].append("BLasso's steps (backward)")
    for cell in cells:
        blocks = {method: np.array(result["blocks"]) for method, result in cell.results.items()}
        intervals = ("{:+.2f} to {:+.2f}".format(*drop_interval(blocks[b], blocks[a])) for a, b in _RIVALS)
        rows.append([cell.domain, *intervals, "{:,} ({:,})".format(*cell.results["blasso"]["stopped"])])
    report.table(rows)


def _curves(report: Report, cells: Sequence[Cell]) -> None:
    report.heading(f"The paths of training, at {cells[0].size:,} sentences")
    with report.plot("curves", 3, len(cells)) as axes:
        for (rates, norms, steps), cell in zip(axes.T, cells, strict=True):
            for method in _CURVES:
                iterations, cers, sizes = zip(*cell.results[method]["curve"], strict=True)
                rates.plot(iterations, cers, label=method)
                [line] = norms.plot(iterations, sizes)
                if "backward" in cell.results[method]:
                    steps.plot(iterations, cell.results[method]["backward"], color=line.get_color())
            for panel, title in ((rates, "held-out CER %"), (norms, "L1 norm"), (steps, "backward steps")):
                panel.set(title=label(cell.domain), xlabel="iteration", ylabel=title)


def _correlation(one: Sequence[float], other: Sequence[float]) -> str:
    try:
        return f"{correlation(one, other):+.2f}"
    except StatisticsError:  # no variation
        return ""


def _correlations(report: Report, by_size: dict[int, list[Cell]], names: list[str], matrix: Array) -> None:
    few, many = by_size[min(by_size)], by_size[max(by_size)]
    places = [names.index(cell.domain) for cell in many]
    distance, variety = ((matrix + matrix.T) / 2)[0, places].tolist(), matrix.diagonal()[places].tolist()
    rows: list[list[object]] = [["Pearson's r over the domains", "baseline", *_CORRELATED]]
    rates = [
        [cell.baseline for cell in many],
        *([cell.results[m]["cer"] for cell in many] for m in _CORRELATED),
    ]
    rows.append(["CER, with cross entropy", *(_correlation(distance, each) for each in rates)])
    rows.append(["CER, with self entropy", *(_correlation(variety, each) for each in rates)])
    gains = (
        [a.results[m]["cer"] - b.results[m]["cer"] for a, b in zip(few, many, strict=True)]
        for m in _CORRELATED
    )
    rows.append(
        ["Its drop with more text, with self entropy", "", *(_correlation(variety, g) for g in gains)]
    )
    report.table(rows)


def _similarity(report: Report, cells: Sequence[Cell], names: list[str], matrix: Array) -> None:
    report.heading("Domain similarity")
    report.paragraph(
        "Cross entropy in bits a word between trigrams of equal samples, as the mean of both directions. "
        "The diagonal is self entropy."
    )
    matrix = (matrix + matrix.T) / 2
    rows = ([name, *(f"{bits:.2f}" for bits in row)] for name, row in zip(names, matrix, strict=True))
    report.table([["", *names], *rows])
    distances = [matrix[names.index(cell.domain)][0] for cell in cells]
    with report.plot("similarity", 1, 2) as [[rates, reductions]]:
        for method in ("li", "perceptron", "blasso", "auto"):
            rates.plot(distances, [cell.results[method]["cer"] for cell in cells], "o", label=method)
            reductions.plot(distances, [cell.reduction(method) for cell in cells], "o")
        rates.plot(distances, [cell.baseline for cell in cells], "o", color="grey", label="baseline")
        for cell, distance in zip(cells, distances, strict=True):
            rates.annotate(
                label(cell.domain),
                (distance, cell.baseline),
                (0, 5),
                textcoords="offset points",
                ha="center",
                fontsize=8,
            )
        for panel, title in ((rates, "CER %"), (reductions, "RER %")):
            panel.set(
                title=f"{cells[0].size:,} sentences",
                xlabel=f"cross entropy with {label(names[0])}",
                ylabel=title,
            )
            panel.margins(0.15)


def write_report(
    setup: StudySetup, cells: Sequence[Cell], names: list[str], matrix: list[list[float]]
) -> Path:
    by_size: dict[int, list[Cell]] = {}
    for cell in cells:
        if cell.is_derived:
            by_size.setdefault(cell.size, []).append(cell)
    middle = list(by_size.values())[len(by_size) // 2]
    report = Report(setup.output, "Adaptation by domain")
    report.paragraph(
        f"The background is a trigram trained on {setup.background} alone, "
        f"beside the lexicon's class bigram. Each domain has {setup.held_out:,} sentences for tuning "
        "and as many for testing, in contiguous blocks. "
        "Their readings are machine-derived, by the lexicon that also converts them. "
        + ("The last row's readings are given with its text, and so independent. " if setup.pairs else "")
        + "No new words are added. Trained weights act inside the search, unless a row says reranking. "
        "The oracle and reranking use 100-best lists. RER is the relative reduction of errors."
    )
    _main_table(report, cells)
    _means(report, by_size)
    _against_each_other(report, middle)
    _side_effects(report, middle)
    _curves(report, middle)
    _similarity(report, middle, names, np.array(matrix))
    if len(middle) > 2:  # two points always lie on a line
        _correlations(report, by_size, names, np.array(matrix))
    return report.write()
