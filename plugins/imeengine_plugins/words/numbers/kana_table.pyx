"""Small tables of kana names. Compiled, since they are tried at every place of every input."""

cimport cython
from libc.stdint cimport int16_t
from libcpp.vector cimport vector

cdef enum:
    FIRST_KANA = 0x3041
    BRANCHES = 0x3100 - FIRST_KANA  # up to ー


@cython.final
cdef class KanaTable:
    """A trie of names with their meanings. Node 0 is the root."""

    cdef vector[int16_t] children  # [node, letter] → a node, or 0
    cdef list entries  # for each node: (name, meaning), or None

    def __cinit__(self, meanings):
        cdef size_t node, branch
        self.children.resize(BRANCHES)
        self.entries = [None]
        for entry in meanings.items():
            node = 0
            for letter in entry[0]:
                if not 0 <= ord(letter) - FIRST_KANA < BRANCHES:
                    raise ValueError(f"{entry[0]!r} is not in kana")
                branch = node * BRANCHES + ord(letter) - FIRST_KANA
                if not self.children[branch]:
                    self.children[branch] = len(self.entries)
                    self.children.resize(self.children.size() + BRANCHES)
                    self.entries.append(None)
                node = self.children[branch]
            self.entries[node] = entry

    def __iter__(self):
        return iter([entry[0] for entry in self.entries if entry])

    cdef inline int child(self, int node, Py_UCS4 letter) noexcept:
        cdef size_t branch = <size_t>letter - FIRST_KANA
        return self.children[node * BRANCHES + branch] if branch < BRANCHES else 0

    def at(self, str text not None, size_t start):
        """Return (name, meaning) for the names that `text` has at `start`, the shortest first."""
        cdef size_t index
        cdef int node = 0
        found = []
        for index in range(start, len(text)):
            node = self.child(node, text[index])
            if not node:
                break
            if self.entries[node] is not None:
                found.append(self.entries[node])
        return found

    cdef int furthest(self, const vector[Py_UCS4]& letters, int start, const int* onward) noexcept:
        """Return the largest `onward[end]`, or else `end`, of the names at `start`; 0 if there are none."""
        cdef int end, node = 0, reached = 0
        for end in range(start + 1, <int>letters.size() + 1):
            node = self.child(node, letters[end - 1])
            if not node:
                break
            if self.entries[node] is not None:
                reached = max(reached, onward[end] if onward else end)
        return reached


def chains(str text not None, KanaTable firsts not None, KanaTable links not None, KanaTable lasts not None):
    """Return (start, end) of the longest chain at each place, unless that is one letter.

    A chain is a name of `firsts`, any number of `links`, and perhaps one of `lasts`.
    """
    cdef vector[Py_UCS4] letters = vector[Py_UCS4](len(text))
    cdef vector[int] reach = vector[int](len(text) + 1, len(text))  # of the rest of a chain, from each place
    cdef int start, end
    for start in range(len(text)):
        letters[start] = text[start]
    found = []
    for start in range(len(text) - 1, -1, -1):
        end = firsts.furthest(letters, start, reach.data())
        if end > start + 1:
            found.append((start, end))
        reach[start] = max(start, links.furthest(letters, start, reach.data()), lasts.furthest(letters, start, NULL))
    return found[::-1]
