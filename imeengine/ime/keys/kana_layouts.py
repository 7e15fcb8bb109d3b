"""JIS kana input: the kana on each key, by the character that the key would otherwise type."""


def _table(keys: str, kana: str) -> dict[str, str]:
    return dict(zip(keys, kana, strict=True))


_UNSHIFTED = _table(
    "1234567890-qwertyuiopasdfghjkl;zxcvbnm,./",
    "ぬふあうえおやゆよわほたていすかんなにらせちとしはきくまのりれつさそひこみもねるめ",
)
_SHARED = (
    _UNSHIFTED
    | {key.upper(): kana for key, kana in _UNSHIFTED.items()}
    | _table("#$%EZ<>?{}", "ぁぅぇぃっ、。・「」")
)
LAYOUTS = {
    "kana": _SHARED | _table("^¥|@[:]\\_&'()~!\"=`+*", "へーー゛゜けむろろぉゃゅょをぬふほ゛れけ"),
    "kana-us": _SHARED | _table("=[]'\\`_^&*()!@+:\"|~", "へ゛゜けむろーぉゃゅょをぬふへれけむろ"),
}
