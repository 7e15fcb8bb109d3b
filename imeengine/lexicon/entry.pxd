# What the compiled stages share about a word.
from libc.stdint cimport uint16_t, uint32_t

cdef extern from *:
    """
    #if defined(__GNUC__)
    #define imeengine_prefetch(address) __builtin_prefetch(address)
    #else
    #define imeengine_prefetch(address) ((void)0)
    #endif
    """
    void prefetch "imeengine_prefetch"(const void* address) noexcept nogil

cdef packed struct Entry:
    uint32_t token  # the surface's number, or one of the pooled tokens below
    uint16_t left   # the class that it shows to the word before it
    uint16_t right  # the class that it shows to the word after it
    uint16_t cost   # -COST_PER_NAT * ln p(word | class)

cdef enum:
    # Pooled tokens, in the order of POOLED_TOKENS in grammar.py.
    UNKNOWN_TOKEN = 0
    START_TOKEN = 1
    END_TOKEN = 2
    KATAKANA_TOKEN = 3
    KANA_TOKEN = 4
    LATIN_TOKEN = 5
    SPACE_TOKEN = 6
    SYMBOL_TOKEN = 7
    DIGITS_TOKEN = 8  # one digit; the next three are two, three, and four or more
    FIRST_SURFACE_TOKEN = 12

    COST_PER_NAT = 500
    # A guessed word costs this (4 nats, for being new at all) plus the cost of its spelling.
    GUESS_COST = 2000

cdef inline float spelling_score(const Entry* entry) noexcept nogil:
    """The log probability of a guess's letters or a spelt number's digits. Every generative scorer charges it."""
    if entry.token == KATAKANA_TOKEN or entry.token == KANA_TOKEN or DIGITS_TOKEN <= entry.token < FIRST_SURFACE_TOKEN:
        return min(0.0, (GUESS_COST - <float>entry.cost) / COST_PER_NAT)
    return 0
