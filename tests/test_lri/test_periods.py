"""Skipping periods, against stepping through all of them."""

import numpy as np
import pytest
from family import few_modes, sn_wave
from oracles import coarse_steps

import lri

RNG = np.random.default_rng
W = few_modes(RNG(0), lri.Grid(16), 1.5)
TAU = 2 * np.pi / 307
WEAK = lri.Semilinear(lambda w, x: 4e-3 * (abs(w) ** 4 - 0.3j) * w, degree=5)


def skipping(periods=(2, 4), scheme="LawsonRK4", **options):
    return lri.SkipPeriods(scheme, periods, **options)


@pytest.mark.parametrize(
    ("equation", "w", "t_end"),
    [
        (lri.Cubic(1 / 32), W, 1000),
        (lri.Cubic(1 / 32, focusing=True), few_modes(RNG(1), lri.Grid(15, 5), 1.5), -1000),
        (lri.Cubic(1 / 16), 0.5 * W, 4000),
        (lri.Quadratic(1e-3), W, -500),
        (lri.QuadraticModulus(1e-3), W, 500),
        (lri.Cubic(1 / 32), few_modes(RNG(2), lri.Grid((8, 6), (2 * np.pi, np.pi)), 1.5), 400),
        (lri.Cubic(1 / 40), few_modes(RNG(3), lri.Grid((4, 4, 4)), 2), 400),
        (WEAK, W, 180),
        (lri.Semilinear(potential=lambda x: 4e-3 * (abs(x) < 1)), W, 180),
    ],
    ids=str,
)
@coarse_steps
def test_more_periods_come_closer_to_stepping(equation, w, t_end):
    period = w.grid.lengths[0] ** 2 / (2 * np.pi)
    problem = equation, w, t_end, period / 97
    stepped = lri.solve(*problem, "LawsonRK4").final
    few, more = (
        (lri.solve(*problem, skipping(periods, resonant=False)).final - stepped).norm()
        for periods in [(1, 2), (2, 4, 7)]
    )
    moved = (lri.solve(lri.Cubic(0), w, t_end, t_end**2, "Lie").final - stepped).norm()
    assert 0 < 5 * more < min(few, moved)


def test_a_hundred_million_radians_keep_their_digits():
    formula, t_end = sn_wave(1e-4), 1e8 + 0.5
    w = lri.Field.from_function(lri.Grid(16), lambda x: formula(x, 0))
    run = lri.solve(lri.Cubic(1e-4), w, t_end, TAU, skipping())
    np.testing.assert_allclose(run.final.values, formula(w.grid.x, t_end), atol=1e-11)


def test_the_resonant_flow_gains_the_number_of_periods():
    problem = lri.Cubic(1 / 64), W.resample(lri.Grid(32)), 4096, TAU
    stepped = lri.solve(*problem, "LawsonRK4").final
    without, with_it = (
        (lri.solve(*problem, skipping((1, 2), resonant=resonant)).final - stepped).norm()
        for resonant in (False, True)
    )
    assert 100 * with_it < without


def test_many_saved_times_are_interpolated():
    times = np.linspace(0, 3000, 301)
    problem = lri.Cubic(1 / 64), W, 3000, 2 * np.pi / 97
    skipped = lri.solve(*problem, skipping((3, 4, 6), resonant=False), save_at=times)
    stepped = lri.solve(*problem, "LawsonRK4", save_at=times)
    np.testing.assert_allclose(skipped.values, stepped.values, atol=1e-5)


@pytest.mark.parametrize("real_part", [0.2, 2], ids=["near a pole", "smooth"])
def test_many_saved_times_have_the_values_of_separate_runs(real_part):
    w = lri.Field.from_function(lri.Grid(4), lambda x: real_part + 1j)
    problem = lri.Quadratic(1e-5), w, 3e5, 0.5, skipping(scheme="Strang")
    many = lri.solve(*problem, save_at=np.linspace(0, 3e5, 81))
    for t, state in zip(many.t[26:40], many.states[26:40], strict=True):
        assert (state - lri.solve(*problem, save_at=t).states[1]).norm() < 1e-9


@pytest.mark.parametrize(("t_end", "tau"), [(1e20, 0.1), (-1e308, 0.1), (1e9, 1e-8), (1, 1e-300)])
def test_a_run_of_too_many_steps_is_refused_at_once(t_end, tau):
    with pytest.raises(ValueError, match="limit of 1e12 steps"):
        lri.solve(lri.Cubic(0.1), W, t_end, tau, skipping())


@pytest.mark.parametrize("inner", ["ENRSLI2", lri.TwoScale(4, lri.NRSLI2(sweeps=1))], ids=str)
@pytest.mark.parametrize("stop", [100, -3e4])
def test_a_continued_run_is_an_unbroken_one(inner, stop):
    equation, method, t_end = lri.Cubic(1 / 64), skipping((3, 5), inner), np.sign(stop) * 6e4
    lri.solve(equation, W, stop, TAU, method).save("run.npz")
    continued = lri.resume(lri.Solution.load("run.npz"), t_end)
    unbroken = lri.solve(equation, W, t_end, TAU, method, save_at=stop)
    assert continued.scheme == method
    np.testing.assert_allclose(continued.values, unbroken.values, atol=1e-12)


@pytest.mark.parametrize(
    ("equation", "w", "message"),
    [
        (lri.Cubic(1), W, "needs a weak f"),
        (lri.Cubic(0.01), lri.rough_data(lri.Grid((4, 4), (1, np.e)), 3), "no simple ratio"),
        (lri.Semilinear(dispersion=lambda k: abs(k) ** 1.5), W, "its own dispersion"),
        (lri.Semilinear(lambda w, x, *, t: 1e-4 * t * w), W, "depends on the time"),
    ],
)
def test_refusals(equation, w, message):
    with pytest.raises(ValueError, match=message):
        lri.solve(equation, w, 1e4, TAU, skipping())


@pytest.mark.parametrize("periods", [(), (2, 2), (0, 1), (1.5,)])
def test_bad_periods(periods):
    with pytest.raises(ValueError, match="periods"):
        skipping(periods)


def test_a_reference_skips_and_its_estimate_holds():
    equation = lri.Cubic(1 / 64)
    exact = lri.reference(equation, W, 4096, tolerance=1e-4)
    stepped = lri.solve(equation, W, 4096, 0.01, "LawsonRK4").final
    assert exact.solution.scheme.name == "SkipPeriods"
    assert (exact.final - stepped).norm(1) < exact.error < 1e-4
