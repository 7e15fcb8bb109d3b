"""Looks up how widely each word is used and, by a hash of its tokens, a whole input that is one phrase."""

cimport cython
from libc.stdint cimport int8_t, uint32_t
from libcpp.algorithm cimport lower_bound

from imeengine.lexicon.entry cimport UNKNOWN_TOKEN, Entry, prefetch
from imeengine.search.kernel cimport LINE, Kernel

cdef enum:
    LONGEST = 6  # words
    STEPS_A_NAT = 8  # of a stored score

cdef uint32_t FACTOR = 0x9E3779B1U

LONGEST_PHRASE, HASH_FACTOR, SCORE_STEP = LONGEST, FACTOR, 1.0 / STEPS_A_NAT


@cython.final
cdef class SpreadKernel(Kernel):
    """The state is (a hash of the input so far, its length). All that are too long have the same one."""

    cdef const int8_t[::1] word_scores  # by token
    cdef const uint32_t[::1] hashes  # of phrases, in order
    cdef const int8_t[::1] phrase_scores
    cdef float lone_word_cost

    def __cinit__(self, word_scores, hashes, phrase_scores, float lone_word_cost):
        self.word_scores, self.hashes, self.phrase_scores = word_scores, hashes, phrase_scores
        self.lone_word_cost, self.width, self.reach, self.can_wait = lone_word_cost, 2, LINE, True
        if self.hashes.shape[0] != self.phrase_scores.shape[0] or not abs(lone_word_cost) < 1e3:
            raise ValueError("its parts disagree")

    cdef int after_context(self, context, uint32_t* state) except -1:
        """After any context, the input is no lone phrase."""
        state[0], state[1] = 0, LONGEST + 1 if context else 0
        return 0

    cdef inline const int8_t* score_of(self, const Entry* entry) noexcept nogil:
        return &self.word_scores[entry.token if entry.token < self.word_scores.shape[0] else UNKNOWN_TOKEN]

    cdef void expect(self, const Entry* entry) noexcept nogil:
        prefetch(self.score_of(entry))

    cdef float score(self, const uint32_t* state, const Entry* entry, int member) noexcept nogil:
        return <float>self.score_of(entry)[0] / STEPS_A_NAT if self.word_scores.shape[0] else 0

    cdef void advance(self, const uint32_t* state, const Entry* entry, int member, uint32_t* after) noexcept nogil:
        after[0] = state[0] * FACTOR + entry.token + 1 if state[1] < LONGEST else 0
        after[1] = min(state[1] + 1, <uint32_t>LONGEST + 1)

    cdef int finish(self, const uint32_t* state, float* score) except -1 nogil:
        cdef const uint32_t* hashes = &self.hashes[0]
        cdef Py_ssize_t place, count = self.hashes.shape[0]
        score[0] = 0
        if count and state[1] <= LONGEST:
            place = lower_bound(hashes, hashes + count, state[0]) - hashes
            if place < count and hashes[place] == state[0]:
                score[0] = <float>self.phrase_scores[place] / STEPS_A_NAT
            if state[1] == 1:
                score[0] -= self.lone_word_cost
        return 0
