"""The tuned path equals the NumPy definition."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from commands import python
from oracles import CASES, ONE_DIMENSIONAL, coarse_steps

import lri
from lri.extras.compiler import fftw, native, operations
from lri.solver import workers
from lri.solver.backends import Backend, Setting
from lri.solver.steppers import Stepper

GRIDS = [lri.Grid(32, 5.0), lri.Grid(15), lri.Grid(12, dealias=True), lri.Grid((8, 6))]
GRIDS += [
    lri.Grid((4, 6, 4)),
    lri.Grid((7, 6)),
    lri.Grid((3, 5, 4)),
    lri.Grid((4, 3), dealias=True),
]
GRIDS += [lri.Grid(1)]


@pytest.mark.parametrize(
    ("kind", "scheme", "grid"),
    [(*case, g) for case in CASES for g in GRIDS if g.ndim == 1 or case[1] not in ONE_DIMENSIONAL],
    ids=str,
)
@coarse_steps
def test_both_paths_agree(kind, scheme, grid):
    w = lri.rough_data(grid, grid.ndim + 1, seed=1) * (1 / grid.ndim**2)
    a, b = (
        lri.solve(kind(0.4), w, 0.53, 0.05, scheme, save_at=0.12, backend=backend)
        for backend in ("numpy", "tuned")
    )
    assert max((u - v).norm() for u, v in zip(a.states, b.states, strict=True)) < 1e-13


@pytest.mark.parametrize("scheme", ["Yoshida4", "LI1", "LawsonRK4"])
@pytest.mark.parametrize("kind", [lri.Quadratic, lri.QuadraticModulus])
def test_both_paths_agree_backwards_with_long_steps(kind, scheme):
    w = lri.rough_data(lri.Grid(16), 3) + lri.Field.from_function(lri.Grid(16), lambda x: 1)
    a, b = (lri.solve(kind(1), w, -0.15, 0.15, scheme, backend=x) for x in ("numpy", "tuned"))
    assert (a.final - b.final).norm() < 1e-12


@pytest.mark.parametrize("scheme", ["NRLI1", "NRSLI2", "ENRSLI2", "Yoshida4", "LawsonRK4"])
def test_the_length_of_a_chunk_does_not_matter(scheme):
    arguments = lri.Cubic(0.5), lri.rough_data(lri.Grid(32), 2), 1, 0.01, scheme
    single = lri.solve(*arguments, observe=lambda t, w: None, backend="tuned").final
    assert (single - lri.solve(*arguments, backend="tuned").final).norm() < 1e-13


@pytest.mark.parametrize(("kind", "scheme"), CASES)
def test_a_scheme_runs_compiled_and_another_problem_compiles_nothing(kind, scheme, monkeypatch):
    def steps_in_numpy(eps, tau, n):
        calls.clear()
        lri.solve(kind(eps), 0.3 * lri.rough_data(lri.Grid(n), 3), 8 * tau, tau, scheme)
        return len(calls)

    calls, advance = [], Stepper.advance
    monkeypatch.setattr(Stepper, "advance", lambda *args: calls.append(1) or advance(*args))
    assert steps_in_numpy(0.4, 1 / 16, 8) == (scheme == "ENRSLI2")  # its starting step
    compiled = native.compile_pass.cache_info().misses
    for problem in (0.1, 1 / 32, 8), (1, 1 / 64, 21), (0.5, 1 / 8, 2):
        steps_in_numpy(*problem)
    assert native.compile_pass.cache_info().misses == compiled


def test_the_rotation_is_exact_to_round_off_at_any_angle():
    turns = np.r_[np.linspace(-2, 2, 1001), 1e-9, 1e6 + 0.375, 1e300]
    found = np.array([operations.rotation(x) for x in turns])
    np.testing.assert_allclose(
        found, np.exp(2j * np.pi * (turns - np.rint(turns))), atol=1e-15, rtol=0
    )


def test_without_fftws_functions_the_definition_runs_and_that_is_said(monkeypatch):
    monkeypatch.setattr(fftw, "fault", lambda: "its plans are hidden")
    with pytest.warns(RuntimeWarning, match="slower NumPy path.*its plans are hidden"):
        assert not Backend(lri.Cubic(1), lri.Grid(8), Setting()).compiles(lri.NRSLI2)


def test_a_broken_numba_gets_one_warning_and_the_numpy_path(tmp_path):
    (tmp_path / "numba.py").write_text("raise ImportError('it needs an older NumPy')")
    solve = "lri.solve(lri.Cubic(1), lri.rough_data(lri.Grid(8), 2), 1, 0.1, 'Lie'{})"
    calls = ["import lri", solve.format(""), solve.format(""), "print('solved')"]
    done = python("-W", "always", "-c", "; ".join([*calls, solve.format(", backend='tuned'")]))
    assert done.stdout == "solved\n" and done.stderr.count("RuntimeWarning: lri takes") == 1
    assert "needs an older NumPy" in done.stderr.splitlines()[-1]


def test_only_a_large_solve_on_its_own_gets_threads(monkeypatch):
    monkeypatch.setattr("joblib.cpu_count", lambda: 4)
    monkeypatch.setenv("LRI_JOBS", "3")
    large = lri.Grid((512, 512))
    assert (workers.thread_count(large), workers.thread_count(lri.Grid((64, 64)))) == (3, 1)
    assert Backend(lri.Cubic(1), large, Setting("tuned", shared=True)).planning.threads == 1


@coarse_steps
def test_threaded_transforms_give_the_same_run(monkeypatch):
    monkeypatch.setattr(lri.solver.backends, "thread_count", lambda grid: 2)
    w = lri.rough_data(lri.Grid((24, 20)), 4)
    for scheme in ("Strang", "BS22"):
        a, b = (
            lri.solve(lri.Cubic(1), w, 0.1, 0.05, scheme, backend=x) for x in ("numpy", "tuned")
        )
        np.testing.assert_allclose(a.values, b.values, atol=1e-12)


@pytest.mark.parametrize("eps", [0.7, 3])
@coarse_steps
def test_splitting_agrees_at_large_angles(eps):
    w = lri.rough_data(lri.Grid(16), 3)
    a, b = (lri.solve(lri.Cubic(eps), w, 0.5, 0.25, "Lie", backend=x) for x in ("numpy", "tuned"))
    assert (a.final - b.final).norm() < 1e-13


def test_threads_share_no_buffers():
    def run(seed):
        w = lri.rough_data(lri.Grid(2048), 2, seed)
        return lri.solve(lri.Cubic(0.25), w, 2, 0.01, "NRSLI2", backend="tuned").final

    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(run, range(4)))
    assert max((w - run(seed)).norm() for seed, w in enumerate(together)) < 1e-13
