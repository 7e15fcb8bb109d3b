from libc.stdint cimport uint8_t, uint16_t, uint32_t

cdef enum:
    DEPTH = 4      # letters
    OTHER_LABEL = 0
    ASK_THE_TRIE = -1

cdef struct Walk:  # a search for the readings that begin at one position
    int start
    int size   # how many letters it may take
    int depth  # how many it has taken, or ASK_THE_TRIE
    uint32_t node
    uint32_t readings[DEPTH]  # for each letter taken: the reading that ends there, or a number too large to be any

cdef class Shortcut:
    cdef const uint8_t[::1] labels
    cdef const uint32_t[::1] readings
    cdef const uint32_t[::1] children  # for each node above the deepest level: its first child
    cdef const uint16_t[::1] masks     # for each node of that level: a bit for each label that can follow

    cdef void walk(self, const uint32_t* key, Walk* walks, int count) noexcept nogil
    cdef inline void descend(self, Walk* walk, uint8_t label) noexcept nogil
