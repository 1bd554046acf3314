import pytest
from tile_servers import TileServer


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("DOTSTACK_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache" / "tiles"


@pytest.fixture
def server(monkeypatch):
    """It stands in for the source of "streets" too."""
    server = TileServer()
    monkeypatch.setenv("DOTSTACK_STREETS", f"{server.url}/planet")
    yield server
    server.stop()
