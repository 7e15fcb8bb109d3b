"""How well confidences tell which rows are wrong."""

from collections.abc import Sequence

_BINS = 10


def calibration_error(confidences: Sequence[float], are_wrong: Sequence[bool]) -> float:
    """Return the expected calibration error: how far the share right is from the confidence, in ten bins."""
    excesses = [0.0] * _BINS
    for confidence, is_wrong in zip(confidences, are_wrong, strict=True):
        excesses[min(int(confidence * _BINS), _BINS - 1)] += confidence - (not is_wrong)
    return sum(map(abs, excesses)) / max(1, len(confidences))


def wrong_in_least_sure_fifth(confidences: Sequence[float], are_wrong: Sequence[bool]) -> float | None:
    """Return the percentage of the wrong rows that it holds, or None if none is wrong."""
    ranked = sorted(range(len(confidences)), key=confidences.__getitem__)
    held = sum(are_wrong[row] for row in ranked[: max(1, round(len(ranked) / 5))])
    return 100 * held / sum(are_wrong) if any(are_wrong) else None
