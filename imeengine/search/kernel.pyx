"""The one interface through which the decoder sees a scorer, whether compiled or adapted from Python."""

cimport cython
from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.string cimport memcpy, memset
from libcpp.vector cimport vector

from imeengine.lexicon.word cimport Word


cdef inline bint ends_reach(Reach reach, Word word):
    if reach == TEXT or not word.reading:
        return False
    return is_stop(word.reading[len(word.reading) - 1]) if reach == SENTENCE else word.reading == "\n"


def within_reach(Reach reach, context):
    """Return the words of a left context that a kernel of this reach sees."""
    cdef int first = len(context)
    while first and not ends_reach(reach, <Word?>context[first - 1]):
        first -= 1
    return context[first:]


cdef class Kernel:
    """Scores nothing. Subclasses override what they need."""

    cpdef Kernel fork(self):
        """Return a kernel for one search to use. Those with no scratch memory are shared."""
        return self

    cdef int after_context(self, context, uint32_t* state) except -1:
        """Write the state in which the input begins."""
        cdef vector[uint32_t] after = vector[uint32_t](self.width + 1)
        cdef Word word
        memset(state, 0, 4 * self.width)
        self.start(state)
        for item in within_reach(self.reach, context) if context else ():
            word = <Word?>item
            if self.is_python:
                self.prepare([word], state, 1, self.width)
            self.advance(state, &word.entry, 0, after.data())
            memcpy(state, after.data(), 4 * self.width)
        return 0

    cdef int start(self, uint32_t* state) except -1:
        """Write the state before the first word. It arrives zeroed."""
        return 0

    cdef int prepare(self, list words, const uint32_t* states, int count, int stride) except -1:
        """See a span's words, and the states that they will be scored from, while the GIL is held."""
        return 0

    cdef float estimate(self, const Entry* entry) noexcept nogil:
        """A guess at the word's score where it belongs, made without a state. It decides what is tried."""
        return 0

    cdef void expect(self, const Entry* entry) noexcept nogil:
        """Start to load what scoring this word will need."""

    cdef float score(self, const uint32_t* state, const Entry* entry, int member) noexcept nogil:
        return 0

    cdef void advance(self, const uint32_t* state, const Entry* entry, int member, uint32_t* after) noexcept nogil:
        """Write the next state. It is apart from `score`, since most words are dropped in between."""

    cdef int finish(self, const uint32_t* state, float* score) except -1 nogil:
        score[0] = 0
        return 0

    cdef int pick(self, const uint32_t* state, const uint32_t* next_state, Shortlist* words, float needed) noexcept nogil:
        """Pick the words whose score plus `others` is `needed` or more, and return how many.

        It may drop the members that could not be from any state, and start to load what `next_state` will need.
        """
        cdef int index, member, kept = 0
        for index in range(words.count):
            member = words.members[index]
            words.picks[kept] = Pick(member, self.score(state, &words.entries[member], member))
            kept += words.picks[kept].score + words.others[member] >= needed
        return kept

    cdef void score_many(self, const Step* steps, int count, int offset, float* scores) noexcept nogil:
        """Score a batch. A kernel with large tables overrides this, to wait for many cache misses at once."""
        cdef int index
        for index in range(count):
            scores[index] = self.score(steps[index].state + offset, steps[index].entry, 0)

    cdef void advance_many(self, const Step* steps, int count, int offset, uint32_t* after, int stride) noexcept nogil:
        cdef int index
        for index in range(count):
            self.advance(steps[index].state + offset, steps[index].entry, 0, after + index * stride + offset)

    def first_state(self):
        cdef State state = State.__new__(State, self)
        self.start(state.words.data())
        return state

    def step(self, State state not None, Word word not None):
        """Return (score, next state)."""
        cdef State after = State.__new__(State, self)
        cdef const uint32_t* before = state.of(self)
        self.prepare([word], before, 1, self.width)
        self.advance(before, &word.entry, 0, after.words.data())
        return self.score(before, &word.entry, 0), after

    def last_score(self, State state not None):
        cdef float score
        self.finish(state.of(self), &score)
        return score

    def score_words(self, words, context=(), bint as_one_sentence=False):
        """Return the score that the search gives to each word, and then to the end."""
        cdef vector[uint32_t] state = vector[uint32_t](self.width + 1), after = state
        cdef Word word = None
        cdef float last
        cdef bint restarts = self.reach == SENTENCE and not as_one_sentence
        scores = []
        self.after_context(context, state.data())
        for item in words:
            if restarts and word is not None and ends_reach(SENTENCE, word):
                self.after_context((), state.data())
            word = <Word?>item
            if self.is_python:
                self.prepare([word], state.data(), 1, self.width)
            scores.append(self.score(state.data(), &word.entry, 0))
            self.advance(state.data(), &word.entry, 0, after.data())
            state.swap(after)
        self.finish(state.data(), &last)
        scores.append(last)
        return scores


@cython.final
cdef class State:
    """A kernel's state as a Python value. It is opaque, so that Python cannot forge an index."""

    cdef Kernel owner
    cdef vector[uint32_t] words

    def __cinit__(self, Kernel owner not None):
        self.owner = owner
        self.words.resize(owner.width + 1)

    cdef const uint32_t* of(self, Kernel kernel) except NULL:
        if kernel is not self.owner:
            raise ValueError("this state belongs to another scorer")
        return self.words.data()

    def __eq__(self, other):
        return isinstance(other, State) and self.words == (<State>other).words

    def __hash__(self):
        return hash(PyBytes_FromStringAndSize(<char*>self.words.data(), 4 * self.words.size()))
