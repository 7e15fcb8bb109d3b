"""Several kernels as one: a mixture of their probabilities, or a product of powers of them."""

cimport cython
from libc.math cimport expf, log, log1pf
from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from imeengine.lexicon.entry cimport Entry
from imeengine.search.kernel cimport MOST_STEPS, Kernel, Step

cdef struct Part:
    void* kernel
    int offset
    float weight  # a log weight in a mixture, an exponent in a product


@cython.final
cdef class CombinedKernel(Kernel):
    """The state is the parts' states side by side."""

    cdef list members
    cdef vector[Part] parts
    cdef bint mixes
    cdef float end_weight

    def __cinit__(self, members, bint mixes, float end_weight):
        cdef Kernel kernel
        self.members, self.mixes, self.end_weight = list(members), mixes, end_weight
        if not self.members or not 0 <= end_weight < 1e3:
            raise ValueError("needs components, and an end_weight that is not negative")
        for member, weight in self.members:
            kernel = <Kernel?>member
            self.parts.push_back(Part(<void*>kernel, self.width, log(weight) if mixes else weight))
            self.width += kernel.width
            self.is_python |= kernel.is_python
            self.reach = max(self.reach, kernel.reach)

    cpdef Kernel fork(self):
        if not self.is_python:
            return self
        return CombinedKernel([(kernel.fork(), weight) for kernel, weight in self.members], self.mixes, self.end_weight)

    cdef inline float combine(self, float total, size_t index, float score) noexcept nogil:
        if not self.mixes:
            return total + self.parts[index].weight * score
        score += self.parts[index].weight
        if index == 0:
            return score
        return max(total, score) + log1pf(expf(min(total, score) - max(total, score)))

    cdef int start(self, uint32_t* state) except -1:
        cdef Part part
        for part in self.parts:
            (<Kernel>part.kernel).start(state + part.offset)
        return 0

    cdef int prepare(self, list words, const uint32_t* states, int count, int stride) except -1:
        cdef Part part
        for part in self.parts:
            (<Kernel>part.kernel).prepare(words, states + part.offset, count, stride)
        return 0

    cdef float estimate(self, const Entry* entry) noexcept nogil:
        cdef float total = 0
        cdef size_t index
        for index in range(self.parts.size()):
            total = self.combine(total, index, (<Kernel>self.parts[index].kernel).estimate(entry))
        return total

    cdef float score(self, const uint32_t* state, const Entry* entry, int member) noexcept nogil:
        cdef float total = 0
        cdef size_t index
        for index in range(self.parts.size()):
            total = self.combine(
                total, index, (<Kernel>self.parts[index].kernel).score(state + self.parts[index].offset, entry, member)
            )
        return total

    cdef void advance(self, const uint32_t* state, const Entry* entry, int member, uint32_t* after) noexcept nogil:
        cdef Part part
        for part in self.parts:
            (<Kernel>part.kernel).advance(state + part.offset, entry, member, after + part.offset)

    cdef void score_many(self, const Step* steps, int count, int offset, float* scores) noexcept nogil:
        cdef float own[MOST_STEPS]
        cdef size_t index
        cdef int step
        for index in range(self.parts.size()):
            (<Kernel>self.parts[index].kernel).score_many(steps, count, offset + self.parts[index].offset, own)
            for step in range(count):
                scores[step] = self.combine(scores[step] if index else 0, index, own[step])

    cdef void advance_many(self, const Step* steps, int count, int offset, uint32_t* after, int stride) noexcept nogil:
        cdef Part part
        for part in self.parts:
            (<Kernel>part.kernel).advance_many(steps, count, offset + part.offset, after, stride)

    cdef int finish(self, const uint32_t* state, float* score) except -1 nogil:
        cdef float total = 0, last
        cdef size_t index
        for index in range(self.parts.size()):
            (<Kernel>self.parts[index].kernel).finish(state + self.parts[index].offset, &last)
            total = self.combine(total, index, last)
        score[0] = self.end_weight * total
        return 0
