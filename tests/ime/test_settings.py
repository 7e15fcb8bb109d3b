import pytest

from imeengine import InputError
from imeengine.frontends.settings import Settings, read_settings
from support import ROOT, ime


def test_version_1_keeps_its_meaning():
    folder = ROOT / "tests" / "fixtures" / "settings-v1"
    assert read_settings(folder / "settings.toml") == Settings(
        model=f"{folder}/../model-v2/lm",
        plugins=(f"{folder}/mine.py=0.5", "date-forms=0"),
        fast=True,
        **dict.fromkeys(("live", "learn", "history", "suggest"), False),
        romaji=f"{folder}/azik.txt",
        keymap=f"{folder}/keymap.txt",
    )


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


def test_the_command_changes_one_setting_and_only_to_something_that_works(home):
    home.mkdir()
    (path := home / "settings.toml").write_text("# mine\nlive = false  # quieter\n")
    ime("settings", "set", "punctuation", "，．")
    ime("settings", "set", "never_suggest", "残業 宿題")
    written = path.read_text(encoding="utf-8")
    assert written.startswith("# mine\nlive = false  # quieter\n")
    assert read_settings() == Settings(live=False, punctuation="，．", never_suggest=("残業", "宿題"))
    assert 'punctuation = "，．"' in ime("settings") and "no problems" in ime("settings", "check")
    for key, value, message in [
        ("keypad", "wide", "one of half"),
        ("live", "no", "true or false"),
        ("lvie", "true", "no setting"),
        ("keymap", "nowhere.txt", "nowhere.txt"),
        ("plugins", "unheard-of", "unheard-of"),
    ]:
        assert message in ime.fails("settings", "set", key, value)
    assert path.read_text(encoding="utf-8") == written
    ime("settings", "unset", "live")
    assert read_settings().live
    path.write_text("\nlive = 3")
    assert "settings.toml:2" in ime.fails("settings", "check")


def test_a_file_with_the_name_of_a_built_in_key_map_is_still_a_file(tmp_path):
    (path := tmp_path / "settings.toml").write_text('keymap = "atok"')
    assert read_settings(path).keymap == "atok"
    (tmp_path / "atok").write_text("")
    assert read_settings(path).keymap == str(tmp_path / "atok")
