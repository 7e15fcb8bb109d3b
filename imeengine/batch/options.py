"""How a file is to be converted."""

from typing import NamedTuple

from imeengine import limits
from imeengine.batch.records.record import Target
from imeengine.engine.lines.options import LineOptions
from imeengine.errors import InputError

FORMATS = ("text", "tsv", "jsonl", "html")


class FileOptions(NamedTuple):
    """Each is a flag of `imeengine convert`, and a keyword of `convert_file`."""

    column: str | int | None = None
    field: str | None = None
    into: str | None = None
    format: str = "text"
    nbest: int = 1
    confidence: bool = False
    scores: bool = False
    context: str = ""
    running_context: bool = False
    romaji: bool = False
    spoken: bool = False
    join: bool = False
    keep_katakana: bool = False
    encoding: str | None = None
    jobs: int = 1
    keep_going: bool = False

    @property
    def target(self) -> Target | None:
        name = self.field if self.column is None else str(self.column)
        return None if name is None else Target(name, self.into, self.confidence)

    @property
    def is_text_alone(self) -> bool:
        return self.format == "text" and self.nbest == 1 and not self.confidence

    def for_lines(self, markup: str = "") -> LineOptions:
        return LineOptions(self.romaji, self.spoken, self.join, self.keep_katakana, markup)

    def check(self) -> None:
        faults = {
            f"--format must be one of {', '.join(FORMATS)}": self.format not in FORMATS,
            f"--nbest must be from 1 to {limits.NBEST:,}": not 1 <= self.nbest <= limits.NBEST,
            "--jobs must be 1 or more": self.jobs < 1,
            "give --column or --field, not both": self.column is not None and self.field is not None,
            "--into needs a name, and goes with --column or --field": self.into is not None
            and not (self.into and self.target),
            "--column and --field write the file as it was, so they take no --format or --nbest": self.target
            and (self.format != "text" or self.nbest > 1),
            "--scores goes with --format jsonl": self.scores and self.format != "jsonl",
        }
        for message, is_at_fault in faults.items():
            if is_at_fault:
                raise InputError(message)
