"""Queries any back-off model that is stored as a tree of contexts.

The root is the empty context, and each child knows one more thing about the history: an earlier word or,
in class and hierarchical models, a class of one. A context holds arcs (symbol, log probability). On a
miss its back-off weight is added and its parent is asked. See docs/model-files.md for the arrays.
"""

cimport cython
from libc.stdint cimport uint32_t

from imeengine.lexicon.entry cimport END_TOKEN, START_TOKEN, UNKNOWN_TOKEN, Entry, spelling_score
from imeengine.search.kernel cimport Kernel

from imeengine_plugins.kernels.ranges cimport check_below, check_offsets, check_scores, find_key

cdef enum:
    MAX_ORDER = 8


@cython.final
cdef class ContextTreeKernel(Kernel):
    """The state is (the deepest context that the history has, the last word)."""

    cdef const uint32_t[::1] words, arcs, first_arc, links, first_child, parents, paths, targets
    cdef const float[::1] arc_scores, backoffs, ceilings, emissions
    cdef int order, bits, path_length
    cdef uint32_t mask, size
    cdef float unknown_score, end_weight
    cdef bint spells

    def __cinit__(self, arrays, words, int order, int bits, float unknown_score, float end_weight, bint spells=True):
        """`words` maps tokens to the model's word numbers. An unknown word also pays `unknown_score`."""
        cdef Py_ssize_t node, contexts, symbols
        self.words = words
        self.arcs, self.first_arc, self.arc_scores = arrays["arcs"], arrays["first_arc"], arrays["arc_scores"]
        self.links, self.first_child, self.parents = arrays["links"], arrays["first_child"], arrays["parents"]
        self.backoffs, self.ceilings = arrays["backoffs"], arrays["ceilings"]
        self.paths, self.targets, self.emissions = arrays["paths"], arrays["targets"], arrays["emissions"]
        self.order, self.bits, self.width, self.spells = order, bits, 2, spells
        self.unknown_score, self.end_weight = unknown_score, end_weight
        self.size, contexts = self.ceilings.shape[0], self.parents.shape[0]
        if not (1 <= order <= MAX_ORDER and 0 <= bits <= 16 and self.size > END_TOKEN and contexts > 0):
            raise ValueError("the order, the quantisation or the vocabulary is out of range")
        if not (-1e3 < unknown_score <= 0 and 0 <= end_weight < 1e3):
            raise ValueError("unknown_score must not be positive, nor end_weight negative")
        self.mask = (1u << bits) - 1
        self.path_length = self.paths.shape[0] // self.size
        if (
            self.first_arc.shape[0] != contexts + 1
            or self.links.shape[0] != contexts
            or self.first_child.shape[0] > contexts + 1
            or self.arc_scores.shape[0] != (1 << bits if bits else self.arcs.shape[0])
            or self.backoffs.shape[0] != (1 << bits if bits else contexts)
            or self.targets.shape[0] not in (0, self.size)
            or self.emissions.shape[0] != self.targets.shape[0]
            or (self.path_length > 0 and order > 3)
        ):
            raise ValueError("its arrays disagree in size")
        check_offsets(self.first_arc, self.arcs.shape[0])
        check_offsets(self.first_child, contexts)
        symbols = self.first_arc[1]
        if self.first_arc[0] != 0 or (symbols < self.size and not self.targets.shape[0]):
            raise ValueError("the root lacks a word")
        check_below(self.targets, symbols)
        check_below(self.words, self.size)
        for name in ("arc_scores", "backoffs", "ceilings", "emissions"):
            check_scores(arrays[name])
        for node in range(1, contexts):
            if self.parents[node] >= node:
                raise ValueError("the contexts do not form a tree")

    cdef inline uint32_t word_of(self, const Entry* entry) noexcept nogil:
        return self.words[entry.token] if entry.token < self.words.shape[0] else UNKNOWN_TOKEN

    cdef inline float surcharge(self, const Entry* entry, uint32_t word) noexcept nogil:
        if not self.spells:
            return 0
        return spelling_score(entry) + (self.unknown_score if word == UNKNOWN_TOKEN else 0)

    cdef inline float log_probability(self, uint32_t context, uint32_t word) noexcept nogil:
        cdef float score = 0
        cdef long long arc = -1
        cdef uint32_t symbol = word
        if self.targets.shape[0]:
            score, symbol = self.emissions[word], self.targets[word]
        while context:
            arc = find_key(&self.arcs[0], self.first_arc[context], self.first_arc[context + 1], symbol, self.bits)
            if arc >= 0:
                break
            score += self.backoffs[self.links[context] & self.mask if self.bits else context]
            context = self.parents[context]
        if arc < 0:
            arc = symbol  # the root has every symbol, in order
        return score + self.arc_scores[self.arcs[arc] & self.mask if self.bits else arc]

    cdef inline long long child(self, uint32_t context, uint32_t symbol) noexcept nogil:
        cdef uint32_t low, high
        if context + 1 >= self.first_child.shape[0]:
            return -1
        low, high = self.first_child[context], self.first_child[context + 1]
        if symbol < high - low and self.links[low + symbol] >> self.bits == symbol:
            return low + symbol
        return find_key(&self.links[0], low, high, symbol, self.bits)

    cdef inline uint32_t descend(self, const uint32_t* history, int length) noexcept nogil:
        """Return the deepest context for a history, given latest word first."""
        cdef uint32_t context = 0, word
        cdef long long found
        cdef int back, step
        for back in range(length):
            word = history[back]
            for step in range(max(self.path_length, 1)):
                found = self.child(context, self.paths[word * self.path_length + step] if self.path_length else word)
                if found < 0:
                    return context
                context = found
        return context

    cdef inline void move(self, const uint32_t* state, uint32_t word, uint32_t* after) noexcept nogil:
        cdef uint32_t history[MAX_ORDER + 1]
        cdef uint32_t known[MAX_ORDER]
        cdef uint32_t context = state[0]
        cdef int index, depth = 0, length = 2
        history[0], history[1] = word, state[1]
        if self.order > 3:  # the earlier words are the links on the way to the root
            while context and depth < MAX_ORDER:
                known[depth], context = self.links[context] >> self.bits, self.parents[context]
                depth += 1
            for index in range(depth):
                history[index + 1] = known[depth - 1 - index]
            length = max(depth + 1, 2)
        after[0] = self.descend(history, min(length, self.order - 1))
        after[1] = word if self.order > 2 else 0

    cdef int start(self, uint32_t* state) except -1:
        state[1] = START_TOKEN
        state[0] = self.descend(state + 1, min(1, self.order - 1))
        return 0

    cdef float ceiling(self, const Entry* entry, int member) noexcept nogil:
        cdef uint32_t word = self.word_of(entry)
        return self.ceilings[word] + self.surcharge(entry, word)

    cdef float score(self, const uint32_t* state, const Entry* entry, int member) noexcept nogil:
        cdef uint32_t word = self.word_of(entry)
        return self.log_probability(state[0], word) + self.surcharge(entry, word)

    cdef void advance(self, const uint32_t* state, const Entry* entry, int member, uint32_t* after) noexcept nogil:
        self.move(state, self.word_of(entry), after)

    cdef int finish(self, const uint32_t* state, float* score) except -1 nogil:
        score[0] = self.end_weight * self.log_probability(state[0], END_TOKEN)
        return 0

    def score_stream(self, const uint32_t[::1] words not None, float[::1] scores not None):
        """Write the log probability of each word number. Each sentence ends with END_TOKEN."""
        cdef uint32_t state[2]
        cdef Py_ssize_t index
        check_below(words, self.size)
        if scores.shape[0] != words.shape[0]:
            raise ValueError("one score is needed for each word")
        self.start(state)
        for index in range(words.shape[0]):
            scores[index] = self.log_probability(state[0], words[index])
            if words[index] == END_TOKEN:
                self.start(state)
            else:
                self.move(state, words[index], state)
