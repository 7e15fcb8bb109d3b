# Kernels index their arrays unchecked, so every index and score in a file is checked once, when it is opened.
from libc.stdint cimport uint16_t, uint32_t

ctypedef fused Index:
    uint16_t
    uint32_t

cdef inline int check_offsets(const uint32_t[::1] offsets, Py_ssize_t size) except -1:
    cdef Py_ssize_t index
    cdef bint ordered = offsets.shape[0] > 0 and offsets[offsets.shape[0] - 1] <= size
    for index in range(1, offsets.shape[0]):
        ordered &= offsets[index - 1] <= offsets[index]
    if not ordered:
        raise ValueError("offsets are out of order or out of range")
    return 0

cdef inline int check_below(const Index[::1] numbers, Py_ssize_t limit) except -1:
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
