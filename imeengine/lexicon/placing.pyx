"""Loops over placed words. Compiled, since a user's learning places five a kana, and each key meets them all."""

from imeengine.lexicon.placed import Placed

cdef object placed_type = Placed
cdef object new_tuple = tuple.__new__  # Placed's own constructor is in Python


cdef tuple fields_of(item):
    """Cython indexes a tuple directly, but does not take a subclass for one."""
    if type(item) is not placed_type and not isinstance(item, placed_type):
        raise TypeError(f"{item!r} is no Placed")
    return <tuple>item


def place_all(start, end, words):
    """Return each of the words, placed on one stretch."""
    return [new_tuple(placed_type, (start, end, word, False, "")) for word in words]


def within(placed, int start, int end):
    """Return the words that lie inside a stretch, with their places counted from its start."""
    cdef tuple fields
    cdef int first, last
    inside = []
    for item in placed:
        fields = fields_of(item)
        first, last = fields[START], fields[END]
        if start <= first and last <= end:
            inside.append(new_tuple(placed_type, (first - start, last - start, fields[WORD], fields[HIDES], fields[NOTE])))
    return inside


def noted(placed):
    """Return those that have a note."""
    return [item for item in placed if fields_of(item)[NOTE]]


def first_difference(list old not None, list new not None, int otherwise):
    """Return the first position at which the words that end there differ. Both lists are sorted by end."""
    cdef Py_ssize_t same = 0, shortest = min(len(old), len(new))
    while same < shortest and (old[same] is new[same] or old[same] == new[same]):
        same += 1
    return min([words[same].end for words in (old, new) if same < len(words)], default=otherwise)
