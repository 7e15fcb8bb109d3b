"""Word sources and candidate sources."""

import pytest

from imeengine import (
    CandidateSource,
    Engine,
    Placed,
    PluginError,
    Session,
    Word,
    WordSource,
    check_plugin,
    register,
)
from support import ime
from typist import press


def source(*found):
    return type("Given", (WordSource,), {"find": lambda self, reading: found})()


def test_a_sources_weight_multiplies_its_bonus():
    plugin = source(Placed(0, 3, Word("莞爾", "かんじ", bonus=40)))
    assert Engine.load(plugins=[plugin]).convert("かんじです") == "莞爾です"
    assert Engine.load(plugins=[(plugin, 0.01)]).convert("かんじです") == "感じです"


def test_a_source_can_hide_a_word():
    plugin = source(Placed(0, 3, Word("感じ", "かんじ"), hides=True))
    assert Engine.load(plugins=[plugin]).nbest("かんじ", 1)[0].words[0].surface != "感じ"


def test_a_source_can_use_the_lexicon():
    @register("backwards")
    class Backwards(WordSource):
        @classmethod
        def from_setup(cls, setup):
            plugin = cls()
            plugin.words = setup.lexicon.words
            return plugin

        def find(self, reading):
            for word in self.words(reading[::-1])[:1]:
                yield Placed(0, len(reading), Word(word.surface, reading, bonus=50))

    check_plugin(Backwards)
    assert Engine.load(plugins=["backwards"]).convert("うこっが") == "学校"


@pytest.mark.parametrize(
    "item",
    [
        (0, 1, "蚊"),
        Placed(0, 9, Word("蚊", "か")),
        Placed(0, 1, Word("木", "き")),
        Placed(0, 1, Word("", "か")),
        Placed(0, 1, Word("蚊", "か", bonus=float("nan"))),
    ],
)
def test_a_bad_word_names_its_plugin(item):
    with pytest.raises(PluginError, match="'Given' failed in find"):
        Engine.load(plugins=[source(item)]).convert("か")


def test_a_bad_candidate_names_its_plugin():
    class Bare(CandidateSource):
        def candidates(self, reading):
            return ["ab"]

    with pytest.raises(PluginError, match="'Bare' failed in candidates"):
        check_plugin(Bare)


def test_built_in_sources_can_be_switched_off(engine):
    def notes(engine):
        press(session := Session(engine), "kyou<space><space>")
        return {choice.note for choice in session.view().candidates}

    assert notes(engine) - notes(Engine.load(plugins=["date-forms=0"])) == {"date"}
    ime("dict", "add", "ぬるぽ", "鵺簿")
    assert ime("convert", given="ぬるぽ") == "鵺簿\n"
    assert ime("convert", "--plugin", "user-words=0", given="ぬるぽ") != "鵺簿\n"
