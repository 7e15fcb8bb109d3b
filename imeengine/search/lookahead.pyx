"""What words are likely to score, judged without their neighbours. It tells the decoder where to look.

About half the positions of a sentence lie inside a word. Their hypotheses are all bad and all alike, and
would fill the beam. A pass each way over one estimate a span shows them up at almost no cost.
"""

cimport cython
from libc.math cimport INFINITY

from imeengine.lexicon.entry cimport Entry, prefetch
from imeengine.search.kernel cimport Kernel

import mmap

cdef enum:
    STEPS_A_NAT = 64  # the precision of remembered estimates


cdef inline int16_t to_steps(float nats) noexcept nogil:
    return <int>max(-32000, min(nats * STEPS_A_NAT, 32000)) | 1  # 0 means not known yet


cdef object zeroed(size_t count):
    """Mapped pages cost nothing until they are touched."""
    return memoryview(mmap.mmap(-1, 2 * count + 2, access=mmap.ACCESS_COPY)).cast("h")


@cython.final
cdef class Lookahead:
    """The decoder that owns it sets `first` and `others`."""

    def __cinit__(self, Lattice lattice not None):
        self.lattice = lattice
        self.known_estimates = zeroed(lattice.table.entry_count)
        self.known_bests = zeroed(lattice.table.entry_count)

    cdef const float* estimate(self, const Span* span) except NULL nogil:
        """Sum the other kernels' estimates for a span's words, in units of the first kernel's weight."""
        cdef const Entry* entries = self.lattice.entries(span)
        cdef int16_t* known = <int16_t*>NULL if span.own else &self.known_estimates[span.first]
        cdef int member
        cdef float total, scale = 1 / (STEPS_A_NAT * self.first.weight)
        cdef Slot slot
        if <int>self.estimates.size() <= span.count:
            self.estimates.resize(span.count + 1)
        cdef float* estimates = self.estimates.data()
        if known and known[0]:
            for member in range(span.count):
                estimates[member] = scale * known[member]
            return estimates
        for member in range(span.count):
            total = 0
            for slot in self.others:
                total += slot.weight * (<Kernel>slot.kernel).estimate(&entries[member])
            estimates[member] = scale * to_steps(total)
            if known:
                known[member] = to_steps(total)
        return estimates

    cdef float best(self, const Span* span) except? 1 nogil:
        """Return the estimate of a span's best word, by all kernels."""
        if not span.own and self.known_bests[span.first]:
            return <float>self.known_bests[span.first] / STEPS_A_NAT
        cdef const Entry* entries = self.lattice.entries(span)
        cdef const float* estimates = self.estimate(span)
        cdef float best = -INFINITY
        cdef int member
        for member in range(span.count):
            best = max(best, estimates[member] + (<Kernel>self.first.kernel).estimate(&entries[member]))
        cdef int16_t steps = to_steps(best * self.first.weight)
        if not span.own:
            self.known_bests[span.first] = steps
        return <float>steps / STEPS_A_NAT

    cdef int survey(self) except -1 nogil:
        """Find the best estimated score up to each position, and from it to the end."""
        cdef int end, index, size = self.lattice.size
        cdef const Span* spans = self.lattice.spans.data()
        self.bests.resize(self.lattice.spans.size())
        self.forward.assign(size + 1, -INFINITY)
        self.backward.assign(size + 1, -INFINITY)
        self.forward[0] = self.backward[size] = 0
        for index in range(<int>self.bests.size()):
            if not spans[index].own:
                prefetch(&self.known_bests[spans[index].first])
                prefetch(&self.known_estimates[spans[index].first])
        for end in range(1, size + 1):
            index = self.lattice.first_span[end]
            while index >= 0:
                self.bests[index] = -INFINITY
                if spans[index].count:
                    self.bests[index] = self.best(&spans[index]) + spans[index].bonus
                self.forward[end] = max(self.forward[end], self.forward[spans[index].start] + self.bests[index])
                index = spans[index].next
        for end in range(size, 0, -1):
            index = self.lattice.first_span[end]
            while index >= 0:
                self.backward[spans[index].start] = max(
                    self.backward[spans[index].start], self.bests[index] + self.backward[end]
                )
                index = spans[index].next
        return 0

    cdef double detour(self, int end, int span) noexcept nogil:
        """Return by how many nats the best path through a position, or through a span, looks worse than the best."""
        cdef double reached = self.forward[end]
        if span >= 0:
            reached = self.forward[self.lattice.spans[span].start] + self.bests[span]
        return self.backward[0] - reached - self.backward[end]
