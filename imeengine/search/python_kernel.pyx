"""Lets a scorer written in Python take part in the search, and distrusts all that it returns."""

cimport cython
from libc.math cimport INFINITY, isnan
from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from imeengine.lexicon.entry cimport Entry
from imeengine.search.kernel cimport LINE, Kernel

from imeengine.errors import PluginError

# Minus infinity forbids a word. It is held as this, so that an input still has a path.
cdef double LIMIT = 1e6


cdef inline double checked(object value) except? -1:
    cdef double score = value
    if isnan(score) or score == INFINITY:
        raise ValueError(f"returned {'NaN' if isnan(score) else 'infinity'} as a score")
    return max(-LIMIT, min(score, LIMIT))


def checked_score(value):
    """Return a plugin's score as a finite float, or raise ValueError or TypeError."""
    return checked(value)


@cython.final
cdef class PythonKernel(Kernel):
    """Numbers the scorer's states, and asks it once for each distinct state and word."""

    cdef str name
    cdef object scorer
    cdef bint batched
    cdef dict numbers
    cdef list states
    cdef int row_size
    cdef vector[int] rows  # for each state, its row in the two tables
    cdef vector[float] scores
    cdef vector[uint32_t] following

    def __cinit__(self, str name not None, scorer, bint batched):
        self.name, self.scorer, self.batched = name, scorer, batched
        self.width, self.prepares, self.reach = 1, True, LINE
        self.numbers, self.states = {}, []

    cpdef Kernel fork(self):
        return PythonKernel(self.name, self.scorer, self.batched)

    cdef object failure(self, str method, error):
        return PluginError(f"plugin {self.name!r} failed in {method}(): {type(error).__name__}: {error}")

    cdef int number(self, state) except -1:
        number = self.numbers.get(state)
        if number is None:
            number = self.numbers[state] = len(self.states)
            self.states.append(state)
            self.rows.push_back(0)
        return number

    cdef int start(self, uint32_t* state) except -1:
        try:
            state[0] = self.number(self.scorer.start())
        except Exception as error:
            raise self.failure("start", error) from error
        return 0

    cdef int prepare(self, list words, const uint32_t* states, int count, int stride) except -1:
        cdef int index, row = 0
        self.row_size = len(words)
        self.scores.clear()
        self.following.clear()
        for index in range(count):
            self.rows[states[index * stride]] = -1
        try:
            for index in range(count):
                if self.rows[states[index * stride]] < 0:
                    self.rows[states[index * stride]] = row
                    row += 1
                    self.fill_row(self.states[states[index * stride]], words)
        except Exception as error:
            raise self.failure("score_all" if self.batched else "score", error) from error
        return 0

    cdef int fill_row(self, state, list words) except -1:
        cdef int member
        cdef list scores, states
        if self.batched:
            given_scores, given_states = self.scorer.score_all(state, tuple(words))
            scores, states = list(given_scores), list(given_states)
            if len(scores) != self.row_size or len(states) != self.row_size:
                raise ValueError(f"returned {len(scores)} scores and {len(states)} states for {len(words)} words")
            for member in range(self.row_size):
                self.put(scores[member], states[member])
            return 0
        score_word = self.scorer.score
        for member in range(self.row_size):
            result = score_word(state, words[member])
            if not isinstance(result, (tuple, list)) or len(result) != 2:
                raise TypeError(f"must return (score, next state), not {result!r}")
            score, after = result
            self.put(score, after)
        return 0

    cdef int put(self, value, state) except -1:
        self.scores.push_back(checked(value))
        self.following.push_back(self.number(state))
        return 0

    cdef float score(self, const uint32_t* state, const Entry* entry, int member) noexcept nogil:
        return self.scores[self.rows[state[0]] * self.row_size + member]

    cdef void advance(self, const uint32_t* state, const Entry* entry, int member, uint32_t* after) noexcept nogil:
        after[0] = self.following[self.rows[state[0]] * self.row_size + member]

    cdef int finish(self, const uint32_t* state, float* score) except -1 nogil:
        with gil:
            try:
                score[0] = checked(self.scorer.finish(self.states[state[0]]))
            except Exception as error:
                raise self.failure("finish", error) from error
        return 0
