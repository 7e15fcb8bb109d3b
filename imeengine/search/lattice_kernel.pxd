from libc.stdint cimport uint64_t
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from imeengine.lexicon.entry cimport Entry
from imeengine.lexicon.word cimport Word

cdef struct Prefix:  # a sequence of words from the start. Prefix 0 is the empty one
    int parent  # the same without its last word
    int word    # that word, by the kernel's own number for it
    int length
    float score   # of that word
    float ending  # of ending the input here
    int batch     # scratch for `list_lacking`, and otherwise 0
    unsigned char known  # which of the three below have been computed

cdef enum:
    STATE = 1
    SCORE = 2
    ENDING = 4

cdef enum:
    NEEDS_THE_WORD = -1  # what `number_entry` answers when only `number_word`, which needs the GIL, can tell

cdef class LatticeKernel:
    cdef readonly int history  # paths that end in so many of the same words share a state
    cdef readonly double margin_share  # it sees the paths within this share of the beam's margin
    cdef readonly bint is_python
    cdef bint has_endings
    cdef float spelling_share  # of a guessed word's `spelling_score`, which it charges

    cdef vector[Prefix] prefixes
    cdef vector[int] children  # a hash table of the prefixes, by parent and word. 0 is an empty bucket
    cdef vector[int] wanted, unknown, batch
    cdef vector[pair[int, int]] lacking

    # What a subclass defines. It is given distinct prefixes, whose parents have their states.
    cpdef LatticeKernel fork(self)
    cdef int forget(self) except -1
    cdef int number_entry(self, const Entry* entry) noexcept nogil
    cdef int number_word(self, Word word) except -1
    cdef int compute_states(self, vector[int]& prefixes) except -1 nogil
    cdef int compute_scores(self, vector[int]& prefixes) except -1 nogil
    cdef int compute_endings(self, vector[int]& prefixes) except -1 nogil

    cdef int after(self, int prefix, words) except -1
    cdef int child(self, int parent, int word) except -1 nogil
    cdef size_t bucket_of(self, int parent, int word) noexcept nogil
    cdef uint64_t history_hash(self, int prefix) noexcept nogil
    cdef int require_states(self) except -1 nogil
    cdef int list_lacking(self) except -1 nogil
    cdef int require(self, vector[int]& prefixes, unsigned char what) except -1 nogil
