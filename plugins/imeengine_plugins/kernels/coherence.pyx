"""Scores how well a word keeps to the subject of those before it in its sentence.

    Σ over the last few different content words  its vector · the other's vector  /  √(how many there are)

That is about how much the word lengthens the sum of the vectors, which is the evidence for one shared subject.
"""

cimport cython
from libc.math cimport sqrtf
from libc.stdint cimport uint8_t, uint16_t, uint32_t

from imeengine.lexicon.entry cimport Entry, prefetch
from imeengine.search.kernel cimport SENTENCE, Kernel

cimport imeengine_plugins.kernels.simd
from imeengine_plugins.kernels.range_checks cimport check_below, check_scores

cdef extern from *:
    """
    // A vector fills one cache line. Each byte holds two numbers from -7 to 7, stored with 8 added.
    enum { VECTOR_BYTES = 64 };
    WIDE static int product(const uint8_t* one, const uint8_t* other) {
        int16_t total = 0;  // at most 128 × 8 × 8
        for (size_t index = 0; index < VECTOR_BYTES; index++) {
            total += (int16_t)((one[index] & 15) - 8) * (int16_t)((other[index] & 15) - 8);
            total += (int16_t)((one[index] >> 4) - 8) * (int16_t)((other[index] >> 4) - 8);
        }
        return total;
    }
    """
    enum: VECTOR_BYTES
    int product(const uint8_t* one, const uint8_t* other) noexcept nogil

cdef enum:
    WINDOW = 6  # content words

# The most that a pair scores, in nats. A word is like itself, so homophones in a row would all become the same one.
cdef float PAIR_LIMIT = 3

cdef struct History:
    uint16_t rows[WINDOW]  # the latest first, and then zeros

# The same, for Python.
DIMENSIONS, WINDOW_WORDS, PAIR_LIMIT_NATS = 2 * VECTOR_BYTES, WINDOW, PAIR_LIMIT


@cython.final
cdef class CoherenceKernel(Kernel):
    """Rare words share a row of `vectors` with a commoner word like them. Row 0 is for words with no subject."""

    cdef const uint16_t[::1] rows  # of each token
    cdef const uint8_t[::1] vectors
    cdef const float[::1] scales

    def __cinit__(self, rows, vectors, scales):
        self.rows, self.vectors, self.scales = rows, vectors, scales
        self.width, self.reach, self.can_wait = sizeof(History) // 4, SENTENCE, True
        if not self.scales.shape[0] or self.vectors.shape[0] != VECTOR_BYTES * self.scales.shape[0]:
            raise ValueError("its arrays disagree in size")
        check_below(self.rows, self.scales.shape[0])
        check_scores(self.scales)

    cdef inline uint16_t row_of(self, const Entry* entry) noexcept nogil:
        return self.rows[entry.token] if entry.token < self.rows.shape[0] else 0

    cdef inline const uint8_t* vector_of(self, uint16_t row) noexcept nogil:
        return &self.vectors[<size_t>row * VECTOR_BYTES]

    cdef void expect(self, const Entry* entry) noexcept nogil:
        cdef uint16_t row = self.row_of(entry)
        prefetch(self.vector_of(row))
        prefetch(&self.scales[row])

    cdef float score(self, const uint32_t* state, const Entry* entry, int member) noexcept nogil:
        cdef const uint16_t* earlier = &(<const History*>state).rows[0]
        cdef uint16_t row = self.row_of(entry)
        cdef float scale, total = 0
        cdef int count = 0
        if not row or not earlier[0]:
            return 0
        while count < WINDOW and earlier[count]:
            scale = self.scales[row] * self.scales[earlier[count]]
            total += min(scale * product(self.vector_of(row), self.vector_of(earlier[count])), PAIR_LIMIT)
            count += 1
        return total / sqrtf(count)

    cdef void advance(self, const uint32_t* state, const Entry* entry, int member, uint32_t* after) noexcept nogil:
        cdef History history = (<const History*>state)[0]
        cdef uint16_t row = self.row_of(entry)
        cdef int back, dropped = 0
        if row:
            # A word that comes again takes its own place, or each copy would speak for the next.
            while dropped < WINDOW - 1 and history.rows[dropped] != row:
                dropped += 1
            for back in range(dropped, 0, -1):
                history.rows[back] = history.rows[back - 1]
            history.rows[0] = row
        (<History*>after)[0] = history
