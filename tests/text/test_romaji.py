import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from imeengine.ime.composing.composition import Composition
from imeengine.text.romaji import to_kana

CASES = """
konnnichiha こんにちは  konnichiha こんいちは  kin'youbi きんようび  kinyoubi きにょうび  hon ほん
shimbun しmぶん  kitte きって  itchome いっちょめ  xtu っ  ltsu っ  la ぁ  xka ヵ  vu ゔ  va ゔぁ
thi てぃ  dhu でゅ  twu とぅ  di ぢ  wo を  who うぉ  wyi ゐ  ye いぇ  ce せ  qa くぁ  tsa つぁ
sha しゃ  je じぇ  fo ふぉ  xn ん  zh ←  z. …  z[ 『  ra-men らーめん  [a,i.] 「あ、い。」
3.14 3.14  PCwo PCを  www www
"""


@pytest.mark.parametrize(("keys", "kana"), re.findall(r"(\S+) (\S+)", CASES))
def test_rules(keys, kana):
    assert to_kana(keys) == kana


@given(st.text("aiueonnkstyhmwzxlc'A", max_size=20))
def test_typing_agrees_with_batch_and_keeps_every_key(keys):
    composition = Composition()
    for key in keys:
        composition.type(key)
    composition.settle()
    assert composition.reading == to_kana(keys) or not keys.islower()  # only the IME guesses where Latin ends
    assert composition.keys(0, len(composition.reading)) == keys
