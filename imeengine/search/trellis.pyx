"""What a search leaves behind: its hypotheses, the ways between them, and so its best path."""

from array import array


cdef class Trellis:
    """Node 0 is the start, and the last node is the end."""

    cdef vector[Edge] best_path(self) except *:
        cdef vector[Edge] path
        cdef int node, count = 0
        if <int>self.first_node.size() != self.lattice.size + 2:
            raise RuntimeError("this lattice has not been searched")
        if self.first_node[self.lattice.size] == <int>self.nodes.size():
            raise OverflowError("no path has a finite score")
        node = self.nodes.size() - 1
        while node > 0:
            count, node = count + 1, self.nodes[node].previous
        path.resize(count)
        node = self.nodes.size() - 1
        while node > 0:
            count -= 1
            path[count], node = self.nodes[node].edge, self.nodes[node].previous
        return path

    def score(self):
        return self.nodes.back().score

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

    def beginnings(self, int each):
        """Return (position, score, words) for the best few hypotheses at each position but the last."""
        cdef int position, node, last
        found = []
        if <int>self.first_node.size() != self.lattice.size + 2:
            raise RuntimeError("this lattice has not been searched")
        for position in range(self.lattice.size):
            for last in range(self.first_node[position], min(self.first_node[position + 1], self.first_node[position] + each)):
                words, node = [], last
                while node > 0:
                    words.append(self.lattice.word(&self.nodes[node].edge))
                    node = self.nodes[node].previous
                found.append((position, self.nodes[last].score, tuple(reversed(words))))
        return found
