import pytest

from imeengine import InputError
from imeengine.frontends.settings import Settings, read_settings


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp932"])
def test_paths_are_relative_to_the_file(tmp_path, encoding):
    text = 'format = 1\r\nmodel = "私の辞書"\r\nplugins = ["a.py=0.5", "linear=0"]\r\nlive = false'
    (path := tmp_path / "settings.toml").write_bytes(text.encode(encoding))
    plugins = (f"{tmp_path}/a.py=0.5", "linear=0")
    assert read_settings(path) == Settings(f"{tmp_path}/私の辞書", plugins, live=False)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\nlvie = true", ":2: there is no setting 'lvie'"),
        ('# a comment\n\nlive = "no"', ":3: live must be true or false"),
        ("plugins = [1]", ":1: plugins must be a list"),
        ("format = 2", ":1: format version 2 is newer"),
        ("\nmodel = mine", "line 2"),
    ],
)
def test_mistakes_name_the_line(tmp_path, text, message):
    (path := tmp_path / "settings.toml").write_text(text)
    with pytest.raises(InputError, match=f"settings.toml.*{message}"):
        read_settings(path)
