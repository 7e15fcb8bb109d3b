"""Works out what a commit teaches, from its words and from how it differs from what was offered."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from imeengine.engine.model import Model
from imeengine.engine.phrases import Phrase, placed, words_of
from imeengine.engine.queries import make_query
from imeengine.engine.scores import path_score, quick_table
from imeengine.lexicon.word import Word
from imeengine.user.learning.corrections import Lesson, Use
from imeengine.user.learning.history import Counted
from imeengine.user.learning.learning import Commit, Correction, Spelling
from imeengine.user.learning.privacy import Privacy, secret_words
from imeengine.user.person_names import name_label

# Stands for each character of a secret in the kana that are stored from either side of a word.
_MASK = "\ufffd"
_NAME_ALONE = 3  # words: a name, an honorific and a particle
_NAME_COST = 1500  # over the word's own: nearly any noun is someone's name, if rarely


def what_to_learn(
    model: Model,
    chosen: Sequence[Phrase],
    offered: Sequence[Phrase],
    context: Sequence[Word],
    history: bool,
    privacy: Privacy = Privacy.ORDINARY,
) -> Commit:
    words = words_of(chosen)
    # A secret may have begun in the text before, and the rejected conversion is stored in part too.
    secret = secret_words((*context, *words), privacy) | secret_words((*context, *words_of(offered)), privacy)
    unlearnable = secret.intersection(words) | set(words_of(one for one in chosen if not one.learnable))
    commit = _habits(model, chosen, context, unlearnable) if history else Commit()
    if not offered or _outline(chosen) == _outline(offered):
        return commit
    wanted, shown = _uses(words, secret), _uses(words_of(offered), secret)
    word_before = context[-1].surface if context and context[-1] not in secret else ""
    rejected = [use for place, use in shown.items() if place not in wanted and use.word not in secret]
    picked = [use for place, use in wanted.items() if place not in shown and use.word not in unlearnable]
    lessons = _lessons(model, list(wanted.values()), words_of(offered), context)
    spellings = [[(word.reading, word.surface) for word in phrase.words] for phrase in chosen]
    return commit._replace(
        names=[*commit.names, *_names(model, [use.word for use in picked if _may_be_name(use)], True)],
        correction=None if unlearnable else Correction(spellings, word_before),
        lessons=[lesson for lesson in lessons if lesson.use.word not in unlearnable],
        chosen=picked,
        rejected=[] if unlearnable else rejected,
    )


def _habits(
    model: Model, chosen: Sequence[Phrase], context: Sequence[Word], unlearnable: set[Word]
) -> Commit:
    words = words_of(chosen)
    phrases = [
        (phrase.reading, phrase.text)
        for phrase in chosen
        if unlearnable.isdisjoint(phrase.words) and len(phrase.reading) > 2
    ]
    if len(chosen) > 1 and not unlearnable:
        phrases.append((Phrase(words).reading, Phrase(words).text))
    counted = []
    previous = ""
    for word, nats in zip(words, _surprises(model, words, context), strict=True):
        is_counted = word not in unlearnable and word.role not in ("symbol", "number")
        if is_counted := is_counted and not word.reading.isascii():
            counted.append(Counted(word.reading, word.surface, previous, nats))
        previous = word.reading if is_counted else ""
    is_short = len(words) <= _NAME_ALONE and not unlearnable
    return Commit(phrases, counted, list(_names(model, words[:1], False)) if is_short else [])


def _surprises(model: Model, words: Sequence[Word], context: Sequence[Word]) -> list[float]:
    """Return about -ln of each word's probability."""
    columns = zip(*quick_table(model, words, context).values(), [0.0] * (len(words) + 1), strict=True)
    return [max(-sum(column) / model.next_words.scale, 0) for column in columns][:-1]


def _may_be_name(use: Use) -> bool:
    """In the middle of a sentence, one character or plain kana is far more often a part of another word."""
    return not use.before or (len(use.word.surface) > 1 and use.word.surface != use.word.reading)


def _names(model: Model, words: Sequence[Word], were_picked: bool) -> Iterator[tuple[Word, str]]:
    """A word that was picked may be a name whichever class the search gave it."""
    lexicon = model.lexicon
    for word in words:
        others = lexicon.spellings(word.reading, word.surface) if were_picked and word.is_content else []
        others = [other for other in others if other.cost < word.cost + _NAME_COST]
        if len(word.reading) > 1 and (label := name_label(lexicon, word, *others)):
            yield word, label


def _uses(words: Sequence[Word], secret: set[Word]) -> dict[tuple[int, int, str], Use]:
    reading = "".join(_MASK * len(word.reading) if word in secret else word.reading for word in words)
    return {
        (start, end, word.surface): Use(word, reading[:start], reading[end:])
        for start, end, word, *_ in placed(words)
    }


def _lessons(
    model: Model, uses: Sequence[Use], offered: Sequence[Word], context: Sequence[Word]
) -> Iterator[Lesson]:
    """Compare the two stretch by stretch, between the word boundaries that they share."""
    chosen = [use.word for use in uses]
    chosen_at, offered_at = (
        {
            position: index
            for index, position in enumerate(accumulate((len(w.reading) for w in words), initial=0))
        }
        for words in (chosen, offered)
    )
    shared = sorted(chosen_at.keys() & offered_at.keys())
    score = path_score(model, chosen, context)
    for start, end in pairwise(shared):
        first, last = chosen_at[start], chosen_at[end]
        wanted, instead = chosen[first:last], offered[offered_at[start] : offered_at[end]]
        if Phrase(tuple(wanted)).text != Phrase(tuple(instead)).text:
            rival = path_score(model, [*chosen[:first], *instead, *chosen[last:]], context)
            # The longest word carries the lesson, as it is the least likely to turn up by chance.
            use = max(uses[first:last], key=lambda use: len(use.word.reading))
            yield Lesson(
                use,
                rival - score,
                _shortfall_alone(model, wanted),
                _is_respelling(Phrase(tuple(wanted)).text, Phrase(tuple(instead)).text),
            )


def _shortfall_alone(model: Model, wanted: Sequence[Word]) -> float:
    """Its rival may be another one with a particle than without."""
    shortfalls = []
    for after in ((), model.analyzer.words("彼が")[1:]):
        words = (*wanted, *after)
        best = model.searchers.best_words(make_query(model, Phrase(words).reading))
        shortfalls.append(path_score(model, best) - path_score(model, words))
    return max(shortfalls)


def _is_respelling(one: str, other: str) -> bool:
    """As 分かる is of わかる and of 分る."""
    first, second = ({letter for letter in text if "一" <= letter <= "鿿"} for text in (one, other))
    return first <= second or second <= first


def _outline(phrases: Sequence[Phrase]) -> list[Spelling]:
    return [(phrase.reading, phrase.text) for phrase in phrases]
