"""What each part of the default model contributes, on whole sentences and on fragments of them."""

import argparse
import random
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import mean

from benchmarks.compare import SETS
from imeengine import Engine
from imeengine.evaluation.metrics import cer, judge
from imeengine.ime.phrases import into_phrases
from imeengine.text.columns import markdown
from imeengine.text.tables import Pair, read_pairs

_VARIANTS = {
    "Class bigram alone": ["words=0", "linear=0"],
    "Word trigram, with the class bigram at 0.1": ["classes=0.1", "linear=0"],
    "Class bigram and word trigram": ["linear=0"],
    "With discriminative weights: the default": [],
}


def fragments(engine: Engine, pairs: Sequence[Pair]) -> Iterator[tuple[str, str, str]]:
    """Cut sentences into runs of one to three phrases, as (context, reading, text).

    Only sentences whose derived reading is the given one can be cut, and they are the easier ones.
    """
    draw = random.Random(0)
    for pair in pairs:
        phrases = into_phrases(engine.analyze(pair.references[0]))
        if "".join(phrase.reading for phrase in phrases) != pair.reading:
            continue
        context = ""
        while phrases:
            size = draw.randint(1, 3)
            text = "".join(phrase.text for phrase in phrases[:size])
            yield context, "".join(phrase.reading for phrase in phrases[:size]), text
            context, phrases = context + text, phrases[size:]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", type=Path, help="the folder of *-dev.tsv")
    folder = parser.parse_args().sets
    sets = [read_pairs(folder / f"{name}.tsv") for name in SETS[:-1]]
    cut = list(fragments(Engine.load(), [pair for part in sets for pair in part]))
    rows = [["", *SETS[:-1], "Mean", f"{len(cut):,} fragments", "with left context"]]
    for title, plugins in _VARIANTS.items():
        engine = Engine.load(plugins=plugins)
        rates = [
            cer([judge(engine.convert(pair.reading), pair.references) for pair in part]) for part in sets
        ]
        rates.append(mean(rates))
        for sees in (False, True):
            rates.append(
                cer([judge(engine.convert(kana, context=left * sees), [text]) for left, kana, text in cut])
            )
        rows.append([title, *(f"{rate:.2f}" for rate in rates)])
    print(markdown(rows))


if __name__ == "__main__":
    main()
