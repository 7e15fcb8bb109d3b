"""Scores many words in one context, for prediction."""

cimport cython
from libc.stdint cimport uint32_t
from libcpp.algorithm cimport partial_sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from imeengine.lexicon.entry cimport COST_PER_NAT, Entry
from imeengine.lexicon.entry_table cimport EntryTable
from imeengine.lexicon.word cimport Word, make_word
from imeengine.search.kernel cimport MOST_STEPS, Kernel, Step

from imeengine.lexicon.entry_table import trie_key

# A word that is dear in the lexicon and yet frequent in the corpus owes that to one source's subject.
cdef float COMMON_NATS = 7.0, RARITY_WEIGHT = 1.5

ctypedef pair[float, uint32_t] Ranked  # a negated score, and an index


cdef int keep_best(vector[Ranked]& ranked, size_t count) except -1:
    count = min(count, ranked.size())
    partial_sort(ranked.begin(), ranked.begin() + count, ranked.end())
    ranked.resize(count)
    return 0


def likeliest_words(lexicon, Kernel kernel not None, size_t count, float cost_share, int dearest):
    """Return the lexicon's words, the likeliest first, with only the cheapest class of each."""
    cdef EntryTable table = <EntryTable?>lexicon.table
    cdef vector[Ranked] ranked
    cdef uint32_t reading, index, other
    cdef const Entry* entry
    for reading in range(table.reading_count):
        for index in range(table.starts[reading], table.starts[reading + 1]):
            entry, other = &table.entries[index], table.starts[reading]
            if entry.cost > dearest:
                break
            while table.entries[other].token != entry.token:
                other += 1
            if other == index:
                ranked.push_back(Ranked(cost_share * entry.cost / COST_PER_NAT - kernel.estimate(entry), index))
    keep_best(ranked, count)
    restore, words = lexicon.reading_trie.restore_key, []
    for index in range(ranked.size()):
        entry = &table.entries[ranked[index].second]
        typed = trie_key(restore(table.reading_of(ranked[index].second)))
        words.append(make_word(entry, table.roles[entry.left], typed, None, lexicon.surfaces))
    return words


@cython.final
cdef class WordRanker:
    """Words, each with nats to add to its score. The kernel must be one that needs no `prepare`."""

    cdef Kernel kernel
    cdef vector[Entry] entries
    cdef vector[float] priors, anywhere

    def __cinit__(self, Kernel kernel not None, words, priors):
        if kernel.is_python or len(words) != len(priors):
            raise ValueError("a word table needs a compiled kernel, and a prior for each word")
        self.kernel, self.priors = kernel, priors
        for word in words:
            self.entries.push_back((<Word?>word).entry)
            rarity = max(self.entries.back().cost / <float>COST_PER_NAT - COMMON_NATS, 0)
            self.anywhere.push_back(kernel.estimate(&self.entries.back()) - RARITY_WEIGHT * rarity)

    def best(self, context, ranges, size_t count, float trust):
        """Return (score, index) of the best words after a context, among those in some ranges of indexes.

        `trust` is the context's share of the score. The rest is the word's score anywhere.
        """
        cdef vector[uint32_t] state = vector[uint32_t](self.kernel.width + 1)
        cdef vector[Ranked] ranked
        cdef Step steps[MOST_STEPS]
        cdef float scores[MOST_STEPS]
        cdef float score
        cdef size_t first, last, index, size
        self.kernel.after_context(context, state.data())
        for first, last in ranges:
            last = min(last, self.entries.size())
            while first < last:
                size = min(<size_t>MOST_STEPS, last - first)
                for index in range(size):
                    steps[index] = Step(&self.entries[first + index], state.data())
                self.kernel.score_many(steps, size, 0, scores)
                for index in range(size):
                    score = trust * scores[index] + (1 - trust) * self.anywhere[first + index]
                    ranked.push_back(Ranked(-score - self.priors[first + index], first + index))
                first += size
        keep_best(ranked, count)
        return [(-ranked[index].first, ranked[index].second) for index in range(ranked.size())]
