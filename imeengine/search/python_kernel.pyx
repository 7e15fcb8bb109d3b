"""Lets scorers written in Python take part in the search, and distrusts all that they return."""

cimport cython
from libc.math cimport INFINITY, isnan
from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from imeengine.lexicon.entry cimport Entry
from imeengine.lexicon.word cimport Word
from imeengine.search.kernel cimport LINE, Kernel
from imeengine.search.lattice_kernel cimport LatticeKernel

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


cdef object failure(str name, str method, error):
    return PluginError(f"plugin {name!r} failed in {method}(): {type(error).__name__}: {error}")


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
        self.width, self.is_python, self.reach = 1, True, LINE
        self.numbers, self.states = {}, []

    cpdef Kernel fork(self):
        return PythonKernel(self.name, self.scorer, self.batched)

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
            raise failure(self.name, "start", error) from error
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
            raise failure(self.name, "score_all" if self.batched else "score", error) from error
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
                raise failure(self.name, "finish", error) from error
        return 0


@cython.final
cdef class PythonLatticeKernel(LatticeKernel):
    """Holds a LatticeScorer's state for each prefix, and never looks inside one."""

    cdef str name
    cdef object scorer
    cdef dict numbers  # of each word, by all that is public of it
    cdef list words
    cdef dict states

    def __init__(self, str name not None, scorer, int history, double margin_share, bint has_endings):
        self.name, self.scorer, self.has_endings = name, scorer, has_endings
        self.history, self.margin_share, self.is_python = history, margin_share, True
        self.forget()

    cpdef LatticeKernel fork(self):
        return PythonLatticeKernel(self.name, self.scorer, self.history, self.margin_share, self.has_endings)

    cdef int forget(self) except -1:
        self.numbers, self.words, self.states = {}, [], {}
        return LatticeKernel.forget(self)

    cdef int number_word(self, Word word) except -1:
        number = self.numbers.setdefault((word.surface, word.reading, word.role_index), len(self.words))
        if number == len(self.words):
            self.words.append(word)
        return number

    cdef list ask(self, str method, vector[int]& prefixes):
        """Call a method with the state before each prefix's last word, and that word."""
        states = [self.states[self.prefixes[prefix].parent] for prefix in prefixes]
        return self.call(method, (states, [self.words[self.prefixes[prefix].word] for prefix in prefixes]))

    cdef list call(self, str method, tuple arguments):
        cdef Py_ssize_t count = len(arguments[0])
        try:
            given = getattr(self.scorer, method)(*arguments)
            if method != "advance" and hasattr(given, "tolist"):  # far faster than reading a tensor one by one
                given = given.tolist()
            if not hasattr(given, "__iter__"):
                raise TypeError(f"must return a sequence with one item for each state, not {given!r}")
            results = list(given) if method == "advance" else [checked(score) for score in given]
            if len(results) != count:
                raise ValueError(f"returned {len(results)} results for {count} states")
        except Exception as error:
            raise failure(self.name, method, error) from error
        return results

    cdef int compute_states(self, vector[int]& prefixes) except -1 nogil:
        with gil:
            if prefixes[0] == 0:
                try:
                    self.states[0] = self.scorer.start()
                except Exception as error:
                    raise failure(self.name, "start", error) from error
            else:
                self.states.update(zip(prefixes, self.ask("advance", prefixes)))
        return 0

    cdef int compute_scores(self, vector[int]& prefixes) except -1 nogil:
        cdef size_t index
        with gil:
            scores = self.ask("scores", prefixes)
            for index in range(prefixes.size()):
                self.prefixes[prefixes[index]].score = scores[index]
        return 0

    cdef int compute_endings(self, vector[int]& prefixes) except -1 nogil:
        cdef size_t index
        with gil:
            scores = self.call("finish", ([self.states[prefix] for prefix in prefixes],))
            for index in range(prefixes.size()):
                self.prefixes[prefixes[index]].ending = scores[index]
        return 0
