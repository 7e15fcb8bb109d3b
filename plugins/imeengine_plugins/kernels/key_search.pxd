# See key_search.h.
from libc.stdint cimport uint32_t

from imeengine.lexicon.entry cimport prefetch

cdef extern from "key_search.h" nogil:
    cdef struct Probe:
        uint32_t low, count, symbol

    cdef cppclass SortedRuns:
        void open(const uint32_t* keys, size_t size, int bits) except +
        void find(Probe* probes, int count)
