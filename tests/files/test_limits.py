import gzip
import resource

import pytest

from imeengine import InputError, limits
from imeengine.files.tables import read_pairs
from imeengine.user.dictionary.importing import read_dictionary
from support import ime, sentences, train, write_lines


def capped(limit, size):
    return lambda: resource.setrlimit(limit, (size, size))


@pytest.fixture(scope="module", params=["がぺたん\t画平丹\t名詞\n", "あ"], ids=["rows", "one line"])
def bomb(request, tmp_path_factory):
    """About 3 GB, as gzip members that are all the same."""
    path = tmp_path_factory.mktemp("bomb") / "a.txt.gz"
    path.write_bytes(gzip.compress(request.param.encode() * 1_000_000) * (1000 // len(request.param)))
    return path


@pytest.mark.parametrize(
    "command",
    [
        "dict import",
        "eval",
        *(
            pytest.param(name, marks=pytest.mark.training)
            for name in ("lm", "adapt", "lexicon", "arpa import")
        ),
    ],
)
def test_oversized_input_is_refused_by_name(bomb, tmp_path, command):
    program, output = (ime, []) if command in ("dict import", "eval") else (train, ["-o", tmp_path / "m"])
    cap = capped(resource.RLIMIT_DATA, 2 * 10**9)
    message = program.fails(*command.split(), bomb, *output, preexec_fn=cap)
    assert f"{bomb}:" in message and "over the limit" in message


@pytest.mark.parametrize("reader", [read_dictionary, read_pairs])
@pytest.mark.parametrize("limit", ["TABLE_ROWS", "TABLE_BYTES"])
def test_plain_files_have_limits_too(tmp_path, monkeypatch, reader, limit):
    monkeypatch.setattr(limits, limit, 50)
    with pytest.raises(InputError, match="a: is over the limit"):
        reader(write_lines(tmp_path / "a", ["あ\t亜"] * 51))


@pytest.mark.training
def test_a_write_that_fails_names_the_file_and_the_cause(tmp_path):
    text = write_lines(tmp_path / "a.txt", sentences("news", 50))
    cap = capped(resource.RLIMIT_FSIZE, 100_000)
    message = train.fails("lm", text, "-o", tmp_path / "m", "--cache", tmp_path / "work", preexec_fn=cap)
    assert str(tmp_path / "work") in message and "File too large" in message
