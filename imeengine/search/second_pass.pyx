"""The second pass: applies the scorers that remember much of the text to the best paths of the first.

Their states seldom merge, so in the first pass they would fill the beam with near twins. Here only the
arcs that lie on a good path are left, and the first pass knows what each will cost up to the end.
"""

from libc.string cimport memcpy
from libcpp.algorithm cimport sort

from imeengine.search.kernel cimport SENTENCE, Kernel
from imeengine.search.spans cimport Edge
from imeengine.search.trellis cimport Node, mix


cdef inline bint promises_more(const Extension& one, const Extension& other) noexcept nogil:
    if one.promise != other.promise:
        return one.promise > other.promise
    return one.arc < other.arc or (one.arc == other.arc and one.previous < other.previous)


cdef class SecondPass(Trellis):
    """Scratch memory for one search at a time. `kernels` are (kernel, weight), all compiled."""

    def __init__(self, Trellis first_pass not None, kernels):
        cdef Kernel kernel
        self.first_pass, self.lattice, self.kernels = first_pass, first_pass.lattice, []
        self.can_resume = True
        for shared, weight in kernels:
            kernel = (<Kernel?>shared).fork()
            self.kernels.append(kernel)
            self.slots.push_back(Slot(<void*>kernel, self.stride, weight))
            self.stride += kernel.width
            self.opening.resize(self.stride + 1)
            kernel.start(&self.opening[self.slots.back().offset])

    def planned(self, context, int width, double margin, bint records=False):
        """Plan to score again the first pass's paths within `margin` of its best, and return this.

        `width` hypotheses are kept at each position. With `records`, so are their arcs, for n-best.
        If the first pass has resumed its last search, so does this, and the arguments must be the same.
        """
        cdef Node start
        start.score, start.previous, start.rescoring = 0, -1, 0
        self.width, self.margin, self.records = width, margin, records
        self.unchanged = self.first_pass.kept if self.can_resume else 0
        if not self.unchanged:
            self.states.assign(self.stride, 0)
            self.after.resize(self.stride + 1)
            self.begin(context)
            self.nodes.assign(1, start)
            self.first_node = [0, 1]
            self.first_arc.assign(2, 0)
            self.earlier.assign(1, -1)
            self.latest.assign(1, 0)
        return self

    cdef int run(self) except -1 nogil:
        cdef int end, settled
        self.first_pass.check_finished()
        self.losses.swap(self.last_losses)
        self.first_pass.find_losses(self.margin, self.losses)
        settled = self.last_settled_position()
        self.forget_after(settled)
        self.expect_words(self.first_pass.first_node[settled + 1])
        for end in range(settled + 1, self.lattice.size + 1):
            self.extend(end)
            if not self.extensions.empty():
                self.score_extensions(end)
                self.merge(end)
                if self.records:
                    self.record_arcs(end)
            self.first_node.push_back(self.nodes.size())
        return 0

    cdef int last_settled_position(self) noexcept nogil:
        """As far as the first pass's nodes and their losses are as they were, so are the hypotheses."""
        cdef int node
        for node in range(1, self.first_pass.first_node[self.unchanged + 1]):
            if self.losses[node] != self.last_losses[node]:
                return self.first_pass.nodes[node].edge.end - 1
        return self.unchanged

    cdef int forget_after(self, int position) except -1 nogil:
        self.first_node.resize(position + 2)
        self.nodes.resize(self.first_node.back())
        self.earlier.resize(self.nodes.size())
        self.states.resize(self.nodes.size() * self.stride)
        self.first_arc.resize(self.nodes.size() + 1)
        self.arcs.resize(self.first_arc.back())
        self.latest.resize(self.first_pass.first_node[position + 1])
        self.latest.resize(self.first_pass.nodes.size(), -1)
        return 0

    cdef int begin(self, context) except -1:
        """Write the state of the first hypothesis."""
        cdef Slot slot
        for slot in self.slots:
            (<Kernel>slot.kernel).after_context(context, self.states.data() + slot.offset)
        return 0

    cdef int expect_words(self, int first_node) except -1 nogil:
        """Tell the scorers of the words near the best path, from one node of the first pass on."""
        cdef Slot slot
        cdef size_t node
        for node in range(first_node, self.losses.size()):
            if self.losses[node] <= self.margin:
                for slot in self.slots:
                    (<Kernel>slot.kernel).expect(&self.first_pass.nodes[node].edge.entry)
        return 0

    cdef int score_extensions(self, int end) except -1 nogil:
        cdef Extension* extension
        cdef size_t index
        cdef double score
        cdef Slot slot
        for index in range(self.extensions.size()):
            extension = &self.extensions[index]
            for slot in self.slots:
                score = <double>slot.weight * (<Kernel>slot.kernel).score(
                    &self.states[<size_t>extension.previous * self.stride + slot.offset],
                    &self.first_pass.arcs[extension.arc].edge.entry,
                    0,
                )
                extension.score += score
                extension.promise += score
        return self.finish_extensions() if end == self.lattice.size else 0

    cdef int finish_extensions(self) except -1 nogil:
        cdef size_t index
        cdef float score
        cdef Slot slot
        for index in range(self.extensions.size()):
            self.advance(&self.extensions[index])
            for slot in self.slots:
                (<Kernel>slot.kernel).finish(&self.after[slot.offset], &score)
                self.extensions[index].score += <double>slot.weight * score
                self.extensions[index].promise += <double>slot.weight * score
        return 0

    cdef int advance(self, const Extension* extension) except -1 nogil:
        """Write the state after an extension to `self.after`. The best of a position come first."""
        cdef const Edge* edge = &self.first_pass.arcs[extension.arc].edge
        cdef const uint32_t* state = &self.states[<size_t>extension.previous * self.stride]
        cdef bint ends_sentence = self.lattice.stops[edge.end] and edge.end < self.lattice.size
        cdef Slot slot
        for slot in self.slots:
            if ends_sentence and (<Kernel>slot.kernel).reach == SENTENCE:
                memcpy(&self.after[slot.offset], &self.opening[slot.offset], 4 * (<Kernel>slot.kernel).width)
            else:
                (<Kernel>slot.kernel).advance(state + slot.offset, &edge.entry, 0, &self.after[slot.offset])
        return 0

    cdef bint is_near_best(self, int node, int arc) noexcept nogil:
        """Whether one of the first pass's arcs into a node lies on a path within the margin."""
        return self.losses[node] + (self.first_pass.nodes[node].score - self.first_pass.arcs[arc].score) <= self.margin

    cdef int extend(self, int end) except -1 nogil:
        """List the ways into a position, with the first pass's scores for their last words."""
        cdef const Node* nodes = self.first_pass.nodes.data()
        cdef const Node* way
        cdef int node, arc, previous
        cdef double score, promise
        self.extensions.clear()
        for node in range(self.first_pass.first_node[end], self.first_pass.first_node[end + 1]):
            if self.losses[node] > self.margin:
                continue
            for arc in range(self.first_pass.first_arc[node], self.first_pass.first_arc[node + 1]):
                way = &self.first_pass.arcs[arc]
                previous = self.latest[way.previous] if self.is_near_best(node, arc) else -1
                while previous >= 0:
                    score = self.nodes[previous].score + (way.score - nodes[way.previous].score)
                    promise = score - nodes[node].score - self.losses[node]
                    self.extensions.push_back(Extension(score, promise, previous, arc, node, way.rescoring))
                    previous = self.earlier[previous]
        return 0

    cdef int merge(self, int end) except -1 nogil:
        """Turn extensions into hypotheses, best first. `targets` gets the one that each has joined, or -1."""
        cdef size_t index, bucket, size = 4, first = self.nodes.size()
        cdef int word, twin, target
        cdef const Extension* extension
        cdef Node found
        sort(self.extensions.begin(), self.extensions.end(), promises_more)
        while self.extensions.back().promise < self.extensions[0].promise - self.margin:
            self.extensions.pop_back()
        while size < 2 * self.extensions.size():
            size *= 2
        self.buckets.assign(size, -1)
        self.targets.clear()
        for index in range(self.extensions.size()):
            extension = &self.extensions[index]
            found = self.as_node(extension)
            if end < self.lattice.size:  # at the end, all meet in one
                self.advance(extension)
                found.signature = mix(0, extension.source)
                for word in range(self.stride):
                    found.signature = mix(found.signature, self.after[word])
            bucket = found.signature & (size - 1)
            while self.buckets[bucket] >= 0 and self.nodes[self.buckets[bucket]].signature != found.signature:
                bucket = (bucket + 1) & (size - 1)
            twin = self.latest[extension.source]
            if self.buckets[bucket] < 0 and (self.nodes.size() - first < self.width or (self.keeps_every_path and twin < 0)):
                self.buckets[bucket] = self.latest[extension.source] = self.nodes.size()
                self.earlier.push_back(twin)
                self.nodes.push_back(found)
                self.states.insert(self.states.end(), self.after.begin(), self.after.begin() + self.stride)
            target = twin if self.buckets[bucket] < 0 and self.keeps_every_path else self.buckets[bucket]
            self.targets.push_back(-1 if target < 0 else target - <int>first)
        return 0

    cdef Node as_node(self, const Extension* extension) noexcept nogil:
        return Node(extension.score, 0, extension.previous, self.first_pass.arcs[extension.arc].edge, extension.rescoring)

    cdef int record_arcs(self, int end) except -1 nogil:
        """Group this position's extensions by the hypothesis that they joined."""
        cdef size_t index
        self.make_room_for_arcs(self.nodes.size() - self.first_node[end])
        for index in range(self.targets.size()):
            if self.targets[index] >= 0:
                self.place_arc(self.targets[index])[0] = self.as_node(&self.extensions[index])
        return 0
