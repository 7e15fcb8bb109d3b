"""Signs that can stand for one another, and brackets that belong together."""

OPENING, CLOSING = "「『【（(［[〈《〔｛{“‘｢", "」』】）)］]〉》〕｝}”’｣"
PARTNER = dict(zip(OPENING + CLOSING, CLOSING + OPENING, strict=True))
# What a key types → what else it may have meant. Any ASCII sign also has its other width.
RELATIVES = {
    "、": "，,､",
    "。": "．.｡",
    ",": "、",
    ".": "。",
    "・": "／/･",
    "/": "・",
    "ー": "-－−―ｰ",
    "-": "ー−",
    "〜": "～~",
    "！": "!",
    "？": "?",
    "\\": "￥¥",
    "¥": "￥\\＼",
    "「": "『【［[〈《〔“｢",
    "」": "』】］]〉》〕”｣",
    "(": "「『【",
    ")": "」』】",
    '"': "“”",
    "'": "‘’",
    "*": "※×",
}
