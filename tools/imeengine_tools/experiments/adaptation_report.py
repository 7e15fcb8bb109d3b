"""The tables and plots of the adaptation study."""

from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple

from imeengine_tools.experiments.report import Report, label
from imeengine_tools.experiments.setting import Setting

_CURVES = ("boosting", "shrinkage", "fslr", "f-boosting", "blasso")
_MARKERS = "sDo^v<>PXhd*"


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


def _side_effects(report: Report, by_size: dict[int, list[Cell]]) -> None:
    report.heading("Error ratio against relative error reduction")
    report.paragraph(
        "A point for each domain. Lower right is better: more errors corrected, and fewer introduced."
    )
    with report.plot("side-effects", 1, len(by_size)) as axes:
        for panel, (size, cells) in zip(axes[0], by_size.items(), strict=True):
            for method, marker in zip(cells[0].results, _MARKERS, strict=True):
                ratios = [cell.results[method]["error_ratio"] or 0 for cell in cells]
                colour = "black" if method == "auto" else None
                panel.plot(
                    [cell.reduction(method) for cell in cells],
                    ratios,
                    marker,
                    label=method,
                    alpha=0.75,
                    color=colour,
                )
            panel.set(title=f"{size:,} sentences", xlabel="RER %", ylabel="error ratio")


def _curves(report: Report, cells: Sequence[Cell]) -> None:
    report.heading(f"Held-out CER and L1 norm by iteration, at {cells[0].size:,} sentences")
    with report.plot("curves", 2, len(cells)) as axes:
        for column, cell in enumerate(cells):
            for method in _CURVES:
                iterations, *values = zip(*cell.results[method]["curve"], strict=True)
                for row, title in enumerate(("CER %", "L1 norm")):
                    axes[row][column].plot(iterations, values[row], label=method)
                    axes[row][column].set(title=label(cell.domain), xlabel="iteration", ylabel=title)


def _similarity(report: Report, cells: Sequence[Cell], names: list[str], matrix: list[list[float]]) -> None:
    report.heading("Domain similarity")
    report.paragraph(
        "Cross entropy in bits a word, of each row's text under each column's trigram, on equal samples."
    )
    report.table(
        [
            ["", *names],
            *([name, *(f"{bits:.2f}" for bits in row)] for name, row in zip(names, matrix, strict=True)),
        ]
    )
    cells = sorted(cells, key=lambda cell: matrix[names.index(cell.domain)][0])
    distances = [matrix[names.index(cell.domain)][0] for cell in cells]
    with report.plot("similarity", 1, 2) as [[rates, reductions]]:
        for method in ("li", "perceptron", "blasso", "auto"):
            rates.plot(distances, [cell.results[method]["cer"] for cell in cells], "o-", label=method)
            reductions.plot(distances, [cell.reduction(method) for cell in cells], "o-")
        rates.plot(distances, [cell.baseline for cell in cells], "o-", color="grey", label="baseline")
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
                xlabel=f"cross entropy under {label(names[0])}",
                ylabel=title,
            )
            panel.margins(0.15)


def write_report(
    setting: Setting, cells: Sequence[Cell], names: list[str], matrix: list[list[float]]
) -> Path:
    by_size: dict[int, list[Cell]] = {}
    for cell in cells:
        if cell.is_derived:
            by_size.setdefault(cell.size, []).append(cell)
    middle = list(by_size.values())[len(by_size) // 2]
    report = Report(setting.output, "Adaptation by domain")
    report.paragraph(
        f"The background is a trigram trained on {setting.background} alone, "
        f"beside the lexicon's class bigram. Each domain has {setting.held_out:,} sentences for tuning "
        "and as many for testing, in contiguous blocks. "
        "Their readings are machine-derived, by the lexicon that also converts them. "
        + ("The last row's readings are given with its text, and so independent. " if setting.pairs else "")
        + "No new words are added. Trained weights act inside the search, unless a row says reranking. "
        "The oracle and reranking use 100-best lists. RER is the relative reduction of errors."
    )
    _main_table(report, cells)
    _means(report, by_size)
    _side_effects(report, by_size)
    _curves(report, middle)
    _similarity(report, middle, names, matrix)
    return report.write()
