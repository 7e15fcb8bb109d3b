from libc.stdint cimport uint32_t

from imeengine.lexicon.entry cimport Entry

cdef struct Pick:
    int member  # the word's index in its span
    float score

cdef struct Shortlist:  # a span's words, on their way past one hypothesis after another
    const Entry* entries
    const float* others  # for each of them: what the other kernels are likely to add
    int* members         # those that may still be good enough. Later hypotheses are worse, so they only dwindle
    int count            # of those
    Pick* picks          # those that are good enough after the latest hypothesis

cdef struct Step:  # a word after a hypothesis
    const Entry* entry
    const uint32_t* state  # of all kernels; each finds its own at an offset

cdef struct Slot:  # a weighted kernel, and where its state lies in the combined one
    void* kernel
    int offset
    float weight

cdef enum:
    MOST_STEPS = 64  # in one batch

cpdef enum Reach:  # how far back a kernel looks
    SENTENCE  # it starts afresh after each sentence
    LINE      # it sees all of the input, and the context's last line
    TEXT      # it sees all of both

cdef inline bint is_stop(Py_UCS4 letter) noexcept nogil:
    return letter in "。｡．！？!?\n"

cdef class Kernel:
    cdef readonly int width      # the size of a state, in 32-bit words
    cdef readonly bint is_python  # it calls Python, so `prepare` must be called before each span
    cdef readonly Reach reach
    cdef readonly bint can_wait  # its scores are small corrections: if there is a second pass, it goes there

    cpdef Kernel fork(self)
    cdef int after_context(self, context, uint32_t* state) except -1
    cdef int start(self, uint32_t* state) except -1
    cdef int prepare(self, list words, const uint32_t* states, int count, int stride) except -1
    cdef float estimate(self, const Entry* entry) noexcept nogil
    cdef void expect(self, const Entry* entry) noexcept nogil
    cdef float score(self, const uint32_t* state, const Entry* entry, int member) noexcept nogil
    cdef void advance(self, const uint32_t* state, const Entry* entry, int member, uint32_t* after) noexcept nogil
    cdef int finish(self, const uint32_t* state, float* score) except -1 nogil
    cdef int pick(self, const uint32_t* state, const uint32_t* next_state, Shortlist* words, float needed) noexcept nogil
    cdef void score_many(self, const Step* steps, int count, int offset, float* scores) noexcept nogil
    cdef void advance_many(self, const Step* steps, int count, int offset, uint32_t* after, int stride) noexcept nogil
