# WIDE marks a C function to be compiled for AVX2 too, where the loader can choose between the two.
# Neither version fuses or reorders arithmetic, so they give the same results.
cdef extern from *:
    """
    #include <cstdint>
    #include <cstdlib>
    #if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
    #define WIDE __attribute__((target_clones("avx2", "default")))
    #else
    #define WIDE
    #endif
    """
