"""How likely input is to end after each class of word. Mozc's class bigram lets it end anywhere for nothing.

People convert after a phrase, or after a noun whose particle is still to come. They seldom do after a
prefix or a verb's stem, so a lone さけ is 酒 and not 避け.
"""

from pathlib import Path

import numpy as np

from imeengine.lexicon.grammar import COST_PER_NAT, NOUN, ROLES
from imeengine.lexicon.lexicon import KIND, Lexicon
from imeengine.model_files.array_file import write_arrays
from imeengine_plugins.kernels.connection import CONNECTION_STEP
from imeengine_tools.lexicon.readings import class_shares, transitions

# Above the second, ending is free: small differences among nouns would only add noise.
_LEAST_CHANCE, _USUAL_CHANCE = 0.02, 0.3


def write_with_endings(lexicon: Lexicon, path: Path) -> None:
    """Write a copy of a lexicon in which ending costs -ln p(the next word could be left for later)."""
    roles = np.array(ROLES)[np.frombuffer(lexicon.grammar.roles, np.uint8)]
    following = transitions(lexicon.connections)
    following[:, 0] = 0
    following /= following.sum(axis=1, keepdims=True)
    follows_nouns = following[lexicon.grammar.word_class(NOUN)] / (
        class_shares(lexicon.connections) @ following + 1e-30
    )
    can_wait = np.where(np.isin(roles, ["function", "suffix"]), np.minimum(follows_nouns, 1), 1)
    chances = np.where(roles == "prefix", 0, following @ can_wait)
    chances[chances > _USUAL_CHANCE] = 1
    costs = np.frombuffer(lexicon.connections, np.uint8).reshape(following.shape).copy()
    costs[1:, 0] = np.rint(-np.log(np.clip(chances[1:], _LEAST_CHANCE, 1)) * COST_PER_NAT / CONNECTION_STEP)
    arrays = {name: lexicon.file.array(name) for name in lexicon.file}
    write_arrays(path, KIND, lexicon.file.meta, arrays | {"connections": costs})
