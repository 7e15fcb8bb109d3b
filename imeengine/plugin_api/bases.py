"""What a plugin author subclasses."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar, NamedTuple, Self

from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.placed import Placed
from imeengine.lexicon.word import Word
from imeengine.search.python_kernel import PythonKernel
from imeengine.search.kernel import Kernel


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
        components: Callable[[], list["Loaded"]],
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
    """One instance serves every thread, so keep per-search data in the state and not on `self`."""

    @classmethod
    def from_setup(cls, setup: Setup) -> Self:
        """Make the plugin when it is asked for by name. Override this to use the lexicon."""
        return cls(**setup.options)


class Scorer(Plugin):
    """Scores words one at a time, inside the search.

    A state is any hashable value. Hypotheses merge when all states are equal, so keep in it only what
    later scores depend on.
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


class Reranker(Plugin):
    """Scores whole candidates after the search."""

    depth: int = 100
    """How many candidates it wants to see."""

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

    def candidates(self, reading: str) -> Iterable[tuple[str, str]]:
        """Return (text, note) pairs for a phrase's reading."""
        raise NotImplementedError("a CandidateSource must define candidates(reading)")


KINDS: dict[type[Plugin], str] = {
    Scorer: "scorer",
    Reranker: "reranker",
    WordSource: "word source",
    CandidateSource: "candidate source",
}
ANY_KIND = "Scorer, Reranker, WordSource or CandidateSource"


def kind_of(plugin: object) -> str | None:
    """Name the kind of a plugin's class, if it is one."""
    kinds = (name for kind, name in KINDS.items() if isinstance(plugin, type) and issubclass(plugin, kind))
    return next(kinds, None)


class CompiledScorer(Scorer):
    """A scorer whose work is done by a kernel, without the GIL."""

    needs_second_pass: ClassVar[bool] = False
    """Its kernel reaches back through all the text. A fast engine does without it."""

    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel

    def start(self) -> Hashable:
        return self.kernel.first_state()

    def score(self, state: Hashable, word: Word) -> tuple[float, Hashable]:
        return self.kernel.step(state, word)

    def finish(self, state: Hashable) -> float:
        return self.kernel.last_score(state)


class NBest(NamedTuple):
    candidates: Sequence[Candidate]
    context: Sequence[Word]


class SlowReranker(Reranker):
    """Takes far longer than the search. So files give it many lines at once, and the IME only Space."""

    steerings = 0
    """How often it may send the search back, by `better_prefix`."""

    def prepare(self) -> None:
        """Load now, so that a failure is not blamed on a line of input."""

    def rerank_all(self, lists: Sequence[NBest]) -> list[list[float]]:
        raise NotImplementedError

    def rerank(self, candidates: Sequence[Candidate], context: Sequence[Word]) -> Iterable[float]:
        return self.rerank_all([NBest(candidates, context)])[0]

    def in_time(self) -> Reranker:
        """Return a form of it that gives up, with scores of 0, and does not keep a typist waiting."""
        raise NotImplementedError

    def better_prefix(self, best: Candidate, context: Sequence[Word]) -> str | None:
        """Return a beginning that it would prefer to the candidate's."""
        return None

    def compare(self, best: Candidate, rival: Candidate, context: Sequence[Word]) -> float:
        """Return the rival's score less the other's, however far behind the search put it."""
        raise NotImplementedError


class Loaded(NamedTuple):
    """A plugin in use."""

    id: str
    plugin: Plugin
    weight: float

    @property
    def is_built_in(self) -> bool:
        return type(self.plugin).__module__.startswith(("imeengine.user.", "imeengine_plugins."))

    def kernel(self) -> Kernel:
        """Return the scorer in the form that the decoder runs."""
        scorer = self.plugin
        assert isinstance(scorer, Scorer)
        if isinstance(scorer, CompiledScorer):
            return scorer.kernel
        return PythonKernel(self.id, scorer, type(scorer).score_all is not Scorer.score_all)
