"""`explain`: why the engine chose as it did."""

from argparse import Namespace

from imeengine.cli import engine_options
from imeengine.cli.streams import say
from imeengine.text.aligned_tables import aligned


def explain(arguments: Namespace) -> None:
    engine = engine_options.personal(engine_options.plain_engine(arguments))
    candidates = engine.nbest(
        arguments.kana, arguments.nbest, context=arguments.context, romaji=arguments.romaji
    )
    tables = engine.explain(candidates, context=arguments.context)
    for rank, (candidate, table) in enumerate(zip(candidates, tables, strict=True), 1):
        labels = [*((word.surface, word.reading) for word in candidate.words), ("(end)", ""), ("total", "")]
        columns = [[*scores, sum(scores)] for scores in table.values()]
        rows = [
            [*label, *(f"{column[index]:.2f}" for column in columns)] for index, label in enumerate(labels)
        ]
        say(f"{rank}. {candidate.text}  {candidate.score:.2f}")
        say("".join(f"   {line}\n" for line in aligned([["word", "reading", *table], *rows], left=2)))
