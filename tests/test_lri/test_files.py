"""Saved solutions."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest
import released_runs
from commands import python
from oracles import CASES, coarse_steps

import lri

FIXTURE = Path(__file__).parents[1] / "fixtures" / "solution-v1.npz"
W = lri.rough_data(lri.Grid(12, 5.0), 3)


def same_run(a, b):
    assert (a.equation, a.grid, a.scheme, a.tau) == (b.equation, b.grid, b.scheme, b.tau)
    np.testing.assert_array_equal(a.t, b.t)
    assert max((u - w).norm() for u, w in zip(a.states, b.states, strict=True)) < 1e-13


@pytest.mark.parametrize(("kind", "scheme"), CASES)
@pytest.mark.parametrize("stop", [0.03, 0.5, -0.53])
@coarse_steps
def test_a_continued_run_is_an_unbroken_one(kind, scheme, stop):
    lri.solve(kind(0.5), W, stop, 0.1, scheme).save("run.npz")
    continued = lri.resume(lri.Solution.load("run.npz"), np.sign(stop))
    same_run(continued, lri.solve(kind(0.5), W, np.sign(stop), 0.1, scheme, save_at=stop))


def test_a_version_1_file_opens_whole_and_continues():
    old, grid = lri.Solution.load(FIXTURE), lri.Grid((6, 5), 4.0, dealias=True)
    w = lri.Field.from_function(grid, lambda x, y: np.exp(np.sin(np.pi / 2 * x) + 0.5j * np.pi * y))
    problem = {"tau": 0.02, "scheme": lri.ENRSLI2(resonant_modes=1)}
    equation = lri.Cubic(0.5, focusing=True)
    same_run(old, lri.solve(equation, w, 0.25, save_at=0.1, **problem))
    same_run(lri.resume(old, 0.5), lri.solve(equation, w, 0.5, save_at=[0.1, 0.25], **problem))


def free(ops, tau):
    return lambda w: ops.E(tau) * w


def test_version_1_files_of_a_backward_run_and_of_a_users_scheme():
    old = lri.Solution.load(FIXTURE.with_name("solution-v1-backwards.npz"))
    unbroken = lri.solve(lri.QuadraticModulus(0.5), W, -1, 0.1, "SLI2", save_at=[-0.2, -0.53])
    same_run(lri.resume(old, -1), unbroken)
    old = lri.Solution.load(FIXTURE.with_name("solution-v1-own-scheme.npz"))
    unbroken = lri.solve(lri.Quadratic(0.5), W, 1, 0.1, free, save_at=0.53)
    same_run(lri.resume(old, 1, scheme=free), unbroken)


PHI = lri.rough_data(lri.Grid(16), 3)
OWN = lri.Semilinear(lambda w, x: np.cos(x) * w)
VERSION_2 = {
    "plain": (lri.Cubic(0.5), PHI, "ENRSLI2"),
    "two-scale": (lri.Cubic(0.5), lri.rough_data(lri.Grid(64), 3), lri.TwoScale(4, "NRSLI2")),
    "own-equation": (OWN, PHI, "LawsonRK4"),
}


def pickled(release="1.1"):
    return pickle.loads(FIXTURE.with_name(f"pickled-{release}.pickle").read_bytes())


def version_2(name):
    return lri.Solution.load(FIXTURE.with_name(f"solution-v2-{name}.npz")), pickled()[name]


@pytest.mark.parametrize("name", VERSION_2)
def test_a_version_2_file_and_a_pickle_open_whole_and_continue(name):
    equation, w, scheme = VERSION_2[name]
    unbroken = lri.solve(equation, w, 2, 0.03, scheme, save_at=[0.5, 1])
    for old in version_2(name):
        same_run(lri.resume(old, 2, equation=equation), unbroken)


def test_a_run_to_a_tolerance_of_version_2():
    w = PHI.resample(lri.Grid(32))
    exact = lri.solve(lri.Cubic(0.5), w, 2, 1e-3, "LawsonRK4", save_at=[0.5, 1])
    for old in version_2("tolerance"):
        assert (old.final - exact.states[2]).norm(1) < old.error < 1e-3
        longer = lri.resume(old, 2)
        assert longer.t.tolist() == [0, 0.5, 1, 2] and (longer.final - exact.final).norm(1) < 1e-3


def test_the_other_pickles_of_release_1_1():
    old = pickled()
    assert "slope" in repr(old["study"]) and np.isfinite([*old["study"].slopes.values()]).all()
    assert old["reference"].resolved and old["reference"].final.norm() > 0
    assert lri.solve(old["semilinear"], PHI, 0.1, 0.05, "Strang").t[-1] == 0.1


def version_3(name):
    """The same run from its file and from the pickle."""
    return lri.Solution.load(FIXTURE.with_name(f"solution-v3-{name}.npz")), pickled("1.2")[name]


@pytest.mark.parametrize("name", ["skipped-periods", "own-terms"])
def test_a_version_3_file_and_a_pickle_open_whole_and_continue(name):
    problem = released_runs.PROBLEMS[name]
    later = {"t_end": 2 * problem["t_end"], "save_at": [*problem["save_at"], problem["t_end"]]}
    unbroken = lri.solve(**problem | later)
    for old in version_3(name):
        assert old.restart.steps > 0 and repr(old.equation) == repr(problem["equation"])
        continued = lri.resume(old, later["t_end"], equation=problem["equation"])
        assert (continued.scheme, continued.tau) == (unbroken.scheme, unbroken.tau)
        np.testing.assert_array_equal(continued.t, unbroken.t)
        np.testing.assert_allclose(continued.values, unbroken.values, rtol=0, atol=1e-10)


def test_a_graded_run_to_a_tolerance_of_version_3():
    equation, w = released_runs.PROBLEMS["graded"]["equation"], released_runs.SMOOTH
    exact = lri.solve(equation, w, 2, 1e-3, "LawsonRK4", save_at=[0.5, 1])
    for old in version_3("graded"):
        assert repr(old.scheme) == "Graded(LawsonRK8)"
        assert (old.final - exact.states[2]).norm(1) < old.error < 1e-7
        longer = lri.resume(old, 2, equation=equation)
        assert longer.t.tolist() == [0, 0.5, 1, 2] and (longer.final - exact.final).norm(1) < 1e-7


def test_a_graded_run_opens_in_a_new_process():
    path = FIXTURE.with_name("solution-v3-graded.npz")
    done = python("-c", "import sys, lri; print(lri.Solution.load(sys.argv[1]).scheme)", str(path))
    assert done.stdout == "Graded(LawsonRK8)\n"


def test_the_pickled_study_and_reference_of_release_1_2():
    old, study = pickled("1.2"), released_runs.study()
    assert old["study"].slopes == pytest.approx(study.slopes, abs=0.05)
    assert "NRSLI2" in repr(old["study"]) and lri.plot(old["study"]).axes
    old["study"].to_csv("old.csv")
    assert len(Path("old.csv").read_text().splitlines()) == 5
    gap = (old["reference"].final - released_runs.reference().final).norm(1)
    assert old["reference"].resolved and gap <= 2 * old["reference"].error


def test_a_users_scheme_is_passed_again():
    lri.solve(lri.Cubic(1), W, 1, 0.1, free).save("run.npz")
    loaded = lri.Solution.load("run.npz")
    with pytest.raises(ValueError, match="does not hold the code of free"):
        lri.resume(loaded, 2)
    same_run(
        lri.resume(loaded, 2, scheme=free), lri.solve(lri.Cubic(1), W, 2, 0.1, free, save_at=1)
    )


@pytest.mark.parametrize("size", [0, 10, 1000, -1])
def test_a_truncated_file(size):
    Path("run.npz").write_bytes(FIXTURE.read_bytes()[:size])
    with pytest.raises(ValueError, match="run.npz is truncated"):
        lri.Solution.load("run.npz")


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        ({"a": np.ones(3)}, "is not a saved lri.Solution"),
        ({"header": np.array([{}])}, "allow_pickle=False"),
        (
            {"header": json.dumps({"format": "lri.Solution", "version": 4})},
            "newer format version 4",
        ),
    ],
)
def test_a_foreign_or_newer_file(arrays, message):
    np.savez("run.npz", **arrays)
    with pytest.raises(ValueError, match=message):
        lri.Solution.load("run.npz")


def test_a_failed_write_keeps_the_old_file(tmp_path, monkeypatch):
    def full_disk(file, **arrays):
        file.write(b"half")
        raise OSError("no space left")

    (tmp_path / "run.npz").write_text("old")
    monkeypatch.setattr(np, "savez", full_disk)
    with pytest.raises(OSError, match="no space"):
        lri.Solution.load(FIXTURE).save("run.npz")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
