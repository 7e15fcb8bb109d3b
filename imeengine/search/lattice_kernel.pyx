"""The interface through which the search sees a lattice scorer, whether compiled or adapted from Python.

Such a scorer's steps are dear. So the word sequences that it may be asked about are kept as a tree of
prefixes, which costs next to nothing to grow. A prefix gets its score only when that is required, and its
state only when a longer prefix needs it: once, and in a batch with all the others that are then due.
"""

from libcpp.algorithm cimport sort, unique

from imeengine.lexicon.entry cimport spelling_score
from imeengine.search.trellis cimport mix

cdef enum:
    FIRST_BUCKETS = 256
    MOST_KEPT = 2000  # prefixes from earlier searches; a sentence has about 50


cdef int keep_distinct(vector[int]& numbers) except -1 nogil:
    sort(numbers.begin(), numbers.end())
    numbers.erase(unique(numbers.begin(), numbers.end()), numbers.end())
    return 0


cdef class LatticeKernel:
    """Scratch memory for one search at a time. It scores nothing: subclasses do."""

    cpdef LatticeKernel fork(self):
        """Return a kernel with the same model and memory of its own."""
        raise NotImplementedError

    cdef int forget(self) except -1:
        self.prefixes.assign(1, Prefix(0, 0, 0, 0, 0, 0, 0))
        self.children.assign(FIRST_BUCKETS, 0)
        return 0

    cdef int number_entry(self, const Entry* entry) noexcept nogil:
        return NEEDS_THE_WORD

    cdef int number_word(self, Word word) except -1:
        """Words with the same number are the same to this kernel."""
        return 0

    cdef int compute_states(self, vector[int]& prefixes) except -1 nogil:
        return 0

    cdef int compute_scores(self, vector[int]& prefixes) except -1 nogil:
        return 0

    cdef int compute_endings(self, vector[int]& prefixes) except -1 nogil:
        return 0

    def tidy(self, bint goes_on=False):
        """Call this before each input. A Python scorer's states, of any size, are kept only if typing goes on."""
        if self.prefixes.size() > MOST_KEPT or (self.is_python and not goes_on):
            self.forget()

    cdef int after(self, int prefix, words) except -1:
        for word in words:
            prefix = self.child(prefix, self.number_word(<Word?>word))
        return prefix

    cdef size_t bucket_of(self, int parent, int word) noexcept nogil:
        """Return the bucket that holds a prefix, or the empty one where it belongs."""
        cdef size_t mask = self.children.size() - 1, bucket = mix(<uint64_t>parent << 32, word) & mask
        while self.children[bucket] and not (
            self.prefixes[self.children[bucket]].parent == parent and self.prefixes[self.children[bucket]].word == word
        ):
            bucket = (bucket + 1) & mask
        return bucket

    cdef int child(self, int parent, int word) except -1 nogil:
        cdef size_t bucket, prefix
        if 2 * self.prefixes.size() > self.children.size():
            self.children.assign(4 * self.children.size(), 0)
            for prefix in range(1, self.prefixes.size()):
                self.children[self.bucket_of(self.prefixes[prefix].parent, self.prefixes[prefix].word)] = prefix
        bucket = self.bucket_of(parent, word)
        if not self.children[bucket]:
            self.prefixes.push_back(Prefix(parent, word, self.prefixes[parent].length + 1, 0, 0, 0, 0))
            self.children[bucket] = self.prefixes.size() - 1
        return self.children[bucket]

    cdef uint64_t history_hash(self, int prefix) noexcept nogil:
        """Equal for prefixes that end in the same `history` words."""
        cdef uint64_t hashed = 1
        if self.prefixes[prefix].length < self.history:
            return mix(0, <uint64_t>prefix << 32)
        for _ in range(self.history):
            hashed, prefix = mix(hashed, self.prefixes[prefix].word), self.prefixes[prefix].parent
        return hashed

    cdef int require_states(self) except -1 nogil:
        """Compute the states of `wanted`. Each batch holds all whose parents' states are then known."""
        cdef size_t index
        cdef int prefix
        self.list_lacking()
        self.batch.clear()
        for index in range(self.lacking.size()):
            self.batch.push_back(self.lacking[index].second)
            if index + 1 == self.lacking.size() or self.lacking[index + 1].first != self.lacking[index].first:
                self.compute_states(self.batch)
                for prefix in self.batch:
                    self.prefixes[prefix].known |= STATE
                self.batch.clear()
        return 0

    cdef int list_lacking(self) except -1 nogil:
        """List (batch, prefix), in order, for the wanted prefixes and their beginnings that have no state."""
        cdef size_t index
        cdef int prefix
        self.lacking.clear()
        for prefix in self.wanted:
            while not (self.prefixes[prefix].known & STATE or self.prefixes[prefix].batch):
                self.lacking.push_back(pair[int, int](0, prefix))
                self.prefixes[prefix].batch = 1
                prefix = self.prefixes[prefix].parent
        sort(self.lacking.begin(), self.lacking.end())  # a parent is older than its children
        for index in range(self.lacking.size()):
            prefix = self.lacking[index].second
            self.prefixes[prefix].batch = self.prefixes[self.prefixes[prefix].parent].batch + 1
            self.lacking[index].first = self.prefixes[prefix].batch
        for index in range(self.lacking.size()):
            self.prefixes[self.lacking[index].second].batch = 0
        sort(self.lacking.begin(), self.lacking.end())
        return 0

    cdef int require(self, vector[int]& prefixes, unsigned char what) except -1 nogil:
        """Compute each prefix's SCORE, or its ENDING, unless that is known."""
        cdef int prefix
        self.unknown.clear()
        self.wanted.clear()
        for prefix in prefixes:
            if not self.prefixes[prefix].known & what:
                self.unknown.push_back(prefix)
                self.wanted.push_back(self.prefixes[prefix].parent if what == SCORE else prefix)
        if self.unknown.empty() or (what == ENDING and not self.has_endings):
            return 0
        keep_distinct(self.unknown)
        self.require_states()
        if what == SCORE:
            self.compute_scores(self.unknown)
        else:
            self.compute_endings(self.unknown)
        for prefix in self.unknown:
            self.prefixes[prefix].known |= what
        return 0

    def score_paths(self, paths, context=()):
        """Return, for each sequence of words, the exact score of each word and then of the end."""
        cdef vector[int] steps, lasts
        cdef int prefix, first = self.after(0, context)
        cdef size_t step = 0, path = 0
        cdef Word word
        for words in paths:
            prefix = first
            for word in words:
                prefix = self.child(prefix, self.number_word(word))
                steps.push_back(prefix)
            lasts.push_back(prefix)
        with nogil:
            self.require(steps, SCORE)
            self.require(lasts, ENDING)
        tables = []
        for words in paths:
            scores = []
            for word in words:
                scores.append(self.prefixes[steps[step]].score + self.spelling_share * spelling_score(&word.entry))
                step += 1
            tables.append([*scores, self.prefixes[lasts[path]].ending])
            path += 1
        return tables
