import pytest
from hypothesis import HealthCheck, settings

from imeengine import Engine, UserData
from support import sentences, write_lines

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile("long", settings.get_profile("seeded"), max_examples=2000)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test touches the real user's data."""
    monkeypatch.setenv("IMEENGINE_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return tmp_path / "home"


@pytest.fixture
def user(home):
    with UserData() as data:
        yield data


@pytest.fixture(scope="session")
def engine():
    return Engine.load()


@pytest.fixture(scope="session")
def corpora(tmp_path_factory):
    """A folder for each domain."""
    folder = tmp_path_factory.mktemp("corpora")
    for domain, count in (("news", 3000), ("stars", 1200)):
        write_lines(folder / domain / "text.txt", sentences(domain, count))
    return folder
