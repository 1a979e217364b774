"""The time loop, and what bad input gets."""

import tracemalloc

import numpy as np
import pytest
from oracles import CASES

import lri

GRID, CUBIC = lri.Grid(16), lri.Cubic(0.5)
W = lri.rough_data(GRID, 2)


@pytest.mark.parametrize("scheme", ["NRLI1", "ENRSLI2"])
@pytest.mark.parametrize(
    ("t_end", "tau", "steps"),
    [
        (1, 0.1, 10),
        (1, 0.3, 4),
        (0, 0.1, 0),
        (0.2, 1, 1),
        (-1, 0.3, 4),
        (0.3, 0.1, 3),
        (2.1, 0.7, 3),
    ],
)
def test_it_ends_exactly_with_no_extra_step(scheme, t_end, tau, steps):
    seen = []
    run = lri.solve(lri.Cubic(0), W, t_end, tau, scheme, observe=lambda t, w: seen.append(t))
    assert len(seen) == steps
    assert run.t[-1] == t_end == [0, *seen][-1]
    free = np.exp(-1j * t_end * GRID.modes**2) * W.coefficients
    np.testing.assert_allclose(run.final.coefficients, free, atol=1e-14)


@pytest.mark.parametrize("scheme", ["NRSLI2", "ENRSLI2", "Strang"])
def test_saving_does_not_change_the_run(scheme):
    run = lri.solve(CUBIC, W, 1, 0.1, scheme, save_at=[0.55, 0.2, 0, 1])
    assert run.t.tolist() == [0, 0.2, 0.55, 1]
    for t, state in zip(run.t, run.states, strict=True):
        assert (state - lri.solve(CUBIC, W, t, 0.1, scheme.lower()).final).norm() < 1e-14


def test_a_users_scheme_may_work_in_place():
    def free(ops, tau):
        def step(w):
            w *= ops.E(tau)
            return w

        return step

    run = lri.solve(CUBIC, W, 1, 0.3, free, save_at=0.5)
    assert (run.final - lri.solve(lri.Cubic(0), W, 1, 1, "Lie").final).norm() < 1e-14


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: lri.Field.from_values(GRID, np.cos(np.linspace(-np.pi, np.pi, 17))),
            "repeated end",
        ),
        (lambda: lri.Field.from_values(GRID, [np.nan] * 16), r"values\[0\] is \(nan"),
        (lambda: lri.Field.from_coefficients(GRID, [np.inf] * 16), r"coefficients\[0\] is \(inf"),
        (lambda: lri.Cubic(np.nan), "eps=nan"),
        (lambda: lri.rough_data(GRID, np.inf), "theta=inf"),
        (lambda: lri.Grid(0), "n=0"),
        (lambda: lri.Grid(8, length=-1), "length=-1"),
        (lambda: lri.Grid(10**12), "beyond the limit"),
        (lambda: W - lri.rough_data(lri.Grid(8), 2), r"Grid\(16.*Grid\(8"),
        (lambda: lri.solve(CUBIC, W, np.inf, 0.1, "Lie"), "t_end=inf"),
        (lambda: lri.solve(CUBIC, W, 1, 0, "Lie"), "tau=0"),
        (lambda: lri.solve(CUBIC, W, 1, -0.1, "Lie"), "tau=-0.1"),
        (lambda: lri.solve(CUBIC, W.values, 1, 0.1, "Lie"), "from_values"),
        (lambda: lri.solve(CUBIC, W, 1, 0.1, "NRL1"), "unknown.*OS18, NRLI1, NRSLI2"),
        (lambda: lri.solve(CUBIC, W, 1, 0.1, "LI1"), "another equation.*OS18, NRLI1"),
        (lambda: lri.solve(CUBIC, W, 1, 0.1, "Lie", save_at=2), "save_at=2"),
        (lambda: lri.solve(CUBIC, W, 1, 0.1, "Lie", backend="gpu"), "backend='gpu'"),
        (lambda: lri.solve(CUBIC, W, 1, 0.1, "Lie", save_at=np.broadcast_to(0.5, 10**9)), "2 GiB"),
        (lambda: lri.solve(lri.Cubic(1e200), W, 1, 0.1, "Lie"), r"ε.*eps=1e\+200"),
        (lambda: lri.solve(lri.Quadratic(1e200), W, 1, 0.1, "Lie"), r"ε.*eps=1e\+200"),
        (lambda: lri.error_vs_eps(lri.Cubic, W, [1e-200], 0.1, "Lie"), r"eps=1e-200 \(ε\)"),
        (lambda: lri.error_vs_eps(lri.Quadratic, W, [1e-200], 0.1, "Lie"), r"eps=1e-200 \(ε\)"),
        (lambda: lri.error_vs_eps(lri.Cubic, W, [1e200], 0.1, "Lie"), r"eps=1e\+200"),
        (lambda: lri.error_vs_time(CUBIC, W, [-1, 2], 0.1, "Lie"), "one sign"),
        (lambda: lri.Cubic(10**400), "eps must be a finite"),
        (lambda: lri.Grid(8, 1e-200), "length=1e-200"),
        (lambda: lri.rough_data(GRID, -1000), "theta=-1000"),
        (lambda: W.norm(1000), "r=1000"),
        (lambda: W / 0, "divisor=0"),
        (lambda: lri.solve(CUBIC, W, 1, 5e-324, "Lie"), "1e12 steps"),
        (lambda: lri.solve(CUBIC, W, 1), "needs a tolerance"),
        (lambda: lri.solve(CUBIC, W, 1, 0.1), "scheme=None"),
        (lambda: lri.solve(CUBIC, W, 1, 0.1, "Lie", tolerance=1e-3), "not both"),
        (lambda: lri.solve(CUBIC, W, 1, 0.1, "Lie", norm=0), "go with a tolerance"),
        (lambda: lri.solve(CUBIC, W, 1, tolerance=0), "tolerance=0"),
        (lambda: lri.NRLI1(resonant_modes=-1), "resonant_modes=-1"),
        (lambda: lri.solve(CUBIC, W, 1, 0.1, lambda ops, tau: ops.E(tau)), "return a function"),
        (lambda: lri.solve(CUBIC, W, 1, 0.1, lambda ops, tau: lambda v, w: w), "'w'.*memory=2"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    ("equation", "length", "scheme", "message"),
    [
        (lri.Quadratic(1), 1, "LI1", "does not factor"),
        (CUBIC, 1, "Midpoint", "one dimension only"),
        (CUBIC, (1, 2), "NRLI1", "needs equal sides"),
        (CUBIC, 1, lri.NRSLI2(resonant_modes=4), "more than the 3"),
    ],
)
def test_what_has_no_form_in_two_dimensions(equation, length, scheme, message):
    with pytest.raises(ValueError, match=message):
        lri.solve(equation, lri.rough_data(lri.Grid((8, 8), length), 3), 1, 0.1, scheme)


@pytest.mark.parametrize(("shape", "limit"), [((56, 56), 26), ((22, 22, 22), 9)])
def test_a_cut_off_that_would_fill_the_memory(shape, limit):
    w = lri.rough_data(lri.Grid(shape), 3)
    with pytest.raises(ValueError, match=f"too much memory: the limit is {limit}"):
        lri.solve(CUBIC, w, 1, 0.1, lri.NRLI1(resonant_modes=limit + 1))


@pytest.mark.parametrize("backend", ["numpy", "tuned"])
@pytest.mark.parametrize(("kind", "scheme"), [case for case in CASES if case[0] is not lri.Cubic])
def test_blow_up_is_an_error_with_the_run_so_far(kind, scheme, backend):
    pole = lri.Field.from_function(GRID, lambda x: 1j if kind is lri.Quadratic else -1j)
    with pytest.raises(lri.SolverError, match="stopped at t = .*Try a smaller tau") as caught:
        lri.solve(kind(1), pole, 2, 0.003, scheme, backend=backend)
    assert caught.value.t == caught.value.solution.t[-1] == pytest.approx(1, abs=0.05)
    assert 10 < caught.value.solution.final.norm() < np.inf


@pytest.mark.parametrize("backend", ["numpy", "tuned"])
@pytest.mark.parametrize(
    ("scheme", "error"), [("NRSLI2", lri.ConvergenceError), ("OS18", lri.BlowUpError)]
)
def test_a_step_that_is_far_too_long(scheme, error, backend):
    with pytest.raises(error):
        lri.solve(lri.Cubic(5), W, 100, 1, scheme, backend=backend)


def test_an_iteration_that_circles_is_no_silent_result():
    with pytest.raises(lri.ConvergenceError, match="did not converge"):
        lri.Operators(CUBIC, GRID).fixed_point(lambda z: 1j * z, W.coefficients)


def test_memory_does_not_grow_with_the_steps():
    def peak(steps):
        tracemalloc.start()
        lri.solve(CUBIC, W, steps * 1e-3, 1e-3, "NRSLI2")
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    peak(50_000)  # what is loaded on first use
    assert peak(50_000) < peak(10) + 100_000  # Python's free lists, or 2 bytes a step


@pytest.mark.parametrize("scheme", ["NRLI1", "NRSLI2", "ENRSLI2"])
def test_memory_is_at_most_forty_states(scheme):
    from lribook.benchmark import state_vectors

    w = lri.rough_data(lri.Grid(2**11), 2)
    lri.solve(CUBIC, w, 0.02, 0.01, scheme)
    assert 3 < state_vectors(w, scheme, 20) <= 40


@pytest.mark.parametrize("backend", ["numpy", "tuned"])
@pytest.mark.parametrize("scheme", ["ENRSLI2", lri.TwoScale(2)], ids=str)
def test_ctrl_c_leaves_a_run_that_can_be_resumed(interrupt_soon, scheme, backend):
    lri.solve(CUBIC, W, 1, 0.1, scheme, backend=backend)
    with pytest.raises(KeyboardInterrupt) as caught:
        interrupt_soon()
        lri.solve(CUBIC, W, -1e6, 1e-4, scheme, save_at=-1e-3, backend=backend)
    so_far = caught.value.solution
    end = so_far.t[-1] - 0.01
    resumed = lri.resume(so_far, end, save_at=-1e-3, backend=backend)
    assert -1e6 < resumed.t[-2] <= 0
    unbroken = lri.solve(CUBIC, W, end, 1e-4, scheme, backend=backend)
    assert (resumed.final - unbroken.final).norm() < 1e-10


@pytest.mark.parametrize(("setting", "shown"), [("0", False), ("1", True)])
def test_a_long_solve_shows_a_bar(capsys, monkeypatch, setting, shown):
    monkeypatch.setenv("LRI_PROGRESS", setting)
    monkeypatch.setattr(lri.monitors, "PATIENCE", np.inf)
    lri.solve(CUBIC, W, 1, 0.1, "Lie")
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(lri.monitors, "PATIENCE", -1)
    lri.solve(CUBIC, W, 1, 0.1, "Lie")
    assert ("Lie" in capsys.readouterr().err) == shown
    lri.solve(CUBIC, lri.rough_data(GRID, 9), 1, tolerance=1e-3)
    assert ("to the tolerance" in capsys.readouterr().err) == shown


@pytest.mark.parametrize(
    ("t_end", "save_at"),
    [
        (0.1, np.linspace(0, 0.1, 3, dtype="f4")),
        (0.7, np.linspace(0, 0.7, 3, dtype="f4")),
        (-100, np.cumsum(np.full(10_000, -0.01))[4999::5000]),
    ],
)
def test_a_saved_time_that_is_t_end_up_to_rounding(t_end, save_at):
    run = lri.solve(lri.Cubic(0.1), W, t_end, 0.05, "Strang", save_at=save_at)
    assert len(run.t) == 3 and run.t[-1] == t_end


def test_a_flow_for_no_time_changes_nothing():
    ops = lri.Operators(CUBIC, lri.Grid(16, dealias=True))
    np.testing.assert_array_equal(ops.flow(W.coefficients, 0), W.coefficients)


def test_what_a_beginner_types():
    run = lri.solve(CUBIC, W, 1, 0.1, "Strang", save_at=0.5)
    assert run.values.shape == (3, 16) and run.error is None
    np.testing.assert_array_equal(run.values[1], run.states[1].values)
    np.testing.assert_allclose((W / 2j).values, W.values / 2j, atol=1e-15)


def test_a_run_tells_how_much_of_it_is_at_the_edge():
    def soliton(n):
        w = lri.Field.from_function(lri.Grid(n, 64), lambda x: 2**0.5 / np.cosh(x))
        return lri.solve(lri.Cubic(1, focusing=True), w, 1, 0.01, "Strang")

    assert soliton(32).edge_share > 0.3 and "at the grid's edge" in repr(soliton(32))
    assert soliton(512).edge_share < 1e-9 and "edge" not in repr(soliton(512))
    w = lri.Field.from_function(
        lri.Grid((12, 8)), lambda x, y: 4 * np.exp(3j * x) + 3 * np.exp(3j * y)
    )
    assert lri.solve(CUBIC, w, 0, 1, "Lie").edge_share == pytest.approx(3 / 5)
