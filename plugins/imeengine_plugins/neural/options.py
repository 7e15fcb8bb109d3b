"""The options of the `neural` plugin, as `model.toml` gives them."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from imeengine.errors import PluginError
from imeengine_plugins.neural.prompts import TEMPLATES, is_template

MASKED, CAUSAL, PROMPTED = KINDS = "masked", "causal", "prompted"


class NeuralOptions(NamedTuple):
    model: str = ""
    """A name on the Hugging Face hub, or a folder."""
    revision: str = ""
    kind: str = MASKED
    template: str = ""
    file: str = ""
    """Fine-tuned weights, which take the place of some of the model's."""
    margin: float = 5.0
    """Nats of the search's score. Rivals further behind are not shown to the network."""
    token_bonus: float = 0.0
    """Nats for each token, against a network's liking for fewer."""
    steer: int = 0
    """How often a prompted model may send the search back, with a prefix."""
    space_ms: float = 400.0
    device: str = ""

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> "NeuralOptions":
        for key, value in options.items():
            if key not in cls._fields:
                raise PluginError(f"plugin 'neural' has no option {key!r}; it has {', '.join(cls._fields)}")
            kind = type(cls._field_defaults[key])
            is_number = isinstance(value, int | kind) and not isinstance(value, str) and math.isfinite(value)
            if not (is_number if kind is not str else isinstance(value, str)):
                what = "text" if kind is str else "a whole number" if kind is int else "a number"
                raise PluginError(f"option {key!r} of plugin 'neural' must be {what}")
        settings = cls(**options)
        if not settings.model:
            raise PluginError("plugin 'neural' needs a network; make a model with `imeengine-train neural`")
        if settings.kind not in KINDS:
            raise PluginError(f"option 'kind' of plugin 'neural' must be one of {', '.join(KINDS)}")
        if settings.kind == PROMPTED and not is_template(settings.template):
            raise PluginError(
                f"{settings.template!r} is no template that is known. "
                "A prompted model's template needs {katakana} or {hiragana}, and may have {context}; "
                f"or name one of {', '.join(TEMPLATES)}"
            )
        return settings
