from libc.stdint cimport uint8_t, uint16_t, uint32_t

cdef enum:
    DEPTH = 4      # letters
    OTHER_LABEL = 0

cdef class Shortcut:
    cdef const uint8_t[::1] labels
    cdef const uint32_t[::1] readings
    cdef const uint32_t[::1] children  # for each node above the deepest level: its first child
    cdef const uint16_t[::1] masks     # for each node of that level: a bit for each label that can follow

    cdef int find(self, const uint32_t* key, int size, uint32_t* readings) noexcept nogil
