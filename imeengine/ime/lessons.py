"""Works out what a commit teaches, from how it differs from what was offered."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from imeengine.engine.backend import Backend
from imeengine.ime.phrases import Phrase, words_of
from imeengine.lexicon.word import Word
from imeengine.user.learning import Lesson, Spelling


def what_to_learn(
    backend: Backend, chosen: Sequence[Phrase], offered: Sequence[Phrase], context: Sequence[Word]
) -> tuple[list[Spelling], list[list[Spelling]], list[Lesson]]:
    """Return the arguments of `Learning.record`."""
    kept = [phrase for phrase in chosen if phrase.learnable]
    history = [(phrase.reading, phrase.text) for phrase in kept if len(phrase.reading) > 2]
    correction: list[list[Spelling]] = []
    lessons: list[Lesson] = []
    if len(kept) == len(chosen) > 1:
        history.append(("".join(phrase.reading for phrase in kept), "".join(phrase.text for phrase in kept)))
    if offered and _outline(chosen) != _outline(offered):
        if len(kept) == len(chosen):
            correction = [[(word.reading, word.surface) for word in phrase.words] for phrase in chosen]
        generated = set(words_of(phrase for phrase in chosen if not phrase.learnable))
        lessons = [
            item
            for item in _lessons(backend, words_of(chosen), words_of(offered), context)
            if item.word not in generated
        ]
    return history, correction, lessons


def _lessons(
    backend: Backend, chosen: Sequence[Word], offered: Sequence[Word], context: Sequence[Word]
) -> Iterator[Lesson]:
    """Compare the two stretch by stretch, between the word boundaries that they share."""
    chosen_at, offered_at = (
        {
            position: index
            for index, position in enumerate(accumulate((len(w.reading) for w in words), initial=0))
        }
        for words in (chosen, offered)
    )
    shared = sorted(chosen_at.keys() & offered_at.keys())
    score = backend.path_score(chosen, context)
    for start, end in pairwise(shared):
        first, last = chosen_at[start], chosen_at[end]
        wanted, instead = chosen[first:last], offered[offered_at[start] : offered_at[end]]
        if Phrase(tuple(wanted)).text == Phrase(tuple(instead)).text:
            continue
        rival = backend.path_score([*chosen[:first], *instead, *chosen[last:]], context)
        # The longest word carries the lesson, as it is the least likely to turn up by chance.
        index = max(range(first, last), key=lambda index: len(chosen[index].reading))
        previous = "".join(word.reading for word in chosen[:index])[-3:]
        reading = "".join(word.reading for word in wanted)
        alone = max(
            backend.nbest(backend.query(reading + "".join(word.reading for word in after)), 1)[0].score
            - backend.path_score([*wanted, *after])
            for after in ((), backend.analyze("彼が")[1:])
        )
        yield Lesson(chosen[index], previous, rival - score, alone)


def _outline(phrases: Sequence[Phrase]) -> list[Spelling]:
    return [(phrase.reading, phrase.text) for phrase in phrases]
