"""Viterbi beam search over a lattice. Hypotheses merge when every scorer's state is equal.

Positions are filled left to right. A word is tried against the first scorer, then against the others'
ceilings, and only then are the others asked: most words are dropped before any n-gram look-up.
"""

cimport cython
from libc.math cimport INFINITY, isnan
from libc.string cimport memcpy

from imeengine.lexicon.word cimport Word
from imeengine.search.kernel cimport Kernel

from array import array

cdef float NOT_YET = -1e30


@cython.final
cdef class Decoder:
    """Scratch memory for one search at a time. `kernels` are (kernel, weight), the cheapest first."""

    def __cinit__(self, Lattice lattice not None, kernels):
        cdef Kernel kernel
        self.lattice = lattice
        self.kernels = []
        self.bounded = True
        kernels = list(kernels)
        if not kernels or kernels[0][1] <= 0:  # the shortlist is drawn up by a positive weight
            kernels.insert(0, (Kernel(), 1))
        for shared, weight in kernels:
            kernel = (<Kernel?>shared).fork()
            self.kernels.append(kernel)
            self.slots.push_back(Slot(<void*>kernel, self.stride, weight))
            self.stride += kernel.width
            self.prepares |= kernel.prepares
            self.bounded &= weight >= 0
        self.stride = max(self.stride, 1)
        self.state.resize(self.stride)

    def search(self, context, int width, double margin, double arc_margin=0, int keep=-1):
        """Search the lattice after the words of `context`.

        With `arc_margin`, also record the ways into each node that lie within it, for n-best. Positions
        up to `keep` are taken from the last search, which the caller knows to have been the same so far.
        """
        cdef int end, size = self.lattice.size
        if width < 1 or not margin > 0:
            raise ValueError("the beam must be positive")
        self.width, self.margin = width, margin
        self.keeps_arcs, self.arc_margin = arc_margin > 0, max(margin, arc_margin)
        keep = min(keep, size - 1, <int>self.first_node.size() - 3)
        if keep < 0:
            keep = 0
            self.begin(context)
        self.first_node.resize(keep + 2)
        self.nodes.resize(self.first_node.back())
        self.states.resize(self.nodes.size() * self.stride)
        self.first_arc.resize(self.nodes.size() + 1)
        self.arcs.resize(self.first_arc.back())
        with nogil:
            for end in range(keep + 1, size + 1):
                self.fill(end)

    cdef int begin(self, context) except -1:
        cdef Slot slot
        cdef Word word
        cdef Node node
        self.first_node.clear()
        self.states.assign(self.stride, 0)
        for slot in self.slots:
            (<Kernel>slot.kernel).start(self.states.data() + slot.offset)
        for item in context:
            word = <Word?>item
            for slot in self.slots:
                (<Kernel>slot.kernel).prepare([word], self.states.data() + slot.offset, 1, self.stride)
                (<Kernel>slot.kernel).advance(
                    self.states.data() + slot.offset, &word.entry, 0, self.state.data() + slot.offset
                )
            self.states = self.state
        node.score, node.previous = 0, -1
        self.nodes.assign(1, node)
        self.first_node = [0, 1]
        self.first_arc.assign(2, 0)
        return 0

    cdef int fill(self, int end) except -1 nogil:
        cdef int index = self.lattice.first_span[end]
        cdef const Span* span
        self.open_nodes.clear()
        self.open_arcs.clear()
        self.open_states.clear()
        self.best = self.floor = self.entry_floor = -INFINITY
        while index >= 0:
            span = &self.lattice.spans[index]
            if span.count and self.first_node[span.start] < self.first_node[span.start + 1]:
                if self.prepares:
                    with gil:
                        self.prepare(span, end)
                self.extend(span, end)
            index = span.next
        return self.close()

    cdef int prepare(self, const Span* span, int end) except -1:
        cdef list words = self.lattice.words(span, end)
        cdef int first = self.first_node[span.start], count = self.first_node[span.start + 1] - first
        cdef Slot slot
        for slot in self.slots:
            (<Kernel>slot.kernel).prepare(
                words, self.states.data() + <size_t>first * self.stride + slot.offset, count, self.stride
            )
        return 0

    cdef int extend(self, const Span* span, int end) except -1 nogil:
        """Try each word of a span after each hypothesis at its start."""
        cdef const Entry* entries = self.lattice.entries(span)
        cdef const Entry* entry
        cdef const Slot* slots = self.slots.data()
        cdef const uint32_t* state
        cdef int previous, index, pick, picked, member, slot_count = self.slots.size()
        cdef bint last = end == self.lattice.size, cleared = False
        cdef double base, score, others = 0
        cdef float ceiling, finish
        cdef Edge edge
        for index in range(1, slot_count):
            others += slots[index].weight * (<Kernel>slots[index].kernel).top
        # A Python scorer's finish() has no bound, nor has a scorer under a negative weight.
        cdef bint bounded = self.bounded and not (last and self.prepares)
        if not bounded:
            others = INFINITY
        if <int>self.picks.size() <= span.count:
            self.picks.resize(span.count + 1)
            self.ceilings.resize(span.count + 1)
        for previous in range(self.first_node[span.start], self.first_node[span.start + 1]):
            base = self.nodes[previous].score + span.bonus
            state = self.states.data() + <size_t>previous * self.stride
            picked = (<Kernel>slots[0].kernel).shortlist(
                state, entries, span.count, (self.floor - base - others) / slots[0].weight, self.picks.data()
            )
            if picked < 0:
                break  # the remaining hypotheses are worse still
            if picked and not cleared:
                cleared = True
                for member in range(span.count):
                    self.ceilings[member] = NOT_YET
            for pick in range(picked):
                member = self.picks[pick].member
                entry = &entries[member]
                score = base + <double>slots[0].weight * self.picks[pick].score
                if score + others < self.floor:
                    continue
                if bounded:
                    if self.ceilings[member] == NOT_YET:
                        ceiling = 0
                        for index in range(1, slot_count):
                            ceiling += slots[index].weight * (<Kernel>slots[index].kernel).ceiling(entry, member)
                        self.ceilings[member] = ceiling
                    if score + self.ceilings[member] < self.floor:
                        continue
                for index in range(1, slot_count):
                    score += <double>slots[index].weight * (<Kernel>slots[index].kernel).score(
                        state + slots[index].offset, entry, member
                    )
                if score < self.floor and (bounded or not last):
                    continue
                for index in range(slot_count):
                    (<Kernel>slots[index].kernel).advance(
                        state + slots[index].offset, entry, member, self.state.data() + slots[index].offset
                    )
                if last:  # all paths end in one node, as no state matters any more
                    for index in range(slot_count):
                        (<Kernel>slots[index].kernel).finish(self.state.data() + slots[index].offset, &finish)
                        score += <double>slots[index].weight * finish
                    self.state.assign(self.stride, 0)
                edge = Edge(entry[0], span.start, end, span.origin)
                self.offer(score, previous, &edge)
        return 0

    cdef int offer(self, double score, int previous, const Edge* edge) except -1 nogil:
        """Enter a path that ends in `self.state` into the open position, if it is good enough."""
        cdef uint64_t signature = 0
        cdef int index, slot, count = self.open_nodes.size()
        cdef Node* nodes = self.open_nodes.data()
        if isnan(score) or score < self.floor:
            return 0
        for index in range(self.stride):
            signature = (signature + self.state[index] + 1) * 0x9E3779B97F4A7C15ULL
            signature ^= signature >> 29
        cdef Node node = Node(score, signature, previous, edge[0])
        if self.keeps_arcs:
            self.open_arcs.push_back(node)
        if score < self.entry_floor:
            return 0
        slot = 0
        while slot < count and nodes[slot].signature != signature:
            slot += 1
        if slot == count and count < self.width:
            self.open_nodes.push_back(node)
            self.open_states.resize((count + 1) * self.stride)
            nodes, count = self.open_nodes.data(), count + 1
        else:
            if slot == count:
                slot = self.worst
            if score <= nodes[slot].score:
                return 0
            nodes[slot] = node
        memcpy(self.open_states.data() + slot * self.stride, self.state.data(), 4 * self.stride)
        self.best = max(self.best, score)
        self.entry_floor = self.best - self.margin
        if count == self.width:
            self.worst = 0
            for index in range(1, count):
                if nodes[index].score < nodes[self.worst].score:
                    self.worst = index
            self.entry_floor = max(self.entry_floor, nodes[self.worst].score)
        self.floor = self.best - self.arc_margin if self.keeps_arcs else self.entry_floor
        return 0

    cdef int close(self) except -1 nogil:
        """Move the open position's survivors, best first, to the finished ones."""
        cdef int index, slot
        cdef size_t arc
        cdef const Node* node
        self.order.clear()
        for index in range(<int>self.open_nodes.size()):
            if self.open_nodes[index].score >= self.best - self.margin:
                slot = self.order.size()
                self.order.push_back(index)
                while slot and self.open_nodes[self.order[slot - 1]].score < self.open_nodes[index].score:
                    self.order[slot] = self.order[slot - 1]
                    slot -= 1
                self.order[slot] = index
        self.states.resize((self.nodes.size() + self.order.size()) * self.stride)
        for index in self.order:
            node = &self.open_nodes[index]
            memcpy(
                self.states.data() + self.nodes.size() * self.stride,
                self.open_states.data() + index * self.stride,
                4 * self.stride,
            )
            self.nodes.push_back(node[0])
            for arc in range(self.open_arcs.size()):
                if self.open_arcs[arc].signature == node.signature:
                    self.arcs.push_back(self.open_arcs[arc])
            self.first_arc.push_back(self.arcs.size())
        self.first_node.push_back(self.nodes.size())
        return 0

    cdef vector[Edge] best_path(self) except *:
        cdef vector[Edge] path
        cdef int node, count = 0
        if <int>self.first_node.size() != self.lattice.size + 2:
            raise RuntimeError("this lattice has not been searched")
        if self.first_node[self.lattice.size] == <int>self.nodes.size():
            raise OverflowError("no path has a finite score")
        node = self.nodes.size() - 1
        while node > 0:
            count, node = count + 1, self.nodes[node].previous
        path.resize(count)
        node = self.nodes.size() - 1
        while node > 0:
            count -= 1
            path[count], node = self.nodes[node].edge, self.nodes[node].previous
        return path

    def score(self):
        return self.nodes.back().score

    def text(self):
        cdef vector[Edge] path = self.best_path()
        return "".join([self.lattice.surface(&path[index]) for index in range(path.size())])

    def words(self):
        cdef vector[Edge] path = self.best_path()
        return tuple([self.lattice.word(&path[index]) for index in range(path.size())])

    def tokens(self):
        """Return the best path's tokens alone, which is all that counting needs."""
        cdef vector[Edge] path = self.best_path()
        return array("I", [path[index].entry.token for index in range(path.size())])
