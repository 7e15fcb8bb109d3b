from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from imeengine.search.lattice cimport Lattice
from imeengine.search.spans cimport Edge

cdef struct Node:  # a hypothesis: the best path to a position that ends in one combined state
    double score
    uint64_t signature  # a hash of that state
    int previous
    Edge edge
    float rescoring  # the part of its word's score that lattice scorers gave

cdef class Trellis:
    cdef readonly Lattice lattice
    # Nodes lie in order of position. A node's arcs are all the ways into it, not only the best.
    cdef vector[Node] nodes, arcs
    cdef vector[int] first_node, first_arc
    cdef int kept  # up to this position, the planned search is known to be the same as the last
    # The position being filled: for each way into it, which of its nodes that joined, or -1.
    cdef vector[int] targets
    cdef vector[int] cursors  # for each of those nodes: where its next arc goes

    cdef int run(self) except -1 nogil
    cdef int check_finished(self) except -1 nogil
    cdef vector[Edge] best_path(self) except *
    cdef int make_room_for_arcs(self, int node_count) except -1 nogil
    cdef Node* place_arc(self, int target) noexcept nogil
    cdef int find_losses(self, double margin, vector[double]& losses) except -1 nogil

cdef inline uint64_t mix(uint64_t value, uint64_t addition) noexcept nogil:
    """Add to a hash."""
    value = (value + addition + 1) * 0x9E3779B97F4A7C15ULL
    return value ^ (value >> 29)
