from libc.stdint cimport uint32_t, uint64_t
from libcpp.vector cimport vector

from imeengine.lexicon.entry cimport Entry
from imeengine.search.kernel cimport Pick, Slot, Step
from imeengine.search.lattice cimport Edge, Lattice, Span
from imeengine.search.outlook cimport Outlook

cdef struct Node:  # a hypothesis: the best path to a position that ends in one combined state
    double score
    uint64_t signature  # a hash of that state
    int previous
    Edge edge

cdef struct Move:  # a way into the position being filled
    double score    # of the path, by the kernels that have been asked so far
    float estimate  # of what the other kernels will add
    int previous
    int span
    int member
    int eager_state  # where the states of the eager kernels are kept
    bint is_spare    # for n-best alone: it may join a node but not found one

cdef class Decoder:
    cdef readonly Lattice lattice
    cdef list kernels
    # The first kernel shortlists. Eager ones, in Python, see every word. The rest see the best moves.
    cdef Slot first
    cdef vector[Slot] slots, eager, batched
    cdef int stride
    cdef Outlook outlook

    cdef int width, tried, spare
    cdef double margin
    cdef bint looks_ahead

    # Finished positions. A node's arcs are all the ways into it, not only the best.
    cdef vector[Node] nodes, arcs
    cdef vector[uint32_t] states
    cdef vector[int] first_node, first_arc

    # The position being filled.
    cdef vector[Move] moves
    cdef double floor
    cdef vector[Node] open_nodes, open_arcs
    cdef vector[uint32_t] open_states, eager_states, after
    cdef vector[Pick] picks

    cdef int begin(self, context) except -1
    cdef int fill(self, int end) except -1 nogil
    cdef int prepare(self, const Span* span, int end) except -1
    cdef int propose(self, int index, double margin) except -1 nogil
    cdef int ask_eager(self, Move* move, const Entry* entry) except -1 nogil
    cdef void choose(self, size_t tried) noexcept nogil
    cdef void lay_out(self, size_t first, int count, Step* steps) noexcept nogil
    cdef void score_moves(self) noexcept nogil
    cdef void advance(self, size_t first, int count) noexcept nogil
    cdef int finish_moves(self) except -1 nogil
    cdef int merge(self, int end, double margin) except -1 nogil
    cdef int close(self) except -1 nogil
    cdef vector[Edge] best_path(self) except *
