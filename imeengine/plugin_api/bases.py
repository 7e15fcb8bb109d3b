"""What a plugin author subclasses."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar, NamedTuple, Self

from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.placed import Placed
from imeengine.lexicon.word import Word


class Candidate(NamedTuple):
    """One conversion of a reading."""

    text: str
    score: float
    """The weighted sum of every plugin's natural-log score."""
    words: tuple[Word, ...]


class Setup:
    """What a plugin is made from."""

    def __init__(
        self,
        options: Mapping[str, Any],
        lexicon: Lexicon,
        components: Callable[[], list[Any]],
        folder: Path = Path(),
    ) -> None:
        self.options = options
        """The other keys of its table in model.toml."""
        self.lexicon = lexicon
        """Its `words(reading)` and `prefixes(text)` are public."""
        self.components = components
        """Not public: makes the plugins that a mixture is made of."""
        self.folder = folder
        """Not public: that of its model.toml."""


class Plugin:
    """One instance serves every thread, so keep per-search data in the state and not on `self`.

    With a class method `train(sentences, file)`, any plugin can be trained by `imeengine-train lm --kind`.
    It is then made with that file as its `file` option.
    """

    @classmethod
    def from_setup(cls, setup: Setup) -> Self:
        """Make the plugin when it is asked for by name. Override this to use the lexicon."""
        return cls(**setup.options)


class Scorer(Plugin):
    """Scores words one at a time, inside the search.

    A state is any hashable value. Hypotheses merge when all states are equal, so keep in it only what
    later scores depend on. A model that remembers the whole sentence should be a LatticeScorer.
    """

    probabilistic: ClassVar[bool] = False
    """Set this if the scores are log probabilities of each word. Such scorers can be mixed by `li`."""

    def start(self) -> Hashable:
        """Return the state before the first word."""
        return None

    def score(self, state: Any, word: Word) -> tuple[float, Hashable]:
        """Return the word's natural-log score, and the state after it."""
        raise NotImplementedError("a Scorer must define score(state, word) or score_all(state, words)")

    def score_all(self, state: Any, words: Sequence[Word]) -> tuple[Iterable[float], Iterable[Hashable]]:
        """Score all the words for one stretch of input. Override this instead of `score` to use arrays."""
        results = [self.score(state, word) for word in words]
        return [score for score, _ in results], [after for _, after in results]

    def finish(self, state: Any) -> float:
        """Return the score for ending the input in this state."""
        return 0.0


class LatticeScorer(Plugin):
    """Scores the search's best paths in a second pass. It suits a long memory, such as a network's.

    A state is any object: it is never hashed or compared. Several paths may go on from one state, so never
    change one in place. The left context reaches the scorer through `advance`, like any other words.
    """

    history: int = 2
    """Paths that end in this many of the same words merge, and the best one's state lives on."""
    probabilistic: ClassVar[bool] = False
    """Set this if the scores are log probabilities of each word, so that `perplexity` can measure it."""

    def start(self) -> Any:
        """Return the state before the first word."""
        return None

    def scores(self, states: Sequence[Any], words: Sequence[Word]) -> Iterable[float]:
        """Return the natural-log score of each word after its state. The two sequences are parallel."""
        raise NotImplementedError("a LatticeScorer must define scores(states, words)")

    def advance(self, states: Sequence[Any], words: Sequence[Word]) -> Iterable[Any]:
        """Return the state after each word. It is asked only for paths that survive."""
        return states

    def finish(self, states: Sequence[Any]) -> Iterable[float]:
        """Return the score for ending the input in each state."""
        return [0.0] * len(states)


class Reranker(Plugin):
    """Scores whole candidates after the search."""

    depth: int = 100
    """The fewest candidates that it wants. It sees more if the caller or another reranker asks for more."""

    def rerank(self, candidates: Sequence[Candidate], context: Sequence[Word]) -> Iterable[float]:
        """Return one natural-log score for each candidate. It is weighted and added to theirs."""
        raise NotImplementedError("a Reranker must define rerank(candidates, context)")


class WordSource(Plugin):
    """Adds words to the search. Its weight multiplies their bonuses."""

    def find(self, reading: str) -> Iterable[Placed]:
        """Return words for any stretches of the input. Each word's reading must be its stretch."""
        raise NotImplementedError("a WordSource must define find(reading)")


class CandidateSource(Plugin):
    """Adds to the candidate window. What it offers never comes first by itself."""

    learnable: ClassVar[bool] = False
    """Set this if a choice should come first next time, as a symbol should and a date should not."""
    late: ClassVar[bool] = False
    """Set this for long lists, which then go at the end of the window and not on its first page."""

    def candidates(self, reading: str) -> Iterable[tuple[str, str]]:
        """Return (text, note) pairs for a phrase's reading."""
        raise NotImplementedError("a CandidateSource must define candidates(reading)")


KINDS: dict[type[Plugin], str] = {
    Scorer: "scorer",
    LatticeScorer: "lattice scorer",
    Reranker: "reranker",
    WordSource: "word source",
    CandidateSource: "candidate source",
}
ANY_KIND = "Scorer, LatticeScorer, Reranker, WordSource or CandidateSource"


def kind_of(plugin: object) -> str | None:
    """Name the kind of a plugin's class, if it is one."""
    kinds = (name for kind, name in KINDS.items() if isinstance(plugin, type) and issubclass(plugin, kind))
    return next(kinds, None)
