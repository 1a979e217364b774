"""Solving to a tolerance. `make family` runs the whole family that these tests sample."""

import re
from dataclasses import replace

import family
import family_gaps
import numpy as np
import pyfftw
import pytest
from scipy import special

import lri
from lri.extras.compiler import fftw
from lri.solver.graded import Graded
from lri.studies.tasks import Task
from lribook.benchmark.standard import sn_wave

CUBIC = lri.Cubic(0.5)
ROUGH = lri.rough_data(lri.Grid(128), 2)
SMOOTH = lri.Field.from_function(lri.Grid(32), lambda x: 0.5 + 0.3j * np.cos(x))
KINDS = ["rough", "discontinuous", "smooth", "short_time", "small_period", "quadratic"]
KINDS += ["barrier", "other_terms", "many_periods", "weak_quadratic"]
QUICK = [*family.FORMULAS, *(family.case(getattr(family, kind), seed=1) for kind in KINDS)]


@pytest.mark.parametrize("case", QUICK, ids=str)
def test_the_estimate_covers_the_true_error(case):
    run, accepted, error = family.attempt(case)
    assert accepted and run.grid == case.phi.grid
    assert error <= run.error <= case.tolerance


@pytest.mark.parametrize("shape", [(16, 12), (10, 9, 8)])
def test_more_dimensions(shape):
    w = lri.Field.from_function(lri.Grid(shape), lambda x, y, z=0: 0.3 + 0.2 * np.cos(x + y - z))
    run, accepted, error = family.attempt(family.Case("smooth", CUBIC, w, -0.3, 1e-5))
    assert accepted and error <= run.error < 10 * error


@pytest.mark.parametrize("scheme", ["NRSLI2", "ENRSLI2", lri.TwoScale(32)], ids=str)
def test_a_given_scheme_is_kept(scheme):
    run, accepted, error = family.attempt(family.Case("", CUBIC, ROUGH, 1, 1e-3), scheme=scheme)
    assert accepted and str(run.scheme) == str(scheme)
    assert error <= run.error <= 1e-3


def test_a_given_scheme_does_not_fall_into_the_trap():
    w = lri.Field.from_function(lri.Grid(256), lambda x: 0.3 * np.exp(-2 * x**2 + 100j * x))
    case = family.Case("", lri.Cubic(1), w, 0.2, 1e-4, norm=0)
    run, accepted, error = family.attempt(case, scheme="ENRSLI2")
    assert accepted and error <= run.error <= 1e-4


@pytest.mark.parametrize(("n", "half_width"), [(64, 0.77), (128, 2.1)])
def test_a_potential_that_jumps_against_its_eigenfunctions(n, half_width):
    phi = lri.Field.from_function(lri.Grid(n), lambda x: np.exp(np.cos(x)) / 2)
    fine = phi.resample(lri.Grid(301))
    l = fine.grid.modes
    potential = 3 * half_width / np.pi * np.sinc(half_width * (l[:, None] - l) / np.pi)
    energies, modes = np.linalg.eigh(np.diag(l**2) + potential)
    exact = modes @ (np.exp(-1j * energies) * (modes.T @ fine.coefficients))
    barrier = lri.Semilinear(lambda w, x: 3 * (abs(x) < half_width) * w)
    run = lri.solve(barrier, phi, 1, tolerance=0.02, norm=0)
    assert np.linalg.norm(run.final.resample(fine.grid).coefficients - exact) <= run.error <= 0.02


def test_the_choice_suits_the_data():
    assert lri.solve(CUBIC, SMOOTH, 1, tolerance=1e-8).scheme.order == 6
    assert (
        lri.solve(CUBIC, lri.rough_data(lri.Grid(1024), 2), 4, tolerance=1e-3).scheme.name
        == "TwoScale"
    )


def test_an_early_time_holds_the_tolerance_although_damping_hides_its_error_later():
    damped = lri.Semilinear(lambda w, x: (abs(w) ** 2 - 20j) * w)
    run = lri.solve(damped, SMOOTH, 2, tolerance=1e-6, save_at=0.004)
    exact = lri.solve(damped, SMOOTH, 0.004, 1e-5, "LawsonRK4").final
    assert run.t.tolist() == [0, 0.004, 2] and (run.states[1] - exact).norm(1) <= run.error <= 1e-6


@pytest.mark.parametrize("shape", [16, (8, 6)])
def test_an_answer_that_does_not_fit_gets_a_size_that_does(shape):
    case = family.Case("", lri.Cubic(0.7), lri.rough_data(lri.Grid(shape), 3), 0.05, 1e-4)
    with pytest.raises(lri.ToleranceError, match="does not fit on Grid") as caught:
        lri.solve(case.equation, case.phi, 0.05, tolerance=1e-4)
    assert caught.value.solution.error > 1e-4 and caught.value.solution.grid == case.phi.grid
    size = [int(n) for n in re.findall(r"\d+", re.search(r"n=([^.]+)", str(caught.value))[1])]
    run, accepted, error = family.attempt(replace(case, phi=case.phi.resample(lri.Grid(size))))
    assert accepted and error <= 1e-4


@pytest.mark.parametrize(
    ("w", "options", "message"),
    [
        (SMOOTH, {"tolerance": 1e-18}, "below the round-off"),
        (ROUGH.resample(lri.Grid(256)), {"tolerance": 1e-7, "budget": 1e6}, "pass the budget"),
        (ROUGH, {"tolerance": 1e-3, "scheme": lri.TwoScale(4)}, "Raise active_modes"),
    ],
)
def test_a_tolerance_out_of_reach_gets_the_best_run(w, options, message):
    with pytest.raises(lri.ToleranceError, match=message) as caught:
        lri.solve(CUBIC, w, 1, **options)
    best = caught.value.solution
    error = family.gap([best.final], family.truth(family.Case("", CUBIC, w, 1, 0))[-1:], 1)
    assert caught.value.t == 1 and options["tolerance"] < best.error < 0.1
    assert error < best.error + 1e-11


def solve_sn(t_end, tolerance):
    wave = sn_wave(t_end, tolerance)
    try:
        return wave, lri.solve(wave.equation, wave.phi, t_end, tolerance=tolerance), ""
    except lri.ToleranceError as error:
        return wave, error.solution, str(error)


@pytest.fixture
def same_rounding(monkeypatch):
    """FFTW picks its algorithms by timing them, and they round differently. Stop that."""
    planning = fftw.Planning
    monkeypatch.setattr(fftw, "Planning", lambda threads=1, _=False: planning(threads, False))
    fftw._recent_plan.cache_clear()
    pyfftw.forget_wisdom()


@pytest.mark.usefixtures("same_rounding")
@pytest.mark.parametrize(("t_end", "tolerance"), [(100, 1e-10), (1000, 1e-8)])
def test_rounding_is_counted_and_named(t_end, tolerance):
    wave, run, refusal = solve_sn(t_end, tolerance)
    assert wave.error(run.final) < 1.5 * run.error < 100 * tolerance
    assert "rounding errors" in refusal if refusal else wave.error(run.final) < tolerance


def test_a_tolerance_just_above_the_rounding_is_met():
    wave, run, refusal = solve_sn(100, 3e-9)
    assert not refusal and wave.error(run.final) < 3e-9


def test_a_plateau_at_long_steps_is_not_blamed_on_the_budget():
    grid = lri.Grid(48, 4 * special.ellipk(0.6))
    wave = lri.Field.from_function(grid, lambda x: 0.6**0.5 * special.ellipj(x, 0.6)[0])
    with pytest.raises(lri.ToleranceError, match="rounding errors") as caught:
        lri.solve(lri.Cubic(2**0.5), wave, -1500, tolerance=2e-8)
    run = caught.value.solution
    assert (run.final - np.exp(2400j) * wave).norm(1) <= run.error < 1e-6


def test_a_saved_time_may_be_the_smallest_float():
    run = lri.solve(CUBIC, SMOOTH, 1, tolerance=1e-6, save_at=[1e-320])
    assert run.t[1] == 1e-320 and (run.states[1] - SMOOTH).norm() < 1e-15


def test_only_the_confirming_run_of_a_skip_saves_all_times(monkeypatch):
    saved, solve = [], Task.solve
    monkeypatch.setattr(
        Task, "solve", lambda t, *a, **k: saved.append(len(t.problem.times)) or solve(t, *a, **k)
    )
    weak, times = lri.Cubic(1 / 256), np.linspace(0, 256**2, 61)
    run = lri.solve(weak, ROUGH, times[-1], tolerance=1e-3, save_at=times)
    alone = lri.solve(weak, ROUGH, times[37], tolerance=1e-4)
    assert run.scheme.name == "SkipPeriods" and sum(count >= 60 for count in saved) == 1
    assert (run.states[37] - alone.final).norm(1) <= run.error + alone.error


def test_an_f_that_nearly_cancels_needs_no_ode_solver_for_its_flow():
    calls = []
    weak = lri.Semilinear(lambda w, x: calls.append(1) or 2e-3 * (abs(w) ** 2 - 1) * w)
    phi = lri.Field.from_function(lri.Grid(16), lambda x: 1 + 0.02 * np.exp(1j * x))
    lri.solve(weak, phi, 100, 1, "Strang")
    assert len(calls) < 300


PULSE = lri.Field.from_function(lri.Grid(128, 30), lambda x: np.exp(-(x**2) / 2))
IN_SECONDS = lri.Field.from_function(lri.Grid(128, 2e-10), lambda T: np.exp(-((T / 1e-11) ** 2)))
SAMPLES = PULSE.grid.x**2


@pytest.mark.parametrize(
    ("f", "dispersion", "w", "message"),
    [
        (lambda w, x: SAMPLES * w, None, PULSE, "also called on finer grids"),
        (lambda w, x: -10 * (abs(x) < 1) * w, None, PULSE, "jump in x.*potential=V"),
        (lambda w, x, *, t: (t > 0.437) * w, None, SMOOTH, "jump in time"),
        (None, lambda k: (1 + 1j) * k**2, PULSE, "multiplies a mode, and its round-off"),
        (None, lambda k: (1 + 1j) * k**2, SMOOTH, "multiplies a mode"),
        (None, lambda k: 1e-26 * k**2, IN_SECONDS, "relative error of .*norm=0"),
    ],
    ids=["array", "well", "quench", "gain", "overflow", "units"],
)
def test_a_refusal_names_its_cause(f, dispersion, w, message):
    with pytest.raises((ValueError, lri.ToleranceError), match=message):
        lri.solve(lri.Semilinear(f, dispersion=dispersion), w, 1, tolerance=1e-6, budget=1e9)


def test_a_steep_absorber_is_no_blow_up():
    absorber = lri.Semilinear(potential=lambda x: -1000j * (abs(x) > 10))
    run = lri.solve(absorber, PULSE, 1, tolerance=1e-2, norm=0)
    assert (run.final - lri.solve(lri.Cubic(0), PULSE, 1, 1, "Lie").final).norm() < 1e-2


def test_the_steps_do_not_grow_as_eps_shrinks(monkeypatch):
    steps, solve = [], Task.solve
    monkeypatch.setattr(
        Task, "solve", lambda t, *a, **k: steps.append(t.steps) or solve(t, *a, **k)
    )
    totals = []
    for k in (4, 64, 4096):
        steps.clear()
        lri.solve(lri.Cubic(1 / k), lri.rough_data(lri.Grid(2048), 2), k * k, tolerance=1e-4)
        totals.append(sum(steps))
    assert max(totals[1:]) < totals[0]


def test_graded_steps_gain_where_a_pulse_focuses():
    equation, w = lri.Cubic(2, focusing=True), 1.3 * PULSE.resample(lri.Grid(384, 30))
    exact = [lri.solve(equation, w, 0.5, 5e-4, "BlanesMoan6").final]
    times = []
    graded = lri.solve(equation, w, 0.5, 0.02, Graded(), observe=lambda t, w: times.append(t))
    even = lri.solve(equation, w, 0.5, 0.5 / len(times), "LawsonRK8")
    assert 2 * family.gap([graded.final], exact, 0) < family.gap([even.final], exact, 0)
    graded.save("run.npz")
    assert lri.Solution.load("run.npz").scheme == Graded()


@pytest.mark.parametrize("seed", [0, 1e-8])
def test_a_pump_fills_an_empty_cavity(seed):
    """The equation of Lugiato and Lefever. Neither jit nor the conservation check may warn."""

    def f(w, x, t=0):
        return (1 - 1j - abs(w) ** 2) * w + 1.5j

    equation = lri.jit(lri.Semilinear(lambda w, x: f(w, x)))
    phi = lri.Field.from_function(lri.Grid(8), lambda x: seed)
    exact = family_gaps.by_ode(f, phi, 8)(3)
    run = lri.solve(equation, phi, 3, tolerance=1e-3, budget=1e6)
    assert (run.final - exact).norm(1) <= run.error <= 1e-3
    assert (lri.solve(equation, phi, 3, 0.01, "LawsonRK4").final - exact).norm() < 1e-6


def test_a_refusal_says_if_its_best_run_stopped_early():
    stiff = lri.Semilinear(lambda w, x: -1e5j * abs(w) ** 2 * w)
    with pytest.raises(lri.ToleranceError, match="with states up to t = .* only") as caught:
        lri.solve(stiff, SMOOTH, 1, tolerance=1e-5, budget=1e7)
    assert caught.value.solution.t[-1] < 1


def test_a_blow_up_is_named_with_its_time():
    pole = lri.Field.from_function(lri.Grid(4), lambda x: 1j)
    with pytest.raises(lri.BlowUpError, match="blows up near t") as caught:
        lri.solve(lri.Quadratic(1), pole, 2, tolerance=1e-4, save_at=0.5)
    assert caught.value.t == pytest.approx(1, abs=0.02)
    assert caught.value.solution.states[1].coefficients[0] == pytest.approx(2j, abs=1e-4)


@pytest.mark.parametrize(
    ("equation", "w", "t_end"), [(lri.Cubic(0), ROUGH, 3), (CUBIC, 0 * ROUGH, 3), (CUBIC, ROUGH, 0)]
)
def test_trivial_problems(equation, w, t_end):
    run = lri.solve(equation, w, t_end, tolerance=1e-9)
    free = np.exp(-1j * t_end * w.grid.k2) * w.coefficients
    np.testing.assert_allclose(run.final.coefficients, free, atol=1e-12)
    assert run.error <= 1e-9


def test_saving_and_resuming():
    run = lri.solve(CUBIC, ROUGH, 1, tolerance=1e-3, norm=0.5, save_at=0.3)
    run.save("run.npz")
    loaded = lri.Solution.load("run.npz")
    assert (loaded.error, loaded.scheme, loaded.tau) == (run.error, run.scheme, run.tau)
    seen = []
    longer = lri.resume(loaded, 2, observe=lambda t, w: seen.append(t))
    unbroken = lri.solve(CUBIC, ROUGH, 2, tolerance=1e-3, norm=0.5, save_at=[0.3, 1])
    np.testing.assert_allclose(longer.values, unbroken.values, atol=1e-12)
    assert 1 < seen[0] < seen[-1] == 2 and longer.error == pytest.approx(unbroken.error)


def test_an_observer_sees_the_accepted_run_once():
    seen = {}
    run = lri.solve(CUBIC, SMOOTH, -1, tolerance=1e-6, observe=seen.__setitem__)
    assert len(seen) == np.ceil(1 / run.tau) and list(seen) == sorted(seen, reverse=True)
    assert (seen[-1] - run.final).norm() < 1e-13


def test_ctrl_c_leaves_a_run_that_keeps_its_tolerance(interrupt_soon):
    lri.solve(CUBIC, SMOOTH, 1, tolerance=1e-9)
    with pytest.raises(KeyboardInterrupt) as caught:
        interrupt_soon()
        lri.solve(CUBIC, SMOOTH, 1e4, tolerance=1e-9)
    assert caught.value.solution.accuracy.tolerance == 1e-9
    assert caught.value.solution.grid == SMOOTH.grid


def test_the_progress_bar_shows_the_estimate_and_the_budget_spent(monkeypatch):
    notes = []
    monkeypatch.setattr(lri.monitors.Progress, "update", lambda _, done, note: notes.append(note))
    lri.solve(CUBIC, SMOOTH, 1, tolerance=1e-10, budget=1e7)
    estimate, spent = re.search(r"estimate (\S+), (\d+)% of the budget spent", notes[-1]).groups()
    assert float(estimate) < 1 and 0 < int(spent) < 100


def test_no_method_starts_with_a_run_beyond_the_budget(monkeypatch):
    steps, solve = [], Task.solve
    monkeypatch.setattr(
        Task, "solve", lambda t, *a, **k: steps.append(t.steps) or solve(t, *a, **k)
    )
    with pytest.raises(lri.ToleranceError, match="budget"):
        lri.solve(CUBIC, SMOOTH, 1e7, tolerance=1e-4, budget=1e6)
    assert max(steps) < 1e5


@pytest.mark.parametrize("when", [0.123, 0.9031])
def test_a_jump_in_time_is_counted_for_zero_data(when):
    source = lri.jit(lri.Semilinear(lambda w, x, *, t: 0 * w + 1.0 * (t > when)))
    run = lri.solve(source, 0 * SMOOTH, 1, tolerance=3e-4)
    assert abs(run.final.coefficients[0] + 1j * (1 - when)) <= run.error


@pytest.mark.parametrize("stop", [KeyboardInterrupt, lri.SolverError])
def test_an_observer_that_stops_the_replay_keeps_the_answer(stop):
    def observe(t, w):
        raise stop("enough")

    with pytest.raises(stop) as caught:
        lri.solve(CUBIC, SMOOTH, 1, tolerance=1e-6, save_at=0.1, observe=observe)
    run = caught.value.solution
    assert run.t.tolist() == [0, 0.1, 1] and run.grid == SMOOTH.grid and run.error <= 1e-6


def test_the_shortest_time():
    assert (lri.solve(CUBIC, SMOOTH, 5e-324, tolerance=1e-6).final - SMOOTH).norm() < 1e-15
