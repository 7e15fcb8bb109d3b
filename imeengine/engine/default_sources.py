"""The word sources and candidate sources that are on without being asked for, by where they apply."""

EVERYWHERE = ("spelt-numbers",)
FOR_ROMAJI = ("slip-repair",)
SINGLE_KANJI = "single-kanji"
_CANDIDATES = (
    "sign-forms",
    "number-forms",
    "date-forms",
    "postal-codes",
    "english-spellings",
    "symbol-names",
    SINGLE_KANJI,
)
FOR_TYPING = (*FOR_ROMAJI, "minus-signs", *_CANDIDATES)
# These two are made with the user's store as an option.
USER_DICTIONARY = "user-words"
USER_LEARNING = "learned-words"
