"""Runs the recurrent network, whose weights and word vectors are a byte a number."""

cimport cython
from libc.math cimport fabsf, lrintf, sqrtf
from libc.stdint cimport int8_t, int32_t, uint32_t
from libcpp.algorithm cimport find, lower_bound
from libcpp.vector cimport vector

from imeengine.lexicon.entry cimport START_TOKEN, UNKNOWN_TOKEN, Entry
from imeengine.lexicon.word cimport Word
from imeengine.search.lattice_kernel cimport NEEDS_THE_WORD, LatticeKernel, Prefix

from imeengine_plugins.kernels.range_checks cimport check_below, check_scores

from imeengine_plugins import word_parts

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
    LARGEST_CODE = 127

cdef uint32_t CLASS_PART, KANJI_PART, LAST_PART
CLASS_PART, KANJI_PART, LAST_PART = range(len(word_parts.RARE_WORD_KINDS))
cdef size_t KIND_SHIFT = word_parts.KIND_SHIFT, MOST_KANJI = word_parts.MOST_KANJI
cdef float LAST_SHARE = word_parts.LAST_SHARE

SIZE_STEP, LARGEST_SIZE, COLUMNS_A_GROUP = BLOCK_ROWS, MOST_SIZE, GROUP_COLUMNS


@cython.final
cdef class Network:
    """Read-only, and shared by all searches. Its vectors are those of the listed words, and then of the parts."""

    cdef list arrays  # which the matrices point into
    cdef const uint32_t[::1] words, part_keys
    cdef const int8_t[::1] vectors
    cdef const Traits* traits
    cdef Layer layer
    cdef vector[int32_t] offsets[3]
    cdef Arithmetic arithmetic
    cdef int units, dimensions, listed_count, common_count
    cdef vector[float] from_common, first_state

    def __cinit__(self, arrays, words, int units, int dimensions, int most_bits):
        cdef const float[::1] traits = arrays["traits"], gate_biases = arrays["gate_biases"]
        cdef Py_ssize_t count = traits.shape[0] * 4 // sizeof(Traits)
        cdef vector[float] empty
        cdef int word
        self.arrays, self.words, self.vectors = list(arrays.values()), words, arrays["vectors"]
        self.units, self.dimensions, self.part_keys = units, dimensions, arrays["part_keys"]
        self.listed_count = count - self.part_keys.shape[0]
        if not all([0 < size <= MOST_SIZE and size % BLOCK_ROWS == 0 for size in (units, dimensions)]):
            raise ValueError("its layer has a size that cannot be run")
        if (
            self.listed_count <= START_TOKEN
            or self.vectors.shape[0] != count * dimensions
            or gate_biases.shape[0] != GATES * units
        ):
            raise ValueError("its arrays disagree in size")
        check_below(self.words, self.listed_count)
        check_scores(traits)
        check_scores(gate_biases)
        self.traits, self.layer.gate_biases = <const Traits*>&traits[0], &gate_biases[0]
        self.layer.entry = matrix(arrays, "entry", GATES * units, dimensions, self.offsets[0])
        self.layer.recurrent = matrix(arrays, "recurrent", GATES * units, dimensions, self.offsets[1])
        self.layer.projection = matrix(arrays, "projection", dimensions, units, self.offsets[2])
        self.arithmetic = choose_arithmetic(most_bits)

        self.common_count = min(self.listed_count, COMMONEST)
        self.from_common.resize(self.common_count * GATES * units)
        for word in range(self.common_count):
            self.enter(self.vector_of(word), self.traits[word].scale, &self.from_common[word * GATES * units])
        empty.resize(dimensions + units)
        self.first_state.resize(dimensions + units)
        self.arithmetic.step(
            self.layer, &self.from_common[START_TOKEN * GATES * units], empty.data(), self.first_state.data()
        )

    cdef inline const int8_t* vector_of(self, int word) noexcept nogil:
        return &self.vectors[<size_t>word * self.dimensions]

    cdef void enter(self, const int8_t* codes, float scale, float* from_word) noexcept nogil:
        cdef float numbers[MOST_SIZE]
        cdef int index
        for index in range(self.dimensions):
            numbers[index] = scale * codes[index]
        self.arithmetic.enter(self.layer, numbers, from_word)

    cdef void add_part(self, uint32_t kind, uint32_t which, float share, float* total, Traits* traits) noexcept:
        cdef const uint32_t* keys = &self.part_keys[0]
        cdef uint32_t key = kind << KIND_SHIFT | which
        cdef int index, place = lower_bound(keys, keys + self.part_keys.shape[0], key) - keys
        cdef int row = self.listed_count + place, size = self.dimensions
        cdef const int8_t* codes = self.vector_of(row)
        if place < self.part_keys.shape[0] and keys[place] == key:
            traits.bias += share * self.traits[row].bias
            share *= self.traits[row].scale
            for index in range(size):
                total[index] += share * codes[index]

    cdef Traits compose(self, Word word, int8_t* codes) except *:
        """Write the vector of a word that is not listed: the sum of those of its `rare_word_parts`."""
        cdef vector[float] total = vector[float](self.dimensions)
        cdef Traits traits = Traits(1e-9, 0, self.traits[UNKNOWN_TOKEN].log_unigram)
        cdef vector[uint32_t] kanji
        cdef Py_UCS4 letter
        cdef int index
        for letter in <str>word.surface:
            if "一" <= letter <= "鿿" and kanji.size() < MOST_KANJI:
                kanji.push_back(letter)
        self.add_part(CLASS_PART, word.entry.left, 1, total.data(), &traits)
        for index in range(kanji.size()):
            if find(kanji.begin(), kanji.end(), kanji[index]) - kanji.begin() == index:
                self.add_part(KANJI_PART, kanji[index], 1 / sqrtf(kanji.size()), total.data(), &traits)
        if kanji.size() > 1:
            self.add_part(LAST_PART, kanji.back(), LAST_SHARE, total.data(), &traits)
        for index in range(self.dimensions):
            traits.scale = max(traits.scale, fabsf(total[index]) / LARGEST_CODE)
        for index in range(self.dimensions):
            codes[index] = lrintf(total[index] / traits.scale)
        traits.bias += traits.log_unigram
        return traits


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
    """`options` are the plugin's. A word that the network does not list gets a number after those that it does."""

    cdef Network network
    cdef object options
    cdef float unigram_weight, word_cost, rare_cost, first_word_share
    cdef vector[float] states
    cdef vector[size_t] places  # for each prefix that has a state: where it begins in `states`
    cdef int last_word  # after a doubt, one word follows several prefixes in a row
    cdef float from_last_word[GATES * MOST_SIZE]
    cdef dict rare_numbers  # by surface and class
    cdef vector[int8_t] rare_vectors
    cdef vector[Traits] rare_traits

    def __init__(self, Network network not None, options):
        self.network, self.options = network, options
        self.history, self.margin_share = options.history, options.margin_share
        self.unigram_weight, self.first_word_share = options.unigram_weight, options.first_word_share
        self.word_cost, self.rare_cost = options.word_cost, options.rare_cost
        self.spelling_share = 1 - self.unigram_weight
        self.forget()

    cpdef LatticeKernel fork(self):
        return RecurrentKernel(self.network, self.options)

    cdef int forget(self) except -1:
        self.states.clear()
        self.last_word, self.rare_numbers = -1, {}
        self.rare_traits.clear()
        return LatticeKernel.forget(self)

    cdef inline const int8_t* vector_of(self, int word) noexcept nogil:
        cdef Py_ssize_t rare = word - self.network.listed_count
        return self.network.vector_of(word) if rare < 0 else &self.rare_vectors[rare * self.network.dimensions]

    cdef inline const Traits* traits_of(self, int word) noexcept nogil:
        cdef Py_ssize_t rare = word - self.network.listed_count
        return &self.network.traits[word] if rare < 0 else &self.rare_traits[rare]

    cdef int number_entry(self, const Entry* entry) noexcept nogil:
        cdef int word = self.network.words[entry.token] if entry.token < self.network.words.shape[0] else UNKNOWN_TOKEN
        return NEEDS_THE_WORD if word == UNKNOWN_TOKEN else word

    cdef int number_word(self, Word word) except -1:
        cdef int listed = self.number_entry(&word.entry)
        cdef size_t rare = self.rare_traits.size(), size = self.network.dimensions
        if listed != NEEDS_THE_WORD:
            return listed
        key = word.surface, word.entry.left
        if key not in self.rare_numbers:
            self.rare_vectors.resize((rare + 1) * size)
            self.rare_traits.push_back(self.network.compose(word, &self.rare_vectors[rare * size]))
            self.rare_numbers[key] = self.network.listed_count + rare
        return self.rare_numbers[key]

    cdef void step(self, const float* before, int word, float* after) noexcept nogil:
        cdef const float* from_word = self.from_last_word
        if word < self.network.common_count:
            from_word = &self.network.from_common[word * GATES * self.network.units]
        elif word != self.last_word:
            self.network.enter(self.vector_of(word), self.traits_of(word).scale, self.from_last_word)
            self.last_word = word
        self.network.arithmetic.step(self.network.layer, from_word, before, after)

    cdef int compute_states(self, vector[int]& prefixes) except -1 nogil:
        cdef const Prefix* prefix
        cdef int number
        self.places.resize(self.prefixes.size())
        for number in prefixes:
            prefix, self.places[number] = &self.prefixes[number], self.states.size()
            self.states.insert(self.states.end(), self.network.first_state.begin(), self.network.first_state.end())
            if number:
                self.step(&self.states[self.places[prefix.parent]], prefix.word, &self.states[self.places[number]])
        return 0

    cdef int compute_scores(self, vector[int]& prefixes) except -1 nogil:
        cdef Prefix* prefix
        cdef const Traits* traits
        cdef int number
        for number in prefixes:
            prefix = &self.prefixes[number]
            traits = self.traits_of(prefix.word)
            prefix.score = traits.bias + traits.scale * dot(
                &self.states[self.places[prefix.parent]], self.vector_of(prefix.word), self.network.dimensions
            )
            prefix.score -= self.unigram_weight * traits.log_unigram
            if prefix.length == 1:
                prefix.score = self.first_word_share * traits.log_unigram
            prefix.score -= self.word_cost + (self.rare_cost if prefix.word >= self.network.listed_count else 0)
        return 0
