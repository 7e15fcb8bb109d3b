"""Fills the word lattice with every word that could cover each stretch of the input.

Input is a reading, or written text in the reverse direction. Guesses and pass-through words ensure that
there is always a path.
"""

cimport cython
from libcpp.algorithm cimport stable_sort
from libcpp.pair cimport pair

from imeengine.lexicon.code_points cimport text_of
from imeengine.lexicon.entry cimport *
from imeengine.lexicon.trie_shortcut cimport ASK_THE_TRIE
from imeengine.lexicon.entry_table cimport LETTERS, SPELLING_STEP, swap_letter
from imeengine.lexicon.placing cimport END, HIDES, START, WORD, fields_of
from imeengine.lexicon.word cimport Word
from imeengine.search.kernel cimport is_stop
from imeengine.search.spans cimport *

from imeengine.lexicon.grammar import ROLES

cdef enum:
    WALKS_AT_ONCE = 64
    LONGEST_GUESS = 20  # kana
    # Spelling costs about 2.3 nats a kana for real katakana words. A guess is abandoned once it has
    # cost more than 3.2 nats a kana, plus 6 nats.
    GUESS_COST_PER_KANA = 1600
    GUESS_ALLOWANCE = 3000
    LONE_KANA_COST = 9000
    UNKNOWN_KANJI_COST = 12000
    PASSING_COST = 2000
    LEADING_PARTICLE_COST = 4000

cdef int FUNCTION_ROLE = ROLES.index("function")
cdef str PARTICLES = "はがにでともへのかやわえ"


cdef inline uint8_t script_of(uint32_t code) noexcept:
    if 0x3041 <= code <= 0x3096:
        return HIRAGANA
    if code == 0x30FC:
        return LONG_MARK
    if 0x30A1 <= code <= 0x30F4:
        return KATAKANA
    if 0x3400 <= code <= 0x9FFF or 0x3005 <= code <= 0x3007 or 0x30F5 <= code <= 0x30F6:
        return KANJI
    if 0xF900 <= code <= 0xFAFF or 0x20000 <= code <= 0x3FFFF:
        return KANJI
    if 0x30 <= code <= 0x39:
        return DIGIT
    if 0x61 <= (code | 0x20) <= 0x7A or (0xC0 <= code <= 0x24F and code != 0xD7 and code != 0xF7):
        return LATIN
    return SPACE if code == 0x20 or code == 0x09 else OTHER


cdef inline int spelling_letter(uint32_t code) noexcept:
    if code == 0x30FC:
        return LETTERS - 1
    return code - (0x30A0 if code > 0x30A0 else 0x3040)


@cython.final
cdef class Lattice(Spans):
    """Scratch memory for one search at a time."""

    def __cinit__(self, lexicon):
        self.shortcut = lexicon.shortcut
        self.find_readings = lexicon.reading_trie.iter_prefixes_with_ids
        self.find_surfaces = lexicon.surface_trie.iter_prefixes_with_ids
        self.longest = lexicon.longest
        self.noun_class, self.number_class, self.latin_class, self.symbol_class = lexicon.passing_classes
        self.build("", False, [], (), ())

    def build(self, str text not None, bint written, list placed not None, boundaries, fixed, gaps=(), respelt=()):
        """Fill the lattice. The arguments are a Query's."""
        cdef int start
        cdef size_t index
        cdef Span* span
        cdef uint8_t script
        self.text, self.written, self.size = text, written, len(text)
        self.spans.clear()
        self.own_entries.clear()
        self.first_span.assign(self.size + 1, -1)
        self.last_span.assign(self.size + 1, -1)
        self.classify()
        self.restrict(boundaries, fixed)
        self.take_placed(placed, fixed)
        if gaps:
            self.restrict([*boundaries, *gaps], fixed)
        if not written:
            self.take_shortcuts()
        for start in range(self.size):
            script = self.scripts[start]
            if self.joined[start] or self.taken[start]:
                continue
            if written or script == KANJI or script == KATAKANA:
                if script != DIGIT:
                    self.add_by_surface(start)
            else:
                self.add_by_reading(start)
        for index in range(self.spans.size()):
            span = &self.spans[index]
            if not span.own:
                span.count = self.table.starts[span.first + 1] - self.table.starts[span.first]
                span.first = self.table.starts[span.first]
                prefetch(&self.table.entries[span.first])
        for item in respelt:
            self.add_respelt(item.start, item.end, item.reading, item.cost)
        # Unlikely words go last, when the search already has a high bar for them to clear.
        for start in range(self.size):
            if not (self.joined[start] or self.taken[start]):
                self.add_guesses(start)
                self.add_as_typed(start)
        self.add_placed()
        for start in gaps:
            if 0 < start and start + 1 < self.reach[start] and text[start] in PARTICLES:
                self.charge_particles(start + 1)

    cdef int classify(self) except -1:
        """Find each character's script, and which characters continue a run of digits, letters or spaces."""
        cdef int index
        cdef uint32_t code
        cdef uint8_t script
        self.codes.resize(self.size + 1)
        self.letters.resize(self.size)
        self.scripts.resize(self.size)
        self.stops.resize(self.size + 1)
        self.joined.assign(self.size + 1, False)
        for index in range(self.size):
            code = <Py_UCS4>self.text[index]
            self.stops[index + 1] = is_stop(<Py_UCS4>code)
            if 0xFF01 <= code <= 0xFF5E:
                code -= 0xFEE0
            elif code == 0x3000:
                code = 0x20
            elif code == 0 or 0xD800 <= code <= 0xDFFF:  # marisa takes neither
                code = 0xFFFD
            self.letters[index] = code
            self.scripts[index] = script_of(code)
            self.codes[index] = swap_letter(code)
        self.key = text_of(self.codes.data(), self.size)
        for index in range(1, self.size):
            script, code = self.scripts[index - 1], self.letters[index]
            if script == DIGIT and (code == 0x2C or code == 0x2E):  # 1,000 and 3.14
                if index + 1 < self.size and self.scripts[index + 1] == DIGIT:
                    self.scripts[index] = DIGIT
            self.joined[index] = DIGIT <= script <= SPACE and script == self.scripts[index]
        return 0

    cdef int restrict(self, boundaries, fixed) except -1:
        """Work out how far a word may reach from each position."""
        cdef int index, limit = self.size
        cdef list cuts = list(boundaries)
        self.taken.assign(self.size + 1, False)
        self.reach.assign(self.size + 1, 0)
        for item in fixed:
            if not 0 <= item.start < item.end <= self.size:
                raise ValueError("a fixed word lies outside the input")
            cuts += [item.start, item.end]
            for index in range(item.start, item.end):
                self.taken[index] = True
        for index in cuts:
            if not 0 <= index <= self.size:
                raise ValueError("a boundary lies outside the input")
            self.reach[index] = 1
            self.joined[index] = False
        for index in range(self.size, -1, -1):
            self.reach[index], limit = limit, index if self.reach[index] else limit
        return 0

    cdef bint can_cover(self, int start, int end) noexcept:
        if not 0 <= start < end <= self.size:
            return False
        return end <= self.reach[start] and not (self.taken[start] or self.joined[start] or self.joined[end])

    cdef int take_placed(self, list placed, fixed) except -1:
        """List the words that fit, by their ends."""
        cdef vector[pair[int, int]] order  # an end, and an index into `given`
        cdef list given = [*placed, *fixed]
        cdef int index, end
        cdef tuple item
        for index in range(len(given)):
            item = fields_of(given[index])
            end = item[END]
            if index >= len(placed) or self.can_cover(item[START], end):
                order.push_back(pair[int, int](end, index))
        stable_sort(order.begin(), order.end())
        self.placed = [given[order[index].second] for index in range(<int>order.size())]
        return 0

    cdef int add(self, int start, int end, int origin, int first, int count, bint own) except -1:
        cdef int index = self.spans.size()
        self.spans.push_back(Span(start, origin, count, -1, first, own, 0))
        if self.last_span[end] < 0:
            self.first_span[end] = index
        else:
            self.spans[self.last_span[end]].next = index
        self.last_span[end] = index
        return 0

    cdef int add_one(self, int start, int end, int origin, uint32_t token, int word_class, int cost) except -1:
        self.own_entries.push_back(Entry(token, word_class, word_class, min(cost, 0xFFFF)))
        return self.add(start, end, origin, self.own_entries.size() - 1, 1, True)

    cdef int take_shortcuts(self) except -1:
        cdef Walk* walk
        cdef int start, first
        self.walks.resize(self.size)
        for start in range(self.size):
            walk = &self.walks[start]
            walk.start, walk.size, walk.node = start, min(self.reach[start] - start, self.longest), 0
            walk.depth = ASK_THE_TRIE if self.shortcut is None else 0
        for first in range(0, 0 if self.shortcut is None else self.size, WALKS_AT_ONCE):
            self.shortcut.walk(self.codes.data(), &self.walks[first], min(WALKS_AT_ONCE, self.size - first))
        return 0

    cdef int add_by_reading(self, int start) except -1:
        cdef const Walk* walk = &self.walks[start]
        cdef int index
        cdef tuple found
        for index in range(walk.depth):
            self.add_reading(start, start + index + 1, walk.readings[index])
        if walk.depth == ASK_THE_TRIE:
            for found in self.find_readings(self.key[start:start + walk.size]):
                if 0 < len(<str>found[0]) <= walk.size:
                    self.add_reading(start, start + len(<str>found[0]), found[1])
        return 0

    cdef int add_reading(self, int start, int end, uint32_t reading) except -1:
        if not self.joined[end] and reading < self.table.reading_count:
            prefetch(&self.table.starts[reading])
            self.add(start, end, BY_READING, reading, 0, False)  # `build` completes it, once that has loaded
        return 0

    cdef int add_respelt(self, int start, int end, uint32_t reading, int cost) except -1:
        cdef int index, first, count
        if reading >= self.table.reading_count or not self.can_cover(start, end):
            return 0
        first, count = self.table.starts[reading], self.table.starts[reading + 1] - self.table.starts[reading]
        if not cost:
            return self.add(start, end, BY_READING, first, count, False)
        for index in range(first, first + count):
            self.own_entries.push_back(self.table.entries[index])
            self.own_entries.back().cost = min(self.own_entries.back().cost + cost, 0xFFFF)
        return self.add(start, end, BY_READING, self.own_entries.size() - count, count, True)

    cdef int add_by_surface(self, int start) except -1:
        cdef int end, first, slot, limit = min(self.reach[start], start + self.longest)
        cdef uint32_t surface, index
        cdef tuple found
        cdef Entry entry
        self.table.index_surfaces()
        for found in self.find_surfaces(self.key[start:limit]):
            end, surface = start + len(<str>found[0]), found[1]
            if not start < end <= limit or self.joined[end] or surface >= self.table.surface_count:
                continue
            if self.scripts[start] == LATIN and self.scripts[end - 1] >= DIGIT:
                continue  # people type Latin words as they are, but Tシャツ by its sound
            first = self.own_entries.size()
            for index in range(self.table.surface_starts[surface], self.table.surface_starts[surface + 1]):
                entry = self.table.entries[self.table.by_surface[index]]
                self.own_entries.push_back(entry)
                slot = self.own_entries.size() - 1
                while slot > first and self.own_entries[slot - 1].cost > entry.cost:
                    self.own_entries[slot] = self.own_entries[slot - 1]
                    slot -= 1
                self.own_entries[slot] = entry
            self.add(start, end, BY_SURFACE, first, self.own_entries.size() - first, True)
        return 0

    cdef bint has_span(self, int start, int end) noexcept:
        cdef int index = self.first_span[end]
        while index >= 0 and self.spans[index].start != start:
            index = self.spans[index].next
        return index >= 0

    cdef int add_as_typed(self, int start) except -1:
        cdef uint8_t script = self.scripts[start]
        cdef int end = start + 1
        while self.joined[end]:
            end += 1
        if script <= LONG_MARK:
            return self.add_one(start, end, AS_TYPED, KANA_TOKEN, self.noun_class, LONE_KANA_COST)
        if script == DIGIT:
            return self.add_one(
                start, end, AS_TYPED, DIGITS_TOKEN + min(end - start, 4) - 1, self.number_class, PASSING_COST
            )
        if script == LATIN:
            return self.add_one(start, end, AS_TYPED, LATIN_TOKEN, self.latin_class, PASSING_COST)
        if self.letters[start] == 0x0A:
            return self.add_one(start, end, AS_TYPED, END_TOKEN, self.symbol_class, PASSING_COST)
        if self.has_span(start, end):
            return 0
        if script == KANJI:
            return self.add_one(start, end, AS_TYPED, UNKNOWN_TOKEN, self.noun_class, UNKNOWN_KANJI_COST)
        return self.add_one(
            start, end, AS_TYPED, SPACE_TOKEN if script == SPACE else SYMBOL_TOKEN, self.symbol_class, PASSING_COST
        )

    cdef int add_guesses(self, int start) except -1:
        """Add katakana words that the lexicon lacks, priced by a letter trigram."""
        cdef int end, total, cost = 0, history = 0
        cdef uint8_t script = self.scripts[start]
        cdef const uint8_t* spelling = self.table.spelling
        if script != KATAKANA and (self.written or script != HIRAGANA):
            return 0
        for end in range(start + 1, min(self.reach[start], start + LONGEST_GUESS) + 1):
            if self.scripts[end - 1] != script and self.scripts[end - 1] != LONG_MARK:
                break
            history = history * LETTERS + spelling_letter(self.letters[end - 1])
            cost += SPELLING_STEP * spelling[history]
            history %= LETTERS * LETTERS
            total = cost + SPELLING_STEP * spelling[history * LETTERS]
            if script == KATAKANA:
                # At a third more, a guess beats a chance split into rare words, but not a true compound.
                if not self.has_span(start, end):
                    self.add_one(start, end, AS_TYPED, KATAKANA_TOKEN, self.noun_class, (GUESS_COST + total) * 4 // 3)
            elif cost > GUESS_ALLOWANCE + GUESS_COST_PER_KANA * (end - start):
                break
            elif end > start + 1:
                self.add_one(start, end, AS_KATAKANA, KATAKANA_TOKEN, self.noun_class, GUESS_COST + total)
        return 0

    cdef int add_placed(self) except -1:
        cdef Word word
        cdef tuple item
        cdef int origin
        cdef list hiding = []
        for origin in range(len(self.placed)):
            item = fields_of(self.placed[origin])
            word = <Word?>item[WORD]
            if max(word.entry.left, word.entry.right) >= self.table.class_count:
                raise ValueError(f"{word!r} belongs to another lexicon")
            if item[HIDES]:
                hiding.append(item)
            else:
                self.own_entries.push_back(word.entry)
                self.add(item[START], item[END], origin, self.own_entries.size() - 1, 1, True)
                self.spans.back().bonus = word.bonus
        for hidden in hiding:
            self.hide(hidden.start, hidden.end, hidden.word.surface)
        return 0

    cdef int charge_particles(self, int end) except -1:
        """Spaces part words, or phrases. Either way, no particle follows one and runs on: はきもの is one word."""
        cdef int member, first, index = self.first_span[end]
        cdef Span* span
        cdef Entry entry
        while index >= 0:
            span, first = &self.spans[index], self.own_entries.size()
            for member in range(span.count):
                entry = self.entries(span)[member]
                if self.table.roles[entry.left] == FUNCTION_ROLE:
                    entry.cost = min(entry.cost + LEADING_PARTICLE_COST, 0xFFFF)
                self.own_entries.push_back(entry)
            span.first, span.own, index = first, True, span.next
        return 0

    cdef int hide(self, int start, int end, str surface) except -1:
        """Remove a surface from a stretch, unless that would leave no path."""
        cdef int member, first, index = self.first_span[end]
        cdef Span* span
        cdef Edge edge
        while index >= 0:
            span = &self.spans[index]
            if span.start == start and span.origin != AS_TYPED and self.scripts[start] <= LONG_MARK:
                first = self.own_entries.size()
                for member in range(span.count):
                    edge = Edge(self.entries(span)[member], start, end, span.origin)
                    if self.surface(&edge) != surface:
                        self.own_entries.push_back(edge.entry)
                span.first, span.count, span.own = first, self.own_entries.size() - first, True
            index = span.next
        return 0
