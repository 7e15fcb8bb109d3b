from itertools import islice, pairwise

import numpy as np
import pytest

from imeengine.lexicon.grammar import END
from imeengine_tools.clustering.exchange import Criterion, adaptive_classes, exchange_tree, standard_classes
from imeengine_tools.clustering.mdi import k_means_steps, mdi_tree, neighbour_distributions
from imeengine_tools.corpus.counts import bigram_matrix, count_ngrams

SIZE = 3 + 18


def counts_of(seed, sentences=400):
    """Every sentence takes one word from each of three groups of six."""
    draw = np.random.default_rng(seed)
    words = 3 + draw.integers(6, size=(sentences, 3)) + [0, 6, 12]
    return count_ngrams(np.column_stack([words, np.full(sentences, END)]).ravel(), 2)


def test_both_methods_find_planted_classes():
    groups = np.arange(18) // 6
    for classes in (standard_classes(counts_of(0), SIZE, 3), mdi_tree(counts_of(0), SIZE, 3, 1).leaves):
        assert ((classes[3:, None] == classes[3:]) == (groups[:, None] == groups)).all()


def test_adaptive_clustering_moves_a_word_on_two_sightings_and_not_on_one():
    start = np.r_[0:3, 3 + np.arange(18) // 6]
    start[9] = 3  # it belongs with 10 to 14
    for sightings, home in ((1, 3), (2, 4)):
        text = [3, 9, 15, END] * sightings + [4, 10, 16, END, 5, 11, 17, END] * 10
        assert adaptive_classes(counts_of(0), count_ngrams(np.array(text), 2), start)[9] == home


def test_adaptive_clustering_does_not_seek_unseen_class_bigrams():
    """With the paper's estimate for them in place of a flat floor, about 50 of the target's become unseen."""
    words = np.column_stack([3 + np.random.default_rng(0).integers(60, size=(360, 6)), np.full(360, END)])
    background, target, both = (count_ngrams(part.ravel(), 2) for part in (words[:300], words[300:], words))
    members = np.eye(33)[adaptive_classes(background, target, np.r_[0:3, 3 + np.arange(60) % 30])]
    wanted, seen = (members.T @ bigram_matrix(counts, 63) @ members for counts in (target, both))
    assert wanted[seen <= 1].sum() < 10


@pytest.mark.parametrize("cluster", [mdi_tree, exchange_tree])
def test_a_tree_nests_and_keeps_its_bounds(cluster):
    classes = cluster(counts_of(1), SIZE, 2, 3, min_size=3).classes[3:]
    for parents, children in pairwise(classes.T):
        assert len(set(zip(parents, children, strict=True))) == len(set(children)) <= 2 * len(set(parents))
    assert np.unique(classes[:, -1], return_counts=True)[1].min() >= 3 and len(set(classes[:, -1])) > 2


@pytest.mark.parametrize("seed", range(5))
def test_k_means_never_worsens_gdi(seed):
    words = neighbour_distributions(counts_of(seed, 30), SIZE)[3:]
    values = [value for _, value in islice(k_means_steps(words[:, np.unique(words.indices)], 4), 8)]
    assert all(after >= before - 1e-4 for before, after in pairwise(values))


@pytest.mark.parametrize("floor", [0, 0.25])
@pytest.mark.parametrize("on_bigrams", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_exchange_climbs_to_a_point_that_no_move_improves(seed, on_bigrams, floor):
    target = bigram_matrix(counts_of(seed + 9, 25), SIZE)
    criterion = Criterion(bigram_matrix(counts_of(seed, 40), SIZE) + target, target, on_bigrams, floor)
    classes = np.r_[0:3, np.random.default_rng(seed).integers(3, 7, 18)].astype(np.int32)
    value = criterion.value(classes, 7)
    for moved in criterion.passes(classes, 7):
        before, value = value, criterion.value(classes, 7)
        assert value >= before
        if not moved:
            break
    for word in range(3, SIZE):
        for home in range(3, 7):
            assert criterion.value(np.where(np.arange(SIZE) == word, home, classes), 7) <= value + 1e-5
