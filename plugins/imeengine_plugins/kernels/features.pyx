"""Sums the weights of a linear model's word, bigram and headword bigram features, word by word."""

cimport cython
from libc.stdint cimport uint8_t, uint32_t

from imeengine.lexicon.entry cimport END_TOKEN, START_TOKEN, Entry
from imeengine.search.kernel cimport Kernel

from imeengine_plugins.kernels.ranges cimport check_below, check_offsets, check_scores, find_key


@cython.final
cdef class PairTable:
    """Weights of (earlier word, word), grouped by the earlier word."""

    cdef const uint32_t[::1] starts, words
    cdef const float[::1] weights

    def __cinit__(self, arrays, str name, Py_ssize_t size):
        self.starts, self.words = arrays[f"{name}_starts"], arrays[f"{name}_words"]
        self.weights = arrays[f"{name}_weights"]
        if self.starts.shape[0] != size + 1 or self.words.shape[0] != self.weights.shape[0]:
            raise ValueError("its arrays disagree in size")
        check_offsets(self.starts, self.words.shape[0])
        check_scores(self.weights)

    cdef inline float weight(self, uint32_t earlier, uint32_t word) noexcept nogil:
        cdef long long found = find_key(&self.words[0], self.starts[earlier], self.starts[earlier + 1], word, 0)
        return self.weights[found] if found >= 0 else 0

    cdef inline uint32_t remembered(self, uint32_t word) noexcept nogil:
        """A word that begins no pair is forgotten, so that more hypotheses merge."""
        return word if self.starts[word] < self.starts[word + 1] else 0


@cython.final
cdef class FeatureKernel(Kernel):
    """The state is (the last word, the last content word). Word 0 is any that has no feature."""

    cdef const uint32_t[::1] words
    cdef const uint8_t[::1] roles
    cdef const float[::1] unigrams, ceilings
    cdef PairTable bigrams, headwords

    def __cinit__(self, arrays, words, roles):
        cdef Py_ssize_t index
        self.words, self.roles, self.width = words, roles, 2
        self.unigrams, self.ceilings = arrays["unigrams"], arrays["ceilings"]
        size = self.unigrams.shape[0]
        if size <= END_TOKEN or self.ceilings.shape[0] != size:
            raise ValueError("its arrays disagree in size")
        self.bigrams, self.headwords = PairTable(arrays, "bigram", size), PairTable(arrays, "headword", size)
        check_below(self.words, size)
        check_scores(self.unigrams)
        check_scores(self.ceilings)
        for index in range(size):
            self.top = max(self.top, self.ceilings[index])

    cdef inline uint32_t word_of(self, const Entry* entry) noexcept nogil:
        return self.words[entry.token] if entry.token < self.words.shape[0] else 0

    cdef inline bint is_content(self, const Entry* entry) noexcept nogil:
        return entry.left < self.roles.shape[0] and self.roles[entry.left] == 0

    cdef int start(self, uint32_t* state) except -1:
        state[0] = self.bigrams.remembered(START_TOKEN)
        return 0

    cdef float ceiling(self, const Entry* entry, int member) noexcept nogil:
        return self.ceilings[self.word_of(entry)]

    cdef float score(self, const uint32_t* state, const Entry* entry, int member) noexcept nogil:
        cdef uint32_t word = self.word_of(entry)
        if word == 0:
            return 0
        cdef float score = self.unigrams[word] + self.bigrams.weight(state[0], word)
        if state[1] and self.is_content(entry):
            score += self.headwords.weight(state[1], word)
        return score

    cdef void advance(self, const uint32_t* state, const Entry* entry, int member, uint32_t* after) noexcept nogil:
        cdef uint32_t word = self.word_of(entry)
        after[0] = self.bigrams.remembered(word)
        after[1] = self.headwords.remembered(word) if self.is_content(entry) else state[1]

    cdef int finish(self, const uint32_t* state, float* score) except -1 nogil:
        score[0] = self.bigrams.weight(state[0], END_TOKEN)
        return 0
