# Makes a string from code points, with no more of Python than its stable ABI.
from libc.stdint cimport uint32_t

cdef extern from "Python.h":
    bint PY_LITTLE_ENDIAN
    str PyUnicode_DecodeUTF32(const char* data, Py_ssize_t size, const char* errors, int* byte_order)

cdef inline str text_of(const uint32_t* codes, size_t count):
    cdef int byte_order = -1 if PY_LITTLE_ENDIAN else 1  # if it is not given, a leading U+FEFF is dropped
    return PyUnicode_DecodeUTF32(<const char*>codes, 4 * count, "surrogatepass", &byte_order)
