"""The top of the trie of readings, as plain arrays.

marisa is small but slow, and can only be called through Python. Nine look-ups in ten end within a few
letters, and this answers those. Nodes lie level by level, with the root first.
"""

cimport cython

from imeengine.lexicon.entry cimport prefetch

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

    cdef void walk(self, const uint32_t* key, Walk* walks, int count) noexcept nogil:
        """Follow each walk's part of the key down the tree. They go in step, so that their cache misses overlap."""
        cdef Walk* walk
        cdef int depth, index
        for depth in range(DEPTH + 1):
            for index in range(count):
                walk = &walks[index]
                if walk.depth == depth < walk.size:
                    self.descend(walk, label_of(key[walk.start + depth]))
            for index in range(count):
                walk = &walks[index]
                if depth < walk.depth:
                    walk.readings[depth] = self.readings[walk.node]
                    if depth + 1 < DEPTH:
                        prefetch(&self.labels[self.children[min(walk.node, self.children.shape[0] - 1)]])

    cdef inline void descend(self, Walk* walk, uint8_t label) noexcept nogil:
        cdef uint32_t count, half, node = walk.node, inner = self.children.shape[0] - 1
        if node >= inner:
            walk.depth = ASK_THE_TRIE if self.masks[node - inner] >> label % 16 & 1 else walk.depth
            return
        node, count = self.children[node], self.children[node + 1] - self.children[node]
        while count > 1:
            half = count >> 1
            node += half * (self.labels[node + half] <= label)
            count -= half
        if count and self.labels[node] == label:
            walk.node = node
            walk.depth = ASK_THE_TRIE if label == OTHER_LABEL or walk.depth == DEPTH else walk.depth + 1
            prefetch(&self.readings[node])
            prefetch(<const void*>&self.children[node] if node < inner else <const void*>&self.masks[node - inner])
