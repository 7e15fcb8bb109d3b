"""How a lattice holds its words, with no object for each, and how one is made when it is asked for."""

from imeengine.lexicon.entry cimport FIRST_SURFACE_TOKEN
from imeengine.lexicon.word cimport make_word

import re

from imeengine.lexicon.entry_table import trie_key
from imeengine.text.kana import fold, katakana, narrow

cdef object needs_lexicon_reading = re.compile("[A-Za-zＡ-Ｚａ-ｚ々〆〇ヵヶ\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff]").search


cdef class Spans:
    def __cinit__(self, lexicon):
        self.table = <EntryTable?>lexicon.table
        self.surfaces = lexicon.surfaces
        self.restore_reading = lexicon.reading_trie.restore_key

    cdef str surface(self, const Edge* edge):
        cdef str surface, typed
        if edge.origin >= 0 and not self.written:
            return self.placed[edge.origin].word.surface
        if edge.origin == BY_READING:
            surface = self.surfaces.of(edge.entry.token)
            if self.scripts[edge.start] <= LONG_MARK:
                return surface
            typed = self.text[edge.start:edge.end]
            return typed if typed == surface or narrow(typed) == surface else surface  # ！ keeps its width
        typed = self.text[edge.start:edge.end]
        return katakana(typed) if edge.origin == AS_KATAKANA else typed

    cdef str reading(self, const Edge* edge):
        cdef str typed = self.text[edge.start:edge.end]
        cdef uint32_t index, surface = edge.entry.token - FIRST_SURFACE_TOKEN
        cdef const Entry* entry
        if not self.written:
            return typed
        if edge.origin >= 0:
            return self.placed[edge.origin].word.reading
        if edge.origin == BY_SURFACE and needs_lexicon_reading(typed):
            for index in range(self.table.surface_starts[surface], self.table.surface_starts[surface + 1]):
                entry = &self.table.entries[self.table.by_surface[index]]
                if entry.cost == edge.entry.cost and entry.left == edge.entry.left:
                    return trie_key(self.restore_reading(self.table.reading_of(self.table.by_surface[index])))
        return fold(typed)

    cdef Word word(self, const Edge* edge):
        cdef Word word = make_word(
            &edge.entry, self.table.roles[edge.entry.left], self.reading(edge), self.surface(edge), None
        )
        if edge.origin >= 0:
            word.bonus = self.placed[edge.origin].word.bonus
        return word

    cdef list words(self, const Span* span, int end):
        cdef const Entry* entries = self.entries(span)
        cdef int member
        cdef Edge edge
        cdef list words = []
        if span.origin == BY_READING and self.scripts[span.start] <= LONG_MARK:
            reading = self.text[span.start:end]  # the common case: surfaces can wait until they are asked for
            for member in range(span.count):
                words.append(
                    make_word(&entries[member], self.table.roles[entries[member].left], reading, None, self.surfaces)
                )
            return words
        for member in range(span.count):
            edge = Edge(entries[member], span.start, end, span.origin)
            words.append(self.word(&edge))
        return words

    def edges(self):
        """Return every word as (start, end, word), for inspection."""
        cdef int end, index
        edges = []
        for end in range(self.size + 1):
            index = self.first_span[end]
            while index >= 0:
                edges += [(self.spans[index].start, end, word) for word in self.words(&self.spans[index], end)]
                index = self.spans[index].next
        return edges
