"""The exact line search for the number of errors (Och 2003; Gao et al. 2006, section 4.2.4).

Along one direction each candidate's score is a line, and a sentence's choice changes only where the
upper envelope of its lines bends. Merging every sentence's bends gives the errors as a step function.
"""

from typing import NamedTuple

import numpy as np

from imeengine_tools.discriminative.loops import envelope_bends
from imeengine_tools.numpy_helpers import Array

# The outermost intervals have no middle, so a step into one goes this far past its edge, in nats.
OUTER_STEP = 1.0


class Line(NamedTuple):
    """The best step along a direction."""

    step: float
    gain: int
    """How many fewer errors it makes than no step."""


def search_line(
    starts: Array, sentences: Array, scores: Array, slopes: Array, errors: Array, smoothing: float = 0
) -> Line:
    """Find the step that minimises the errors of `sentences`, when scores become scores + step · slopes.

    Among equally good intervals the nearest wins. `smoothing` charges that many errors for each unit of
    the step, so that a long step must earn its length.
    """
    places, changes = envelope_bends(starts, sentences, scores, slopes, errors)
    if not len(places):
        return Line(0.0, 0)
    order = np.argsort(places)
    places, totals = places[order], np.cumsum(changes[order])
    is_last = np.append(np.diff(places) > 1e-9, True)
    places, totals = places[is_last], np.append(0, totals[is_last])
    middles = np.concatenate(
        [places[:1] - OUTER_STEP, (places[1:] + places[:-1]) / 2, places[-1:] + OUTER_STEP]
    )
    here = int(np.searchsorted(places, 0))
    middles[here] = 0
    best = int(np.argmin(totals + (smoothing + 1e-9) * abs(middles)))
    return Line(float(middles[best]), int(totals[here] - totals[best]))
