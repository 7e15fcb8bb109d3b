"""Finds the surface of a token. Restoring a key from the trie is slow enough to be worth remembering."""

cimport cython

from imeengine.lexicon.entry cimport FIRST_SURFACE_TOKEN, UNKNOWN_TOKEN

from imeengine.lexicon.entry_table import trie_key
from imeengine.lexicon.grammar import POOLED_TOKENS

cdef enum:
    SLOTS = 65536


@cython.final
cdef class Surfaces:
    """`added` has the surfaces whose tokens follow the trie's, and may still grow."""

    def __cinit__(self, trie, list added not None):
        self.restore_key, self.added = trie.restore_key, added
        self.first_added_token = FIRST_SURFACE_TOKEN + len(trie)
        self.tokens.assign(SLOTS, UNKNOWN_TOKEN)
        self.remembered = [None] * SLOTS

    cdef str of(self, uint32_t token):
        cdef uint32_t slot = token % SLOTS
        if token < FIRST_SURFACE_TOKEN:
            return POOLED_TOKENS[token]
        if token >= self.first_added_token:
            with cython.boundscheck(True):
                return self.added[token - self.first_added_token]
        if self.tokens[slot] != token:
            self.remembered[slot] = trie_key(self.restore_key(token - FIRST_SURFACE_TOKEN))
            self.tokens[slot] = token
        return self.remembered[slot]

    def __getitem__(self, uint32_t token):
        return self.of(token)
