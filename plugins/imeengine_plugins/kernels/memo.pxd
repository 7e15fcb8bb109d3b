# Remembers recent look-ups. The frequent words have the longest searches, and are asked for again and again.
#
# All threads share a table with no lock: a slot is one atomic word that holds a value and, with its place
# in the table, the whole key. So an answer is exact or absent, and never depends on what ran before.
from libc.stdint cimport uint32_t, uint64_t

from imeengine.lexicon.entry cimport prefetch

cdef extern from *:
    """
    #include <atomic>
    struct imeengine_memo { std::atomic<uint64_t> slots[1 << 16]; };
    #define imeengine_memo_load(memo, at) ((memo)->slots[at].load(std::memory_order_relaxed))
    #define imeengine_memo_store(memo, at, value) ((memo)->slots[at].store(value, std::memory_order_relaxed))
    """
    cdef struct Memo "imeengine_memo":  # zeroed memory is an empty one
        pass
    uint64_t load "imeengine_memo_load"(Memo* memo, uint64_t at) noexcept nogil
    void store "imeengine_memo_store"(Memo* memo, uint64_t at, uint64_t value) noexcept nogil

cdef union Value:
    uint32_t number
    float score

cdef inline uint64_t memo_key(uint32_t first, uint32_t second) noexcept nogil:
    """Scramble a 26-bit and a 21-bit number, one to one: 16 bits of place, and 31 of tag. Larger ones get 0."""
    if first >> 26 or second >> 21:
        return 0
    return ((<uint64_t>first << 21 | second) * 0x9E3779B97F4BULL) & 0x7FFFFFFFFFFFULL

cdef inline uint64_t small_memo_key(uint32_t first, uint32_t second) noexcept nogil:
    """The same for 24 and 19 bits. It uses a sixteenth of the table, which then stays in the processor's cache."""
    if first >> 24 or second >> 19:
        return 0
    return ((<uint64_t>first << 19 | second) * 0x4F1BBCDCBFBULL) & 0x7FFFFFFFFFFULL

cdef inline uint64_t memo_tag(uint64_t key) noexcept nogil:
    return (key & 0x7FFFFFFFULL) | 0x80000000ULL

cdef inline void expect_key(Memo* memo, uint64_t key) noexcept nogil:
    prefetch(<uint64_t*>memo + (key >> 31))

cdef inline bint look_up(Memo* memo, uint64_t key, Value* value) noexcept nogil:
    cdef uint64_t slot = load(memo, key >> 31)
    value.number = <uint32_t>slot
    return slot >> 32 == memo_tag(key)

cdef inline void remember(Memo* memo, uint64_t key, Value value) noexcept nogil:
    if key:
        store(memo, key >> 31, memo_tag(key) << 32 | value.number)
