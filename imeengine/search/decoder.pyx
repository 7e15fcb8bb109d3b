"""Viterbi beam search over a lattice. Hypotheses merge when every scorer's state is equal.

The lookahead narrows the beam where a good path is unlikely to pass. Positions are then filled left to
right, each in four stages:

1. propose: a move is a word after a hypothesis. Only the first, cheap kernel scores it; the others estimate.
2. choose: the moves that look best are kept.
3. score: the other kernels score those, in batches, so that their cache misses overlap.
4. merge: best first, moves found new hypotheses until the beam is full.
"""

cimport cython
from libc.math cimport INFINITY, ceil, isnan
from libc.string cimport memcpy
from libcpp.algorithm cimport nth_element, sort

from imeengine.search.kernel cimport MOST_STEPS, SENTENCE, Kernel, Shortlist
from imeengine.search.trellis cimport mix

cdef double MOVES_A_HYPOTHESIS = 1.5  # how many moves are scored in full, for each place in the beam
# The lookahead knows no context, which can make up for a detour of this much more than the margin.
cdef double NATS_FROM_CONTEXT = 2


cdef inline bint looks_better(const Move& one, const Move& other) noexcept nogil:
    cdef double difference = one.score + one.estimate - (other.score + other.estimate)
    if difference != 0:
        return difference > 0
    if one.span != other.span:  # ties must fall the same way in every search
        return one.span < other.span
    return one.member < other.member or (one.member == other.member and one.previous < other.previous)


@cython.final
cdef class Decoder(Trellis):
    """Scratch memory for one search at a time. `kernels` are (kernel, weight), the cheapest first.

    With `records`, every search keeps the arcs that it meets, for a second pass.
    """

    def __cinit__(self, Lattice lattice not None, kernels, bint records=False):
        cdef Kernel kernel
        cdef Slot slot
        self.lattice, self.records = lattice, records
        self.kernels = []
        kernels = list(kernels)
        if not kernels or kernels[0][1] <= 0 or kernels[0][0].is_python:
            kernels.insert(0, (Kernel(), 1))
        for shared, weight in kernels:
            kernel = (<Kernel?>shared).fork()
            self.kernels.append(kernel)
            self.slots.push_back(Slot(<void*>kernel, self.stride, weight))
            self.stride += kernel.width
            if kernel.is_python:
                self.eager.push_back(self.slots.back())
            elif self.slots.size() > 1:
                self.batched.push_back(self.slots.back())
        self.first = self.slots[0]
        self.stride = max(self.stride, 1)
        self.opening.resize(self.stride)
        for slot in self.slots:
            if (<Kernel>slot.kernel).reach == SENTENCE:
                self.restarting.push_back(slot)
                (<Kernel>slot.kernel).start(self.opening.data() + slot.offset)
        self.after.resize(MOST_STEPS * self.stride)
        self.lookahead = Lookahead(lattice)
        self.lookahead.first, self.lookahead.others = self.first, self.batched

    def planned(self, context, int width, double margin, int spare=0, int keep=-1, bint looks_ahead=True):
        """Plan a search of the lattice after the words of `context`, and return this for `run_passes`.

        With `spare`, record for n-best the ways into each node, trying that many more moves a position;
        the nodes themselves stay the same. Positions up to `keep` are taken from the last search, which
        the caller knows to have been the same so far; neither search may look ahead.
        """
        cdef int size = self.lattice.size
        if width < 1 or spare < 0 or not margin > 0:
            raise ValueError("the beam must be positive")
        self.width, self.margin, self.spare = width, margin, spare
        self.tried = <int>ceil(MOVES_A_HYPOTHESIS * min(width, 1 << 28))
        keep = min(keep, size - 1, <int>self.first_node.size() - 3)
        if keep < 0:
            keep = 0
            self.begin(context)
        self.kept = keep
        self.first_node.resize(keep + 2)
        self.nodes.resize(self.first_node.back())
        self.states.resize(self.nodes.size() * self.stride)
        self.first_arc.resize(self.nodes.size() + 1)
        self.arcs.resize(self.first_arc.back())
        # A Python scorer gives no estimates, and the class bigram's alone are too poor.
        self.looks_ahead = looks_ahead and self.eager.empty() and not self.batched.empty()
        return self

    cdef int run(self) except -1 nogil:
        cdef int end
        if self.looks_ahead:
            self.lookahead.survey()
        for end in range(self.kept + 1, self.lattice.size + 1):
            self.fill(end)
        return 0

    cdef int begin(self, context) except -1:
        cdef Slot slot
        cdef Node node
        self.first_node.clear()
        self.states.assign(self.stride, 0)
        for slot in self.slots:
            (<Kernel>slot.kernel).after_context(context, self.states.data() + slot.offset)
        node.score, node.previous, node.rescoring = 0, -1, 0
        self.nodes.assign(1, node)
        self.first_node = [0, 1]
        self.first_arc.assign(2, 0)
        return 0

    cdef int fill(self, int end) except -1 nogil:
        cdef int index = self.lattice.first_span[end]
        cdef const Span* span
        cdef bint last = end == self.lattice.size
        cdef double margin = self.margin, longest_detour = self.margin + NATS_FROM_CONTEXT
        if self.looks_ahead:
            margin *= 1 - self.lookahead.detour(end, -1) / longest_detour
        self.moves.clear()
        self.eager_states.clear()
        self.floor = -INFINITY
        while index >= 0 and margin > 0:
            span = &self.lattice.spans[index]
            if (
                span.count
                and self.first_node[span.start] < self.first_node[span.start + 1]
                and not (self.looks_ahead and self.lookahead.detour(end, index) >= longest_detour)
            ):
                if not self.eager.empty():
                    with gil:
                        self.prepare(span, end)
                # A Python scorer's finish() may rescue any move.
                self.propose(index, INFINITY if last and not self.eager.empty() else margin)
            index = span.next
        self.choose(self.moves.size() if last else self.tried)
        self.score_moves()
        if last:
            self.finish_moves()
        sort(self.moves.begin(), self.moves.end(), looks_better)
        self.merge(end, margin)
        return self.close()

    cdef int prepare(self, const Span* span, int end) except -1:
        cdef list words = self.lattice.words(span, end)
        cdef int first = self.first_node[span.start], count = self.first_node[span.start + 1] - first
        cdef Slot slot
        for slot in self.eager:
            (<Kernel>slot.kernel).prepare(
                words, self.states.data() + <size_t>first * self.stride + slot.offset, count, self.stride
            )
        return 0

    cdef int propose(self, int index, double margin) except -1 nogil:
        """List the moves by a span's words that look to be within `margin` of the best so far."""
        cdef const Span* span = &self.lattice.spans[index]
        cdef const Entry* entries = self.lattice.entries(span)
        cdef int previous, pick, picked, member, last = self.first_node[span.start + 1] - 1
        cdef bint has_eager = not self.eager.empty()
        cdef double base, weight = self.first.weight
        cdef const float* estimates = self.lookahead.estimate(span)
        cdef Move move
        if <int>self.picks.size() <= span.count:
            self.picks.resize(span.count + 1)
            self.members.resize(span.count)
        cdef Shortlist words = Shortlist(entries, estimates, self.members.data(), span.count, self.picks.data())
        for member in range(span.count):
            words.members[member] = member
        move.span, move.is_spare = index, False
        for previous in range(self.first_node[span.start], last + 1):
            base = self.nodes[previous].score + span.bonus
            picked = (<Kernel>self.first.kernel).pick(
                self.states.data() + <size_t>previous * self.stride,
                self.states.data() + <size_t>min(previous + 1, last) * self.stride,
                &words,
                -INFINITY if has_eager else (self.floor - base) / weight,
            )
            if not words.count:
                break  # the remaining hypotheses are worse still
            for pick in range(picked):
                move.previous, move.member = previous, self.picks[pick].member
                move.score = base + weight * self.picks[pick].score
                move.estimate = weight * estimates[move.member]
                if has_eager:
                    self.ask_eager(&move, &entries[move.member])
                if move.score + move.estimate >= self.floor:
                    self.moves.push_back(move)
                    self.floor = max(self.floor, move.score + move.estimate - margin)
        return 0

    cdef int ask_eager(self, Move* move, const Entry* entry) except -1 nogil:
        """Eager kernels know only the current span, so they give their score and next state at once."""
        cdef const uint32_t* state = self.states.data() + <size_t>move.previous * self.stride
        cdef Slot slot
        for slot in self.eager:
            move.score += <double>slot.weight * (<Kernel>slot.kernel).score(state + slot.offset, entry, move.member)
        if move.score + move.estimate >= self.floor:
            move.eager_state = self.eager_states.size()
            self.eager_states.resize(move.eager_state + self.stride)
            for slot in self.eager:
                (<Kernel>slot.kernel).advance(
                    state + slot.offset, entry, move.member, &self.eager_states[move.eager_state + slot.offset]
                )
        return 0

    cdef void choose(self, size_t tried) noexcept nogil:
        cdef size_t index, kept = 0
        for index in range(self.moves.size()):
            self.moves[kept] = self.moves[index]
            kept += self.moves[kept].score + self.moves[kept].estimate >= self.floor
        if kept > tried + self.spare:
            nth_element(self.moves.begin(), self.moves.begin() + tried + self.spare, self.moves.begin() + kept, looks_better)
            kept = tried + self.spare
        self.moves.resize(kept)
        if kept > tried:
            nth_element(self.moves.begin(), self.moves.begin() + tried, self.moves.end(), looks_better)
            for index in range(tried, kept):
                self.moves[index].is_spare = True

    cdef void lay_out(self, size_t first, int count, Step* steps) noexcept nogil:
        cdef const Move* move
        cdef int index
        for index in range(count):
            move = &self.moves[first + index]
            steps[index].entry = self.lattice.entries(&self.lattice.spans[move.span]) + move.member
            steps[index].state = self.states.data() + <size_t>move.previous * self.stride

    cdef void score_moves(self) noexcept nogil:
        cdef Step steps[MOST_STEPS]
        cdef float scores[MOST_STEPS]
        cdef size_t batch, first
        cdef int index, count
        cdef Slot slot
        for batch in range((self.moves.size() + MOST_STEPS - 1) // MOST_STEPS):
            first = batch * MOST_STEPS
            count = min(<size_t>MOST_STEPS, self.moves.size() - first)
            self.lay_out(first, count, steps)
            for slot in self.batched:
                (<Kernel>slot.kernel).score_many(steps, count, slot.offset, scores)
                for index in range(count):
                    self.moves[first + index].score += <double>slot.weight * scores[index]
            for index in range(count):
                self.moves[first + index].estimate = 0
                if isnan(self.moves[first + index].score):  # sorting needs an order
                    self.moves[first + index].score = -INFINITY

    cdef void advance(self, size_t first, int count) noexcept nogil:
        """Write the combined states after some moves to `self.after`."""
        cdef Step steps[MOST_STEPS]
        cdef uint32_t* after = self.after.data()
        cdef int index
        cdef Slot slot
        self.lay_out(first, count, steps)
        if not self.eager.empty():
            for index in range(count):
                memcpy(after + index * self.stride, &self.eager_states[self.moves[first + index].eager_state], 4 * self.stride)
        (<Kernel>self.first.kernel).advance_many(steps, count, 0, after, self.stride)
        for slot in self.batched:
            (<Kernel>slot.kernel).advance_many(steps, count, slot.offset, after, self.stride)

    cdef void restart(self, int count) noexcept nogil:
        """Begin a new sentence in the states that `advance` has just written."""
        cdef int index
        cdef Slot slot
        for slot in self.restarting:
            for index in range(count):
                memcpy(
                    self.after.data() + index * self.stride + slot.offset,
                    self.opening.data() + slot.offset,
                    4 * (<Kernel>slot.kernel).width,
                )

    cdef int finish_moves(self) except -1 nogil:
        cdef size_t batch, first
        cdef int index, count
        cdef float score
        cdef Slot slot
        for batch in range((self.moves.size() + MOST_STEPS - 1) // MOST_STEPS):
            first = batch * MOST_STEPS
            count = min(<size_t>MOST_STEPS, self.moves.size() - first)
            self.advance(first, count)
            for index in range(count):
                for slot in self.slots:
                    (<Kernel>slot.kernel).finish(&self.after[index * self.stride + slot.offset], &score)
                    self.moves[first + index].score += <double>slot.weight * score
        return 0

    cdef int merge(self, int end, double margin) except -1 nogil:
        """Turn the sorted moves into nodes and arcs. At the last position, all meet in one node."""
        cdef size_t node, first = 0, limit = self.moves.size()
        cdef int index, word, count
        cdef bint last = end == self.lattice.size
        cdef bint takes_all = self.spare or (self.records and last)
        cdef size_t width = 1 if last else self.width
        cdef const Move* move
        cdef const Span* span
        cdef const uint32_t* state
        cdef Node found
        cdef double floor = -INFINITY
        self.open_nodes.clear()
        self.open_arcs.clear()
        self.targets.clear()
        self.open_states.clear()
        while first < limit and self.moves[first].is_spare:
            first += 1
        if first < limit:
            floor = self.moves[first].score - margin
        while not self.spare and limit > first and self.moves[limit - 1].score < floor:
            limit -= 1
        while first < limit and (takes_all or self.open_nodes.size() < width):
            count = min(<size_t>MOST_STEPS, limit - first, limit if takes_all else width - self.open_nodes.size())
            if not last:
                self.advance(first, count)
                if self.lattice.stops[end]:
                    self.restart(count)
            for index in range(count):
                move, state = &self.moves[first + index], &self.after[index * self.stride]
                span = &self.lattice.spans[move.span]
                found = Node(move.score, 0, move.previous, Edge(self.lattice.entries(span)[move.member], span.start, end, span.origin), 0)
                for word in range(0 if last else self.stride):
                    found.signature = mix(found.signature, state[word])
                node = 0
                while node < self.open_nodes.size() and self.open_nodes[node].signature != found.signature:
                    node += 1
                if node == self.open_nodes.size():
                    if move.is_spare or node == width or move.score < floor:
                        continue
                    self.open_nodes.push_back(found)
                    self.open_states.insert(self.open_states.end(), state, state + self.stride)
                if self.spare or self.records:
                    self.open_arcs.push_back(found)
                    self.targets.push_back(node)
            first += count
        return 0

    cdef int close(self) except -1 nogil:
        cdef size_t arc
        self.states.insert(self.states.end(), self.open_states.begin(), self.open_states.end())
        self.nodes.insert(self.nodes.end(), self.open_nodes.begin(), self.open_nodes.end())
        self.first_node.push_back(self.nodes.size())
        self.make_room_for_arcs(self.open_nodes.size())
        for arc in range(self.open_arcs.size()):
            self.place_arc(self.targets[arc])[0] = self.open_arcs[arc]
        return 0
