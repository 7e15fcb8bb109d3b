from libc.stdint cimport uint8_t, uint32_t
from libcpp.vector cimport vector

from imeengine.lexicon.entry cimport Entry
from imeengine.lexicon.trie_shortcut cimport Shortcut, Walk
from imeengine.lexicon.entry_table cimport EntryTable
from imeengine.lexicon.surfaces cimport Surfaces
from imeengine.lexicon.word cimport Word

cdef enum:
    # Where a word came from. An origin of 0 or more is an index into Lattice.placed.
    BY_READING = -1
    BY_SURFACE = -2
    AS_TYPED = -3
    AS_KATAKANA = -4

cdef struct Span:  # words that cover the same characters, cheapest first
    int start
    int origin
    int count
    int next   # the next span with the same end, or -1
    int first  # an index into the lexicon's entries or, if `own`, the lattice's
    bint own
    float bonus

cdef struct Edge:  # one word of a span
    Entry entry
    int start
    int end
    int origin

cdef class Lattice:
    cdef EntryTable table
    cdef Shortcut shortcut
    cdef Surfaces surfaces
    cdef object find_readings, find_surfaces, restore_reading
    cdef int longest, noun_class, number_class, latin_class, symbol_class

    cdef readonly str text
    cdef readonly list placed
    cdef readonly int size
    cdef bint written
    cdef str key
    cdef vector[uint32_t] letters, codes  # of the text, and of its key
    cdef vector[uint8_t] scripts, joined, taken
    cdef vector[uint8_t] stops  # whether a sentence ends at each position
    cdef vector[int] reach, first_span, last_span
    cdef vector[Walk] walks  # from each position
    cdef vector[Span] spans
    cdef vector[Entry] own_entries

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
    cdef str surface(self, const Edge* edge)
    cdef str reading(self, const Edge* edge)
    cdef Word word(self, const Edge* edge)
    cdef list words(self, const Span* span, int end)

    cdef inline const Entry* entries(self, const Span* span) noexcept nogil:
        return (<const Entry*>self.own_entries.data() if span.own else self.table.entries) + span.first
