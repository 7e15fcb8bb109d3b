# Sorted runs of keys, as the context tree and the linear model both store them.
from libc.stdint cimport uint32_t

from imeengine.lexicon.entry cimport prefetch
from imeengine.search.kernel cimport MOST_STEPS

cdef struct Probe:  # a search for the key whose upper bits are `symbol`
    uint32_t low    # in: the start of the run. out: the key's index
    uint32_t count  # in: the run's length. out: 1 if it was found, else 0
    uint32_t symbol

cdef inline void find_keys(const uint32_t* keys, int bits, Probe* probes, int count) noexcept nogil:
    """Run binary searches in step with each other, so that their cache misses overlap."""
    cdef Probe* going[MOST_STEPS + 1]
    cdef Probe* probe
    cdef uint32_t half
    cdef int index, still, left = 0
    for index in range(count):
        # Symbols are distinct and the frequent ones small, so the search need not look far for those.
        probe = going[left] = &probes[index]
        probe.count = min(probe.count, probe.symbol + 1)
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
    for index in range(count):
        probe = &probes[index]
        probe.count = probe.count and keys[probe.low] >> bits == probe.symbol

cdef inline int check_offsets(const uint32_t[::1] offsets, Py_ssize_t size) except -1:
    cdef Py_ssize_t index
    cdef bint ordered = offsets.shape[0] > 0 and offsets[offsets.shape[0] - 1] <= size
    for index in range(1, offsets.shape[0]):
        ordered &= offsets[index - 1] <= offsets[index]
    if not ordered:
        raise ValueError("offsets are out of order or out of range")
    return 0

cdef inline int check_below(const uint32_t[::1] numbers, Py_ssize_t limit) except -1:
    cdef Py_ssize_t index
    cdef uint32_t largest = 0
    for index in range(numbers.shape[0]):
        largest = max(largest, numbers[index])
    if numbers.shape[0] and largest >= limit:
        raise ValueError("an index is out of range")
    return 0

cdef inline int check_scores(const float[::1] scores) except -1:
    cdef Py_ssize_t index
    cdef bint finite = True
    for index in range(scores.shape[0]):
        finite &= -1e6 <= scores[index] <= 1e6
    if not finite:
        raise ValueError("a score is not a finite number")
    return 0
