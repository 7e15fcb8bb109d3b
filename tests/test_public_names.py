"""Released names, arguments and flags only ever grow. Add to these lists; never take from them."""

import argparse
import doctest
import inspect

import pytest

import imeengine
from imeengine.cli import main as engine_cli
from imeengine.engine import engine
from imeengine.ime import session
from imeengine.plugin_api import registry
from imeengine_tools.cli import main as train_cli
from imeengine_tools.discriminative.methods import METHODS

MEMBERS = {
    "Engine": "load convert nbest analyze reading explain lattice review convert_many",
    "Review": "text confidence words alternatives",
    "Arc": "word start end score posterior source target",
    "LatticeScorer": "history probabilistic start scores advance finish from_setup",
    "Candidate": "text score words",
    "Word": "surface reading is_content role",
    "Scorer": "start score score_all finish probabilistic from_setup",
    "Reranker": "rerank depth",
    "Session": "press paste use view scores text",
    "View": "mode before after segments focus cursor reading candidates selected message",
    "UserData": "close",
    "Setup": "",
    "WordSource": "find from_setup",
    "CandidateSource": "candidates from_setup learnable late",
    "Placed": "start end word hides note",
    **dict.fromkeys(
        ["ImeError", "InputError", "ModelError", "PluginError", "check_plugin", "convert_file", "register"],
        "",
    ),
}
ARGUMENTS = {
    imeengine.Engine.load: "model plugins fast beam beam_margin",
    imeengine.Engine.lattice: "self reading context margin temperature",
    imeengine.Engine.convert: "self reading context boundaries fixed romaji spoken join keep_katakana",
    imeengine.Engine.convert_many: "self readings jobs context running_context confidence",
    imeengine.Engine.nbest: "self reading n context boundaries fixed",
    imeengine.Engine.explain: "self candidates context",
    imeengine.Session: "engine user learn live sources history suggest romaji keymap",
    imeengine.UserData: "folder on_damage",
    imeengine.check_plugin: "plugin readings model",
}
ENGINE, WORKERS = "--model --plugin --fast --beam --beam-margin", "--encoding --jobs --scheduler"
TREE = "--depth --branching --min-class-size"
FLAGS = {
    "imeengine": f"{ENGINE} -o --no-learn --no-live --version",
    "imeengine convert": f"{ENGINE} -o --nbest --format --context --romaji --encoding --jobs "
    "--column --field --into --spoken --join --keep-katakana --running-context --keep-going "
    "--confidence --scores",
    "imeengine reading": f"{ENGINE} -o --format --encoding --jobs",
    "imeengine explain": f"{ENGINE} --nbest --context --romaji",
    "imeengine lattice": f"{ENGINE} -o --format --symbols --margin --temperature --context --romaji",
    "imeengine eval": f"{ENGINE} --baseline --json --errors --nbest --encoding --spoken --join "
    "--keep-katakana",
    "imeengine plugins": ENGINE,
    "imeengine dict add": "--pos --comment",
    "imeengine dict remove": "",
    "imeengine dict list": "",
    "imeengine dict import": "--encoding",
    "imeengine dict export": "--format -o",
    "imeengine forget": "--all --history",
    "imeengine serve": f"{ENGINE} --port --encoding --reply-encoding",
    "imeengine ibus": f"{ENGINE} --install --uninstall --component",
    "imeengine fcitx": "--install --uninstall",
    "imeengine emacs": f"{ENGINE} --suppress_stderr",
    "imeengine protocol": ENGINE,
    **{f"imeengine settings {action}": "" for action in ("show", "check", "set", "unset")},
    "imeengine-train adapt": f"{WORKERS} -o --model --method --cache --no-headwords --as-reranker "
    "--background --classes --clustering --no-history --targets",
    "imeengine-train rerank": f"{WORKERS} -o --model --method --cache --no-headwords",
    "imeengine-train tune": "-o --model --encoding --only",
    "imeengine-train similarity": f"{WORKERS} --model --cache --vocabulary --json",
    "imeengine-train lexicon": "-o --model --classes --extend --encoding",
    "imeengine-train annotate": f"{WORKERS} -o --model --format",
    "imeengine-train lm": f"{WORKERS} {TREE} -o --model --cache --kind --order --vocabulary --min-count "
    "--max-ngrams --bits --classes --equation --distinct --set --units --dimensions --passes",
    "imeengine-train embed": f"{WORKERS} -o --model --cache --vocabulary --dimensions --epochs",
    "imeengine-train perplexity": "--json --encoding",
    "imeengine-train cluster": f"{WORKERS} {TREE} -o --model --cache --method --flat --vocabulary",
    "imeengine-train mix": "-o --model --held-out --encoding",
    "imeengine-train arpa import": "-o --model --bits --encoding",
    "imeengine-train arpa export": "-o",
    "imeengine-train build": f"{WORKERS} -o --cache --pairs --mozc --classes --sudachi --names --vectors",
    "imeengine-train experiment": f"{WORKERS} -o --model --cache --background --pairs "
    "--sizes --words --held-out",
}
PLUGINS = (
    "arpa class class-adapted class-bigram hclm interpolated katz kn li lihlm linear linear-reranker "
    "mapping recurrent word-count context-vectors learned-words slip-repair spelt-numbers user-words "
    "date-forms number-forms symbol-names english-spellings postal-codes single-kanji "
    "sign-forms minus-signs coherence spread"
)


def parsers(parser):
    yield parser
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for child in action.choices.values():
                yield from parsers(child)


PARSERS = {parser.prog: parser for cli in (engine_cli, train_cli) for parser in parsers(cli.make_parser())}


def test_python_names():
    assert sorted(imeengine.__all__) == sorted(MEMBERS)
    for name, members in MEMBERS.items():
        assert set(members.split()) <= set(dir(getattr(imeengine, name)))
    for function, names in ARGUMENTS.items():
        assert list(inspect.signature(function).parameters)[: len(names.split())] == names.split()
    assert set(PLUGINS.split()) <= set(registry.names())


@pytest.mark.parametrize("command", FLAGS)
def test_flags_exist_and_have_help(command):
    parser = PARSERS[command]
    assert set(FLAGS[command].split()) <= set(parser._option_string_actions)
    assert all(
        action.help for action in parser._actions if not isinstance(action, argparse._SubParsersAction)
    )
    assert parser.description in " ".join(parser.format_help().split())


def test_every_command_that_takes_a_model_takes_plugins():
    for name, parser in PARSERS.items():
        if any(
            action.dest in ("model", "folders") or "a model," in (action.help or "")
            for action in parser._actions
        ):
            assert "--plugin" in parser._option_string_actions, name


def test_the_command_line_offers_every_trainer():
    method = PARSERS["imeengine-train rerank"]._option_string_actions["--method"]
    assert method.choices == tuple(METHODS)


@pytest.mark.parametrize("module", [engine, session])
def test_docstring_examples(module):
    failed, tried = doctest.testmod(module)
    assert tried and not failed
