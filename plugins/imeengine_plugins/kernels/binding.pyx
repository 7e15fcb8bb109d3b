"""Inverts a vocabulary's list of tokens, too long a loop for Python at start-up."""

from libc.stdint cimport uint32_t


def invert(const uint32_t[::1] tokens not None, uint32_t token_count):
    """Return token → index in `tokens`, with 0 for the tokens that it lacks."""
    cdef Py_ssize_t index
    result = memoryview(bytearray(4 * <size_t>token_count)).cast("I")
    cdef uint32_t[::1] indexes = result
    for index in range(tokens.shape[0]):
        if 0 < tokens[index] < token_count:
            indexes[tokens[index]] = index
    return result
