"""The inner loop of exchange clustering: the change in the criterion of exchange.py for each move."""

cimport cython
from libc.math cimport log
from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

import numpy as np

DISCOUNT = 0.75
cdef double discount = DISCOUNT

cdef enum:
    TABULATED = 1 << 16

cdef struct Cell:  # a count in the background, and in the target
    double n
    double target

cdef struct Change:
    double total   # Σ N̂ ln(N - 1 - b)
    double rare    # n̂1
    double seen    # n+

cdef double[::1] cell_logs = np.log(np.maximum(np.arange(TABULATED) - 1 - DISCOUNT, 1e-9))


cdef inline void count_cell(Change* change, double n, double target, double sign) noexcept:
    if n > 0:
        change.seen += sign
    if n <= 1:
        change.rare += sign * target
    elif target > 0:
        change.total += sign * target * (cell_logs[<int>n] if n < TABULATED else log(n - 1 - discount))


cdef inline void grow_cell(Change* change, Cell cell, Cell by) noexcept:
    count_cell(change, cell.n, cell.target, -1)
    count_cell(change, cell.n + by.n, cell.target + by.target, 1)


cdef inline double price(double events, double count) noexcept:
    return events * log(count - 1) if events > 0 and count > 2 else 0


@cython.final
cdef class Rows:
    """A sparse matrix by rows."""

    cdef const int64_t[::1] starts
    cdef const int32_t[::1] columns
    cdef const double[::1] values

    def __cinit__(self, matrix):
        matrix = matrix.tocsr()
        self.starts, self.columns = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32)
        self.values = matrix.data.astype(float)


@cython.final
cdef class Exchanger:
    cdef Rows after, before, target_after, target_before, repeated_before
    cdef int32_t[::1] classes
    cdef int count
    cdef const int32_t[:, ::1] homes  # for each word, the first class that it may move to, and the one past the last
    cdef bint on_bigrams
    cdef double floor  # the count of a class bigram that is unseen when left out; 0 to estimate it
    cdef vector[Cell] cells, transposed  # [class, class]
    cdef Change whole
    # For words and for classes: the background's and target's counts as a history, the target's as a
    # prediction, and how many of those predictions are priced by p̂(w | c).
    cdef double[:, ::1] word_sums, class_sums
    cdef double[:, ::1] followers, repeated_followers  # [word, class], in the target
    # The word being moved.
    cdef vector[Cell] right, left
    cdef vector[int] right_classes, left_classes
    cdef Cell loop

    def __cinit__(
        self, background, target, repeated, double floor, int32_t[::1] classes, int count, const int32_t[:, ::1] homes
    ):
        cdef int first, second
        self.floor = floor
        self.after, self.before = Rows(background), Rows(background.T)
        self.target_after, self.target_before, self.repeated_before = Rows(target), Rows(target.T), Rows(repeated.T)
        self.classes, self.count, self.homes, self.on_bigrams = classes, count, homes, repeated.nnz > 0
        members = type(target)((np.ones(len(classes)), (np.arange(len(classes)), classes)), shape=(len(classes), count))
        sums = [background.sum(axis=1), target.sum(axis=1), target.sum(axis=0), (target - repeated).sum(axis=0)]
        self.word_sums = np.column_stack(sums).astype(float)
        self.class_sums = np.ascontiguousarray(members.T @ np.asarray(self.word_sums))
        if self.on_bigrams:
            self.followers, self.repeated_followers = (target @ members).toarray(), (repeated @ members).toarray()
        cdef double[:, :] n = (members.T @ background @ members).toarray()
        cdef double[:, :] wanted = (members.T @ target @ members).toarray()
        self.cells.resize(count * count)
        self.transposed.resize(count * count)
        self.right.resize(count)
        self.left.resize(count)
        for first in range(count):
            for second in range(count):
                self.add(first, second, Cell(n[first, second], wanted[first, second]), 1)

    cdef void add(self, int first, int second, Cell by, double sign) noexcept:
        cdef Cell* cell = &self.cells[first * self.count + second]
        by = Cell(sign * by.n, sign * by.target)
        grow_cell(&self.whole, cell[0], by)
        cell.n += by.n
        cell.target += by.target
        self.transposed[second * self.count + first] = cell[0]

    cdef void gather(self, int word, Rows background, Rows target, vector[Cell]& side, vector[int]& used) noexcept:
        """Sum the word's neighbours on one side by class, apart from itself."""
        cdef int64_t index
        cdef int other
        side.assign(self.count, Cell(0, 0))
        self.loop = Cell(0, 0)
        for index in range(background.starts[word], background.starts[word + 1]):
            other = background.columns[index]
            (&self.loop if other == word else &side[self.classes[other]]).n += background.values[index]
        for index in range(target.starts[word], target.starts[word + 1]):
            other = target.columns[index]
            (&self.loop if other == word else &side[self.classes[other]]).target += target.values[index]
        used.clear()
        for other in range(self.count):
            if side[other].n or side[other].target:
                used.push_back(other)

    cdef void place(self, int word, int home, double sign) noexcept:
        cdef int other, column
        cdef int64_t index
        for other in self.right_classes:
            self.add(home, other, self.right[other], sign)
        for other in self.left_classes:
            self.add(other, home, self.left[other], sign)
        self.add(home, home, self.loop, sign)
        for column in range(4):
            self.class_sums[home, column] += sign * self.word_sums[word, column]
        if self.on_bigrams:
            for index in range(self.target_before.starts[word], self.target_before.starts[word + 1]):
                self.followers[self.target_before.columns[index], home] += sign * self.target_before.values[index]
            for index in range(self.repeated_before.starts[word], self.repeated_before.starts[word + 1]):
                other = self.repeated_before.columns[index]
                self.repeated_followers[other, home] += sign * self.repeated_before.values[index]

    cdef double merit(self, int word, int home) noexcept:
        """The criterion with the word, now in no class, put in `home`; up to a constant."""
        cdef Change change = Change(0, self.whole.rare, self.whole.seen)
        cdef const Cell* row = &self.cells[home * self.count]
        cdef const Cell* column = &self.transposed[home * self.count]
        cdef const double* own = &self.word_sums[word, 0]
        cdef const double* sums = &self.class_sums[home, 0]
        cdef int other
        cdef int64_t index
        cdef double count, events, followers
        for other in self.right_classes:
            if other != home:
                grow_cell(&change, row[other], self.right[other])
        for other in self.left_classes:
            if other != home:
                grow_cell(&change, column[other], self.left[other])
        count = self.right[home].n + self.left[home].n + self.loop.n
        grow_cell(&change, row[home], Cell(count, self.right[home].target + self.left[home].target + self.loop.target))
        count = self.floor or max(change.seen - 1, 1) * discount / (self.cells.size() - change.seen + 1)
        change.total += change.rare * log(count)
        change.total -= price(sums[1] + own[1], sums[0] + own[0]) - price(sums[1], sums[0])
        change.total -= price(sums[3] + own[3], sums[2] + own[2]) - price(sums[3], sums[2])
        if self.on_bigrams:
            for index in range(self.target_before.starts[word], self.target_before.starts[word + 1]):
                other, count = self.target_before.columns[index], self.target_before.values[index]
                events, followers = self.repeated_followers[other, home], self.followers[other, home]
                change.total -= price(events + (count if count > 1 else 0), followers + count) - price(events, followers)
        return change.total

    def sweep(self):
        cdef int word, home, best, moved = 0
        cdef double merit, top
        for word in range(self.classes.shape[0]):
            if self.homes[word, 0] >= self.homes[word, 1]:
                continue
            self.gather(word, self.after, self.target_after, self.right, self.right_classes)
            self.gather(word, self.before, self.target_before, self.left, self.left_classes)
            best = self.classes[word]
            self.place(word, best, -1)
            top = self.merit(word, best) + 1e-6
            for home in range(self.homes[word, 0], self.homes[word, 1]):
                merit = self.merit(word, home)
                if merit > top:
                    top, best = merit, home
            moved += best != self.classes[word]
            self.classes[word] = best
            self.place(word, best, 1)
        return moved
