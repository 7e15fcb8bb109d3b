import json
import os
import resource
import select
import signal
import subprocess
from functools import partial

import pytest

from support import BIN, ime, sentences, write_lines


def test_a_line_out_for_each_line_in():
    assert ime("convert", given="はしをわたる\n\n  \nabc\r\nがっこう") == "橋を渡る\n\n  \nabc\n学校\n"
    assert ime(given="がっこう\n") == "学校\n"
    assert ime("convert", "--fast", given="がっこう\n") == "学校\n"
    assert ime("reading", given="学校へ行く\n") == "がっこうへいく\n"


def test_each_line_is_answered_before_the_next_is_sent():
    with subprocess.Popen(
        [BIN / "imeengine", "convert"], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as child:
        for reading, text in (("がっこう", "学校"), ("でんしゃ", "電車")):
            child.stdin.write(f"{reading}\n".encode())
            child.stdin.flush()
            assert child.stdout.readline().decode() == f"{text}\n"


def test_formats_keep_text_as_text():
    line = "がっこう\t\x1b[2J\u2028"
    row = ime("convert", "--format", "tsv", "--nbest", 3, given=line)
    assert len(row.split("\t")) == 4 and row[:-1].replace("\t", "").isprintable()
    output = ime("convert", "--format", "jsonl", "--nbest", 2, given=line)
    record = json.loads(output)
    assert output[:-1].isprintable()
    assert (record["reading"], record["text"]) == (line, "学校\t\x1b[2J\u2028")
    assert record["candidates"][0]["words"][0] == {
        "surface": "学校",
        "reading": "がっこう",
        "start": 0,
        "end": 4,
    }


def test_romaji_with_the_usual_slips():
    given = "konnichiha\nshimbun\nkinyoubi\nonnanoko\ntanni\nkinyuusuru\n"
    assert ime("convert", "--romaji", given=given).split() == [
        "こんにちは",
        "新聞",
        "金曜日",
        "女の子",
        "単位",
        "記入する",
    ]


def test_jobs_keep_the_order(tmp_path, engine):
    path = write_lines(tmp_path / "in", [engine.reading(text) for text in sentences("news", 6000)])
    assert ime("convert", path, "--jobs", 2) == ime("convert", path)


@pytest.mark.parametrize("locale", ["C", "ja_JP.SJIS"])
def test_other_locales_and_japanese_names(tmp_path, locale):
    env = {"LC_ALL": locale, "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    path = write_lines(tmp_path / "入力.txt", ["かんじ"])
    assert ime("convert", path, "--context", "常用", env=env) == "漢字\n"
    assert ime("convert", path, "--context", "常用の常用".encode("cp932"), env=env) == "漢字\n"
    assert "無い" in ime.fails("convert", tmp_path / "無い", env=env)


def test_a_closed_pipe_ends_quietly(tmp_path):
    path = write_lines(tmp_path / "in", ["がっこう"] * 100_000)
    with subprocess.Popen(
        [BIN / "imeengine", "convert", path], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as child:
        child.stdout.readline()
        child.stdout.close()
        assert child.stderr.read() == b""


def test_old_output_survives_failures(tmp_path):
    source, output = write_lines(tmp_path / "in", ["がっこう"] * 1000), write_lines(tmp_path / "out", ["old"])
    assert "also an input" in ime.fails("convert", output, "-o", output)
    assert "standard input:2" in ime.fails("convert", "-o", output, given="がっこう\n".encode() + b"\xff")

    def fill_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    assert f"{output}: File too large" in ime.fails("convert", source, "-o", output, preexec_fn=fill_disk)
    assert output.read_text() == "old\n"
    assert sorted(os.listdir(tmp_path)) == ["in", "out"]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_old_output_survives_being_stopped(tmp_path, stop):
    output = write_lines(tmp_path / "out", ["old"])
    command = [BIN / "imeengine", "convert", "-o", output]
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a background job inherits ignoring it
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE, preexec_fn=heed) as child:
        child.stdin.write("がっこう\n".encode() * 20_000)  # more than a pipe holds, so it has begun
        child.stdin.flush()
        child.send_signal(stop)
        assert child.stderr.read() == b""
    assert output.read_text() == "old\n"


def test_explain_and_plugins():
    assert ime("explain", "はしをわたる").startswith("1. 橋を渡る")
    assert "classes=1.2" in ime("plugins")


def test_several_jobs_answer_a_line_before_the_next_comes():
    options = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "encoding": "utf-8"}
    with subprocess.Popen([BIN / "imeengine", "convert", "--jobs", "2"], **options) as process:
        for reading, text in [("がっこう", "学校"), ("ねこ", "猫")] * 2:
            print(reading, file=process.stdin, flush=True)
            assert select.select([process.stdout], [], [], 30)[0]
            assert process.stdout.readline() == text + "\n"
    assert process.returncode == 0
