import math
from itertools import islice, pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from imeengine.lexicon.grammar import END, START
from imeengine_tools.clustering.exchange import exchange_tree
from imeengine_tools.clustering.mdi import mdi_tree
from imeengine_tools.clustering.tree import ClassTree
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
        "hclm": lambda: katz(counts, UNIFORM, tree.shape(), distinct=False),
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


def test_classes_that_say_nothing_leave_the_plain_model():
    """With each word a class of its own, the level of classes is the level of words over again."""
    counts, test = count_ngrams(stream(0, 900), 3), stream(2, 200)
    own, plain = ClassTree(np.arange(SIZE)[:, None]).shape(), katz(counts, UNIFORM).log_probabilities(test)
    for distinct in (False, True):
        assert katz(counts, UNIFORM, own, distinct).log_probabilities(test) == pytest.approx(plain, abs=1e-4)


def planted(seed, sentences):
    """A word of one group of 30 is followed by one of the next group. Most pairs of words are never seen."""
    draw = np.random.default_rng(seed)
    groups = (draw.integers(4, size=(sentences, 1)) + np.arange(6)) % 4
    words = 3 + 30 * groups + draw.integers(30, size=groups.shape)
    return np.column_stack([words, np.full(sentences, END)]).ravel().astype(np.uint32)


@pytest.mark.parametrize("distinct", [False, True])
def test_hierarchical_models_gain_by_their_classes(distinct):
    counts, held_out, test = (
        count_ngrams(planted(0, 300), 2),
        count_ngrams(planted(1, 100), 2),
        planted(2, 100),
    )
    uniform, shape = (np.arange(123) != START) / 122, exchange_tree(counts, 123, 4, 1).shape()
    for train in (
        katz,
        lambda *given, **options: jm.jelinek_mercer(*given[:2], held_out, *given[2:], **options),
    ):
        plain, tree = train(counts, uniform), train(counts, uniform, shape, distinct=distinct)
        assert tree.log_probabilities(test).mean() > plain.log_probabilities(test).mean() + 0.2


def test_a_class_predicts_what_followed_two_of_its_words():
    text = np.array([A, 9, END] * 5 + [A, 10, END, B, 10, END, C, 11, END], np.uint32)
    shape = ClassTree(np.where(np.isin(np.arange(SIZE), (A, B, C)), A, np.arange(SIZE))[:, None]).shape()
    for distinct, likelier in ((True, 10), (False, 9)):
        model = katz(count_ngrams(text, 2), UNIFORM, shape, distinct)
        assert max((9, 10), key=lambda word: model.log_probabilities(np.array([C, word, END]))[1]) == likelier


def test_equations_21_and_22_worked_out_by_hand():
    """A and B are one class, and 9 and 10 another. So little text takes 0.5 from every count."""
    text = np.array([A, 9, END, A, 9, END, B, 10, END], np.uint32)
    classes = np.unique([{B: A, 10: 9}.get(word, word) for word in range(SIZE)], return_inverse=True)[1]
    counts, probe = count_ngrams(text, 2), np.array([B, 9, END])
    assert np.exp(word_given_classes(counts, UNIFORM, classes).log_probabilities(probe)[1]) == pytest.approx(
        1.5 / 3
    )
    nine, ten = ((count - 0.5) / 9 + 2.5 / 9 / (SIZE - 1) for count in (2, 1))
    found = np.exp(class_given_classes(counts, UNIFORM, classes).log_probabilities(probe)[1])
    assert found == pytest.approx(2.5 / 3 * nine / (nine + ten))


@pytest.mark.parametrize("with_history", [False, True])
def test_class_adaptation_carries_the_targets_words_into_the_backgrounds_frames(with_history):
    background = count_ngrams(np.array([A, 9, END] * 20 + [B, 11, END] * 20 + [C, 10, END], np.uint32), 2)
    target = count_ngrams(np.array([C, 10, END] * 20, np.uint32), 2)
    classes = np.unique([{10: 9}.get(word, word) for word in range(SIZE)], return_inverse=True)[1]
    models = adapt_classes(background, target, UNIFORM, classes, with_history)
    assert np.exp(adapted_log_probabilities(models, np.array([A, 10, END]))[1]) > 0.5


def test_mapping_moves_a_word_to_its_stand_in_and_keeps_a_share_of_it():
    background = count_ngrams(np.array([A, 9, B, END] * 50, np.uint32), 2)
    mapping = Mapping(background, count_ngrams(np.array([A, 10, B, END] * 5, np.uint32), 2), SIZE)
    mapping.fit()
    old, new = (np.exp(mapping.model(UNIFORM).log_probabilities(np.array([A, w, END]))[1]) for w in (9, 10))
    assert mapping.matrix[9, 10] > 0.9 and min(old, new) > 0.2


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
    model = katz(counts, UNIFORM, tree.shape(), distinct=False)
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
