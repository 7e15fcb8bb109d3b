cdef enum:  # the fields of a Placed, which are far quicker to reach by number
    START, END, WORD, HIDES, NOTE

cdef tuple fields_of(item)
