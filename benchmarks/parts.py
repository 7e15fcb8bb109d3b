"""What each part of the default model contributes."""

import argparse
from pathlib import Path
from statistics import mean

from benchmarks.compare import DISTINCT_SETS
from imeengine import Engine
from imeengine.evaluation.metrics import cer, judge
from imeengine.evaluation.spelling import wrong_rate
from imeengine.text.aligned_tables import markdown
from imeengine.files.tables import read_pairs

_VARIANTS = {
    "Class bigram alone": ["words=0", "linear=0", "context-vectors=0"],
    "With the word trigram": ["linear=0", "context-vectors=0"],
    "With discriminative weights": ["context-vectors=0"],
    "With context vectors: the default": [],
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", type=Path, help="the folder of *-dev.tsv")
    folder = parser.parse_args().sets
    sets = [read_pairs(folder / f"{name}.tsv") for name in DISTINCT_SETS]
    rows = [["", "Mean CER", "Mean rows wrong"]]
    for title, plugins in _VARIANTS.items():
        engine = Engine.load(plugins=plugins)
        rates, wrong = [], []
        for pairs in sets:
            outputs, references = (
                [engine.convert(pair.reading) for pair in pairs],
                [p.references for p in pairs],
            )
            rates.append(cer(list(map(judge, outputs, references))))
            wrong.append(wrong_rate(outputs, references))
        rows.append([title, f"{mean(rates):.2f}", f"{mean(wrong):.1f}"])
    print(markdown(rows))


if __name__ == "__main__":
    main()
