"""The n best distinct texts, by A* from the end of a finished search.

The forward scores are exact estimates of what remains, so paths come out in order. Two partial paths at
one node with the same text have the same futures, and only the first is followed. That keeps the many
segmentations of one text from flooding the queue.
"""

from libc.stdint cimport uint64_t
from libcpp.pair cimport pair
from libcpp.queue cimport priority_queue
from libcpp.unordered_set cimport unordered_set
from libcpp.vector cimport vector

from imeengine.lexicon.word cimport Word
from imeengine.search.trellis cimport Trellis, mix

cdef struct Partial:  # a path from a node to the end
    double score    # of the best whole path that ends this way
    uint64_t text   # a hash of its text, or of its parent's until it is taken from the queue
    int arc
    int parent


def best_texts(Trellis trellis not None, int n):
    """Return up to n of (score, words), best first. The search must have recorded arcs.

    As in `Trellis.score`, a score leaves out what lattice scorers gave.
    """
    cdef vector[Partial] partials
    cdef priority_queue[pair[double, int]] queue
    cdef unordered_set[uint64_t] seen
    cdef vector[int] visits = vector[int](trellis.nodes.size())
    cdef int index, arc, node, position
    cdef Partial partial
    cdef str surface
    cdef list words = [None] * trellis.arcs.size(), results = [], path

    trellis.best_path()  # raises unless the search reached the end
    partials.push_back(Partial(trellis.nodes.back().score, 0, -1, -1))
    queue.push(pair[double, int](partials[0].score, 0))
    while not queue.empty() and len(results) < n:
        index = -queue.top().second
        queue.pop()
        partial = partials[index]
        node = trellis.nodes.size() - 1 if partial.arc < 0 else trellis.arcs[partial.arc].previous
        if visits[node] >= n:  # n better texts already pass through here
            continue
        if partial.arc >= 0:
            if words[partial.arc] is None:
                words[partial.arc] = trellis.lattice.word(&trellis.arcs[partial.arc].edge)
            surface = (<Word>words[partial.arc]).known_surface
            for position in range(len(surface) - 1, -1, -1):
                partial.text = mix(partial.text, <Py_UCS4>surface[position])
        if not seen.insert(mix(partial.text, <uint64_t>node << 32)).second:
            continue
        visits[node] += 1
        if node == 0:
            path = []
            while partials[index].arc >= 0:
                path.append(words[partials[index].arc])
                partial.score -= trellis.arcs[partials[index].arc].rescoring
                index = partials[index].parent
            results.append((partial.score, tuple(path)))
            continue
        for arc in range(trellis.first_arc[node], trellis.first_arc[node + 1]):
            # Among equal scores the earliest wins, as it does in the 1-best search.
            partials.push_back(
                Partial(partial.score + (trellis.arcs[arc].score - trellis.nodes[node].score), partial.text, arc, index)
            )
            queue.push(pair[double, int](partials.back().score, 1 - <int>partials.size()))
    return results
