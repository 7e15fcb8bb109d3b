"""Runs the recurrent network, whose weights and word vectors are a byte a number."""

cimport cython
from libc.stdint cimport int8_t, int32_t, uint32_t
from libcpp.vector cimport vector

from imeengine.lexicon.entry cimport START_TOKEN, UNKNOWN_TOKEN, Entry, prefetch
from imeengine.search.lattice_kernel cimport LatticeKernel, Prefix

from imeengine_plugins.kernels.range_checks cimport check_below, check_scores

cdef extern from "recurrent_step.h" nogil:
    enum:
        BLOCK_ROWS, GROUP_COLUMNS, MOST_SIZE, GATES, ZERO_CODE

    cdef struct Matrix:
        const int8_t* weights
        const float* scales
        const int32_t* offsets
        int rows, columns

    cdef struct Layer:
        Matrix entry, recurrent, projection
        const float* gate_biases

    cdef struct Arithmetic:
        void (*enter)(const Layer&, const float*, float*) noexcept nogil
        void (*step)(const Layer&, const float*, const float*, float*) noexcept nogil

    Arithmetic choose_arithmetic(int most_bits)
    float dot(const float* output, const int8_t* codes, int size)

cdef struct Traits:  # of a word
    float scale  # of its vector
    float bias
    float log_unigram

cdef enum:
    COMMONEST = 128  # words, over half of any text, whose way into the gates is worked out once

SIZE_STEP, LARGEST_SIZE, COLUMNS_A_GROUP = BLOCK_ROWS, MOST_SIZE, GROUP_COLUMNS


@cython.final
cdef class Network:
    """Read-only, and shared by all searches. Word 0 is any that it does not know."""

    cdef list arrays  # which the matrices point into
    cdef const uint32_t[::1] words
    cdef const int8_t[::1] vectors
    cdef const Traits* traits
    cdef Layer layer
    cdef vector[int32_t] offsets[3]
    cdef Arithmetic arithmetic
    cdef int units, dimensions, common_count
    cdef vector[float] from_common, first_state

    def __cinit__(self, arrays, words, int units, int dimensions, int most_bits):
        cdef const float[::1] traits = arrays["traits"], gate_biases = arrays["gate_biases"]
        cdef Py_ssize_t count = traits.shape[0] * 4 // sizeof(Traits)
        cdef vector[float] empty
        cdef int word
        self.arrays, self.words, self.vectors = list(arrays.values()), words, arrays["vectors"]
        self.units, self.dimensions = units, dimensions
        if not all([0 < size <= MOST_SIZE and size % BLOCK_ROWS == 0 for size in (units, dimensions)]):
            raise ValueError("its layer has a size that cannot be run")
        if count <= START_TOKEN or self.vectors.shape[0] != count * dimensions or gate_biases.shape[0] != GATES * units:
            raise ValueError("its arrays disagree in size")
        check_below(self.words, count)
        check_scores(traits)
        check_scores(gate_biases)
        self.traits, self.layer.gate_biases = <const Traits*>&traits[0], &gate_biases[0]
        self.layer.entry = matrix(arrays, "entry", GATES * units, dimensions, self.offsets[0])
        self.layer.recurrent = matrix(arrays, "recurrent", GATES * units, dimensions, self.offsets[1])
        self.layer.projection = matrix(arrays, "projection", dimensions, units, self.offsets[2])
        self.arithmetic = choose_arithmetic(most_bits)

        self.common_count = min(count, COMMONEST)
        self.from_common.resize(self.common_count * GATES * units)
        for word in range(self.common_count):
            self.enter(word, &self.from_common[word * GATES * units])
        empty.resize(dimensions + units)
        self.first_state.resize(dimensions + units)
        self.step(empty.data(), START_TOKEN, self.first_state.data())

    cdef inline const int8_t* vector_of(self, int word) noexcept nogil:
        return &self.vectors[<size_t>word * self.dimensions]

    cdef void enter(self, int word, float* from_word) noexcept nogil:
        cdef float numbers[MOST_SIZE]
        cdef const int8_t* codes = self.vector_of(word)
        cdef float scale = self.traits[word].scale
        cdef int index
        for index in range(self.dimensions):
            numbers[index] = scale * codes[index]
        self.arithmetic.enter(self.layer, numbers, from_word)

    cdef void step(self, const float* before, int word, float* after) noexcept nogil:
        cdef float from_word[GATES * MOST_SIZE]
        if word < self.common_count:
            self.arithmetic.step(self.layer, &self.from_common[word * GATES * self.units], before, after)
        else:
            self.enter(word, from_word)
            self.arithmetic.step(self.layer, from_word, before, after)


cdef Matrix matrix(arrays, str name, int rows, int columns, vector[int32_t]& offsets) except *:
    cdef const int8_t[::1] weights = arrays[name]
    cdef const float[::1] scales = arrays[name + "_scales"]
    cdef int index
    if weights.shape[0] != rows * columns or scales.shape[0] != rows:
        raise ValueError("its arrays disagree in size")
    check_scores(scales)
    offsets.assign(rows, 0)
    for index in range(rows * columns):
        offsets[index // (BLOCK_ROWS * columns) * BLOCK_ROWS + index // GROUP_COLUMNS % BLOCK_ROWS] += ZERO_CODE * weights[index]
    return Matrix(&weights[0], &scales[0], offsets.data(), rows, columns)


@cython.final
cdef class RecurrentKernel(LatticeKernel):
    """A word scores ln p(word | prefix) − unigram_weight × ln p(word) − word_cost, less unknown_cost if unknown."""

    cdef Network network
    cdef float unigram_weight, word_cost, unknown_cost
    cdef vector[float] states
    cdef vector[size_t] places  # for each prefix that has a state: where it begins in `states`

    def __init__(
        self, Network network not None, int history, double margin_share, unigram_weight, word_cost, unknown_cost
    ):
        self.network, self.history, self.margin_share = network, history, margin_share
        self.unigram_weight, self.word_cost, self.unknown_cost = unigram_weight, word_cost, unknown_cost
        self.spelling_share = 1 - self.unigram_weight
        self.forget()

    cpdef LatticeKernel fork(self):
        return RecurrentKernel(
            self.network, self.history, self.margin_share, self.unigram_weight, self.word_cost, self.unknown_cost
        )

    cdef int forget(self) except -1:
        self.states.clear()
        return LatticeKernel.forget(self)

    cdef int number_entry(self, const Entry* entry) noexcept nogil:
        cdef int word = self.network.words[entry.token] if entry.token < self.network.words.shape[0] else UNKNOWN_TOKEN
        prefetch(&self.network.traits[word])
        prefetch(self.network.vector_of(word))
        prefetch(self.network.vector_of(word) + self.network.dimensions - 1)
        return word

    cdef int compute_states(self, vector[int]& prefixes) except -1 nogil:
        cdef const Prefix* prefix
        cdef int number
        self.places.resize(self.prefixes.size())
        for number in prefixes:
            prefix, self.places[number] = &self.prefixes[number], self.states.size()
            self.states.insert(self.states.end(), self.network.first_state.begin(), self.network.first_state.end())
            if number:
                self.network.step(&self.states[self.places[prefix.parent]], prefix.word, &self.states[self.places[number]])
        return 0

    cdef int compute_scores(self, vector[int]& prefixes) except -1 nogil:
        cdef Prefix* prefix
        cdef const Traits* traits
        cdef int number
        for number in prefixes:
            prefix = &self.prefixes[number]
            traits = &self.network.traits[prefix.word]
            prefix.score = traits.bias + traits.scale * dot(
                &self.states[self.places[prefix.parent]], self.network.vector_of(prefix.word), self.network.dimensions
            )
            prefix.score -= self.unigram_weight * traits.log_unigram + self.word_cost
            prefix.score -= self.unknown_cost if prefix.word == UNKNOWN_TOKEN else 0
        return 0
