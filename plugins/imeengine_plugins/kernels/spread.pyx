"""Looks a whole input up in a table of phrases, by a hash of its tokens."""

cimport cython
from libc.stdint cimport uint8_t, uint32_t
from libcpp.algorithm cimport lower_bound

from imeengine.lexicon.entry cimport Entry
from imeengine.search.kernel cimport LINE, Kernel

cdef enum:
    LONGEST = 6  # words
    STEPS_A_NAT = 16  # of a stored score

cdef uint32_t FACTOR = 0x9E3779B1U

LONGEST_PHRASE, HASH_FACTOR, SCORE_STEP = LONGEST, FACTOR, 1.0 / STEPS_A_NAT


@cython.final
cdef class PhraseKernel(Kernel):
    """The state is (a hash of the input so far, its length). All that are too long have the same one."""

    cdef const uint32_t[::1] hashes  # in order
    cdef const uint8_t[::1] scores

    def __cinit__(self, hashes, scores):
        self.hashes, self.scores, self.width, self.can_wait = hashes, scores, 2, True
        self.reach = LINE
        if self.hashes.shape[0] != self.scores.shape[0]:
            raise ValueError("its arrays disagree in size")

    cdef int after_context(self, context, uint32_t* state) except -1:
        """After any context, the other scorers know better."""
        state[0], state[1] = 0, LONGEST + 1 if context else 0
        return 0

    cdef void advance(self, const uint32_t* state, const Entry* entry, int member, uint32_t* after) noexcept nogil:
        after[0] = state[0] * FACTOR + entry.token + 1 if state[1] < LONGEST else 0
        after[1] = min(state[1] + 1, <uint32_t>LONGEST + 1)

    cdef int finish(self, const uint32_t* state, float* score) except -1 nogil:
        cdef const uint32_t* hashes = &self.hashes[0]
        cdef Py_ssize_t place, count = self.hashes.shape[0]
        score[0] = 0
        if state[1] <= LONGEST:
            place = lower_bound(hashes, hashes + count, state[0]) - hashes
            if place < count and hashes[place] == state[0]:
                score[0] = <float>self.scores[place] / STEPS_A_NAT
        return 0
