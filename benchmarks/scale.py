"""Time and memory of training on a tenth of a corpus, and on all of it."""

import argparse
import sys
import tempfile
from itertools import islice
from pathlib import Path

from benchmarks.commands import watched
from imeengine.text.aligned_tables import markdown
from imeengine_tools.corpus.text import sentences


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("text", type=Path, help="a folder of text")
    text = parser.parse_args().text
    command = [
        Path(sys.executable).with_name("imeengine-train"),
        "lm",
        "--max-ngrams",
        "7000000",
        "--bits",
        "8",
    ]
    rows = [["Text", "Seconds", "GB"]]
    with tempfile.TemporaryDirectory() as scratch:
        tenth = Path(scratch, "tenth.txt")
        with tenth.open("w", encoding="utf-8") as stream:
            stream.writelines(sentence + "\n" for sentence in islice(sentences([text]), 0, None, 10))
        for title, source in (("a tenth", tenth), ("all", text)):
            seconds, megabytes = watched(
                [*map(str, command), source, "-o", Path(scratch, "model")], interval=1
            )
            rows.append([title, f"{seconds:.0f}", f"{megabytes / 1000:.1f}"])
    print(markdown(rows))


if __name__ == "__main__":
    main()
