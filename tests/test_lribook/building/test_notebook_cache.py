"""Whatever can change an executed chapter changes its place in the cache."""

from pathlib import Path

import pytest

import lri
import lribook
from lribook.building.running import notebook_cache

FILES = ["a.ipynb", "package/a.py", "package/sub/b.py", "package/sub/style.rc", "matplotlibrc"]


@pytest.fixture
def entry(tmp_path, monkeypatch):
    Path("package/sub/__pycache__").mkdir(parents=True)
    for name in FILES:
        Path(name).write_text("# one")
    monkeypatch.setenv("LRI_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(notebook_cache, "PACKAGES", [Path("package")])
    return lambda: notebook_cache.entry(Path("a.ipynb"))


@pytest.mark.parametrize("module", [lri.solver.solving, lribook.chapters.claims])
def test_an_edit_in_either_package_is_noticed(module, tmp_path, monkeypatch):
    def edited(path, read=Path.read_bytes):
        return read(path) + (b"# edited" if path.samefile(module.__file__) else b"")

    monkeypatch.setenv("LRI_CACHE", str(tmp_path / "cache"))
    Path("a.ipynb").touch()
    before = notebook_cache.entry(Path("a.ipynb"))
    monkeypatch.setattr(Path, "read_bytes", edited)
    assert notebook_cache.entry(Path("a.ipynb")) != before


@pytest.mark.parametrize("name", FILES)
def test_an_edit_is_noticed(entry, name):
    before = entry()
    Path("package/sub/__pycache__/b.pyc").write_text("compiled")
    assert entry() == before
    Path(name).write_text("# two")
    assert entry() != before


def test_a_damaged_entry_is_not_used(entry):
    notebook_cache.store(entry(), Path("a.ipynb"))
    assert notebook_cache.restore(entry(), Path("b.ipynb"))
    assert Path("b.ipynb").read_text() == "# one"
    entry().write_bytes(entry().read_bytes()[:-5])
    assert not notebook_cache.restore(entry(), Path("b.ipynb"))
