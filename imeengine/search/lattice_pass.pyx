"""The second pass of a lattice scorer: pruned lattice rescoring, as speech recognisers do it.

A hypothesis's state is a prefix in the kernel's tree. At each position, the paths that end in the same few
words take over the prefix of the best of them. A word that every path shares, after the same prefix, cannot
change which is best, and so is not scored: where the earlier passes have no doubt, the scorer does not run.
"""

cimport cython
from libc.stdint cimport uint64_t
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from imeengine.lexicon.entry cimport spelling_score
from imeengine.search.gil_turns cimport await_turn
from imeengine.search.lattice_kernel cimport ENDING, NEEDS_THE_WORD, SCORE, LatticeKernel
from imeengine.search.second_pass cimport Extension, SecondPass
from imeengine.search.spans cimport Edge
from imeengine.search.trellis cimport Trellis


@cython.final
cdef class LatticePass(SecondPass):
    """`first_pass` is whichever pass comes before it."""

    cdef readonly LatticeKernel kernel
    cdef readonly double weight
    cdef public bint scores_every_arc

    cdef vector[int] words          # for each of the first pass's arcs near its best: the kernel's number
    cdef vector[int] unnumbered     # those arcs whose words the kernel must see in full
    cdef vector[bint] is_passed_by  # for each position: some word near the best lies across it
    # The position being filled.
    cdef vector[int] reached  # for each extension
    cdef vector[pair[uint64_t, int]] survivors  # the best prefix with each history

    def __init__(self, Trellis first_pass not None, LatticeKernel kernel not None, double weight):
        SecondPass.__init__(self, first_pass, ())
        self.kernel, self.weight, self.stride, self.keeps_every_path = kernel.fork(), weight, 1, True
        self.can_resume = False  # the kernel may forget its prefixes, and remembers their scores anyway

    cdef int begin(self, context) except -1:
        self.states[0] = self.kernel.after(0, context)
        return 0

    cdef int expect_words(self, int first_node) except -1 nogil:
        cdef const Edge* edge
        cdef int node, arc, position
        self.words.resize(self.first_pass.arcs.size())
        self.unnumbered.clear()
        self.is_passed_by.assign(self.lattice.size + 1, False)
        for node in range(first_node, self.losses.size()):
            for arc in range(self.first_pass.first_arc[node], self.first_pass.first_arc[node + 1]):
                if self.is_near_best(node, arc):
                    edge = &self.first_pass.arcs[arc].edge
                    self.words[arc] = self.kernel.number_entry(&edge.entry)
                    if self.words[arc] == NEEDS_THE_WORD:
                        self.unnumbered.push_back(arc)
                    for position in range(edge.start + 1, edge.end):
                        self.is_passed_by[position] = True
        if not self.unnumbered.empty():
            await_turn()
            with gil:
                for arc in self.unnumbered:
                    self.words[arc] = self.kernel.number_word(self.lattice.word(&self.first_pass.arcs[arc].edge))
        return 0

    cdef int prefix_after(self, const Extension* extension) except -1 nogil:
        return self.kernel.child(self.states[extension.previous], self.words[extension.arc])

    cdef int score_extensions(self, int end) except -1 nogil:
        cdef Extension* extension
        cdef size_t index
        cdef float score
        cdef bint is_last = end == self.lattice.size, is_in_doubt = self.scores_every_arc or self.is_passed_by[end]
        self.reached.clear()
        self.survivors.clear()
        for index in range(self.extensions.size()):
            self.reached.push_back(self.prefix_after(&self.extensions[index]))
            is_in_doubt |= self.reached[index] != self.reached[0]
        if is_in_doubt:
            self.kernel.require(self.reached, SCORE)
            if is_last:
                self.kernel.require(self.reached, ENDING)
        for index in range(self.extensions.size()):
            extension = &self.extensions[index]
            score = self.kernel.spelling_share * spelling_score(&self.first_pass.arcs[extension.arc].edge.entry)
            if is_in_doubt:
                score += self.kernel.prefixes[self.reached[index]].score
                score += self.kernel.prefixes[self.reached[index]].ending if is_last else 0
            self.add(extension, self.weight * score)
        return 0

    cdef void add(self, Extension* extension, float score) noexcept nogil:
        """The sum is rounded before it is used, so that taking `rescoring` off again leaves the old score."""
        cdef float rescoring = extension.rescoring + score
        extension.score += <double>rescoring - extension.rescoring
        extension.promise += <double>rescoring - extension.rescoring
        extension.rescoring = rescoring

    cdef int advance(self, const Extension* extension) except -1 nogil:
        cdef int prefix = self.prefix_after(extension)
        cdef uint64_t history = self.kernel.history_hash(prefix)
        cdef size_t index = 0
        while index < self.survivors.size() and self.survivors[index].first != history:
            index += 1
        if index == self.survivors.size():
            self.survivors.push_back(pair[uint64_t, int](history, prefix))
        self.after[0] = self.survivors[index].second
        return 0
