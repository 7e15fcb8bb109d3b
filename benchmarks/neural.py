"""A model with a neural reranker, beside the default and the other converters, in one run."""

import argparse
from pathlib import Path

from matplotlib.figure import Figure

from benchmarks.compare import PEERS, measure, show
from benchmarks.filters import OWN
from imeengine.evaluation.spelling import is_wrong
from imeengine.files.tables import read_pairs

_SETS = ("everyday-dev", "gsd-dev", "wiki-dev")


def plot(points: dict[str, tuple[float, float]], path: Path) -> None:
    figure = Figure((6.4, 4), layout="constrained")
    axes = figure.subplots()
    axes.plot(*zip(*(point for name, point in points.items() if name not in PEERS), strict=True), "-")
    for name, point in points.items():
        axes.plot(*point, "o", color="grey" if name in PEERS else "C0")
        axes.annotate(name, point, (0, 7), textcoords="offset points", ha="center")
    axes.set(xscale="log", xlabel="ms a sentence", ylabel="rows wrong, %")
    axes.margins(0.12)
    axes.set_ylim(bottom=0)
    axes.grid(alpha=0.3)
    figure.savefig(path, dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", type=Path, help="the folder of *-dev.tsv")
    parser.add_argument("model", help="made by `imeengine-train neural`")
    parser.add_argument("--peers", type=Path, default=Path.home() / ".cache/ime-peers")
    parser.add_argument("--plot", type=Path, help="write errors against time here")
    options = parser.parse_args()
    sets = [read_pairs(options.sets / f"{name}.tsv") for name in _SETS]
    size, kana = sum(map(len, sets)), sum(len(pair.reading) for pairs in sets for pair in pairs)
    peer = [str(options.peers / "bin/python"), str(Path(__file__).with_name("peers.py"))]
    converters = {"--fast": [*OWN, "--fast"], "default": OWN, "neural": [*OWN, "--model", options.model]}
    converters |= {name: [*peer, key] for name, key in PEERS.items()}
    runs = {name: measure(command, sets) for name, command in converters.items()}
    rows, points = [["CER / rows wrong", *_SETS, "All rows wrong", "ms a sentence", "Time / Mozc", "MB"]], {}
    for name, run in runs.items():
        wrong = [
            sum(is_wrong(text, pair.references) for text, pair in zip(texts, pairs, strict=True))
            for texts, pairs in zip(run.outputs, sets, strict=True)
        ]
        points[name] = run.microseconds * kana / size / 1000, 100 * sum(wrong) / size
        cells = [f"{rate:.2f} / {count}" for rate, count in zip(run.rates, wrong, strict=True)]
        times = f"{points[name][0]:.2f}", f"{run.microseconds / runs['Mozc'].microseconds:.2f}"
        rows.append([name, *cells, str(sum(wrong)), *times, f"{run.megabytes:.0f}"])
    show(rows)
    if options.plot:
        plot(points, options.plot)


if __name__ == "__main__":
    main()
