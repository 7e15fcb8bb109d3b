"""The store's tables. A new store is made as version 1 was, and then migrated like any other."""

_VERSION_1 = (
    # `priority` is BULK, IMPORTED or ADDED. A word of a bulk dictionary has 0, and outranks nothing.
    """CREATE TABLE words (
        stem TEXT NOT NULL, reading TEXT NOT NULL, surface TEXT NOT NULL, part_of_speech TEXT NOT NULL,
        comment TEXT NOT NULL, priority INTEGER NOT NULL, added REAL NOT NULL,
        PRIMARY KEY (stem, reading, surface, part_of_speech)) WITHOUT ROWID""",
    # A bonus in nats for a word in the frame that `previous` names. corrections.py lists the frames.
    """CREATE TABLE preferences (
        reading TEXT NOT NULL, surface TEXT NOT NULL, previous TEXT NOT NULL, bonus REAL NOT NULL,
        used REAL NOT NULL, PRIMARY KEY (reading, surface, previous)) WITHOUT ROWID""",
    # Inputs that the user corrected, with their phrases as JSON: [[[reading, surface], ...], ...].
    """CREATE TABLE corrections (
        reading TEXT PRIMARY KEY, phrases TEXT NOT NULL, used REAL NOT NULL) WITHOUT ROWID""",
    # Committed phrases, for completion.
    """CREATE TABLE history (
        reading TEXT NOT NULL, surface TEXT NOT NULL, used REAL NOT NULL,
        PRIMARY KEY (reading, surface)) WITHOUT ROWID""",
    *(
        f"CREATE INDEX {table}_by_age ON {table} (used)"
        for table in ("preferences", "corrections", "history")
    ),
)
_TO_VERSION_2 = (
    # Committed words. `kana` is the word's reading after that of the word before, whose length is `split`.
    # `nats` sums how surprising it was; `recent` is its count, fading as the clock moves on from `clock`.
    # The row with no kana counts all words, and its `clock` is the clock.
    """CREATE TABLE ngrams (
        kana TEXT NOT NULL, split INTEGER NOT NULL, surface TEXT NOT NULL, count REAL NOT NULL,
        nats REAL NOT NULL, recent REAL NOT NULL, clock INTEGER NOT NULL,
        PRIMARY KEY (kana, split, surface)) WITHOUT ROWID""",
    "CREATE INDEX unigrams ON ngrams (kana, count) WHERE split = 0",
    "ALTER TABLE history ADD COLUMN count INTEGER NOT NULL DEFAULT 1",
    # The word before the input, when it was corrected.
    "ALTER TABLE corrections ADD COLUMN context TEXT NOT NULL DEFAULT ''",
)
MIGRATIONS = (_VERSION_1, _TO_VERSION_2)
VERSION = len(MIGRATIONS)
KEYS = {
    "preferences": ("reading", "surface", "previous"),
    "corrections": ("reading",),
    "history": ("reading", "surface"),
    "ngrams": ("kana", "split", "surface"),
}
"""The tables of learning, with the columns that begin and identify their rows."""
