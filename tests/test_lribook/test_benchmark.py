"""The benchmark's bookkeeping. Nothing here depends on how long anything takes."""

import math

import numpy as np
import pytest
import scipy.fft

import lri
from lribook import benchmark
from lribook.benchmark import comparisons, problems, standard


@pytest.mark.parametrize("scheme", ["OS18", "NRSLI2"])
def test_a_run_that_blows_up_has_no_time(scheme):
    w = lri.rough_data(lri.Grid(16), 2)
    jobs = {eps: benchmark.solving(lri.Cubic(eps), w, scheme, 100, None, 0.2) for eps in (0.1, 5)}
    jobs["step"] = benchmark.stepping(lri.Cubic(50), w, "NRSLI2", 1, 2)
    seconds = benchmark.best(jobs, rounds=2)
    assert seconds[0.1] > 0 and math.isnan(seconds[5]) and math.isnan(seconds["step"])


def test_a_comparison_stops_at_the_first_setting_that_is_accurate_enough():
    problem = problems.rough(192, eps=1, tolerance=5e-3)
    outcome = comparisons.first_to_reach(
        problem, comparisons.active_modes(problem), patience=math.inf
    )
    errors = {
        name: problem.error(run()) for name, run in list(comparisons.active_modes(problem))[:5]
    }
    assert outcome.reached and outcome.method == next(k for k, e in errors.items() if e <= 5e-3)
    assert outcome.method != next(iter(errors))


def test_the_peer_solves_the_same_problem():
    problem = problems.smooth(48, eps=0.7)
    assert problem.error(problem.dop853(1e-9)) < 1e-6


@pytest.mark.parametrize(
    ("further", "count"),
    [
        (lambda ops, w: w, 2),
        (lambda ops, w: lri.Field.from_coefficients(ops.grid, w).values, 3),
        (lambda ops, w: np.fft.fftshift(w), 2),
        (lambda ops, w: np.fft.ifft(w), math.nan),
        (lambda ops, w: scipy.fft.fftn(w), math.nan),
    ],
)
def test_the_count_of_ffts_is_unknown_if_a_scheme_makes_its_own(further, count):
    def scheme(ops, tau):
        return lambda w: further(ops, ops.nonlinearity(w))

    found = benchmark.count_ffts(lri.Cubic(1), lri.rough_data(lri.Grid(8), 2), scheme, 0.1)
    assert found == pytest.approx(count, nan_ok=True)


def test_a_long_run_takes_hardly_more_memory_than_a_short_one():
    """The performance page of release 1.0 claims this. The long run also checks its energy."""
    phi = lri.rough_data(lri.Grid(2048), 2)
    _, few, many = (benchmark.state_vectors(phi, "NRSLI2", steps) for steps in (3, 10, 1000))
    assert many < 1.1 * few


def test_a_comparison_gives_each_time_as_a_ratio_to_the_first_method():
    header, peer, ours, mean = comparisons.compare(
        comparisons.against_the_peer, [standard.sn_wave(1, 1e-5)]
    )
    peer, ours = (dict(zip(header, row, strict=True)) for row in (peer, ours))
    assert peer["error"] <= 2e-6 and peer["ratio"] == 1
    assert ours["reached"] and ours["method"].startswith("tolerance=")
    assert mean[-1] == pytest.approx(ours["seconds"] / peer["seconds"])
