from libc.stdint cimport int16_t
from libcpp.vector cimport vector

from imeengine.search.kernel cimport Slot
from imeengine.search.lattice cimport Lattice
from imeengine.search.spans cimport Span

cdef class Lookahead:
    cdef Lattice lattice
    cdef Slot first
    cdef vector[Slot] others
    # For the lexicon's entries, once they have been met: each one's estimate, and at a reading's first
    # entry, that of its best word.
    cdef int16_t[::1] known_estimates, known_bests
    cdef vector[float] estimates, bests
    cdef vector[double] forward, backward

    cdef const float* estimate(self, const Span* span) except NULL nogil
    cdef float best(self, const Span* span) except? 1 nogil
    cdef int survey(self) except -1 nogil
    cdef double detour(self, int end, int span) noexcept nogil
