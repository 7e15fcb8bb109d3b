"""How far two texts agree."""


def shared_length(old: str, new: str) -> int:
    """Return the length of their common beginning. It is quickest when the new text only goes on."""
    if new.startswith(old):
        return len(old)
    return next((at for at, (one, other) in enumerate(zip(old, new, strict=False)) if one != other), len(new))
