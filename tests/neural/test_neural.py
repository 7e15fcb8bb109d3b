import json
import shutil
import subprocess
import sys
import tomllib

import pytest
import torch
import transformers
from hypothesis import given
from hypothesis import strategies as st

import tiny
from imeengine import Engine, ImeError, Session
from imeengine.engine.engine import model_of
from imeengine_plugins.neural import masked
from imeengine_plugins.neural.cases import Case, edits
from imeengine_plugins.neural.open_judge import open_judge
from imeengine_plugins.neural.options import KINDS, NeuralOptions
from imeengine_tools.cli.main import main as train_here
from imeengine_tools.model_folder import write_manifest
from support import ime, write_lines
from typist import press

pytestmark = pytest.mark.heavy


@pytest.fixture(scope="session")
def networks(tmp_path_factory):
    return {kind: tiny.make(tmp_path_factory.mktemp(kind), kind) for kind in KINDS}


@pytest.fixture
def model(networks, tmp_path):
    def write(kind, **options):
        plugin = {"name": "neural", "model": str(networks[kind]), "kind": kind, "template": tiny.TEMPLATE}
        write_manifest(tmp_path, {"extends": "default", "plugin": [plugin | {"margin": 12} | options]})
        return tmp_path

    return write


def case_of(engine, reading, texts, context=""):
    words = {candidate.text: candidate.words for candidate in engine.nbest(reading, 200)}
    first, *rivals = (words[text] for text in texts)
    return Case.of(first, engine.analyze(context), [edits(first, rival) for rival in rivals])


@given(
    st.lists(st.sampled_from(["きかい", "が", "かんじ", "はし", "、", "3", "いい"]), min_size=1, max_size=6)
)
def test_edits_turn_the_first_candidate_into_each_rival(engine, pieces):
    first, *rivals = engine.nbest("".join(pieces), 12)
    for rival in rivals:
        assert Case.of(first.words, ()).edited(edits(first.words, rival.words)) == rival.text


@pytest.mark.parametrize("context", ["", "昨日、"])
@pytest.mark.parametrize("kind", ["causal", "prompted"])
def test_causal_scores_equal_a_direct_computation(engine, networks, kind, context):
    reading, texts = "きかいがいい", ["機会がいい", "機械がいい", "きかいが良い", "機会が良い"]
    network = transformers.AutoModelForCausalLM.from_pretrained(networks[kind])
    tokenizer = tiny.make_tokenizer()

    def direct(text):
        prompt = tiny.prompt(reading, context)
        whole = f"<s>{context}{text}" if kind == "causal" else f"{prompt}{text}</s>"
        tokens = torch.tensor([tokenizer(whole, add_special_tokens=False).input_ids])
        return -network(input_ids=tokens, labels=tokens).loss.item() * (tokens.shape[1] - 1)

    judge = open_judge(NeuralOptions(str(networks[kind]), kind=kind, template=tiny.TEMPLATE, token_bonus=0.5))
    wanted = [direct(text) - direct(texts[0]) + 0.5 * (len(text) - len(texts[0])) for text in texts[1:]]
    cases = [case_of(engine, "あめ", ["雨", "飴"]), case_of(engine, reading, texts, context)]
    assert judge.scores(cases)[1] == pytest.approx(wanted, abs=1e-3)


@pytest.mark.parametrize("large", [1, 10**6], ids=["rows from the file", "mapped"])
def test_masked_scores_equal_a_direct_computation(engine, networks, monkeypatch, large):
    monkeypatch.setattr("imeengine_plugins.neural.embedding_rows._LARGE", large)
    network = transformers.AutoModelForMaskedLM.from_pretrained(networks["masked"])
    tokenizer = tiny.make_tokenizer()
    japanese = [number for token, number in tokenizer.get_vocab().items() if "、" <= token <= "鿿"]

    def nats(text, hidden, at):
        tokens = tokenizer(text).input_ids
        inputs = [tokenizer.mask_token_id if place - 1 in hidden else one for place, one in enumerate(tokens)]
        logits = network(input_ids=torch.tensor([inputs])).logits[0, at + 1]
        return (logits[tokens[at + 1]] - logits[japanese].logsumexp(0)).item()

    def direct(text, span):
        return sum(nats(text, span, at) + masked.SINGLY * nats(text, [at], at) for at in span)

    case = case_of(engine, "かんじがいい", ["感じがいい", "漢字がいい", "かんじがいい"], "昨日")
    wanted = [
        direct("昨日漢字がいい", [2, 3]) - direct("昨日感じがいい", [2, 3]),
        direct("昨日かんじがいい", [2, 3]) - direct("昨日感じがいい", [2]),
    ]
    assert open_judge(NeuralOptions(str(networks["masked"]))).scores([case])[0] == pytest.approx(
        wanted, abs=1e-3
    )


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_changes_the_conversion(engine, model, kind):
    assert engine.convert("きかいがいい") == "機会がいい"
    assert Engine.load(model(kind)).convert("きかいがいい") == "機械がいい"


@pytest.mark.parametrize("kind", KINDS)
def test_a_long_line_is_scored_in_pieces(model, kind):
    neural = Engine.load(model(kind))
    candidates = neural.nbest(
        "あめがすき。" * 30 + "きかいがいい。<mask>" + "あめがすき。" * 30, 20, context="雨" * 200
    )
    assert len({table["neural"][-1] for table in neural.explain(candidates)}) > 2


def test_the_network_is_not_loaded_for_a_clear_lead(model):
    neural = Engine.load(model("masked", margin=3))
    assert neural.convert("がっこうにいく") == "学校に行く"
    assert "judge" not in vars(model_of(neural).rerankers[0].plugin)


def test_a_prompted_model_steers_to_a_text_that_was_not_listed(model):
    texts = [Engine.load(model("prompted", margin=2, weight=5, steer=n)).convert("かんじ") for n in (0, 2)]
    assert texts[0] != texts[1] == "莞爾"


def test_files_are_converted_together_and_a_bad_line_is_named(model):
    given = "きかいがいい\n\nあめがすき\n" + "あ" * 30_000 + "\n"
    done = ime.run("convert", "--model", model("causal"), "--nbest", 100, "--jobs", 2, given=given)
    assert [line.split("\t")[0] for line in done.stdout.splitlines()[:2]] == ["機械がいい", ""]
    assert done.returncode == 1 and "standard input:4: " in done.stderr


def worker_of(engine):
    worker = model_of(engine).rerankers[0].plugin.worker
    worker.loading.result(120)
    return worker


def test_the_ime_asks_only_at_space_and_only_in_time(model):
    neural = Engine.load(model("causal", space_ms=60_000))
    session = Session(neural)
    assert press(session, "kikaigaii<space>") == "機会がいい"  # it is still loading
    worker = worker_of(neural)
    assert press(session, "<escape><escape>kikaigaii") == "機会がいい"
    assert press(session, "<space>") == "機械がいい"
    assert "judge" not in vars(model_of(neural).rerankers[0].plugin)
    worker._seconds = 0.05
    worker._process.send_signal(19)  # SIGSTOP
    assert press(session, "<escape><escape>kikaigaii<space>") == "機会がいい"
    worker._process.kill()
    worker._last.result(60)
    assert press(session, "<escape><escape>kikaigaii<space>") == "機会がいい"
    assert "has stopped" in session.view().message


@pytest.mark.parametrize("kind", KINDS)
def test_the_command_makes_a_model_that_can_move(networks, tmp_path, kind):
    shutil.copytree(networks[kind], tmp_path / "a" / "network")
    pairs = write_lines(tmp_path / "pairs.tsv", map("\t".join, tiny.TEXTS.items()))
    flags = ["--template", "zenz-v3"] * (kind == "prompted")
    arguments = ["neural", tmp_path / "a/network", "-o", tmp_path / "a/m", "--pairs", pairs, *flags]
    assert train_here(list(map(str, arguments))) == 0
    moved = (tmp_path / "a").rename(tmp_path / "b") / "m"
    assert tomllib.loads((moved / "model.toml").read_text("utf-8"))["plugin"][0]["kind"] == kind
    assert Engine.load(moved).convert("きかいがいい") == "機械がいい"
    assert not model_of(Engine.load(moved, fast=True)).rerankers


def test_fine_tuning_learns_what_the_network_did_not_know(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("imeengine_tools.neural.fine_tuning._RATE", 2e-2)
    network = tiny.make(tmp_path / "network", "causal", steps=0)
    before = (network / "model.safetensors").read_bytes()
    text = write_lines(tmp_path / "a.tsv", [f"きかいがいい。{n}\t機械がいい。{n}" for n in range(100)])
    assert (
        train_here(["neural", str(network), "-o", str(tmp_path / "m"), "--text", str(text), "--fine-tune"])
        == 0
    )
    assert "10 without the network, 10 with it, and 0 after" in capsys.readouterr().out
    assert Engine.load(tmp_path / "m").convert("きかいがいい。") == "機械がいい。"
    assert (network / "model.safetensors").read_bytes() == before


def test_a_model_from_the_hub_is_pinned_and_then_needs_no_hub(networks, tmp_path, monkeypatch):
    cache = tmp_path / "hub" / "models--someone--tiny"
    shutil.copytree(networks["causal"], cache / "snapshots" / ("a" * 40))
    (cache / "refs").mkdir()
    (cache / "refs" / "main").write_text("a" * 40)
    monkeypatch.setattr("huggingface_hub.constants.HF_HUB_CACHE", str(tmp_path / "hub"))
    monkeypatch.setattr("huggingface_hub.constants.HF_HUB_OFFLINE", True)
    assert train_here(["neural", "someone/tiny", "-o", str(tmp_path / "m")]) == 0
    (cache / "refs" / "main").write_text("b" * 40)
    assert f'revision = "{"a" * 40}"' in (tmp_path / "m" / "model.toml").read_text("utf-8")
    assert Engine.load(tmp_path / "m").convert("かんじがいい")
    assert model_of(Engine.load(tmp_path / "m")).rerankers[0].plugin.judge.window == tiny.WINDOW


def test_what_cannot_be_used_gets_one_line(networks, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("huggingface_hub.constants.HF_HUB_OFFLINE", True)
    pickled, coded, cut = (shutil.copytree(networks["causal"], tmp_path / name) for name in "abc")
    (pickled / "model.safetensors").rename(pickled / "pytorch_model.bin")
    (coded / "config.json").write_text(json.dumps({"model_type": "own", "auto_map": {"AutoConfig": "own.C"}}))
    (coded / "own.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    (cut / "model.safetensors").write_bytes(b"cut short")
    english = tiny.make(tmp_path / "d", "causal", 0, tiny.make_tokenizer("abc"))
    causes = {
        pickled: "no .safetensors",
        coded: "own code",
        cut: "cannot be loaded",
        english: "cannot write Japanese",
    }
    for name, cause in (
        causes | {tmp_path / "absent": "no such folder", "no/such": "cannot be fetched"}
    ).items():
        capsys.readouterr()
        assert train_here(["neural", str(name), "-o", str(tmp_path / "m")]) == 1
        [line] = capsys.readouterr().err.splitlines()
        assert cause in line
    assert not (tmp_path / "ran").exists() and not (tmp_path / "m").exists()


@pytest.mark.parametrize("options", [{"template": "{katakana.__class__}"}, {"margin": "5"}, {"remote": 1}])
def test_bad_options_are_named(model, options):
    with pytest.raises(ImeError, match=next(iter(options))):
        Engine.load(model("prompted", **options))


def test_the_plain_install_needs_no_torch(model):
    script = "import sys; sys.modules['torch'] = None; from imeengine.cli.main import main; sys.exit(main())"
    command = [sys.executable, "-c", script]
    assert (
        "neural" in subprocess.run([*command, "plugins"], capture_output=True, text=True, check=True).stdout
    )
    done = subprocess.run(
        [*command, "convert", "--model", model("masked")], input="", capture_output=True, text=True
    )
    assert done.stderr.count("\n") == 1 and "`neural` extra" in done.stderr
