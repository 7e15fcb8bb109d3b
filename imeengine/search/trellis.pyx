"""What a search leaves behind: its hypotheses, the ways between them, and so its best path."""

from libc.math cimport INFINITY

from imeengine.search.gil_turns cimport begin_turn, end_turn

from array import array


def run_passes(*passes):
    """Run passes that have been planned, in order, and return the last.

    The GIL is let go once for them all: a thread that finds it taken sleeps for as long as a pass takes.
    """
    cdef vector[void*] planned
    cdef void* each
    for trellis in passes:
        planned.push_back(<void*><Trellis?>trellis)
    with nogil:
        end_turn()
        for each in planned:
            (<Trellis>each).run()
        begin_turn()
    return passes[len(passes) - 1]


cdef class Trellis:
    """Node 0 is the start, and the last node is the end."""

    cdef int run(self) except -1 nogil:
        """Do the search that was last planned."""
        raise NotImplementedError

    cdef int check_finished(self) except -1 nogil:
        if <int>self.first_node.size() != self.lattice.size + 2:
            raise RuntimeError("this lattice has not been searched")
        if self.first_node[self.lattice.size] == <int>self.nodes.size():
            raise OverflowError("no path has a finite score")
        return 0

    cdef vector[Edge] best_path(self) except *:
        cdef vector[Edge] path
        cdef int node, count = 0
        self.check_finished()
        node = self.nodes.size() - 1
        while node > 0:
            count, node = count + 1, self.nodes[node].previous
        path.resize(count)
        node = self.nodes.size() - 1
        while node > 0:
            count -= 1
            path[count], node = self.nodes[node].edge, self.nodes[node].previous
        return path

    cdef int make_room_for_arcs(self, int node_count) except -1 nogil:
        """Give each of a position's nodes a stretch of `arcs`, with room for the `targets` that name it."""
        cdef int target, count
        self.cursors.assign(node_count, 0)
        for target in self.targets:
            if target >= 0:
                self.cursors[target] += 1
        for target in range(node_count):
            count, self.cursors[target] = self.cursors[target], self.first_arc.back()
            self.first_arc.push_back(self.first_arc.back() + count)
        self.arcs.resize(self.first_arc.back())
        return 0

    cdef Node* place_arc(self, int target) noexcept nogil:
        self.cursors[target] += 1
        return &self.arcs[self.cursors[target] - 1]

    cdef int find_losses(self, double margin, vector[double]& losses) except -1 nogil:
        """Give each node its best path's score below the best of all, or infinity if that is over `margin`."""
        cdef const Node* way
        cdef int node, arc
        cdef double loss
        losses.assign(self.nodes.size(), INFINITY)
        losses[losses.size() - 1] = 0
        for node in range(<int>losses.size() - 1, 0, -1):
            if losses[node] <= margin:
                for arc in range(self.first_arc[node], self.first_arc[node + 1]):
                    way = &self.arcs[arc]
                    loss = losses[node] + (self.nodes[node].score - way.score)
                    if loss <= margin:
                        losses[way.previous] = min(losses[way.previous], loss)
        return 0

    def score(self):
        """Return the best path's score, less what lattice scorers gave it: only they know that exactly."""
        cdef int node = self.nodes.size() - 1
        cdef double score = self.nodes[node].score
        while node > 0:
            score, node = score - self.nodes[node].rescoring, self.nodes[node].previous
        return score

    def arcs_within(self, double margin):
        """Return (node before, node after, start, end, word, score) for the arcs of the paths near the best."""
        cdef vector[double] losses
        cdef const Node* way
        cdef int node, arc
        self.check_finished()
        self.find_losses(margin, losses)
        found = []
        for node in range(1, self.nodes.size()):
            for arc in range(self.first_arc[node], self.first_arc[node + 1]):
                way = &self.arcs[arc]
                if losses[node] + (self.nodes[node].score - way.score) <= margin:
                    word, score = self.lattice.word(&way.edge), way.score - self.nodes[way.previous].score
                    found.append((way.previous, node, way.edge.start, way.edge.end, word, score))
        return found

    def text(self):
        cdef vector[Edge] path = self.best_path()
        return "".join([self.lattice.surface(&path[index]) for index in range(path.size())])

    def words(self):
        cdef vector[Edge] path = self.best_path()
        return tuple([self.lattice.word(&path[index]) for index in range(path.size())])

    def tokens(self):
        """Return the best path's tokens alone, which is all that counting needs."""
        cdef vector[Edge] path = self.best_path()
        return array("I", [path[index].entry.token for index in range(path.size())])

    def beginnings(self, positions, int each):
        """Return (position, score, words) for the best few hypotheses at some positions before the last."""
        cdef int position, node, last
        found = []
        if <int>self.first_node.size() != self.lattice.size + 2:
            raise RuntimeError("this lattice has not been searched")
        for position in positions:
            if not 0 <= position < self.lattice.size:
                raise ValueError("a position lies outside the input")
            for last in range(self.first_node[position], min(self.first_node[position + 1], self.first_node[position] + each)):
                words, node = [], last
                while node > 0:
                    words.append(self.lattice.word(&self.nodes[node].edge))
                    node = self.nodes[node].previous
                found.append((position, self.nodes[last].score, tuple(reversed(words))))
        return found
