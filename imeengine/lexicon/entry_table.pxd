from libc.stdint cimport uint8_t, uint32_t
from libcpp.vector cimport vector

from imeengine.lexicon.entry cimport Entry

cdef enum:
    # The spelling model's alphabet: 0 is a word's edge, then ぁ to ゖ, then ー.
    LETTERS = 88
    # Its costs are stored in steps of a tenth of a nat.
    SPELLING_STEP = 50

cdef class EntryTable:
    cdef object buffers
    cdef const Entry* entries
    cdef const uint32_t* starts  # the first entry of each reading
    cdef const uint8_t* roles
    cdef const uint8_t* spelling  # [letter before last, last letter, next letter]
    cdef readonly uint32_t entry_count, reading_count, surface_count, class_count
    cdef vector[uint32_t] surface_starts, by_surface

    cdef int index_surfaces(self) except -1
    cdef uint32_t reading_of(self, uint32_t entry) noexcept

cdef inline Py_UCS4 swap_letter(Py_UCS4 letter) noexcept nogil:
    """Exchange kana with ASCII, so that a kana is one byte in the trie and not three."""
    cdef uint32_t code = letter
    if 0x3041 <= code <= 0x3096:
        return <Py_UCS4>(code - 0x3020)
    if 0x21 <= code <= 0x76:
        return <Py_UCS4>(code + 0x3020)
    if code == 0x30FC or code == 0x77:
        return <Py_UCS4>(code ^ 0x30FC ^ 0x77)
    return letter
