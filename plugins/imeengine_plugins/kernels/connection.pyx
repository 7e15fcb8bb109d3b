"""The class bigram: ln p(class | previous class) + ln p(word | class), from the lexicon's own tables."""

cimport cython
from libc.math cimport expf, logf
from libc.stdint cimport uint8_t, uint32_t
from libcpp.vector cimport vector

from imeengine.lexicon.entry cimport COST_PER_NAT, Entry, prefetch
from imeengine.search.kernel cimport Kernel, Shortlist

# Connection costs are stored in one byte, in steps of this many cost units (0.128 nats).
CONNECTION_STEP = 64

cdef enum:
    CHAIN_STEPS = 5

# The estimate for a class lies this far from the log of its share towards its score where it does occur.
# The う of でしょう is rare, and yet all but certain in its place.
cdef float TOWARDS_ITS_PLACE = 0.6
# Classes that are rarer than this, beside the mean, are not followed: their rows would take long to read.
cdef float RARE_IN_THE_CHAIN = 1, RARE_AT_ITS_END = 0.05


cdef struct Arrivals:  # at one class, in one step of the bigram
    float share
    float log_chance  # summed, each in its share


cdef vector[Arrivals] next_step(const uint8_t[::1] costs, const vector[Arrivals]& before, float rare) except *:
    cdef size_t source, target, classes = before.size()
    cdef vector[Arrivals] after = vector[Arrivals](classes, Arrivals(1e-9, 1e-9 * logf(1e-9)))
    cdef Arrivals by_cost[256]
    cdef const Arrivals* way
    cdef float log_chance, total = 0
    for target in range(256):
        log_chance = -<float>target * <float>CONNECTION_STEP / COST_PER_NAT
        by_cost[target] = Arrivals(expf(log_chance), expf(log_chance) * log_chance)
    for source in range(classes):
        for target in range(1, classes if before[source].share * classes >= rare else 0):
            way = &by_cost[costs[source * classes + target]]
            after[target].share += before[source].share * way.share
            after[target].log_chance += before[source].share * way.log_chance
    for target in range(classes):
        total += after[target].share
    for target in range(classes):
        after[target] = Arrivals(after[target].share / total, after[target].log_chance / total)
    return after


cdef vector[float] class_estimates(const uint8_t[::1] costs, size_t classes) except *:
    """Guess each class's score from where the bigram leads, a few steps from the start."""
    cdef vector[Arrivals] chain = vector[Arrivals](classes)
    cdef vector[float] estimates
    cdef Arrivals each
    chain[0].share = 1
    for _ in range(CHAIN_STEPS):
        chain = next_step(costs, chain, RARE_IN_THE_CHAIN)
    for each in next_step(costs, chain, RARE_AT_ITS_END):
        estimates.push_back(logf(each.share) + TOWARDS_ITS_PLACE * (each.log_chance / each.share - logf(each.share)))
    return estimates


@cython.final
cdef class ConnectionKernel(Kernel):
    """The state is the last word's right class. Class 0 is the edge of the sentence."""

    cdef const uint8_t[::1] costs  # [previous right class, next left class]
    cdef uint32_t classes
    cdef vector[float] estimates  # for each class
    cdef float per_step, per_cost, end_weight

    def __cinit__(self, const uint8_t[::1] costs not None, uint32_t classes, float word_weight, float end_weight):
        if classes < 1 or costs.shape[0] != <Py_ssize_t>classes * classes:
            raise ValueError("the connection table has the wrong size")
        if not (0 < word_weight < 1e3 and 0 <= end_weight < 1e3):
            raise ValueError("word_weight must be positive, and end_weight must not be negative")
        self.costs, self.classes, self.width, self.end_weight = costs, classes, 1, end_weight
        self.per_step = -<float>CONNECTION_STEP / COST_PER_NAT
        self.per_cost = -word_weight / COST_PER_NAT
        self.estimates = class_estimates(costs, classes)

    cdef float estimate(self, const Entry* entry) noexcept nogil:
        return self.per_cost * entry.cost + self.estimates[entry.left if entry.left < self.classes else 0]

    cdef float score(self, const uint32_t* state, const Entry* entry, int member) noexcept nogil:
        cdef uint32_t left = entry.left if entry.left < self.classes else 0  # Python may have made the word
        return self.per_cost * entry.cost + self.per_step * self.costs[<size_t>state[0] * self.classes + left]

    cdef void advance(self, const uint32_t* state, const Entry* entry, int member, uint32_t* after) noexcept nogil:
        after[0] = entry.right if entry.right < self.classes else 0

    cdef int finish(self, const uint32_t* state, float* score) except -1 nogil:
        score[0] = self.end_weight * self.per_step * self.costs[<size_t>state[0] * self.classes]
        return 0

    cdef int pick(self, const uint32_t* state, const uint32_t* next_state, Shortlist* words, float needed) noexcept nogil:
        cdef const uint8_t* row = &self.costs[<size_t>state[0] * self.classes]
        cdef const uint8_t* next_row = &self.costs[<size_t>next_state[0] * self.classes]
        cdef Shortlist own = words[0]  # a copy can stay in registers
        cdef float score, per_cost = self.per_cost, per_step = self.per_step
        cdef uint32_t left, last_class = self.classes - 1
        cdef int member, index, possible = 0, kept = 0
        for index in range(own.count):  # first without the table, which is too large for the cache
            member = own.members[possible] = own.members[index]
            possible += per_cost * own.entries[member].cost + own.others[member] >= needed
        for index in range(possible):
            member = own.members[index]
            left = min(<uint32_t>own.entries[member].left, last_class)
            prefetch(next_row + left)
            score = per_cost * own.entries[member].cost + per_step * row[left]
            own.picks[kept].member, own.picks[kept].score = member, score
            kept += score + own.others[member] >= needed
        words.count = possible
        return kept


@cython.final
cdef class CountKernel(Kernel):
    """Gives every word a score of 1."""

    cdef float estimate(self, const Entry* entry) noexcept nogil:
        return 1

    cdef float score(self, const uint32_t* state, const Entry* entry, int member) noexcept nogil:
        return 1
