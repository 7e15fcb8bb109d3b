"""Queries any back-off model that is stored as a tree of contexts.

The root is the empty context, and each child knows one more thing about the history: an earlier word or,
in class and hierarchical models, a class of one. A symbol's score comes from the deepest context that has
an arc for it, plus the back-off weights of the deeper ones.

Arcs are grouped by symbol and not by context. Most words in a lattice are rare, so all their arcs lie in
one cache line, which serves every hypothesis. See docs/model-files.md for the arrays.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libc.stdlib cimport calloc, free

from imeengine.lexicon.entry cimport END_TOKEN, START_TOKEN, UNKNOWN_TOKEN, Entry, prefetch, spelling_score
from imeengine.search.kernel cimport MOST_STEPS, Kernel, Step

from imeengine_plugins.kernels.key_search cimport Probe, SortedRuns
from imeengine_plugins.kernels.memo cimport Memo, Value, expect_key, look_up, memo_key, remember
from imeengine_plugins.kernels.range_checks cimport check_below, check_offsets, check_scores

cdef enum:
    MAX_ORDER = 8
    MAX_DEPTH = 32

cdef uint32_t NO_WORD = 0xFFFFFFFF

cdef struct Symbol:
    uint32_t first_arc
    float unigram

cdef struct Misses:  # the steps of a batch that a memo could not answer
    int count
    int steps[MOST_STEPS]
    uint64_t keys[MOST_STEPS]
    const uint32_t* states[MOST_STEPS]
    uint32_t words[MOST_STEPS]


cdef inline bint is_known(
    Memo* memo, uint64_t key, Value* value, Misses* misses, int step, const uint32_t* state, uint32_t word
) noexcept nogil:
    if look_up(memo, key, value):
        return True
    misses.steps[misses.count], misses.keys[misses.count] = step, key
    misses.states[misses.count], misses.words[misses.count] = state, word
    misses.count += 1
    return False


@cython.final
cdef class ContextTreeKernel(Kernel):
    """The state is (the deepest context that the history has, the last word)."""

    cdef const uint32_t[::1] words, records, arcs, links, first_child, parents, paths, targets
    cdef const float[::1] arc_scores, backoffs, emissions
    cdef const Symbol* symbols
    cdef SortedRuns arc_runs, link_runs
    cdef int order, bits, path_length
    cdef uint32_t mask, size
    cdef float unknown_score, end_weight
    cdef bint spells
    cdef Memo* memos  # of (context, word) → score, and of (last word, word) → context

    def __cinit__(self, arrays, words, int order, int bits, float unknown_score, float end_weight, bint spells=True):
        """`words` maps tokens to the model's word numbers. An unknown word also pays `unknown_score`."""
        cdef Py_ssize_t index, contexts, symbols
        cdef const Symbol* symbol
        cdef bint sound = True
        self.words, self.records = words, arrays["symbols"]
        self.arcs, self.arc_scores = arrays["arcs"], arrays["arc_scores"]
        self.links, self.first_child, self.parents = arrays["links"], arrays["first_child"], arrays["parents"]
        self.backoffs = arrays["backoffs"]
        self.paths, self.targets, self.emissions = arrays["paths"], arrays["targets"], arrays["emissions"]
        self.order, self.bits, self.width, self.spells = order, bits, 2, spells
        self.unknown_score, self.end_weight = unknown_score, end_weight
        self.symbols = <const Symbol*>&self.records[0]
        contexts, symbols = self.parents.shape[0], self.records.shape[0] // 2 - 1  # the last marks the end
        if not (1 <= order <= MAX_ORDER and 0 <= bits <= 16 and symbols > END_TOKEN and contexts > 0):
            raise ValueError("the order, the quantisation or the vocabulary is out of range")
        if not (-1e3 < unknown_score <= 0 and 0 <= end_weight < 1e3):
            raise ValueError("unknown_score must not be positive, nor end_weight negative")
        self.size = self.targets.shape[0] or symbols
        self.mask = (1u << bits) - 1
        self.path_length = self.paths.shape[0] // self.size
        if (
            self.size <= END_TOKEN
            or self.links.shape[0] != contexts
            or self.first_child.shape[0] > contexts + 1
            or self.arc_scores.shape[0] != (1 << bits if bits else self.arcs.shape[0])
            or self.backoffs.shape[0] != (1 << bits if bits else contexts)
            or self.emissions.shape[0] != self.targets.shape[0]
            or (self.path_length > 0 and order > 3)
            or self.path_length * (order - 1) > MAX_DEPTH
        ):
            raise ValueError("its arrays disagree in size")
        check_offsets(self.first_child, contexts)
        check_below(self.targets, symbols)
        check_below(self.words, self.size)
        for name in ("arc_scores", "backoffs", "emissions"):
            check_scores(arrays[name])
        for index in range(symbols):
            symbol = &self.symbols[index]
            sound &= symbol.first_arc <= symbol[1].first_arc <= self.arcs.shape[0]
            sound &= -1e6 <= symbol.unigram <= 1e6
        for index in range(1, contexts):
            sound &= self.parents[index] < index
        if not sound:
            raise ValueError("an offset, a score or a context's parent is out of range")
        self.arc_runs.open(&self.arcs[0], self.arcs.shape[0], bits)
        self.link_runs.open(&self.links[0], contexts, bits)
        self.memos = <Memo*>calloc(2, sizeof(Memo))
        if not self.memos:
            raise MemoryError

    def __dealloc__(self):
        free(self.memos)

    cdef inline uint32_t word_of(self, const Entry* entry) noexcept nogil:
        return self.words[entry.token] if entry.token < self.words.shape[0] else UNKNOWN_TOKEN

    cdef inline float surcharge(self, const Entry* entry, uint32_t word) noexcept nogil:
        if not self.spells:
            return 0
        return spelling_score(entry) + (self.unknown_score if word == UNKNOWN_TOKEN else 0)

    cdef inline const Symbol* symbol_of(self, uint32_t word) noexcept nogil:
        return &self.symbols[self.targets[word] if self.targets.shape[0] else word]

    cdef void log_probabilities(
        self, const uint32_t** states, const uint32_t* words, int count, float* scores
    ) noexcept nogil:
        cdef uint32_t chains[MOST_STEPS][MAX_DEPTH]  # each history's contexts, the deepest first
        cdef int depths[MOST_STEPS]
        cdef int owners[MOST_STEPS]
        cdef uint32_t ends[MOST_STEPS]
        cdef Probe probes[MOST_STEPS]
        cdef const Symbol* symbol
        cdef uint32_t context, arc
        cdef int index, owner, depth, still, left = 0
        for index in range(count):
            symbol, context, depth = self.symbol_of(words[index]), states[index][0], 0
            while context and depth < MAX_DEPTH:
                chains[index][depth], context = context, self.parents[context]
                depth += 1
            scores[index], depths[index], ends[index] = symbol.unigram, depth, symbol[1].first_arc
            if depth:
                probes[left] = Probe(symbol.first_arc, ends[index] - symbol.first_arc, chains[index][depth - 1])
                owners[left] = index
                left += 1
        while left:  # a context has an arc only if its parent has, so each search ends at its first miss
            self.arc_runs.find(probes, left)
            still = 0
            for index in range(left):
                if probes[index].count:
                    owner, arc = owners[index], probes[index].low
                    scores[owner] = self.arc_scores[self.arcs[arc] & self.mask if self.bits else arc]
                    depths[owner] -= 1
                    if depths[owner]:
                        probes[still] = Probe(arc + 1, ends[owner] - arc - 1, chains[owner][depths[owner] - 1])
                        owners[still] = owner
                        still += 1
            left = still
        for index in range(count):
            for depth in range(depths[index]):
                context = chains[index][depth]
                scores[index] += self.backoffs[self.links[context] & self.mask if self.bits else context]
            if self.targets.shape[0]:
                scores[index] += self.emissions[words[index]]

    cdef inline void recall(self, const uint32_t* state, uint32_t* earlier) noexcept nogil:
        """Write the words that a state remembers, the latest first, and then NO_WORD."""
        cdef uint32_t known[MAX_ORDER]
        cdef uint32_t context = state[0]
        cdef int index, depth = 0
        earlier[0], earlier[1] = state[1], NO_WORD
        if self.order > 3 and context:  # they are the links on the way to the root
            while context and depth < MAX_ORDER:
                known[depth], context = self.links[context] >> self.bits, self.parents[context]
                depth += 1
            for index in range(depth):
                earlier[index] = known[depth - 1 - index]
            earlier[depth] = NO_WORD

    cdef void move(
        self, const uint32_t** states, const uint32_t* words, int count, uint32_t* after, int stride
    ) noexcept nogil:
        """Find each new history's deepest context, descending from the root one link at a time."""
        cdef uint32_t histories[MOST_STEPS][MAX_ORDER + 2]
        cdef int owners[MOST_STEPS]
        cdef Probe probes[MOST_STEPS]
        cdef uint32_t context, word, low, size
        cdef int index, back, step, still, left = count
        for index in range(count):
            histories[index][0], owners[index] = words[index], index
            self.recall(states[index], &histories[index][1])
            after[index * stride], after[index * stride + 1] = 0, words[index] if self.order > 2 else 0
        for back in range(self.order - 1):
            for step in range(max(self.path_length, 1)):
                for index in range(left):
                    context, word = after[owners[index] * stride], histories[owners[index]][back]
                    probes[index] = Probe(0, 0, 0)
                    if context + 1 < self.first_child.shape[0] and word != NO_WORD:
                        word = self.paths[word * self.path_length + step] if self.path_length else word
                        low = self.first_child[context]
                        size = self.first_child[context + 1] - low
                        if not context and word < size and self.links[low + word] >> self.bits == word:
                            low, size = low + word, 1  # the root has every word as a child
                        probes[index] = Probe(low, size, word)
                self.link_runs.find(probes, left)
                still = 0
                for index in range(left):
                    if probes[index].count:
                        after[owners[index] * stride], owners[still] = probes[index].low, owners[index]
                        still += 1
                left = still

    cdef int start(self, uint32_t* state) except -1:
        cdef uint32_t word = START_TOKEN
        cdef const uint32_t* before = state
        state[0], state[1] = 0, NO_WORD
        self.move(&before, &word, 1, state, 2)
        return 0

    cdef float estimate(self, const Entry* entry) noexcept nogil:
        cdef uint32_t word = self.word_of(entry)
        cdef float emission = self.emissions[word] if self.targets.shape[0] else 0
        return self.symbol_of(word).unigram + emission + self.surcharge(entry, word)

    cdef void score_many(self, const Step* steps, int count, int offset, float* scores) noexcept nogil:
        cdef Misses misses
        cdef float found[MOST_STEPS]
        cdef const uint32_t* state
        cdef uint32_t word
        cdef Value value
        cdef int index
        misses.count = 0
        for index in range(count):
            word, state = self.word_of(steps[index].entry), steps[index].state + offset
            expect_key(&self.memos[0], memo_key(state[0], word))
            expect_key(&self.memos[1], memo_key(state[1], word))  # for `advance_many`
            prefetch(self.symbol_of(word))
            prefetch(&self.parents[state[0]])
        for index in range(count):
            word, state = self.word_of(steps[index].entry), steps[index].state + offset
            scores[index] = self.surcharge(steps[index].entry, word)
            if is_known(&self.memos[0], memo_key(state[0], word), &value, &misses, index, state, word):
                scores[index] += value.score
            elif word < self.first_child.shape[0]:
                prefetch(&self.first_child[word])
                prefetch(&self.links[word])
        self.log_probabilities(misses.states, misses.words, misses.count, found)
        for index in range(misses.count):
            value.score = found[index]
            scores[misses.steps[index]] += value.score
            remember(&self.memos[0], misses.keys[index], value)

    cdef void advance_many(self, const Step* steps, int count, int offset, uint32_t* after, int stride) noexcept nogil:
        cdef Misses misses
        cdef uint32_t found[MOST_STEPS][2]
        cdef uint64_t key
        cdef const uint32_t* state
        cdef uint32_t word
        cdef Value value
        cdef int index
        misses.count = 0
        for index in range(count):
            word, state = self.word_of(steps[index].entry), steps[index].state + offset
            after[index * stride + offset + 1] = word if self.order > 2 else 0
            # Up to trigrams, the next context follows from two words.
            key = memo_key(state[1], word) if self.order <= 3 else 0
            if is_known(&self.memos[1], key, &value, &misses, index, state, word):
                after[index * stride + offset] = value.number
        self.move(misses.states, misses.words, misses.count, &found[0][0], 2)
        for index in range(misses.count):
            value.number = after[misses.steps[index] * stride + offset] = found[index][0]
            remember(&self.memos[1], misses.keys[index], value)

    cdef float score(self, const uint32_t* state, const Entry* entry, int member) noexcept nogil:
        cdef Step step = Step(entry, state)
        cdef float score
        self.score_many(&step, 1, 0, &score)
        return score

    cdef void advance(self, const uint32_t* state, const Entry* entry, int member, uint32_t* after) noexcept nogil:
        cdef Step step = Step(entry, state)
        self.advance_many(&step, 1, 0, after, 2)

    cdef int finish(self, const uint32_t* state, float* score) except -1 nogil:
        cdef uint32_t word = END_TOKEN
        self.log_probabilities(&state, &word, 1, score)
        score[0] *= self.end_weight
        return 0

    def score_stream(self, const uint32_t[::1] words not None, float[::1] scores not None):
        """Write the log probability of each word number. Each sentence ends with END_TOKEN."""
        cdef uint32_t state[2]
        cdef const uint32_t* current = state
        cdef Py_ssize_t index
        check_below(words, self.size)
        if scores.shape[0] != words.shape[0]:
            raise ValueError("one score is needed for each word")
        self.start(state)
        for index in range(words.shape[0]):
            self.log_probabilities(&current, &words[index], 1, &scores[index])
            if words[index] == END_TOKEN:
                self.start(state)
            else:
                self.move(&current, &words[index], 1, state, 2)
