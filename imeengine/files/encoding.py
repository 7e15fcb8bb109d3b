"""Works out which of Japan's encodings some bytes are in, or says that it cannot."""

import codecs
import re

from imeengine.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Files that claim the narrow standards usually hold their vendors' extensions too.
_SUPERSETS = {"shift_jis": "cp932", "euc_jp": "euc_jis_2004", "iso2022_jp": "iso2022_jp_ext"}
_NARROW = {"euc_jis_2004": "euc_jp"}
_ALIASES = {"windows-31j": "cp932", "euc-japan": "euc_jp", "japanese-iso-8bit": "euc_jp"}
_KANA = re.compile("[ぁ-ゖァ-ヺー、。]")
_KANJI_WORD = re.compile("[一-鿿]{2}|[\uff66-\uff9f]{2}|[！-～]")
_ISO_2022_SHIFT = rb"\x1b(?:\$[B@]|\$\([DOQ]|\([IJ])"
# The first byte that the encodings disagree about. Up to it, a file can be read without deciding.
FIRST_TELLING_BYTE = re.compile(rb"[\x80-\xff]|" + _ISO_2022_SHIFT)
REMEDY = "name the encoding with --encoding (utf-8, cp932, euc-jp, ...)"


def codec_name(encoding: str) -> str:
    try:
        name = codecs.lookup(_ALIASES.get(encoding.lower(), encoding)).name
        "".encode(name)  # refuses codecs that are not for text
    except (LookupError, ValueError) as error:
        raise InputError(f"unknown encoding {encoding!r}; try utf-8, utf-16, cp932 or euc-jp") from error
    return _SUPERSETS.get(name, name)


def lossless(encoding: str) -> str:
    """Return the error handler by which bad bytes survive being decoded and encoded again."""
    return "surrogatepass" if encoding.startswith(("utf-16", "utf-32")) else "surrogateescape"


def as_saved(encoding: str, start: bytes) -> str:
    """Return the codec that keeps a file's byte order, and treats its mark as text."""
    if encoding in ("utf-16", "utf-32"):
        return encoding + ("-be" if start.startswith((codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)) else "-le")
    return encoding.removesuffix("-sig")


def lacking(text: str, encoding: str) -> str:
    """Return the first character that other programs could not read in an encoding, if there is one."""
    try:
        text.encode(_NARROW.get(encoding, encoding))
    except UnicodeEncodeError as error:
        return text[error.start]
    return ""


def _decoded(sample: bytes, encoding: str, complete: bool = False) -> str:
    return codecs.getincrementaldecoder(encoding)("replace").decode(sample, complete)


def from_start(start: bytes) -> str | None:
    """Recognise what shows in a file's first bytes: a byte-order mark, or UTF-16 without one."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    sample = start[:4096]
    for encoding, high in (("utf-16-le", sample[1::2]), ("utf-16-be", sample[0::2])):
        # The high byte is 0 for ASCII, 0x30 for kana and 0xFF for the other widths.
        typical = high.count(0) + high.count(0x30) + high.count(0xFF)
        text = _decoded(sample, encoding)
        if len(high) < 2 or "\ufffd" in text or typical * 4 < len(high):
            continue
        if 0 in high and (typical * 2 > len(high) or "\n" in text) and not {"\u0a00", "\0"} & set(text):
            return encoding
        # With no ASCII at all, only bytes that are nonsense otherwise tell it from digits, such as 1020.
        if 0 not in sample and high.count(0x30) * 2 > len(high) and b"\n" not in sample:
            utf8 = _decoded(sample, "utf-8", complete=True)
            if "\ufffd" in utf8 or (len(high) > 2 and len(_KANA.findall(text)) == len(text)):
                return encoding
    return None


def from_sample(sample: bytes, complete: bool) -> str:
    """Choose an encoding for bytes that begin with a telling one. Raise ValueError if it is unclear."""
    if re.match(_ISO_2022_SHIFT, sample):
        return _SUPERSETS["iso2022_jp"]
    utf8 = _decoded(sample, "utf-8", complete)
    # UTF-8 with a few bad bytes is damaged UTF-8, to be reported as such and not read as something else.
    if "\ufffd" not in utf8 or len(_KANA.findall(utf8)) > utf8.count("\ufffd"):
        return "utf-8"
    readings = {encoding: _decoded(sample, encoding, complete) for encoding in ("cp932", "euc_jis_2004")}
    kana = {name: len(_KANA.findall(text)) - 2 * text.count("\ufffd") for name, text in readings.items()}
    likeliest = max(kana, key=kana.__getitem__)
    if kana[likeliest] > max(0, min(kana.values())):
        return likeliest
    valid = [name for name, text in readings.items() if "\ufffd" not in text and _KANJI_WORD.search(text)]
    if len(valid) == 1:
        return valid[0]
    raise ValueError("could be Shift_JIS or EUC-JP" if valid else "is not UTF-8, Shift_JIS or EUC-JP text")
