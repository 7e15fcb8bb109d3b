"""The lexicon's entries, grouped by reading, checked once so that later loops can trust them."""

from imeengine.lexicon.code_points cimport text_of
from imeengine.lexicon.entry cimport FIRST_SURFACE_TOKEN
from imeengine.lexicon.word cimport make_word

from imeengine.lexicon.grammar import ROLES

SPELLING_LETTERS = LETTERS
SPELLING_COST_STEP = SPELLING_STEP


def trie_key(str text not None):
    """Map text to its key in a trie, or a key back to its text."""
    cdef vector[uint32_t] key
    key.reserve(len(text) + 1)
    for letter in text:
        key.push_back(swap_letter(letter))
    return text_of(key.data(), key.size())


cdef class EntryTable:
    def __cinit__(
        self,
        const uint8_t[::1] entries not None,
        const uint32_t[::1] starts not None,
        const uint8_t[::1] roles not None,
        const uint8_t[::1] spelling not None,
        uint32_t surface_count,
    ):
        cdef size_t index
        cdef const Entry* entry
        if starts.shape[0] < 1 or roles.shape[0] < 1 or spelling.shape[0] != LETTERS * LETTERS * LETTERS:
            raise ValueError("a table has the wrong size")
        self.buffers = entries, starts, roles, spelling
        self.entries = <const Entry*>&entries[0]
        self.starts, self.roles, self.spelling = &starts[0], &roles[0], &spelling[0]
        self.entry_count = entries.shape[0] // sizeof(Entry)
        self.reading_count = starts.shape[0] - 1
        self.surface_count = surface_count
        self.class_count = roles.shape[0]
        if max(roles) >= len(ROLES):
            raise ValueError("a class has an unknown role")
        if starts[0] != 0 or starts[self.reading_count] != self.entry_count:
            raise ValueError("the readings do not cover the entries")
        for index in range(self.reading_count):
            if starts[index] >= starts[index + 1]:
                raise ValueError("the readings are out of order")
        for index in range(self.entry_count):
            entry = &self.entries[index]
            if <uint32_t>(entry.token - FIRST_SURFACE_TOKEN) >= surface_count:
                raise ValueError("an entry has no surface")
            if entry.left >= self.class_count or entry.right >= self.class_count:
                raise ValueError("an entry has an unknown class")

    def words(self, uint32_t reading_id, str reading not None, surfaces):
        """Return the words of one reading, cheapest first."""
        cdef uint32_t index
        if reading_id >= self.reading_count:
            raise IndexError(reading_id)
        return [
            make_word(&self.entries[index], self.roles[self.entries[index].left], reading, None, surfaces)
            for index in range(self.starts[reading_id], self.starts[reading_id + 1])
        ]

    cdef int index_surfaces(self) except -1:
        """Group the entries by surface. This takes milliseconds, and would take 9 MB on disk."""
        cdef uint32_t index, surface
        if not self.surface_starts.empty():
            return 0
        self.by_surface.resize(self.entry_count)
        self.surface_starts.resize(<size_t>self.surface_count + 2)
        for index in range(self.entry_count):
            self.surface_starts[self.entries[index].token - FIRST_SURFACE_TOKEN + 2] += 1
        for surface in range(self.surface_count):
            self.surface_starts[surface + 2] += self.surface_starts[surface + 1]
        for index in range(self.entry_count):
            surface = self.entries[index].token - FIRST_SURFACE_TOKEN
            self.by_surface[self.surface_starts[surface + 1]] = index
            self.surface_starts[surface + 1] += 1
        return 0

    cdef uint32_t reading_of(self, uint32_t entry) noexcept:
        cdef uint32_t low = 0, high = self.reading_count, middle
        while high - low > 1:
            middle = low + (high - low) // 2
            if self.starts[middle] <= entry:
                low = middle
            else:
                high = middle
        return low
