"""Scores how well words go together. relations.pxd says which pairs of them count.

A word has one vector for when it is judged, and one for when it is the context of another. Its score is

    bias + Σ over its context  Σ over dimensions  gate[relation] · its own vector · the other's vector

Each pair is scored, both ways, when its later word comes. So a text can be scored from the left, although
every word is judged by both of its sides.
"""

cimport cython
from libc.stdint cimport int16_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free

from imeengine.lexicon.entry cimport Entry, prefetch
from imeengine.search.kernel cimport TEXT, Kernel

cimport imeengine_plugins.kernels.simd
from imeengine_plugins.kernels.memo cimport Memo, Value, look_up, remember, small_memo_key
from imeengine_plugins.kernels.range_checks cimport check_below, check_scores
from imeengine_plugins.kernels.relations cimport *

cdef extern from *:
    """
    // A byte holds two of a vector's numbers, as codes 0 to 15 for the odd numbers -15 to 15.
    WIDE static int gated_product(const uint8_t* one, const uint8_t* other, const int16_t* gate, size_t size) {
        int total = 0;
        for (size_t index = 0; index < size; index++) {  // under Python's -fwrapv, an int would not be vectorised
            int16_t low = (int16_t)(2 * (one[index] & 15) - 15) * (int16_t)(2 * (other[index] & 15) - 15);
            int16_t high = (int16_t)(2 * (one[index] >> 4) - 15) * (int16_t)(2 * (other[index] >> 4) - 15);
            total += low * gate[index] + high * gate[size + index];
        }
        return total;
    }
    """
    int gated_product(const uint8_t* one, const uint8_t* other, const int16_t* gate, int size) noexcept nogil

cdef struct Traits:  # all but the kind are indexes into tables
    uint8_t kind
    uint8_t bias
    uint8_t own_scale
    uint8_t context_scale

MOST_DIMENSIONS = 256  # 256 × 15 × 15 × 2^15 fits in 32 bits
CONTENT_KIND, STOP_KIND, FUNCTION_KIND, PARTICLE_KINDS = CONTENT, STOP, FUNCTION, range(FIRST_PARTICLE, KINDS)
RELATION_COUNT, TOPIC_RELATION, NEXT_RELATIONS = RELATIONS, TOPIC, range(NEXT, NEXT_BUT_ONE)
WINDOW_WORDS = WINDOW


@cython.final
cdef class VectorKernel(Kernel):
    """The state is a History of word numbers. Word 0 is any that has no vectors."""

    cdef const uint32_t[::1] words
    cdef const uint8_t[::1] records
    cdef const uint8_t[::1] vectors  # [word, own or context, byte]
    cdef const int16_t[::1] gates    # [relation, the later or the earlier word is judged, dimension]
    cdef const float[::1] biases, scales
    cdef const Traits* traits
    cdef int size  # of a vector, in bytes
    cdef float topic_weight
    cdef float costs[KINDS]
    cdef Memo* memo  # of (earlier word and relation, later word) → score

    def __cinit__(self, arrays, words, float topic_weight, costs):
        """`costs` are taken off each content word, function word and unknown word."""
        cdef Py_ssize_t index, count
        self.words, self.records, self.vectors = words, arrays["traits"], arrays["vectors"]
        self.gates, self.biases, self.scales = arrays["gates"], arrays["biases"], arrays["scales"]
        self.width, self.reach, self.topic_weight = sizeof(History) // 4, TEXT, topic_weight
        if not (0 <= topic_weight < 1e3 and all([abs(cost) < 1e3 for cost in costs])):
            raise ValueError("topic_weight must not be negative, and the costs must be within ±1000")
        for index in range(KINDS):
            self.costs[index] = costs[0 if index == CONTENT else 2 if index == UNKNOWN_KIND else 1]
        count, self.size = self.records.shape[0] // sizeof(Traits), self.gates.shape[0] // (4 * RELATIONS)
        if (
            not 0 < count < 1 << 24
            or not 0 < 2 * self.size <= MOST_DIMENSIONS
            or self.vectors.shape[0] != 2 * self.size * count
            or self.biases.shape[0] != 256
            or self.scales.shape[0] != 256
        ):
            raise ValueError("its arrays disagree in size")
        self.traits = <const Traits*>&self.records[0]
        for index in range(count):
            if self.traits[index].kind >= KINDS:
                raise ValueError("a word is of an unknown kind")
        check_below(self.words, count)
        check_scores(self.biases)
        check_scores(self.scales)
        self.memo = <Memo*>calloc(1, sizeof(Memo))
        if not self.memo:
            raise MemoryError

    def __dealloc__(self):
        free(self.memo)

    cdef inline uint32_t word_of(self, const Entry* entry) noexcept nogil:
        return self.words[entry.token] if entry.token < self.words.shape[0] else 0

    cdef inline const uint8_t* vectors_of(self, uint32_t word) noexcept nogil:
        return &self.vectors[<size_t>word * 2 * self.size]

    cdef inline float judge(self, uint32_t word, uint32_t other, uint32_t gate) noexcept nogil:
        cdef int product = gated_product(
            self.vectors_of(word), self.vectors_of(other) + self.size, &self.gates[gate * 2 * self.size], self.size
        )
        return product * self.scales[self.traits[word].own_scale] * self.scales[self.traits[other].context_scale]

    cdef float score_pair(self, Pair pair, uint32_t later) noexcept nogil:
        cdef float score = 0
        if judges_later(pair.relation):
            score += self.judge(later, pair.earlier, 2 * pair.relation)
        if judges_earlier(pair.relation):
            score += self.judge(pair.earlier, later, 2 * pair.relation + 1)
        return score * self.topic_weight if pair.relation == TOPIC else score

    cdef void expect(self, const Entry* entry) noexcept nogil:
        cdef uint32_t word = self.word_of(entry)
        prefetch(&self.traits[word])
        prefetch(self.vectors_of(word))
        prefetch(self.vectors_of(word) + self.size)

    cdef float score(self, const uint32_t* state, const Entry* entry, int member) noexcept nogil:
        cdef Pair pairs[MOST_PAIRS]
        cdef uint32_t word = self.word_of(entry)
        cdef float score = self.biases[self.traits[word].bias] - self.costs[self.traits[word].kind]
        cdef Value value
        cdef uint64_t key
        cdef bint is_passed_over, is_repeat = False
        cdef int index
        for index in range(find_pairs(<const History*>state, self.traits[word].kind, pairs)):
            # A word resembles itself, so homophones in a row would all become the same one: 汽車の汽車が汽車で.
            # Only its latest earlier use speaks for it, and only if other content words stand between them.
            if pairs[index].earlier == word:
                is_passed_over, is_repeat = is_repeat or NEXT <= pairs[index].relation < DISTANT, True
                if is_passed_over:
                    continue
            key = small_memo_key(pairs[index].earlier * RELATIONS + pairs[index].relation, word)
            if not look_up(self.memo, key, &value):
                value.score = self.score_pair(pairs[index], word)
                remember(self.memo, key, value)
            score += value.score
        return score

    cdef void advance(self, const uint32_t* state, const Entry* entry, int member, uint32_t* after) noexcept nogil:
        cdef uint32_t word = self.word_of(entry)
        (<History*>after)[0] = (<const History*>state)[0]
        append(<History*>after, word, self.traits[word].kind)
