from libc.stdint cimport uint8_t, uint32_t
from libcpp.vector cimport vector

from imeengine.lexicon.trie_shortcut cimport Shortcut, Walk
from imeengine.search.spans cimport Spans

cdef class Lattice(Spans):
    cdef Shortcut shortcut
    cdef object find_readings, find_surfaces
    cdef int longest, noun_class, number_class, latin_class, symbol_class

    cdef str key
    cdef vector[uint32_t] letters, codes  # of the text, and of its key
    cdef vector[uint8_t] joined, taken
    cdef vector[uint8_t] stops  # whether a sentence ends at each position
    cdef vector[int] reach, last_span
    cdef vector[Walk] walks  # from each position

    cdef int classify(self) except -1
    cdef int restrict(self, boundaries, fixed) except -1
    cdef bint can_cover(self, int start, int end) noexcept
    cdef int take_placed(self, list placed, fixed) except -1
    cdef int add(self, int start, int end, int origin, int first, int count, bint own) except -1
    cdef int add_one(self, int start, int end, int origin, uint32_t token, int word_class, int cost) except -1
    cdef int take_shortcuts(self) except -1
    cdef int add_by_reading(self, int start) except -1
    cdef int add_reading(self, int start, int end, uint32_t reading) except -1
    cdef int add_respelt(self, int start, int end, uint32_t reading, int cost) except -1
    cdef int add_by_surface(self, int start) except -1
    cdef int add_as_typed(self, int start) except -1
    cdef int add_guesses(self, int start) except -1
    cdef int add_placed(self) except -1
    cdef int charge_particles(self, int end) except -1
    cdef int hide(self, int start, int end, str surface) except -1
    cdef bint has_span(self, int start, int end) noexcept
