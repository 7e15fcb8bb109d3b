"""Sums the weights of a linear model's word, bigram and headword bigram features, word by word."""

cimport cython
from libc.stdint cimport uint8_t, uint32_t

from imeengine.lexicon.entry cimport END_TOKEN, START_TOKEN, Entry, prefetch
from imeengine.search.kernel cimport MOST_STEPS, Kernel, Step

from imeengine_plugins.kernels.key_search cimport Probe, SortedRuns
from imeengine_plugins.kernels.range_checks cimport check_below, check_offsets, check_scores


@cython.final
cdef class PairTable:
    """Weights of (earlier word, word), grouped by the earlier word."""

    cdef const uint32_t[::1] starts, words
    cdef const float[::1] weights
    cdef SortedRuns runs

    def __cinit__(self, arrays, str name, Py_ssize_t size):
        self.starts, self.words = arrays[f"{name}_starts"], arrays[f"{name}_words"]
        self.weights = arrays[f"{name}_weights"]
        if self.starts.shape[0] != size + 1 or self.words.shape[0] != self.weights.shape[0]:
            raise ValueError("its arrays disagree in size")
        check_offsets(self.starts, self.words.shape[0])
        check_scores(self.weights)
        self.runs.open(&self.words[0], self.words.shape[0], 0)

    cdef inline Probe probe(self, uint32_t earlier, uint32_t word) noexcept nogil:
        return Probe(self.starts[earlier], self.starts[earlier + 1] - self.starts[earlier] if word else 0, word)

    cdef inline void add_weights(self, Probe* probes, int count, float* scores) noexcept nogil:
        cdef int index
        self.runs.find(probes, count)
        for index in range(count):
            if probes[index].count:
                scores[index] += self.weights[probes[index].low]

    cdef inline uint32_t remembered(self, uint32_t word) noexcept nogil:
        """A word that begins no pair is forgotten, so that more hypotheses merge."""
        return word if self.starts[word] < self.starts[word + 1] else 0


@cython.final
cdef class FeatureKernel(Kernel):
    """The state is (the last word, the last content word). Word 0 is any that has no feature."""

    cdef const uint32_t[::1] words
    cdef const uint8_t[::1] roles
    cdef const float[::1] unigrams
    cdef PairTable bigrams, headwords

    def __cinit__(self, arrays, words, roles):
        self.words, self.roles, self.width, self.can_wait = words, roles, 2, True
        self.unigrams = arrays["unigrams"]
        size = self.unigrams.shape[0]
        if size <= END_TOKEN:
            raise ValueError("its arrays disagree in size")
        self.bigrams, self.headwords = PairTable(arrays, "bigram", size), PairTable(arrays, "headword", size)
        check_below(self.words, size)
        check_scores(self.unigrams)

    cdef inline uint32_t word_of(self, const Entry* entry) noexcept nogil:
        return self.words[entry.token] if entry.token < self.words.shape[0] else 0

    cdef inline bint is_content(self, const Entry* entry) noexcept nogil:
        return entry.left < self.roles.shape[0] and self.roles[entry.left] == 0

    cdef int start(self, uint32_t* state) except -1:
        state[0] = self.bigrams.remembered(START_TOKEN)
        return 0

    cdef float estimate(self, const Entry* entry) noexcept nogil:
        return self.unigrams[self.word_of(entry)]

    cdef void expect(self, const Entry* entry) noexcept nogil:
        cdef uint32_t word = self.word_of(entry)
        prefetch(&self.unigrams[word])
        prefetch(&self.bigrams.starts[word])
        prefetch(&self.headwords.starts[word])

    cdef float score(self, const uint32_t* state, const Entry* entry, int member) noexcept nogil:
        cdef Step step = Step(entry, state)
        cdef float score
        self.score_many(&step, 1, 0, &score)
        return score

    cdef void score_many(self, const Step* steps, int count, int offset, float* scores) noexcept nogil:
        cdef Probe bigrams[MOST_STEPS]
        cdef Probe headwords[MOST_STEPS]
        cdef uint32_t word
        cdef int index
        for index in range(count):
            word = self.word_of(steps[index].entry)
            scores[index] = self.unigrams[word]
            bigrams[index] = self.bigrams.probe(steps[index].state[offset], word)
            word *= self.is_content(steps[index].entry)
            headwords[index] = self.headwords.probe(steps[index].state[offset + 1], word)
        self.bigrams.add_weights(bigrams, count, scores)
        self.headwords.add_weights(headwords, count, scores)

    cdef void advance(self, const uint32_t* state, const Entry* entry, int member, uint32_t* after) noexcept nogil:
        cdef uint32_t word = self.word_of(entry)
        after[0] = self.bigrams.remembered(word)
        after[1] = self.headwords.remembered(word) if self.is_content(entry) else state[1]

    cdef int finish(self, const uint32_t* state, float* score) except -1 nogil:
        cdef Probe probe = self.bigrams.probe(state[0], END_TOKEN)
        score[0] = 0
        self.bigrams.add_weights(&probe, 1, score)
        return 0
