"""Works out the settings for a network from its files."""

import re
from pathlib import Path
from typing import Any

from imeengine.errors import ModelError
from imeengine_plugins.neural.loading import fetch, read_config
from imeengine_plugins.neural.options import CAUSAL, MASKED, PROMPTED, NeuralOptions
from imeengine_plugins.neural.prompts import TEMPLATES

# A tokenizer of bytes can spell anything. But a large one with so few kanji was made from no Japanese text.
_LARGE_VOCABULARY, _FEWEST_KANJI = 10_000, 500
_STEERINGS = 2


def settings_for(name: str, revision: str, kind: str | None, template: str | None) -> NeuralOptions:
    """A folder comes back as an absolute path, and a name with the commit that its revision now is."""
    folder = fetch(name, revision)
    architectures = " ".join(read_config(name, folder).architectures or ())
    if not (kind or template):
        template = _template_in_name(name)
    if template or kind == PROMPTED:
        kind = PROMPTED
    elif not kind:
        if not (known := re.search("(ForMaskedLM|ForPreTraining)|ForCausalLM|LMHeadModel", architectures)):
            raise ModelError(
                f"{name}: is neither a masked nor a causal language model; if it is, give --kind"
            )
        kind = MASKED if known[1] else CAUSAL
    place = (
        {"model": str(folder.resolve())} if Path(name).is_dir() else {"model": name, "revision": folder.name}
    )
    prompt = {"template": TEMPLATES.get(template, template), "steer": _STEERINGS} if template else {}
    return NeuralOptions.of(place | prompt | {"kind": kind})


def _template_in_name(name: str) -> str | None:
    """A converter that was taken for a plain causal model would never see the reading."""
    title = Path(name).resolve().name.lower()
    template = next((family for family in TEMPLATES if family in title), None)
    if not template and (family := re.search(r"zenz(-v[\d.]+)?", title)):
        raise ModelError(
            f"{name}: the prompt of {family[0]} is not known; give it with --template, "
            f"as text with {{katakana}} or as one of {', '.join(TEMPLATES)}"
        )
    return template


def check_japanese(name: str, tokenizer: Any) -> None:
    tokens = tokenizer.batch_decode([[number] for number in range(len(tokenizer))])
    kanji = len(set(re.findall("[一-鿿]", "".join(tokens))))
    if len(tokens) > _LARGE_VOCABULARY and kanji < _FEWEST_KANJI:
        raise ModelError(f"{name}: cannot write Japanese, as its vocabulary has only {kanji} kanji")
