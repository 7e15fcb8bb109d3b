from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from imeengine.search.kernel cimport Slot
from imeengine.search.trellis cimport Trellis

cdef struct Extension:  # a hypothesis of this pass, followed by an arc of the first
    double score
    double promise  # the score, less what the first pass says the rest of the input will lose
    int previous
    int arc
    int source  # the first pass's node that it reaches

cdef class Review(Trellis):
    cdef Trellis draft
    cdef list kernels
    cdef vector[Slot] slots
    cdef int stride

    cdef vector[double] losses  # for each node of the draft: its best path's score below the best of all
    cdef vector[int] latest     # for each node of the draft: the last hypothesis there, or -1
    cdef vector[int] earlier    # for each hypothesis: the one before it at the same node of the draft
    cdef vector[uint32_t] states

    # The position being filled.
    cdef vector[Extension] extensions
    cdef vector[uint32_t] after
    cdef vector[int] buckets, targets, cursors

    cdef int find_losses(self, double margin) except -1 nogil
    cdef int extend(self, int end, double margin) except -1 nogil
    cdef int merge(self, int end, size_t width, double margin) except -1 nogil
    cdef int record_arcs(self, int end) except -1 nogil
