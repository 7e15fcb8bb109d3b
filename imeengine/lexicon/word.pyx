"""A word as plugins and callers see it. Compiled, since a Python scorer meets thousands a sentence."""

from imeengine.lexicon.grammar import ROLES

cdef tuple roles = ROLES


cdef class Word:
    """An immutable word: `surface`, `reading`, `is_content` and `role`."""

    def __init__(
        self, str surface not None, str reading not None, role="content", token=0, left=0, right=0, cost=0, bonus=0
    ):
        self.known_surface = surface
        self.reading = reading
        self.role_index = roles.index(role)
        self.entry = Entry(token, left, right, cost)
        self.bonus = bonus

    @property
    def surface(self):
        if self.known_surface is None:
            self.known_surface = self.surfaces[self.entry.token]
        return self.known_surface

    @property
    def role(self):
        """One of content, function, prefix, suffix, number and symbol."""
        return roles[self.role_index]

    @property
    def is_content(self):
        return self.role_index == 0

    @property
    def token(self):
        return self.entry.token

    @property
    def left(self):
        return self.entry.left

    @property
    def right(self):
        return self.entry.right

    @property
    def cost(self):
        return self.entry.cost

    def retyped(self, reading, bonus):
        """Return the word under another reading, with `bonus` nats added to any path through it."""
        cdef Word word = make_word(&self.entry, self.role_index, <str?>reading, self.known_surface, self.surfaces)
        word.bonus = bonus
        return word

    def rewritten(self, surface):
        """Return the word with another surface. To the compiled scorers it is the same word."""
        return Word(surface, *self.fields()[1:])

    def fields(self):
        return self.surface, self.reading, self.role, self.token, self.left, self.right, self.cost, self.bonus

    def __reduce__(self):
        return Word, self.fields()

    def __eq__(self, other):
        if not isinstance(other, Word):
            return False
        cdef Word word = <Word>other
        return (
            self.entry.token == word.entry.token
            and self.entry.left == word.entry.left
            and self.entry.right == word.entry.right
            and self.entry.cost == word.entry.cost
            and self.role_index == word.role_index
            and self.bonus == word.bonus
            and self.reading == word.reading
            and self.surface == word.surface
        )

    def __hash__(self):
        return hash(self.reading) ^ <Py_hash_t>(self.entry.token * 0x9E3779B1u + self.entry.left)

    def __repr__(self):
        return f"Word({self.surface!r}, {self.reading!r}, {self.role!r})"


cdef Word make_word(const Entry* entry, unsigned char role, str reading, str surface, object surfaces):
    cdef Word word = Word.__new__(Word)
    word.entry = entry[0]
    word.role_index = role
    word.reading = reading
    word.known_surface = surface
    word.surfaces = surfaces
    return word
