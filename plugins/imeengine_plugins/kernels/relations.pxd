# Which pairs of words the context scorer looks at, and how the two are related. Its trainer shares this.
from libc.stdint cimport uint8_t, uint32_t

cdef enum:
    # Kinds of word. The particles, which are the commonest function words, each have their own.
    UNKNOWN_KIND = 0
    CONTENT = 1
    STOP = 2
    FUNCTION = 3
    FIRST_PARTICLE = 4
    KINDS = 16

    NEAR = 2     # function words count this many words to each side of a content word
    WINDOW = 10  # and content words this many content words

    # Relations. In the first group only the later word is judged, and in the second only the earlier.
    TOPIC = 0  # the earlier word is in an earlier sentence
    FUNCTION_BEFORE = 1
    FUNCTION_AFTER = FUNCTION_BEFORE + NEAR
    # Content words that are next to each other or one apart, by the kind of word that follows the earlier.
    NEXT = FUNCTION_AFTER + NEAR
    NEXT_BUT_ONE = NEXT + KINDS
    DISTANT = NEXT_BUT_ONE + KINDS  # three steps: up to 3, 5 and WINDOW
    RELATIONS = DISTANT + 3

    MOST_PAIRS = NEAR + WINDOW
    KIND_BITS = 4
    KIND_MASK = 15

cdef struct History:  # the latest first; 0 is no word
    uint32_t words[NEAR]    # each with its kind in the low bits
    uint32_t heads[WINDOW]  # content words, each with the kind of the word after it, or STOP once its sentence ends

cdef struct Pair:
    uint32_t earlier
    uint32_t relation

cdef inline bint judges_later(uint32_t relation) noexcept nogil:
    return not FUNCTION_AFTER <= relation < NEXT

cdef inline bint judges_earlier(uint32_t relation) noexcept nogil:
    return relation >= FUNCTION_AFTER

cdef inline int find_pairs(const History* history, uint8_t kind, Pair* pairs) noexcept nogil:
    """List the earlier words that pair with a new word of this kind."""
    cdef int back, count = 0
    cdef uint32_t item, joint, relation
    if kind == UNKNOWN_KIND:
        return 0
    for back in range(NEAR):
        item = history.words[back]
        if item and (item & KIND_MASK == CONTENT) != (kind == CONTENT):
            pairs[count].earlier = item >> KIND_BITS
            pairs[count].relation = back + (FUNCTION_BEFORE if kind == CONTENT else FUNCTION_AFTER)
            count += 1
    for back in range(WINDOW if kind == CONTENT else 0):
        item = history.heads[back]
        if not item:
            break
        joint = item & KIND_MASK
        if joint == STOP:
            relation = TOPIC
        elif back < 2:
            relation = NEXT + back * KINDS + joint
        else:
            relation = DISTANT + (back > 2) + (back > 4)
        pairs[count].earlier, pairs[count].relation = item >> KIND_BITS, relation
        count += 1
    return count

cdef inline void append(History* history, uint32_t word, uint8_t kind) noexcept nogil:
    """`word` is any number that stands for it, above 0 unless it is unknown."""
    cdef int back
    if kind == STOP:
        for back in range(NEAR):
            history.words[back] = 0
        for back in range(WINDOW):
            if history.heads[back]:
                history.heads[back] = history.heads[back] >> KIND_BITS << KIND_BITS | STOP
        return
    if history.words[0] & KIND_MASK == CONTENT:  # a head is marked CONTENT until a word follows it
        history.heads[0] = history.heads[0] >> KIND_BITS << KIND_BITS | kind
    for back in range(NEAR - 1, 0, -1):
        history.words[back] = history.words[back - 1]
    history.words[0] = word << KIND_BITS | kind if kind != UNKNOWN_KIND else 0
    if kind == CONTENT:
        for back in range(WINDOW - 1, 0, -1):
            history.heads[back] = history.heads[back - 1]
        history.heads[0] = history.words[0]
