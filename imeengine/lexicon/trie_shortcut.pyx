"""The top of the trie of readings, as plain arrays.

marisa is small but slow, and can only be called through Python. Nine look-ups in ten end within a few
letters, and this answers those. Nodes lie level by level, with the root first.
"""

cimport cython

SHORTCUT_DEPTH = DEPTH


cdef inline uint8_t label_of(uint32_t code) noexcept nogil:
    """In a trie's key, kana are ASCII, and Japanese punctuation is still from U+3000."""
    if code < 0x80:
        return code
    return code - 0x3000 + 0x80 if 0x3000 <= code < 0x3080 else OTHER_LABEL


def labels_of(str key not None):
    """Return a key's labels up to one past the deepest level. None follows that of a rare letter."""
    labels, other, _ = bytes([label_of(letter) for letter in key[:DEPTH + 1]]).partition(bytes([OTHER_LABEL]))
    return labels + other


@cython.final
cdef class Shortcut:
    def __cinit__(self, labels, readings, children, masks):
        cdef Py_ssize_t node, inner
        cdef int depth
        cdef uint32_t first = 0
        self.labels, self.readings, self.children, self.masks = labels, readings, children, masks
        inner = self.children.shape[0] - 1
        if inner < 1 or not self.labels.shape[0] == self.readings.shape[0] == inner + self.masks.shape[0]:
            raise ValueError("its shortcut's arrays disagree in size")
        for node in range(inner):
            if not node < self.children[node] <= self.children[node + 1] <= self.labels.shape[0]:
                raise ValueError("its shortcut is out of order")
        for depth in range(DEPTH):
            first = self.children[min(<Py_ssize_t>first, inner)]
        if first != inner:
            raise ValueError("its shortcut has the wrong depth")

    cdef int find(self, const uint32_t* key, int size, uint32_t* readings) noexcept nogil:
        """Write the number of the reading that each beginning of the key is, or one too large to be any.

        Return how many, or -1 if the trie itself must be asked.
        """
        cdef const uint8_t* labels = &self.labels[0]
        cdef uint32_t count, half, node = 0, inner = self.children.shape[0] - 1
        cdef uint8_t label
        cdef int depth
        for depth in range(size):
            label = label_of(key[depth])
            if node >= inner:
                return -1 if self.masks[node - inner] >> label % 16 & 1 else depth
            node, count = self.children[node], self.children[node + 1] - self.children[node]
            while count > 1:
                half = count >> 1
                node += half * (labels[node + half] <= label)
                count -= half
            if not count or labels[node] != label:
                return depth
            if label == OTHER_LABEL or depth == DEPTH:
                return -1
            readings[depth] = self.readings[node]
        return size
