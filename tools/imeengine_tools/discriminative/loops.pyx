"""The trainers' inner loops. Their arrays come from `Lists`, never from a file that users exchange."""

from libc.math cimport INFINITY, exp
from libc.stdint cimport int32_t, int64_t, uint8_t
from libcpp.vector cimport vector

import numpy as np


def perceptron_pass(
    const int64_t[::1] order,
    const int64_t[::1] starts,
    const int64_t[::1] references,
    const int64_t[::1] errors,
    const int64_t[::1] first_cell,
    const int32_t[::1] columns,
    const float[::1] values,
    const double[::1] base,
    double[::1] weights,
    double[::1] early,
    int64_t seen,
    double step,
    bint delta_rule,
):
    cdef int64_t index, sentence, candidate, chosen = 0, cell
    cdef double score, best, size, norm
    for index in range(order.shape[0]):
        sentence, best = order[index], -INFINITY
        for candidate in range(starts[sentence], starts[sentence + 1]):
            score = base[candidate]
            for cell in range(first_cell[candidate], first_cell[candidate + 1]):
                score += weights[columns[cell]] * values[cell]
            if score > best:
                best, chosen = score, candidate
        if errors[chosen] == errors[references[sentence]]:
            continue
        size = step
        if delta_rule:
            norm = 1e-9
            for cell in range(first_cell[chosen], first_cell[chosen + 1]):
                norm += values[cell] * values[cell]
            # Beyond 2 / |f|² the rule would diverge.
            size = min(step, 2 / norm) * (best - base[references[sentence]])
        for cell in range(first_cell[chosen], first_cell[chosen + 1]):
            weights[columns[cell]] -= size * values[cell]
            early[columns[cell]] -= size * values[cell] * (seen + index)


def shift_margins(
    int feature,
    double step,
    const int64_t[::1] column_starts,
    const int32_t[::1] column_pairs,
    const float[::1] column_values,
    const int64_t[::1] row_starts,
    const int32_t[::1] row_features,
    const float[::1] row_values,
    double[::1] losses,
    double[::1] plus,
    double[::1] minus,
    uint8_t[::1] is_touched,
    int32_t[::1] touched,
):
    """Apply a step to the pairs that hold a feature. Return the loss's growth and the features touched."""
    cdef int64_t cell, inner, count = 0
    cdef int32_t pair, other
    cdef double growth, total = 0
    for cell in range(column_starts[feature], column_starts[feature + 1]):
        pair = column_pairs[cell]
        growth = losses[pair] * (exp(-step * column_values[cell]) - 1)
        losses[pair] += growth
        total += growth
        for inner in range(row_starts[pair], row_starts[pair + 1]):
            other = row_features[inner]
            if row_values[inner] > 0:
                plus[other] += growth
            else:
                minus[other] += growth
            if not is_touched[other]:
                is_touched[other], touched[count] = True, other
                count += 1
    for cell in range(count):
        is_touched[touched[cell]] = False
    return total, count


def envelope_bends(
    const int64_t[::1] starts,
    const int64_t[::1] sentences,
    const double[::1] scores,
    const double[::1] slopes,
    const int64_t[::1] errors,
):
    """Return each step at which a sentence's best candidate changes, and the change in errors there."""
    cdef vector[double] places
    cdef vector[int64_t] changes
    cdef int64_t index, first, last, candidate, current, following
    cdef double place, nearest
    for index in range(sentences.shape[0]):
        first, last = starts[sentences[index]], starts[sentences[index] + 1]
        current = first  # far to the left, the least slope wins
        for candidate in range(first + 1, last):
            if slopes[candidate] < slopes[current] or (
                slopes[candidate] == slopes[current] and scores[candidate] > scores[current]
            ):
                current = candidate
        while True:
            nearest, following = INFINITY, -1
            for candidate in range(first, last):
                if slopes[candidate] > slopes[current]:
                    place = (scores[current] - scores[candidate]) / (slopes[candidate] - slopes[current])
                    if place < nearest:
                        nearest, following = place, candidate
            if following < 0:
                break
            if errors[following] != errors[current]:
                places.push_back(nearest)
                changes.push_back(errors[following] - errors[current])
            current = following
    return np.array(places), np.array(changes, np.int64)
