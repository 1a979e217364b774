"""A case for each guard of the solve to a tolerance. Without its guard, each of them fails.

Four guards have slower cases, which are left to `make family`:

| guard | kind and seed |
|---|---|
| the least number of calls of an f with the time | brief_pulse 5 |
| checking states along the run, and not only the last | thin_barrier 0 |
| the terms in 1/k² that TwoScale leaves out | fast_wave 5 |
| the disturbed run of TwoScale | unstable 0 |
"""

from dataclasses import replace
from functools import partial

import family
import family_gaps
import numpy as np
import pytest
from family import Case, on
from family_gaps import by_eigenvectors, by_ode

import lri

ONE = on(lri.Grid(16), lambda x: 1 + 0 * x)


def linear(phi, t_end, tolerance, points, V, dispersion=np.square, as_potential=False):
    """A linear case, whose solution comes from the eigenvectors of its matrix."""
    exact = by_eigenvectors(on(lri.Grid(points, phi.grid.length), V), phi, dispersion)
    terms = {"potential": V} if as_potential else {"f": lambda w, x: V(x) * w}
    equation = lri.Semilinear(**terms, dispersion=dispersion)
    return Case("", equation, phi, t_end, tolerance, 0, exact)


def a_pulse_that_disperses_within_the_first_step():
    equation = lri.jit(lri.Semilinear(lambda w, x: abs(w) ** 8 * w))
    phi = on(lri.Grid(512, 20), lambda x: np.exp(-((x / 0.1) ** 2)))

    def exact(t):
        return lri.solve(equation, phi.resample(lri.Grid(768, 20)), t, 1e-3, "BlanesMoan6").final

    return Case("", equation, phi, 1, 1e-4, 0, exact)


def a_drive_beyond_the_grid_behind_a_lattice():
    def f(w, x, *, t):
        lattice = np.cos(np.outer(x, range(5, 16))).sum(axis=1)
        return (0.004 * lattice + 0.004 * np.cos(18 * x) * np.cos(324 * t)) * w

    phi = ONE.resample(lri.Grid(8))
    return Case("", lri.jit(lri.Semilinear(f)), phi, 2, 2e-3, 0, by_ode(f, phi, 64))


def a_resonant_mode_beyond_the_grid():
    """Under this dispersion the modes 7 and 26 have the same frequency, far above the mean."""
    phi = on(lri.Grid(24), lambda x: 1 + 0.1 * np.exp(7j * x))
    return linear(phi, 3, 1e-3, 128, lambda x: 0.02 * np.cos(19 * x), lambda k: k * (33 - k))


def a_fine_potential_that_shifts_the_frequency():
    return linear(ONE, 6, 0.05, 256, lambda x: 6 * np.cos(40 * x), as_potential=True)


def a_fine_patch_beside_the_node_of_a_wave():
    def V(x):
        return 5 * np.exp(-((10 * x - 1) ** 2)) * np.cos(150 * x)

    return linear(on(lri.Grid(16), np.sin), 300, 0.03, 512, V, as_potential=True)


def a_potential_beyond_even_the_checking_grid():
    """By first-order perturbation, the modes ±5000 oscillate with the amplitude 2500 / 5000²."""

    def exact(t):
        return on(lri.Grid(10_240), lambda x: 1 + np.expm1(-25e6j * t) * np.sin(5000 * x) / 5000)

    V = on(lri.Grid(10_240), lambda x: 5000 * np.sin(5000 * x))
    return Case("", lri.Semilinear(potential=V), ONE, 1e-4, 0.3, 1, exact)


def a_fine_lattice_that_is_there_only_for_a_pulse():
    def f(w, x, *, t):
        return 2 * np.exp(-(((t - 0.56) / 0.01) ** 2)) * np.sin(20 * x) ** 2 * w

    phi = ONE.resample(lri.Grid(8))
    return Case("", lri.jit(lri.Semilinear(f)), phi, 1, 1e-3, 0, by_ode(f, phi, 96, 0.005))


FROM_THE_FAMILY = {  # what goes wrong, and a kind and a seed that show it
    "two runs agree by accident": (family_gaps.brief_pulse, 9),
    "two runs move a jump in time equally far": (family_gaps.unsaved_jump, 4),
    "two runs have the same error at a kink": (family_gaps.ramp, 6),
    "three runs have the same error where a wave levels off": (family_gaps.saturation, 24),
    "a reflection adds to the shift of a frequency": (family_gaps.fine_patch, 2),
    "SLI2 leaves out the shift of a frequency": (family.weak_quadratic, 2),
    "TwoScale leaves out the interactions in a packet": (family.packet, 0),
    "TwoScale leaves out as much at every level": (family.packet, 3),
}


@pytest.mark.parametrize(
    "make",
    [
        a_pulse_that_disperses_within_the_first_step,
        a_drive_beyond_the_grid_behind_a_lattice,
        a_resonant_mode_beyond_the_grid,
        a_fine_potential_that_shifts_the_frequency,
        a_fine_patch_beside_the_node_of_a_wave,
        a_potential_beyond_even_the_checking_grid,
        *(pytest.param(partial(family.case, *at), id=name) for name, at in FROM_THE_FAMILY.items()),
    ],
)
def test_the_estimate_covers_what_all_runs_could_miss(make):
    """The small budget keeps the test short. A refusal will do, if its estimate is true."""
    run, _, error = family.attempt(make(), budget=2e7)
    assert error <= run.error < np.inf


def test_a_high_gain_after_slow_convergence_is_doubted():
    """An instability makes the errors erratic. Small fixed steps give the true solution."""
    case = family.case(family.unstable, 9)
    phi = case.phi.resample(lri.Grid(400))
    fine = lri.solve(case.equation, phi, case.t_end, 1.2e-4, "BlanesMoan6", save_at=case.times)
    exact = dict(zip(case.times, fine.states[1:], strict=True))
    run, accepted, error = family.attempt(replace(case, exact=exact.get))
    assert accepted and error <= run.error


def test_a_potential_that_only_a_finer_grid_finds_too_strong_for_skipping():
    phi = on(lri.Grid(32), lambda x: 1 + 0.3 * np.cos(x))
    equation = lri.Semilinear(potential=lambda x: 10 * np.cos(40 * x))
    with pytest.raises(lri.ToleranceError, match="budget"):  # and not the ValueError of SkipPeriods
        lri.solve(equation, phi, 200, tolerance=0.01, norm=0, budget=1e8)


def test_long_steps_that_fail_together_are_no_blow_up():
    """The wave levels off at 1. There f is stiff, so that long steps are unstable."""
    equation = lri.jit(lri.Semilinear(lambda w, x: 1j * (1 - abs(w) ** 60) * w))
    run = lri.solve(equation, 1e-12 * ONE, 30, tolerance=1e-6)
    assert (run.final - ONE).norm() < 1e-6


def test_the_residual_is_checked_during_a_pulse():
    run, _, error = family.attempt(a_fine_lattice_that_is_there_only_for_a_pulse(), budget=2e6)
    assert error <= run.error < np.inf


@pytest.mark.parametrize("seed", range(3))
def test_jumps_at_the_ends_and_at_a_saved_time_are_crossed_exactly(seed):
    run, accepted, error = family.attempt(family.case(family_gaps.switched, seed))
    assert accepted and error <= run.error + family.TRUTH_ERROR


def test_a_strong_kick_between_two_saved_times_gets_steps_of_its_own():
    def f(w, x, *, t):
        return 3000 * (0.369 < t < 0.37) * (np.cos(x) * w + w.conj())

    phi, seen = ONE.resample(lri.Grid(48)), []
    run = lri.solve(
        lri.Semilinear(f),
        phi,
        1,
        tolerance=1e-6,
        save_at=[0.369, 0.37],
        observe=lambda t, w: seen.append(t),
    )
    exact = by_ode(f, phi, 64, jumps=[0.369, 0.37])(1)
    assert family.gap([run.final], [exact], 1) <= run.error <= 1e-6
    assert (
        run.t.tolist() == [0, 0.369, 0.37, 1]
        and seen == sorted(seen)
        and seen[-1] == pytest.approx(1)
    )


def test_the_advice_for_a_jump_in_time_works_and_so_does_resuming_there():
    quench = lri.jit(lri.Semilinear(lambda w, x, *, t: (t > 0.437) * w))
    with pytest.raises(lri.ToleranceError, match="jump in time.*save_at.*stepped across exactly"):
        lri.solve(quench, ONE, 1, tolerance=1e-9, budget=1e7)
    saved = lri.solve(quench, ONE, 1, tolerance=1e-9, save_at=0.437)
    resumed = lri.resume(lri.solve(quench, ONE, 0.437, tolerance=1e-9), 1)
    for run in saved, resumed:
        assert (run.final - np.exp(-0.563j) * ONE).norm() < 1e-12


@pytest.mark.parametrize("saved", [5e-324, 1e-15, 1e-12])
def test_a_jump_at_the_start_goes_with_a_tiny_saved_time(saved):
    switched_on = lri.Semilinear(lambda w, x, *, t: 2.0 * (t > 0) * w)
    run = lri.solve(switched_on, ONE, 1, tolerance=1e-9, save_at=saved)
    assert (run.final - np.exp(-2j) * ONE).norm() < 1e-12


def test_a_kink_is_not_blamed_on_rounding_and_is_crossed_exactly_once_it_is_saved():
    ramp = lri.jit(lri.Semilinear(lambda w, x, *, t: np.minimum(t / 0.653, 1) * w))
    with pytest.raises(lri.ToleranceError, match="or a kink"):
        lri.solve(ramp, ONE, 1, tolerance=1e-11, budget=1e6)
    run = lri.solve(ramp, ONE, 1, tolerance=1e-11, save_at=0.653)
    assert (run.final - np.exp(-1j * (1 - 0.653 / 2)) * ONE).norm() < 1e-11
