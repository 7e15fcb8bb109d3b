import pytest

from imeengine import ImeError
from imeengine_plugins.neural.options import NeuralOptions
from imeengine_plugins.neural.prompts import TEMPLATES, filled
from imeengine_tools.neural.detection import _template_in_name


@pytest.mark.parametrize(
    ("family", "context", "prompt"),
    [
        ("zenz-v3", "", "\uee00ア\u3000イ\uee01"),
        ("zenz-v3", "a b", "\uee02a\u3000b\uee00ア\u3000イ\uee01"),
        ("zenz-v2.5", "", "\uee00ア\u3000イ\uee01"),
    ],
)
def test_prompts_are_written_as_azookey_writes_them(family, context, prompt):
    assert filled(TEMPLATES[family], context, "あ い") == prompt


@pytest.mark.parametrize("family", ["zenz-v1", "zenz-v2"])
def test_an_unknown_template_is_named(family):
    with pytest.raises(ImeError, match=f"prompt of {family} is not known"):
        _template_in_name(f"someone/{family}-small")
    with pytest.raises(ImeError, match=family):
        NeuralOptions.of({"model": "m", "kind": "prompted", "template": family})
