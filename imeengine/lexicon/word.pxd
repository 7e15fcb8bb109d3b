from imeengine.lexicon.entry cimport Entry

cdef class Word:
    cdef Entry entry
    cdef readonly str reading
    cdef readonly double bonus
    cdef unsigned char role_index
    cdef str known_surface
    cdef object surfaces  # finds the surface of entry.token, if it is ever asked for

cdef Word make_word(const Entry* entry, unsigned char role, str reading, str surface, object surfaces)
