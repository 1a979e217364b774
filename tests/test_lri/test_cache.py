"""The disk cache never gives an old or a damaged result, and is never in the way."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import lri

PROGRAM = """
import lri
w = lri.rough_data(lri.Grid(16), 3)
study = lri.error_vs_tau(lri.Cubic(0.5), w, 1, [0.1, 0.05], "NRLI1", backend="numpy")
print(study.errors["NRLI1"].tolist())
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("LRI_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def solves(monkeypatch):
    """A list that grows with every solve that a study really runs."""
    calls = []

    def counted(*args, **kwargs):
        calls.append(args)
        return lri.solver.loop.extend(*args, **kwargs)

    monkeypatch.setattr(lri.studies.tasks, "extend", counted)
    return calls


def errors(eps=0.5, seed=0, grid=None, t_end=1, tau=0.1, scheme="NRLI1", focusing=False, **options):
    w, options = lri.rough_data(grid or lri.Grid(16), 3, seed), {"reference_tau": 0.01} | options
    study = lri.error_vs_tau(lri.Cubic(eps, focusing), w, t_end, tau, scheme, **options)
    return list(study.errors.values())


def test_a_second_study_solves_nothing_and_shares_references(solves):
    assert errors() == errors()
    assert len(solves) == 3
    errors(scheme="OS18")
    assert len(solves) == 4


@pytest.mark.parametrize(
    "change",
    [{"eps": 0.4}, {"seed": 1}, {"t_end": 2}, {"tau": 0.05}, {"scheme": "Lie"}, {"focusing": True}]
    + [{"grid": lri.Grid(16, dealias=True)}, {"grid": lri.Grid(16, 5)}, {"reference_tau": 0.02}],
    ids=str,
)
def test_the_key_covers_the_problem(change):
    first, changed = errors(), errors(**change)
    assert first != changed == errors(**change, cache=False)


def test_a_users_scheme_is_never_cached():
    def scaled(factor):
        return lri.Scheme("NRLI1", lambda ops, tau: lambda w: factor * ops.E(tau) * w)

    assert errors(scheme=scaled(1)) != errors(scheme=scaled(0.9))


def test_a_changed_source_gets_no_old_result(tmp_path, monkeypatch):
    monkeypatch.setenv("LRI_BACKEND", "numpy")  # or the copy would compile its own loops
    shutil.copytree(Path(lri.__file__).parent, "lri", ignore=shutil.ignore_patterns("__pycache__"))
    command, source = (
        [sys.executable, "-c", PROGRAM],
        tmp_path / "lri" / "schemes" / "increments.py",
    )
    before = subprocess.check_output(command)
    source.write_text(source.read_text().replace("2 * g0 * w - h", "0 * w"))
    assert subprocess.check_output(command) != before


@pytest.mark.parametrize(
    "damage", [lambda b: b"", lambda b: b[:-40], lambda b: b.replace(b"?", b"@")]
)
def test_a_damaged_entry_is_recomputed(folder, solves, damage):
    first, entry = errors(), min(folder.iterdir())
    entry.write_bytes(damage(entry.read_bytes()))
    assert errors() == errors() == first
    assert len(solves) == 4


def test_an_interrupted_study_resumes(solves, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        counted = lri.studies.tasks.extend

        def stopping(*args, **kwargs):
            if len(solves) == 2:
                raise KeyboardInterrupt
            return counted(*args, **kwargs)

        patch.setattr(lri.studies.tasks, "extend", stopping)
        errors()
    errors()
    assert len(solves) == 3


def test_an_unwritable_cache_is_no_error(folder):
    folder.write_text("a file, where the folder should be")
    assert errors() == errors(cache=False)


def test_two_processes_at_once(folder, monkeypatch):
    monkeypatch.setenv("LRI_BACKEND", "numpy")  # it repeats exactly, and starts sooner
    runs = [subprocess.Popen([sys.executable, "-c", PROGRAM], stdout=subprocess.PIPE) for _ in "ab"]
    outputs = [run.communicate()[0] for run in runs]
    assert [run.returncode for run in runs] == [0, 0]
    assert outputs[0] == outputs[1]
    assert np.all([lri.Solution.load(path).t[-1] == 1 for path in folder.iterdir()])


def test_clearing_and_disabling(folder, monkeypatch):
    errors()
    (folder / "lri-notes.npz").touch()
    lri.clear_cache()
    monkeypatch.setenv("LRI_CACHE", "off")
    errors()
    assert lri.cache_dir() is None
    assert [path.name for path in folder.iterdir()] == ["lri-notes.npz"]


def test_an_edit_in_a_subpackage_changes_the_key():
    shutil.copytree(Path(lri.__file__).parent, "lri", ignore=shutil.ignore_patterns("__pycache__"))
    command = [
        sys.executable,
        "-c",
        "import lri; print(lri.cache.entry(lri.cache.usable_dir(), b''))",
    ]
    before = subprocess.check_output(command)
    assert subprocess.check_output(command) == before
    with open("lri/extras/compiler/passes.py", "a") as source:
        source.write("# edited\n")
    assert subprocess.check_output(command) != before


def test_the_limit_drops_what_was_used_longest_ago(folder, solves, monkeypatch):
    errors()
    (folder / "mine.npz").write_bytes(bytes(10**5))
    study_size = sum(path.stat().st_size for path in folder.glob("lri-*"))
    monkeypatch.setenv("LRI_CACHE_LIMIT", str(2.1 * study_size / 1e6))
    errors(seed=1)
    for path in folder.iterdir():
        os.utime(path, (1, 1))
    errors()
    errors(seed=2)
    assert len(solves) == 9 and len(list(folder.iterdir())) == 7
    errors()
    assert len(solves) == 9
    errors(seed=1)
    assert len(solves) > 9
    monkeypatch.setenv("LRI_CACHE_LIMIT", "2 GB")
    with pytest.raises(ValueError, match="LRI_CACHE_LIMIT must be a number of megabytes"):
        errors(seed=3)
