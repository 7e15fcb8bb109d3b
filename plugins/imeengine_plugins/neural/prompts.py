"""The prompts of neural converters, such as azooKey's zenz."""

import string

from imeengine.text import kana

_READING_MARK, _CONTEXT_MARK = "\uee00", "\uee02"
TEMPLATES = {
    "zenz-v3": "\uee02{context}\uee00{katakana}\uee01",
    "jinen": "\uee02{context}\uee00{katakana}\uee01",
    "zenz-v2.5": "\uee00{katakana}\uee02{context}\uee01",
}
_READINGS = {"katakana", "hiragana"}


def is_template(template: str) -> bool:
    try:
        fields = [part[1:] for part in string.Formatter().parse(template) if part[1] is not None]
    except ValueError:
        return False
    names = {name for name, _, _ in fields}
    is_plain = not any(form or conversion for _, form, conversion in fields)
    return is_plain and bool(names & _READINGS) and names <= {"context", *_READINGS}


def as_prompted(template: str, text: str) -> str:
    """The tokenizer of zenz drops a space, so azooKey writes a full-width one."""
    return text.replace(" ", "\u3000") if _READING_MARK in template else text


def filled(template: str, context: str, reading: str) -> str:
    if not context:  # as azooKey does
        template = template.replace(_CONTEXT_MARK + "{context}", "")
    context, reading = as_prompted(template, context), as_prompted(template, reading)
    return template.format(context=context, hiragana=reading, katakana=kana.katakana(reading))
