cdef void await_turn() noexcept nogil
cdef void begin_turn() noexcept nogil
cdef void end_turn() noexcept nogil
