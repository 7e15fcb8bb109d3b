from libc.stdint cimport uint32_t, uint64_t
from libcpp.vector cimport vector

from imeengine.lexicon.entry cimport Entry
from imeengine.search.kernel cimport Pick, Slot, Step
from imeengine.search.lattice cimport Lattice
from imeengine.search.lookahead cimport Lookahead
from imeengine.search.spans cimport Edge, Span
from imeengine.search.trellis cimport Node, Trellis

cdef struct Move:  # a way into the position being filled
    double score    # of the path, by the kernels that have been asked so far
    float estimate  # of what the other kernels will add
    int previous
    int span
    int member
    int eager_state  # where the states of the eager kernels are kept
    bint is_spare    # for n-best alone: it may join a node but not found one

cdef class Decoder(Trellis):
    cdef list kernels
    # The first kernel shortlists. Eager ones, in Python, see every word. The rest see the best moves.
    cdef Slot first
    cdef vector[Slot] slots, eager, batched
    cdef vector[Slot] restarting  # those that take the state `opening` after a sentence
    cdef vector[uint32_t] opening
    cdef int stride
    cdef Lookahead lookahead

    cdef int width, tried, spare
    cdef double margin
    cdef bint looks_ahead, records

    cdef vector[uint32_t] states  # of each finished node

    # The position being filled.
    cdef vector[Move] moves
    cdef double floor
    cdef vector[Node] open_nodes, open_arcs
    cdef vector[uint32_t] open_states, eager_states, after
    cdef vector[Pick] picks
    cdef vector[int] members

    cdef int begin(self, context) except -1
    cdef int fill(self, int end) except -1 nogil
    cdef int prepare(self, const Span* span, int end) except -1
    cdef int propose(self, int index, double margin) except -1 nogil
    cdef int ask_eager(self, Move* move, const Entry* entry) except -1 nogil
    cdef void choose(self, size_t tried) noexcept nogil
    cdef void lay_out(self, size_t first, int count, Step* steps) noexcept nogil
    cdef void score_moves(self) noexcept nogil
    cdef void advance(self, size_t first, int count) noexcept nogil
    cdef void restart(self, int count) noexcept nogil
    cdef int finish_moves(self) except -1 nogil
    cdef int merge(self, int end, double margin) except -1 nogil
    cdef int close(self) except -1 nogil
