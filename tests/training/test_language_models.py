import math
from itertools import islice, pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from imeengine.lexicon.grammar import END, START
from imeengine_tools.clustering.mdi import mdi_tree
from imeengine_tools.corpus.counts import count_ngrams
from imeengine_tools.lm import jelinek_mercer as jm
from imeengine_tools.lm import mixture
from imeengine_tools.lm.class_adaptation import adapt_classes, adapted_log_probabilities
from imeengine_tools.lm.class_ngram import class_given_classes, word_given_classes
from imeengine_tools.lm.katz import good_turing, katz
from imeengine_tools.lm.kneser_ney import kneser_ney
from imeengine_tools.lm.levels import build_levels
from imeengine_tools.lm.mapping import MAX_TARGETS, Mapping

SIZE = 20
UNIFORM = np.array([word != START for word in range(SIZE)]) / (SIZE - 1)
A, B, C = 3, 4, 5


def stream(seed, length):
    """Each word leans towards its own successors. The last word never occurs."""
    draw = np.random.default_rng(seed)
    words = [END]
    for step in draw.zipf(1.6, length):
        word = 2 + (words[-1] * 5 + step) % (SIZE - 3)
        words.append(A if word == words[-1] == END else word)
    return np.array([*words[1:], A, END], np.uint32)


def scorer(kind, text, other, order):
    counts, held_out = count_ngrams(text, order), count_ngrams(other, order)
    tree = mdi_tree(count_ngrams(text, 2), SIZE, 2, 2)
    if kind.startswith("adapted"):
        models = adapt_classes(counts, held_out, UNIFORM, tree.leaves, kind.endswith("history"))
        return lambda words: adapted_log_probabilities(models, words)
    if kind == "mapping":
        mapping = Mapping(counts, held_out, SIZE)
        list(islice(mapping.em_steps(), 3))
        return mapping.model(UNIFORM).log_probabilities
    return {
        "kn": lambda: kneser_ney(counts, UNIFORM),
        "pruned": lambda: kneser_ney(counts, UNIFORM, SIZE + 15),
        "katz": lambda: katz(counts, UNIFORM),
        "hclm": lambda: katz(counts, UNIFORM, tree.shape()),
        "distinct": lambda: katz(counts, UNIFORM, tree.shape(), distinct=True),
        "interpolated": lambda: jm.jelinek_mercer(counts, UNIFORM, held_out),
        "lihlm": lambda: jm.jelinek_mercer(counts, UNIFORM, held_out, tree.shape()),
        "class21": lambda: word_given_classes(counts, UNIFORM, tree.leaves),
        "class22": lambda: class_given_classes(counts, UNIFORM, tree.leaves),
    }[kind]().log_probabilities


def total_after(score, history):
    words = [word for word in range(SIZE) if word != START]
    scores = score(np.array([token for word in words for token in (*history, word, END)], np.uint32))
    return np.exp(scores[len(history) :: len(history) + 2]).sum()


WORD_KINDS = ["kn", "pruned", "katz", "interpolated"]
CLASS_KINDS = ["hclm", "distinct", "lihlm", "class21", "class22", "adapted", "adapted-history", "mapping"]


@pytest.mark.parametrize("kind", WORD_KINDS + CLASS_KINDS)
@settings(max_examples=15)
@given(st.integers(0, 999), st.sampled_from([1, 8, 60, 3000]), st.data())
def test_every_distribution_sums_to_one(kind, seed, length, data):
    order = data.draw(st.integers(1, 5) if kind in WORD_KINDS else st.integers(2, 3))
    text = stream(seed, length)
    score = scorer(kind, text, stream(seed + 1, length), order)
    unseen = data.draw(st.lists(st.sampled_from([0, *range(3, SIZE)]), max_size=4))
    for history in ([], text[:1].tolist(), text[:4].tolist(), unseen, [SIZE - 1] * 2):
        assert total_after(score, history) == pytest.approx(1, abs=1e-4)


def test_small_cases_worked_out_by_hand():
    text = np.array([A, B, END, A, B, END, A, C, END], np.uint32)
    counts, u = count_ngrams(text, 2), 1 / (SIZE - 1)
    probe = np.array([A, B, END, A, A, END], np.uint32)
    # Kneser-Ney, with discounts 0.5, 1 and 1.5. A, B and C follow one word each, and END two.
    unigram = 0.5 / 5 + (3 * 0.5 + 1) / 5 * u
    found = np.exp(kneser_ney(counts, UNIFORM).log_probabilities(probe))
    assert found[[1, 4]] == pytest.approx([(2 - 1) / 3 + 1.5 / 3 * unigram, 1.5 / 3 * unigram])
    # Katz, which takes 0.5 from every count of so little text.
    p = {word: (count - 0.5) / 9 + 2 / 9 * u for word, count in ((A, 3), (B, 2), (C, 1))}
    found = np.exp(katz(counts, UNIFORM).log_probabilities(probe))
    assert found[[1, 4]] == pytest.approx([1.5 / 3, (1 / 3) / (1 - p[B] - p[C]) * p[A]])


def test_good_turing_frees_the_mass_of_the_singletons():
    counts = np.repeat(np.arange(1, 12), [6000 // r**2 for r in range(1, 12)]).astype(float)
    assert (counts * (1 - good_turing(counts))).sum() == pytest.approx(6000)
    assert (good_turing(counts)[counts > 7] == 1).all()


def test_depth_zero_is_exactly_the_plain_model():
    counts, held_out, test = count_ngrams(stream(0, 900), 3), count_ngrams(stream(1, 200), 3), stream(2, 200)
    shape = mdi_tree(counts, SIZE, 3, 0).shape()
    for train in (katz, lambda *given: jm.jelinek_mercer(*given[:2], held_out, *given[2:])):
        assert (
            train(counts, UNIFORM, shape).log_probabilities(test)
            == train(counts, UNIFORM).log_probabilities(test)
        ).all()


def test_hclm_equals_its_recursive_definition():
    text = stream(3, 150)
    counts = count_ngrams(text, 2)
    tree = mdi_tree(counts, SIZE, 2, 2)
    bigrams = list(pairwise([START, *(START if word == END else word for word in text)]))
    bigrams = [(first, END if second == START else second) for first, second in bigrams]
    levels = [tree.classes[:, 0], tree.classes[:, 1], np.arange(SIZE)]
    expected = {history: katz(count_ngrams(text, 1), UNIFORM).probabilities[0] for history in range(SIZE)}
    for names in levels:
        table = np.zeros((SIZE, SIZE))
        for first, second in bigrams:
            table[names[first], second] += 1
        kept = table.copy()
        kept[table > 0] *= good_turing(table[table > 0])
        for history, lower in expected.items():
            row, total = kept[names[history]], table[names[history]].sum()
            if total:
                own = row / (total + math.isclose(row.sum(), total))
                expected[history] = np.where(row > 0, own, lower * (1 - own.sum()) / lower[row == 0].sum())
    model = katz(counts, UNIFORM, tree.shape())
    for history, word in ((first, second) for first in range(3, SIZE) for second in (A, 9, SIZE - 1)):
        found = model.log_probabilities(np.array([history, word, END]))[1]
        assert found == pytest.approx(math.log(expected[history][word]), abs=1e-4)


def never_falls(values):
    return (
        all(after >= before - 1e-9 * abs(before) for before, after in pairwise(values))
        and values[-1] > values[0]
    )


@pytest.mark.parametrize("seed", range(5))
def test_em_never_worsens_its_objective(seed):
    counts, held_out = count_ngrams(stream(seed, 500), 3), count_ngrams(stream(seed + 9, 300)[::-1][1:], 3)
    shape = mdi_tree(counts, SIZE, 2, 2).shape()
    steps = jm.em_steps(build_levels(counts, SIZE, shape), UNIFORM, held_out, shape)
    assert never_falls([value for _, value in islice(steps, 12)])
    scores = np.log(np.random.default_rng(seed).random((3, 50)))
    assert never_falls([value for _, value in islice(mixture.em_steps(scores), 12)])
    mapping = Mapping(counts, held_out, SIZE)
    assert never_falls(list(islice(mapping.em_steps(), 8)))
    assert np.diff(mapping.matrix.indptr).max() <= MAX_TARGETS
    assert mapping.matrix.sum(axis=1) == pytest.approx(1)
