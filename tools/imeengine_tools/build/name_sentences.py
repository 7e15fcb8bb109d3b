"""Made-up sentences that put many surnames in the frames that call for one.

Published text has its private names taken out, so it seldom shows 佐藤と申します or 担当の鈴木です.
"""

from collections.abc import Sequence

import numpy as np

from imeengine.lexicon.lexicon import Lexicon
from imeengine_tools.lexicon.readings import uses
from imeengine_tools.numpy_helpers import sums

_SURNAME = "姓"
# Mozc lets almost any single kanji be a surname. One counts only if that is this much of its use.
_LEAST_SHARE = 0.3


def name_sentences(lexicon: Lexicon, frames: Sequence[str], count: int) -> list[str]:
    """Fill each frame's {} with surnames, drawn as often as the lexicon expects them."""
    used = uses(lexicon)
    as_name = used.where(used.word_class == lexicon.grammar.word_class(_SURNAME))
    mass = sums(as_name.token, as_name.mass, lexicon.token_count)
    is_usual = mass > _LEAST_SHARE * sums(used.token, used.mass, lexicon.token_count)
    tokens = [token for token in np.flatnonzero(is_usual).tolist() if lexicon.surfaces[token] >= "一"]
    if not (tokens and frames):
        return []
    random = np.random.default_rng(0)
    names = random.choice(tokens, count, p=mass[tokens] / mass[tokens].sum()).tolist()
    return [frames[int(random.integers(len(frames)))].replace("{}", lexicon.surfaces[name]) for name in names]
