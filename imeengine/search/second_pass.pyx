"""The second pass: applies the scorers that remember much of the text to the best paths of the first.

Their states seldom merge, so in the first pass they would fill the beam with near twins. Here only the
arcs that lie on a good path are left, and the first pass knows what each will cost up to the end.
"""

cimport cython
from libc.math cimport INFINITY
from libcpp.algorithm cimport sort

from imeengine.search.kernel cimport Kernel
from imeengine.search.trellis cimport Node, mix


cdef bint promises_more(const Extension& one, const Extension& other) noexcept nogil:
    if one.promise != other.promise:
        return one.promise > other.promise
    return one.arc < other.arc or (one.arc == other.arc and one.previous < other.previous)


@cython.final
cdef class Review(Trellis):
    """Scratch memory for one search at a time. `kernels` are (kernel, weight), all compiled."""

    def __cinit__(self, Trellis draft not None, kernels):
        cdef Kernel kernel
        self.draft, self.lattice, self.kernels = draft, draft.lattice, []
        for shared, weight in kernels:
            kernel = (<Kernel?>shared).fork()
            self.kernels.append(kernel)
            self.slots.push_back(Slot(<void*>kernel, self.stride, weight))
            self.stride += kernel.width
        self.after.resize(self.stride + 1)

    def search(self, context, int width, double margin, bint records=False):
        """Score again the draft's paths within `margin` of its best, which needs its arcs.

        `width` hypotheses are kept at each position. With `records`, so are their arcs, for n-best.
        """
        cdef Slot slot
        cdef Node start = self.draft.nodes[0]
        cdef int end
        self.draft.best_path()  # raises unless the draft reached the end
        self.nodes.assign(1, start)
        self.arcs.clear()
        self.first_node = [0, 1]
        self.first_arc.assign(2, 0)
        self.states.assign(self.stride, 0)
        for slot in self.slots:
            (<Kernel>slot.kernel).after_context(context, self.states.data() + slot.offset)
        with nogil:
            self.find_losses(margin)
            self.earlier.assign(1, -1)
            self.latest.assign(self.draft.nodes.size(), -1)
            self.latest[0] = 0
            for end in range(1, self.lattice.size + 1):
                self.extend(end, margin)
                if not self.extensions.empty():
                    self.merge(end, width, margin)
                    if records:
                        self.record_arcs(end)
                self.first_node.push_back(self.nodes.size())

    cdef int find_losses(self, double margin) except -1 nogil:
        cdef const Node* nodes = self.draft.nodes.data()
        cdef const Node* way
        cdef int node, arc
        cdef Slot slot
        cdef double loss
        self.losses.assign(self.draft.nodes.size(), INFINITY)
        self.losses[self.losses.size() - 1] = 0
        for node in range(<int>self.losses.size() - 1, 0, -1):
            if self.losses[node] <= margin:
                for arc in range(self.draft.first_arc[node], self.draft.first_arc[node + 1]):
                    way = &self.draft.arcs[arc]
                    loss = self.losses[node] + (nodes[node].score - way.score)
                    if loss <= margin:
                        self.losses[way.previous] = min(self.losses[way.previous], loss)
                        for slot in self.slots:
                            (<Kernel>slot.kernel).expect(&way.edge.entry)
        return 0

    cdef int extend(self, int end, double margin) except -1 nogil:
        cdef const Node* nodes = self.draft.nodes.data()
        cdef const Node* way
        cdef int node, arc, previous
        cdef double score
        cdef Slot slot
        self.extensions.clear()
        for node in range(self.draft.first_node[end], self.draft.first_node[end + 1]):
            if self.losses[node] > margin:
                continue
            for arc in range(self.draft.first_arc[node], self.draft.first_arc[node + 1]):
                way = &self.draft.arcs[arc]
                if self.losses[node] + (nodes[node].score - way.score) > margin:
                    continue
                previous = self.latest[way.previous]
                while previous >= 0:
                    score = self.nodes[previous].score + (way.score - nodes[way.previous].score)
                    for slot in self.slots:
                        score += <double>slot.weight * (<Kernel>slot.kernel).score(
                            &self.states[<size_t>previous * self.stride + slot.offset], &way.edge.entry, 0
                        )
                    self.extensions.push_back(
                        Extension(score, score - nodes[node].score - self.losses[node], previous, arc, node)
                    )
                    previous = self.earlier[previous]
        return 0

    cdef int merge(self, int end, size_t width, double margin) except -1 nogil:
        """Turn extensions into hypotheses, best first. `targets` gets the one that each has joined, or -1."""
        cdef size_t index, bucket, size = 4, first = self.nodes.size()
        cdef int word
        cdef const Extension* extension
        cdef Node found
        cdef Slot slot
        sort(self.extensions.begin(), self.extensions.end(), promises_more)
        while self.extensions.back().promise < self.extensions[0].promise - margin:
            self.extensions.pop_back()
        while size < 2 * self.extensions.size():
            size *= 2
        self.buckets.assign(size, -1)
        self.targets.clear()
        for index in range(self.extensions.size()):
            extension = &self.extensions[index]
            found = Node(extension.score, extension.source, extension.previous, self.draft.arcs[extension.arc].edge)
            if end < self.lattice.size:  # at the end, all meet in one
                for slot in self.slots:
                    (<Kernel>slot.kernel).advance(
                        &self.states[<size_t>found.previous * self.stride + slot.offset],
                        &found.edge.entry,
                        0,
                        &self.after[slot.offset],
                    )
                found.signature = mix(0, extension.source)
                for word in range(self.stride):
                    found.signature = mix(found.signature, self.after[word])
            bucket = found.signature & (size - 1)
            while self.buckets[bucket] >= 0 and self.nodes[self.buckets[bucket]].signature != found.signature:
                bucket = (bucket + 1) & (size - 1)
            if self.buckets[bucket] < 0 and self.nodes.size() - first < width:
                self.buckets[bucket] = self.nodes.size()
                self.earlier.push_back(self.latest[extension.source])
                self.latest[extension.source] = self.nodes.size()
                self.nodes.push_back(found)
                self.states.insert(self.states.end(), self.after.begin(), self.after.begin() + self.stride)
            self.targets.push_back(self.buckets[bucket])
        return 0

    cdef int record_arcs(self, int end) except -1 nogil:
        """Group this position's extensions by the hypothesis that they joined."""
        cdef int target, first = self.first_node[end]
        cdef size_t index
        cdef const Extension* extension
        self.cursors.assign(self.nodes.size() - first, 0)
        for target in self.targets:
            if target >= 0:
                self.cursors[target - first] += 1
        for index in range(self.cursors.size()):
            self.first_arc.push_back(self.first_arc.back() + self.cursors[index])
            self.cursors[index] = self.first_arc[first + index]
        self.arcs.resize(self.first_arc.back())
        for index in range(self.targets.size()):
            target, extension = self.targets[index], &self.extensions[index]
            if target >= 0:
                self.arcs[self.cursors[target - first]] = Node(
                    extension.score, 0, extension.previous, self.draft.arcs[extension.arc].edge
                )
                self.cursors[target - first] += 1
        return 0
