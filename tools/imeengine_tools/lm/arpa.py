"""ARPA files, as KenLM and SRILM read and write them. Their logarithms are to base 10."""

import logging
import math
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from imeengine.errors import InputError
from imeengine.files.reader import read_lines
from imeengine.lexicon.grammar import END, RESERVED_WORDS, START, UNKNOWN
from imeengine.text.escaping import visible
from imeengine_tools.lm.backoff import BackoffModel
from imeengine_tools.lm.levels import Level
from imeengine_tools.lm.word_tree import WordTree
from imeengine_tools.numpy_helpers import Array

MAX_ORDER = 5
MOST_NGRAMS = 30_000_000  # reading takes some 300 bytes for each
_MOST_OTHER_LINES = 10_000  # blank, or before \data\
log = logging.getLogger(__name__)
_NO_PROBABILITY = -99.0
Ngram = tuple[int, ...]


def escaped(word: str) -> str:
    """Write a word so that it holds no separator."""
    return re.sub(r"[\x00-\x20\\]", lambda match: f"\\x{ord(match[0]):02x}", word)


def _unescaped(word: str) -> str:
    return re.sub(
        r"\\x(20|5c|09)", lambda match: chr(int(match[1], 16)), "<unk>" if word == "<UNK>" else word
    )


def arpa_lines(tree: WordTree) -> Iterator[str]:
    words = [escaped(word) for word in tree.words]
    histories, depths = [""], [0]
    for parent, link in zip(tree.parent[1:].tolist(), tree.link[1:].tolist(), strict=True):
        histories.append(f"{words[link]} {histories[parent]}")
        depths.append(depths[parent] + 1)
    backoffs = dict(zip(histories, (tree.backoff / math.log(10)).tolist(), strict=True))
    sizes = np.bincount(depths, np.diff(tree.first_arc), tree.order).astype(int)
    yield "\\data\\\n"
    yield from (f"ngram {depth + 1}={size}\n" for depth, size in enumerate(sizes))
    for order in range(1, tree.order + 1):
        yield f"\n\\{order}-grams:\n"
        for context in np.flatnonzero(np.array(depths) == order - 1).tolist():
            arcs = slice(*tree.first_arc[context : context + 2])
            for symbol, score in zip(tree.symbol[arcs].tolist(), tree.score[arcs].tolist(), strict=True):
                ngram = histories[context] + words[symbol]
                probability = _NO_PROBABILITY if symbol == START else min(0, score / math.log(10))
                backoff = backoffs.get(ngram + " ")
                yield f"{probability:.7g}\t{ngram}" + ("\n" if backoff is None else f"\t{backoff:.7g}\n")
    yield "\n\\end\\\n"


class _Reader:
    def __init__(self) -> None:
        self.numbers = {word: number for number, word in enumerate(RESERVED_WORDS)}
        self.declared: list[int] = []
        self.scores: list[dict[Ngram, float]] = []
        self.backoffs: dict[Ngram, float] = {}

    def take(self, line: str) -> None:
        if declaration := not self.scores and re.fullmatch(r"ngram +(\d{1,2}) *= *(\d{1,12})", line):
            if int(declaration[1]) != len(self.declared) + 1 or len(self.declared) == MAX_ORDER:
                raise ValueError(f"orders must count up from 1, to at most {MAX_ORDER}")
            self.declared.append(int(declaration[2]))
            if sum(self.declared) > MOST_NGRAMS:
                raise ValueError(f"is over the limit of {MOST_NGRAMS:,} n-grams; prune it first")
        elif line == f"\\{len(self.scores) + 1}-grams:" and len(self.scores) < len(self.declared):
            self.check_section()
            self.scores.append({})
        elif self.scores:
            self._take_ngram(re.split("[ \t]+", line))
        else:
            raise ValueError("expected `ngram N=count` or `\\1-grams:`")

    def check_section(self) -> None:
        if self.scores and len(self.scores[-1]) != (declared := self.declared[len(self.scores) - 1]):
            raise ValueError(
                f"{declared} {len(self.scores)}-grams were declared, but there are {len(self.scores[-1])}"
            )

    def _take_ngram(self, fields: list[str]) -> None:
        order = len(self.scores)
        if len(fields) - order not in (1, 2):
            raise ValueError(f"expected a log probability, {order} word(s) and perhaps a back-off weight")
        score, backoff = float(fields[0]), float(fields[-1]) if len(fields) > order + 1 else 0.0
        if not (score <= 0 and abs(backoff) < 200):
            raise ValueError("a log probability must not be positive, and a back-off weight must be finite")
        words = [_unescaped(word) for word in fields[1 : order + 1]]
        if order == 1:
            self.numbers.setdefault(words[0], len(self.numbers))
        if missing := [word for word in words if word not in self.numbers]:
            raise ValueError(f"{missing[0]} is not among the unigrams")
        ngram = tuple(self.numbers[word] for word in words)
        if ngram in self.scores[-1]:
            twins = ", as <UNK> and <unk> are one word" if UNKNOWN in ngram else ""
            raise ValueError(f"{' '.join(fields[1 : order + 1])} is listed twice{twins}")
        if len(self.scores[-1]) == self.declared[order - 1]:
            raise ValueError(f"{self.declared[order - 1]} {order}-grams were declared, but there are more")
        if order > 1 and ngram[:-1] not in self.scores[-2]:
            raise ValueError("this n-gram's context is not listed")
        self.scores[-1][ngram] = score
        if backoff and order < len(self.declared):
            self.backoffs[ngram] = backoff


def read_arpa(path: Path, encoding: str | None = None) -> tuple[list[str], BackoffModel]:
    reader = _Reader()
    has_begun, number, other_lines = False, 0, 0
    for number, line in enumerate(read_lines(path, encoding), 1):
        line = line.strip(" \t")
        try:
            if has_begun and line == "\\end\\":
                reader.check_section()
                if not reader.scores or len(reader.scores) < len(reader.declared):
                    raise ValueError("a section of n-grams is missing")
                if not {(START,), (END,)} <= reader.scores[0].keys():
                    raise ValueError("<s> and </s> must be among the unigrams")
                _price_unknown_words(reader.scores[0], path)
                return list(reader.numbers), _model(reader.scores, reader.backoffs)
            if has_begun and line:
                reader.take(line)
            elif (other_lines := other_lines + 1) > _MOST_OTHER_LINES:
                raise ValueError(f"not ARPA: over the limit of {_MOST_OTHER_LINES:,} lines of no data")
        except ValueError as error:
            raise InputError(f"{path}:{number}: {error}") from error
        has_begun = has_begun or line == "\\data\\"
    raise InputError(
        f"{path}:{number}: " + ("cut short: no \\end\\" if has_begun else "not an ARPA file: no \\data\\")
    )


def _price_unknown_words(unigrams: dict[Ngram, float], path: Path) -> None:
    """SRILM leaves <unk> out by default. With no probability, the search would only count unknown words."""
    if unigrams.get((UNKNOWN,), _NO_PROBABILITY) <= _NO_PROBABILITY:
        unigrams[UNKNOWN,] = min((score for score in unigrams.values() if score > _NO_PROBABILITY), default=0)
        log.warning(
            "%s: has no <unk>, so all other words share the probability of its rarest", visible(str(path))
        )


def _model(scores: list[dict[Ngram, float]], backoffs: dict[Ngram, float]) -> BackoffModel:
    def backed_off(ngram: Ngram) -> float:
        listed = scores[len(ngram) - 1].get(ngram)
        return backoffs.get(ngram[:-1], 0.0) + backed_off(ngram[1:]) if listed is None else listed

    for depth in range(len(scores) - 1, 1, -1):  # SRILM may prune a suffix, which the look-up needs
        scores[depth - 1] |= {ngram[1:]: backed_off(ngram[1:]) for ngram in scores[depth]}
    # A context needs its parent to exist, and its prefix, from which the search reaches it.
    contexts: list[set[Ngram]] = [{ngram[:-1] for ngram in table} for table in scores]
    for context in backoffs:
        contexts[len(context)].add(context)
    for depth in range(len(contexts) - 1, 0, -1):
        contexts[depth - 1] |= {part for context in contexts[depth] for part in (context[1:], context[:-1])}
    model = BackoffModel(len(scores), [], [], [])
    numbers: dict[Ngram, int] = {(): 0}
    for table, level_contexts in zip(scores, contexts, strict=True):
        ordered = sorted(level_contexts, key=lambda context: context[::-1])
        parents = [numbers[context[1:]] for context in ordered]
        numbers = {context: number for number, context in enumerate(ordered)}
        events = sorted(table, key=lambda ngram: (numbers[ngram[:-1]], ngram[-1]))
        columns = (
            parents,
            [(*context, 0)[0] for context in ordered],
            [numbers[e[:-1]] for e in events],
            [e[-1] for e in events],
        )
        parent, link, context_of, symbol = (np.array(column, np.int64) for column in columns)
        model.levels.append(Level(parent, link, context_of, symbol))
        model.probabilities.append(_powers([table[event] for event in events]))
        model.backoffs.append(_powers([backoffs.get(context, 0.0) for context in ordered]))
    return model


def _powers(logs: list[float]) -> Array:
    return np.asarray(10.0 ** np.array(logs))
