"""Tables that are worked out on opening a file, by loops too long for Python at start-up."""

from libc.stdint cimport uint32_t

from imeengine_plugins.kernels.range_checks cimport check_offsets


def invert(const uint32_t[::1] tokens not None, uint32_t token_count):
    """Return token → index in `tokens`, with 0 for the tokens that it lacks."""
    cdef Py_ssize_t index
    result = memoryview(bytearray(4 * <size_t>token_count)).cast("I")
    cdef uint32_t[::1] indexes = result
    for index in range(tokens.shape[0]):
        if 0 < tokens[index] < token_count:
            indexes[tokens[index]] = index
    return result


def parents_of(const uint32_t[::1] first_child not None, uint32_t count):
    """Return the parent of each of a tree's `count` nodes."""
    cdef Py_ssize_t parent, child
    check_offsets(first_child, count)
    result = memoryview(bytearray(4 * <size_t>count)).cast("I")
    cdef uint32_t[::1] parents = result
    for parent in range(first_child.shape[0] - 1):
        for child in range(first_child[parent], first_child[parent + 1]):
            parents[child] = parent
    return result
