from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from imeengine.search.lattice cimport Edge, Lattice

cdef struct Node:  # a hypothesis: the best path to a position that ends in one combined state
    double score
    uint64_t signature  # a hash of that state
    int previous
    Edge edge

cdef class Trellis:
    cdef readonly Lattice lattice
    # Nodes lie in order of position. A node's arcs are all the ways into it, not only the best.
    cdef vector[Node] nodes, arcs
    cdef vector[int] first_node, first_arc

    cdef vector[Edge] best_path(self) except *

cdef inline uint64_t mix(uint64_t value, uint64_t addition) noexcept nogil:
    """Add to a hash."""
    value = (value + addition + 1) * 0x9E3779B97F4A7C15ULL
    return value ^ (value >> 29)
