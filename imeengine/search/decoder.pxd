from libc.stdint cimport uint32_t, uint64_t
from libcpp.vector cimport vector

from imeengine.lexicon.entry cimport Entry
from imeengine.search.kernel cimport Pick
from imeengine.search.lattice cimport Edge, Lattice, Span

cdef struct Node:  # a hypothesis: the best path to a position that ends in one combined state
    double score
    uint64_t signature  # a hash of that state
    int previous
    Edge edge

cdef struct Slot:  # a weighted kernel, and where its state lies in the combined one
    void* kernel
    int offset
    float weight

cdef class Decoder:
    cdef readonly Lattice lattice
    cdef list kernels
    cdef vector[Slot] slots
    cdef int stride
    cdef bint prepares, bounded

    cdef int width
    cdef double margin, arc_margin
    cdef bint keeps_arcs

    # Finished positions. A node's arcs are all the ways into it, not only the best.
    cdef vector[Node] nodes, arcs
    cdef vector[uint32_t] states
    cdef vector[int] first_node, first_arc

    # The position being filled.
    cdef vector[Node] open_nodes, open_arcs
    cdef vector[uint32_t] open_states, state
    cdef double best, floor, entry_floor
    cdef int worst
    cdef vector[Pick] picks
    cdef vector[float] ceilings
    cdef vector[int] order

    cdef int begin(self, context) except -1
    cdef int fill(self, int end) except -1 nogil
    cdef int prepare(self, const Span* span, int end) except -1
    cdef int extend(self, const Span* span, int end) except -1 nogil
    cdef int offer(self, double score, int previous, const Edge* edge) except -1 nogil
    cdef int close(self) except -1 nogil
    cdef vector[Edge] best_path(self) except *
