from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

cdef class Surfaces:
    cdef object restore_key
    cdef list added
    cdef uint32_t first_added_token
    # Each token has one slot, which it shares with others.
    cdef vector[uint32_t] tokens
    cdef list remembered

    cdef str of(self, uint32_t token)
