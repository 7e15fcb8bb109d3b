// The arithmetic of the recurrent network: portable, and again for AVX2 and AVX-512, chosen at run time.
// Products are summed as integers, so all give the same results.
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>

#if defined(__x86_64__) && defined(__GNUC__)
#include <immintrin.h>
#define HAS_X86_VERSIONS
#endif
#if defined(__GNUC__)
#define IN_EACH_VERSION static inline __attribute__((always_inline))
#else
#define IN_EACH_VERSION static inline
#endif

enum {
    BLOCK_ROWS = 32,  // a matrix is stored as [block of rows, group of columns, row, column]
    GROUP_COLUMNS = 4,
    MOST_SIZE = 1024,  // of units, and of dimensions
    GATES = 3,
    // A vector's numbers become codes from 1 to 127, so that two products with a byte fit in 16 bits.
    ZERO_CODE = 64,
    LARGEST_STEP = 63,
};

struct Matrix {
    const int8_t* weights;
    const float* scales;     // of each row
    const int32_t* offsets;  // each row's product with a vector of zeros
    int rows, columns;
};

struct Layer {
    Matrix entry, recurrent, projection;
    const float* gate_biases;
};

// Write a vector's codes, and return the size of one step between codes.
IN_EACH_VERSION float encode(const float* vector, int size, uint8_t* codes) {
    int32_t largest_bits = 0;  // floats of one sign sort as their bits do, and this form is vectorised
    for (int index = 0; index < size; index++) {
        int32_t bits;
        std::memcpy(&bits, vector + index, 4);
        largest_bits = std::max(largest_bits, bits & 0x7FFFFFFF);
    }
    float largest;
    std::memcpy(&largest, &largest_bits, 4);
    const float step = std::max(largest, 1e-20f) / LARGEST_STEP, inverse = 1 / step;
    for (int index = 0; index < size; index++) codes[index] = (int32_t)(vector[index] * inverse + (ZERO_CODE + 0.5f));
    return step;
}

// Lambert's continued fraction, which is within 0.0001.
IN_EACH_VERSION float fast_tanh(float x) {
    int32_t bits;
    std::memcpy(&bits, &x, 4);
    bits = (bits & ~0x7FFFFFFF) | std::min(bits & 0x7FFFFFFF, 0x409F0000);  // within ±4.97
    std::memcpy(&x, &bits, 4);
    const float square = x * x;
    return x * (135135 + square * (17325 + square * (378 + square)))
           / (135135 + square * (62370 + square * (3150 + square * 28)));
}

IN_EACH_VERSION float fast_sigmoid(float x) { return 0.5f + 0.5f * fast_tanh(0.5f * x); }

static void multiply_portably(const Matrix& matrix, const uint8_t* codes, int32_t* products) {
    const int8_t* weights = matrix.weights;
    for (int first = 0; first < matrix.rows; first += BLOCK_ROWS) {
        int32_t sums[BLOCK_ROWS] = {};
        for (int column = 0; column < matrix.columns; column += GROUP_COLUMNS)
            for (int row = 0; row < BLOCK_ROWS; row++)
                for (int member = 0; member < GROUP_COLUMNS; member++) sums[row] += *weights++ * codes[column + member];
        std::memcpy(products + first, sums, sizeof sums);
    }
}

typedef void Multiply(const Matrix&, const uint8_t*, int32_t*);

// result = before + matrix · vector
IN_EACH_VERSION void add_product(
    Multiply* multiply, const Matrix& matrix, const float* vector, const float* __restrict before, float* __restrict result
) {
    uint8_t codes[MOST_SIZE];
    int32_t products[GATES * MOST_SIZE];
    const float step = encode(vector, matrix.columns, codes);
    multiply(matrix, codes, products);
    for (int row = 0; row < matrix.rows; row++)
        result[row] = before[row] + (products[row] - matrix.offsets[row]) * (matrix.scales[row] * step);
}

// A state is the layer's output, and then its memory. `from_word` is what the word adds to the gates.
IN_EACH_VERSION void step_with(
    Multiply* multiply, const Layer& layer, const float* from_word, const float* __restrict before, float* __restrict after
) {
    static const float zeros[MOST_SIZE] = {};
    // Python builds with -fwrapv, under which a loop that adds up its indexes as `int` is not vectorised.
    const std::ptrdiff_t units = layer.projection.columns, dimensions = layer.projection.rows;
    float gates[GATES * MOST_SIZE], shown[MOST_SIZE];
    add_product(multiply, layer.recurrent, before, from_word, gates);
    for (std::ptrdiff_t unit = 0; unit < units; unit++) {
        float memory = before[dimensions + unit];
        memory += fast_sigmoid(gates[unit]) * (fast_tanh(gates[2 * units + unit]) - memory);
        after[dimensions + unit] = memory;
        shown[unit] = fast_sigmoid(gates[units + unit]) * memory;
    }
    add_product(multiply, layer.projection, shown, zeros, after);
}

struct Arithmetic {
    void (*enter)(const Layer&, const float* word_vector, float* from_word);
    void (*step)(const Layer&, const float* from_word, const float* before, float* after);
};

static void enter_portably(const Layer& layer, const float* word_vector, float* from_word) {
    add_product(multiply_portably, layer.entry, word_vector, layer.gate_biases, from_word);
}

static void step_portably(const Layer& layer, const float* from_word, const float* before, float* after) {
    step_with(multiply_portably, layer, from_word, before, after);
}

#ifdef HAS_X86_VERSIONS
#define AVX2 __attribute__((target("avx2")))

AVX2 static void multiply_in_avx2(const Matrix& matrix, const uint8_t* codes, int32_t* products) {
    enum { VECTORS_AHEAD = 32 };
    const __m256i* weights = (const __m256i*)matrix.weights;
    const __m256i ones = _mm256_set1_epi16(1);
    for (int first = 0; first < matrix.rows; first += BLOCK_ROWS) {
        __m256i sums[BLOCK_ROWS / 8] = {};
        for (int column = 0; column < matrix.columns; column += GROUP_COLUMNS) {
            int32_t group;
            std::memcpy(&group, codes + column, GROUP_COLUMNS);
            // The processor's own prefetching stops at the end of each page.
            __builtin_prefetch(weights + VECTORS_AHEAD), __builtin_prefetch(weights + VECTORS_AHEAD + 2);
            for (__m256i& sum : sums) {
                const __m256i pairs = _mm256_maddubs_epi16(_mm256_set1_epi32(group), _mm256_loadu_si256(weights++));
                sum = _mm256_add_epi32(sum, _mm256_madd_epi16(pairs, ones));
            }
        }
        for (int part = 0; part < BLOCK_ROWS / 8; part++) _mm256_storeu_si256((__m256i*)(products + first) + part, sums[part]);
    }
}

AVX2 static void enter_in_avx2(const Layer& layer, const float* word_vector, float* from_word) {
    add_product(multiply_in_avx2, layer.entry, word_vector, layer.gate_biases, from_word);
}

AVX2 static void step_in_avx2(const Layer& layer, const float* from_word, const float* before, float* after) {
    step_with(multiply_in_avx2, layer, from_word, before, after);
}

#define AVX512 __attribute__((target("avx512f,avx512bw,avx512vl,avx512vnni")))

// One instruction multiplies and adds. It takes several cycles, so four groups of columns are summed apart.
AVX512 static void multiply_in_avx512(const Matrix& matrix, const uint8_t* codes, int32_t* products) {
    enum { GROUPS = 4, HALVES = BLOCK_ROWS / 16 };
    const __m512i* weights = (const __m512i*)matrix.weights;
    for (int first = 0; first < matrix.rows; first += BLOCK_ROWS) {
        __m512i sums[GROUPS][HALVES] = {};
        for (int column = 0; column < matrix.columns; column += GROUPS * GROUP_COLUMNS)
            for (int index = 0; index < GROUPS; index++) {
                int32_t group;
                std::memcpy(&group, codes + column + index * GROUP_COLUMNS, GROUP_COLUMNS);
                for (__m512i& sum : sums[index])
                    sum = _mm512_dpbusd_epi32(sum, _mm512_set1_epi32(group), _mm512_loadu_si512(weights++));
            }
        for (int half = 0; half < HALVES; half++) {
            for (int index = 1; index < GROUPS; index++) sums[0][half] = _mm512_add_epi32(sums[0][half], sums[index][half]);
            _mm512_storeu_si512((__m512i*)(products + first) + half, sums[0][half]);
        }
    }
}

AVX512 static void enter_in_avx512(const Layer& layer, const float* word_vector, float* from_word) {
    add_product(multiply_in_avx512, layer.entry, word_vector, layer.gate_biases, from_word);
}

AVX512 static void step_in_avx512(const Layer& layer, const float* from_word, const float* before, float* after) {
    step_with(multiply_in_avx512, layer, from_word, before, after);
}
#endif

static Arithmetic choose_arithmetic(int most_bits) {
#ifdef HAS_X86_VERSIONS
    // With AVX-512, conversion as a whole is 8% faster on an AMD EPYC, but 3 to 5% slower on an Intel Xeon.
    const bool gains_by_avx512 = __builtin_cpu_is("amd") && __builtin_cpu_supports("avx512vnni");
    if (most_bits >= 512 && gains_by_avx512) return {enter_in_avx512, step_in_avx512};
    if (most_bits >= 256 && __builtin_cpu_supports("avx2")) return {enter_in_avx2, step_in_avx2};
#endif
    return {enter_portably, step_portably};
}

// Eight running sums, since a compiler may not reorder one.
static inline float dot(const float* output, const int8_t* codes, int size) {
    float sums[8] = {};
    for (int first = 0; first < size; first += 8)
        for (int lane = 0; lane < 8; lane++) sums[lane] += output[first + lane] * codes[first + lane];
    return ((sums[0] + sums[1]) + (sums[2] + sums[3])) + ((sums[4] + sums[5]) + (sums[6] + sums[7]));
}
