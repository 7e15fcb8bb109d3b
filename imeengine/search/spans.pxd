from libc.stdint cimport uint8_t, uint32_t
from libcpp.vector cimport vector

from imeengine.lexicon.entry cimport Entry
from imeengine.lexicon.entry_table cimport EntryTable
from imeengine.lexicon.surfaces cimport Surfaces
from imeengine.lexicon.word cimport Word

cdef enum:  # scripts
    HIRAGANA, KATAKANA, LONG_MARK, KANJI, DIGIT, LATIN, SPACE, OTHER

cdef enum:
    # Where a word came from. An origin of 0 or more is an index into Spans.placed.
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

cdef class Spans:
    cdef EntryTable table
    cdef Surfaces surfaces
    cdef object restore_reading

    cdef readonly str text
    cdef readonly list placed
    cdef readonly int size
    cdef bint written
    cdef vector[uint8_t] scripts  # of each character
    cdef vector[int] first_span  # of those that end at each position
    cdef vector[Span] spans
    cdef vector[Entry] own_entries

    cdef str surface(self, const Edge* edge)
    cdef str reading(self, const Edge* edge)
    cdef Word word(self, const Edge* edge)
    cdef list words(self, const Span* span, int end)

    cdef inline const Entry* entries(self, const Span* span) noexcept nogil:
        return (<const Entry*>self.own_entries.data() if span.own else self.table.entries) + span.first
