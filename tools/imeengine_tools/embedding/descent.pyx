"""The inner loop of training word vectors: Adagrad, a sentence at a time.

Each content word must be told from two kinds of rival by its context. Against noise the loss is logistic,
which teaches what words mean. Against its homophones it is a softmax, which is the converter's own task.
Both add the rivals' known frequencies to their scores, so what is learnt is how much likelier the context
makes a word: ln p(word | context) - ln p(word).
"""

cimport cython
from libc.math cimport expf, fabsf, logf, sqrtf
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset
from libcpp.vector cimport vector

from imeengine.lexicon.entry cimport prefetch

cimport imeengine_plugins.kernels.simd
from imeengine_plugins.kernels.relations cimport *

cdef extern from *:
    """
    // Sizes are multiples of LANES. The lanes keep the order of a sum fixed, and let it be vectorised.
    enum { LANES = 16 };
    WIDE static float dot(const float* one, const float* other, int size) {
    #if defined(__GNUC__)  // clang too
        typedef float Half __attribute__((vector_size(2 * LANES), aligned(4), may_alias));
        Half low = {0}, high = {0};
        for (int at = 0; at < size; at += LANES) {
            low += *(const Half*)(one + at) * *(const Half*)(other + at);
            high += *(const Half*)(one + at + LANES / 2) * *(const Half*)(other + at + LANES / 2);
        }
        low += high;
    #else
        float low[LANES] = {0};
        for (int at = 0; at < size; at++) low[at % LANES] += one[at] * other[at];
        for (int lane = 0; lane < LANES / 2; lane++) low[lane] += low[lane + LANES / 2];
    #endif
        return ((low[0] + low[4]) + (low[1] + low[5])) + ((low[2] + low[6]) + (low[3] + low[7]));
    }
    WIDE static void add_scaled(float* __restrict to, float scale, const float* from, int size) {
        for (int at = 0; at < (size & -LANES); at++) to[at] += scale * from[at];
    }
    WIDE static void add_product(float* __restrict to, float scale, const float* one, const float* other, int size) {
        for (int at = 0; at < (size & -LANES); at++) to[at] += scale * one[at] * other[at];
    }
    """
    enum: LANES
    float dot(const float* one, const float* other, int size) noexcept nogil
    void add_scaled(float* to, float scale, const float* source, int size) noexcept nogil
    void add_product(float* to, float scale, const float* one, const float* other, int size) noexcept nogil

cdef enum:
    NOISE = 16        # words, shared by all the targets of a sentence
    MOST_RIVALS = 7   # homophones of one target
    SURE_RIVALS = 3   # the commonest homophones are always tried, and the rest are sampled

cdef float NOISE_WEIGHT = 0.7  # of that loss, beside the homophones'
cdef float NEGLIGIBLE = 0.003  # a slope this small is not worth a step
cdef float RARE_RIVAL = 3      # nats; homophones that much rarer than the target are sampled too

DIMENSION_STEP, NOISE_WORDS = LANES, NOISE

cdef struct Link:  # a word of a target's context
    int position
    int gate


@cython.final
cdef class Table:
    """Vectors that are sums of parts, so that a rare word shares what its kanji and class have learnt."""

    cdef float[:, ::1] rows
    cdef float[::1] squares  # each row's summed squared gradient
    cdef const int32_t[::1] starts, parts
    cdef const float[::1] shares
    cdef int size

    def __cinit__(self, rows, squares, parts):
        self.rows, self.squares, self.size = rows, squares, rows.shape[1]
        self.starts, self.parts, self.shares = parts.indptr, parts.indices, parts.data

    cdef void expect(self, int word) noexcept nogil:
        cdef int part, line
        for part in range(self.starts[word], self.starts[word + 1]):
            for line in range(0, self.size, 16):
                prefetch(&self.rows[self.parts[part], line])

    cdef void read(self, int word, float* out) noexcept nogil:
        cdef int part
        memset(out, 0, 4 * self.size)
        for part in range(self.starts[word], self.starts[word + 1]):
            add_scaled(out, self.shares[part], &self.rows[self.parts[part], 0], self.size)

    cdef void step(self, int word, float slope, const float* direction, float rate) noexcept nogil:
        cdef float share, square = dot(direction, direction, self.size) / self.size
        cdef int part, row
        for part in range(self.starts[word], self.starts[word + 1] if square else 0):
            row, share = self.parts[part], slope * self.shares[part]
            self.squares[row] += share * share * square
            add_scaled(&self.rows[row, 0], rate * share / sqrtf(self.squares[row]), direction, self.size)


@cython.final
cdef class Descent:
    """Changes `parameters` in place. `task` is a Task, whose arrays it trusts."""

    cdef Table own, context
    cdef float[:, ::1] gates  # two for each relation, and last the context that every word has
    cdef const uint8_t[::1] kinds
    cdef const float[::1] chances, noise_offsets, reading_shares, rival_priors
    cdef const int32_t[::1] noise, first_reading, readings, first_rival, rivals
    cdef int size
    cdef float rate, gate_rate, dropout
    cdef uint64_t seed

    # The sentence being learnt. Slopes point the way that lowers the loss.
    cdef vector[float] vectors, slopes, noise_vectors, noise_slopes, rival_vectors, summary, summary_slope
    cdef int32_t noise_words[NOISE]
    cdef vector[Link] links  # 2 × MOST_PAIRS places for each position
    cdef vector[int] link_counts

    def __cinit__(self, task, parameters, float rate, float gate_rate, float dropout, uint64_t seed):
        self.own = Table(parameters.own, parameters.own_squares, task.parts)
        self.context = Table(parameters.context, parameters.context_squares, task.parts)
        self.gates, self.size = parameters.gates, parameters.gates.shape[1]
        self.kinds, self.chances = task.kinds, task.chances
        self.noise, self.noise_offsets = task.noise, task.noise_offsets
        self.first_reading, self.readings, self.reading_shares = task.homophones[:3]
        self.first_rival, self.rivals, self.rival_priors = task.homophones[3:]
        self.rate, self.gate_rate, self.dropout, self.seed = rate, gate_rate, dropout, seed
        self.noise_vectors.resize(NOISE * self.size)
        self.rival_vectors.resize((MOST_RIVALS + 1) * self.size)
        self.summary.resize(self.size)

    def learn(self, const int32_t[::1] words not None, const int64_t[:, ::1] stretches not None):
        """Each stretch of `words` is (where its context starts, where its targets start, its end)."""
        cdef Py_ssize_t index, start
        with nogil:
            for index in range(stretches.shape[0]):
                start = stretches[index, 0]
                self.learn_stretch(&words[start], stretches[index, 1] - start, stretches[index, 2] - start)

    cdef inline float draw(self) noexcept nogil:
        """From 0 up to 1."""
        self.seed = self.seed * 6364136223846793005ULL + 1442695040888963407ULL
        return <float>(self.seed >> 40) / (1 << 24)

    cdef int learn_stretch(self, const int32_t* words, int first, int count) except -1 nogil:
        cdef int index, size = self.size
        for index in range(NOISE):
            self.noise_words[index] = self.noise[<Py_ssize_t>(<double>self.draw() * self.noise.shape[0])]
            self.own.expect(self.noise_words[index])
        for index in range(count):
            self.context.expect(words[index])
        self.link(words, first, count)
        self.vectors.resize(count * size)
        self.slopes.assign(count * size, 0)
        self.noise_slopes.assign(NOISE * size, 0)
        for index in range(NOISE):
            self.own.read(self.noise_words[index], &self.noise_vectors[index * size])
        for index in range(count):
            self.context.read(words[index], &self.vectors[index * size])
        for index in range(first, count):
            if self.draw() < self.chances[words[index]]:
                self.learn_target(words[index], &self.links[index * 2 * MOST_PAIRS], self.link_counts[index])
        for index in range(count):
            self.context.step(words[index], 1, &self.slopes[index * size], self.rate)
        for index in range(NOISE):
            self.own.step(self.noise_words[index], 1, &self.noise_slopes[index * size], self.rate)
        return 0

    cdef int link(self, const int32_t* words, int first, int count) except -1 nogil:
        """Find each word's context. A sentence ends before `first`."""
        cdef History history
        cdef Pair pairs[MOST_PAIRS]
        cdef int later, index, earlier
        memset(&history, 0, sizeof(History))
        self.links.resize(count * 2 * MOST_PAIRS)
        self.link_counts.assign(count, 0)
        for later in range(count):
            if later == first:
                append(&history, 0, STOP)
            for index in range(find_pairs(&history, self.kinds[words[later]], pairs)):
                earlier = pairs[index].earlier - 1
                if judges_later(pairs[index].relation):
                    self.add_link(later, earlier, 2 * pairs[index].relation)
                if judges_earlier(pairs[index].relation):
                    self.add_link(earlier, later, 2 * pairs[index].relation + 1)
            append(&history, later + 1, self.kinds[words[later]])
        return 0

    cdef inline void add_link(self, int target, int position, int gate) noexcept nogil:
        if self.draw() >= self.dropout:
            self.links[target * 2 * MOST_PAIRS + self.link_counts[target]] = Link(position, gate)
            self.link_counts[target] += 1

    cdef int choose_rivals(self, int word, int32_t* words, float* priors) noexcept nogil:
        """List the word and then homophones, with priors that make up for the sampling. Return how many."""
        cdef int index, first, last, count = 1, reading = self.first_reading[word]
        cdef float chance, drawn = self.draw()
        words[0], priors[0] = word, 0
        if reading == self.first_reading[word + 1]:
            return 1
        while reading + 1 < self.first_reading[word + 1] and drawn > self.reading_shares[reading]:
            drawn -= self.reading_shares[reading]
            reading += 1
        first, last = self.first_rival[self.readings[reading]], self.first_rival[self.readings[reading] + 1]
        for index in range(first, last):
            if self.rivals[index] == word:
                priors[0] = self.rival_priors[index]
        for index in range(first, last):
            if count > MOST_RIVALS:
                break
            chance = expf(0.5 * min(0, self.rival_priors[index] - priors[0] + RARE_RIVAL))
            chance *= min(1, <float>SURE_RIVALS / (index - first + 1))
            if self.rivals[index] != word and self.draw() < chance:
                words[count], priors[count] = self.rivals[index], self.rival_priors[index] - logf(chance)
                self.own.expect(words[count])
                count += 1
        return count

    cdef int learn_target(self, int word, const Link* links, int link_count) except -1 nogil:
        cdef int32_t words[MOST_RIVALS + 1]
        cdef float odds[MOST_RIVALS + 1]
        cdef int index, count, size = self.size
        cdef float score, slope, fit = 0, total = 0
        cdef float* summary = self.summary.data()
        cdef float* gate
        self.own.expect(word)
        count = self.choose_rivals(word, words, odds)
        memcpy(summary, &self.gates[2 * RELATIONS, 0], 4 * size)
        for index in range(link_count):
            add_product(summary, 1, &self.gates[links[index].gate, 0], &self.vectors[links[index].position * size], size)
        self.summary_slope.assign(size, 0)
        cdef float* summary_slope = self.summary_slope.data()
        for index in range(NOISE):
            score = dot(&self.noise_vectors[index * size], summary, size)
            slope = -NOISE_WEIGHT / (1 + expf(-score - self.noise_offsets[self.noise_words[index]]))
            if fabsf(slope) > NEGLIGIBLE:
                add_scaled(summary_slope, slope, &self.noise_vectors[index * size], size)
                add_scaled(&self.noise_slopes[index * size], slope, summary, size)
        for index in range(count):
            self.own.read(words[index], &self.rival_vectors[index * size])
            score = dot(&self.rival_vectors[index * size], summary, size)
            if index == 0:
                fit = NOISE_WEIGHT / (1 + expf(score + self.noise_offsets[word]))
            odds[index] = expf(max(-80, min(score + odds[index], 80)))
            total += odds[index]
        for index in range(count):
            slope = (1 + fit if index == 0 else 0) - odds[index] / total
            if fabsf(slope) > NEGLIGIBLE:
                add_scaled(summary_slope, slope, &self.rival_vectors[index * size], size)
                self.own.step(words[index], slope, summary, self.rate)
        add_scaled(&self.gates[2 * RELATIONS, 0], 0.1 * self.gate_rate, summary_slope, size)
        for index in range(link_count):
            gate = &self.gates[links[index].gate, 0]
            add_product(&self.slopes[links[index].position * size], 1, gate, summary_slope, size)
            add_product(gate, self.gate_rate, &self.vectors[links[index].position * size], summary_slope, size)
        return 0
