# Searches sorted runs of keys, as the context tree and the linear model both store them.
from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from imeengine.lexicon.entry cimport prefetch
from imeengine.search.kernel cimport MOST_STEPS

cdef enum:
    KEYS_A_LINE = 16  # of the cache

cdef struct Probe:  # a search for the key whose upper bits are `symbol`
    uint32_t low    # in: the start of the run. out: the key's index
    uint32_t count  # in: the run's length. out: 1 if it was found, else 0
    uint32_t symbol

cdef inline void bisect(const uint32_t* keys, int bits, Probe* probes, int count) noexcept nogil:
    """Move each `low` to the last key that is not above the symbol. The first key of a run is never read.

    The searches run in step with each other, so that their cache misses overlap.
    """
    cdef Probe* going[MOST_STEPS + 1]
    cdef Probe* probe
    cdef uint32_t half
    cdef int index, still, left = 0
    for index in range(count):
        probe = going[left] = &probes[index]
        prefetch(keys + probe.low + (probe.count >> 1))
        left += probe.count > 1
    while left:
        still = 0
        for index in range(left):
            probe = going[still] = going[index]
            half = probe.count >> 1
            probe.low += half * (keys[probe.low + half] >> bits <= probe.symbol)
            probe.count -= half
            prefetch(keys + probe.low + (probe.count >> 1))
            still += probe.count > 1
        left = still

cdef inline void find_keys(const uint32_t* keys, int bits, Probe* probes, int count) noexcept nogil:
    cdef int index
    for index in range(count):
        # Symbols are distinct and the frequent ones small, so the search need not look far for those.
        probes[index].count = min(probes[index].count, probes[index].symbol + 1)
    bisect(keys, bits, probes, count)
    for index in range(count):
        probes[index].count = probes[index].count and keys[probes[index].low] >> bits == probes[index].symbol

cdef inline int list_line_heads(const uint32_t[::1] keys, vector[uint32_t]& heads) except -1:
    """List the first key of each cache line. The list is small enough to stay in the cache, as the keys are not."""
    cdef size_t line
    heads.resize((keys.shape[0] + KEYS_A_LINE - 1) // KEYS_A_LINE)
    for line in range(heads.size()):
        heads[line] = keys[line * KEYS_A_LINE]
    return 0

cdef inline void narrow_to_a_line(const uint32_t* heads, int bits, Probe* probes, int count) noexcept nogil:
    """Cut each run down to the one cache line that can hold its key."""
    cdef Probe lines[MOST_STEPS]
    cdef uint32_t first, end
    cdef int index
    for index in range(count):
        first, end = probes[index].low // KEYS_A_LINE, probes[index].low + min(probes[index].count, probes[index].symbol + 1)
        lines[index] = Probe(first, (end + KEYS_A_LINE - 1) // KEYS_A_LINE - first, probes[index].symbol)
    bisect(heads, bits, lines, count)
    for index in range(count):
        first, end = lines[index].low * KEYS_A_LINE, probes[index].low + probes[index].count
        probes[index].low = max(probes[index].low, first)
        probes[index].count = min(end, first + KEYS_A_LINE) - probes[index].low
