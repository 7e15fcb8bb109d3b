from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from imeengine.search.kernel cimport Slot
from imeengine.search.trellis cimport Node, Trellis

cdef struct Extension:  # a hypothesis of this pass, followed by an arc of the first
    double score
    double promise  # the score, less what the first pass says the rest of the input will lose
    int previous
    int arc
    int source  # the first pass's node that it reaches
    float rescoring  # as in a Node

cdef class SecondPass(Trellis):
    cdef Trellis first_pass
    cdef list kernels
    cdef vector[Slot] slots
    cdef vector[uint32_t] opening  # the state in which a sentence begins
    cdef int stride
    cdef bint keeps_every_path  # the width then limits only how far the first pass's nodes are split
    cdef bint can_resume

    cdef size_t width
    cdef double margin
    cdef bint records
    cdef int unchanged  # up to this position, the first pass is as it was in the last search

    cdef vector[double] losses  # for each node of the first pass: its best path's score below the best of all
    cdef vector[double] last_losses
    cdef vector[int] latest     # for each node of the first pass: the last hypothesis there, or -1
    cdef vector[int] earlier    # for each hypothesis: the one before it at the same node of the first pass
    cdef vector[uint32_t] states

    # The position being filled.
    cdef vector[Extension] extensions
    cdef vector[uint32_t] after
    cdef vector[int] buckets

    # The four steps that know the scorers.
    cdef int begin(self, context) except -1
    cdef int expect_words(self, int first_node) except -1 nogil
    cdef int score_extensions(self, int end) except -1 nogil
    cdef int advance(self, const Extension* extension) except -1 nogil

    cdef int last_settled_position(self) noexcept nogil
    cdef int forget_after(self, int position) except -1 nogil
    cdef int finish_extensions(self) except -1 nogil
    cdef bint is_near_best(self, int node, int arc) noexcept nogil
    cdef int extend(self, int end) except -1 nogil
    cdef int merge(self, int end) except -1 nogil
    cdef Node as_node(self, const Extension* extension) noexcept nogil
    cdef int record_arcs(self, int end) except -1 nogil
