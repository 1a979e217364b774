"""The two-scale method, against its Fourier sum and against runs that resolve every mode."""

import numpy as np
import pytest
from oracles import fourier_sum

import lri
from lri import twoscale

CUBIC = lri.Cubic(0.5)
W = lri.rough_data(lri.Grid(96), 2)


def own(ops, tau):
    return lri.schemes.strang(ops, tau)


def test_the_correction_term_by_term():
    w, K = lri.rough_data(lri.Grid(7, 5.0), 1).resample(lri.Grid(19, 5.0, dealias=True)), 3

    def over(l):
        return 5 / (2 * np.pi * l[0]) if l[0] else 0

    def weight(l, l1, l2, l3):
        return over(l) * (over(l3 - l1) + over(l2 - l1) + over(l1) * (abs(l1[0]) > K / 2)) / 2

    B = twoscale.correction(lri.Operators(CUBIC, w.grid), K)
    np.testing.assert_allclose(
        B(w.coefficients), 0.25 * fourier_sum(w, (-1, 1, 1), weight), atol=1e-14
    )


@pytest.mark.parametrize(
    ("focusing", "grid", "t_end", "backend"),
    [
        (False, lri.Grid(192), 1, "tuned"),
        (True, lri.Grid(191), -1, "tuned"),
        (False, lri.Grid(192, 10, dealias=True), 0.5, "numpy"),
    ],
)
def test_the_error_falls_like_k_to_the_power_two_and_a_half(focusing, grid, t_end, backend):
    equation, w = lri.Cubic(0.5, focusing), lri.rough_data(grid, 2, seed=1)
    times, fine = [0.4 * t_end, t_end], lri.Grid(384, grid.length)
    exact = lri.solve(equation, w.resample(fine), t_end, 5e-5, "Yoshida4", save_at=times)
    errors = []
    for K in (8, 24):
        run = lri.solve(equation, w, t_end, 5e-4, lri.TwoScale(K), save_at=times, backend=backend)
        pairs = zip(run.states, exact.states, strict=True)
        errors.append(max((u - v.resample(grid)).norm(1) for u, v in pairs))
    assert errors[1] < 4e-4 and 3**2 < errors[0] / errors[1] < 3**3


@pytest.mark.parametrize("inner", ["Strang", "ENRSLI2", "LawsonRK4"])
@pytest.mark.parametrize("stop", [0.003, 0.5, -0.533])
def test_a_continued_run_is_an_unbroken_one(inner, stop):
    method, end = lri.TwoScale(6, scheme=inner), np.sign(stop)
    lri.solve(CUBIC, W, stop, 0.01, method).save("run.npz")
    continued = lri.resume(lri.Solution.load("run.npz"), end)
    assert continued.scheme == method
    unbroken = lri.solve(CUBIC, W, end, 0.01, method, save_at=stop)
    np.testing.assert_allclose(continued.values, unbroken.values, atol=1e-12)


def test_a_users_scheme_inside_is_passed_again():
    lri.solve(CUBIC, W, 0.5, 0.01, lri.TwoScale(6, own)).save("run.npz")
    with pytest.raises(ValueError, match="does not hold the code of own"):
        lri.resume(lri.Solution.load("run.npz"), 1)
    continued = lri.resume(lri.Solution.load("run.npz"), 1, scheme=lri.TwoScale(6, own))
    assert (continued.final - lri.solve(CUBIC, W, 1, 0.01, lri.TwoScale(6)).final).norm() < 1e-12


def test_an_observer_sees_the_whole_solution_after_every_step():
    seen = {}
    lri.solve(CUBIC, W, 0.025, 0.01, lri.TwoScale(6), observe=seen.__setitem__)
    assert list(seen) == [0.01, 0.02, 0.025]
    for t, w in seen.items():
        assert (w - lri.solve(CUBIC, W, t, 0.01, lri.TwoScale(6)).final).norm() < 1e-14


def test_in_a_study_and_its_plot():
    methods, roomy = [lri.TwoScale(4), lri.TwoScale(16)], W.resample(lri.Grid(144))
    study = lri.error_vs_tau(CUBIC, roomy, 1, [0.002, 0.001], methods)
    few, many = study.errors.values()
    assert (many < few / 10).all()
    assert "active_modes=16" in lri.plot(study).axes[0].get_legend().get_texts()[1].get_text()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lri.TwoScale(0), "active_modes=0"),
        (lambda: lri.TwoScale(2.5), "active_modes=2.5"),
        (lambda: lri.TwoScale(4, "LI1"), "another equation"),
        (lambda: lri.TwoScale(4, lri.TwoScale(2)), "cannot step the low modes"),
        (lambda: lri.solve(CUBIC, W, 1, 0.1, lri.TwoScale), "call it"),
        (lambda: lri.solve(CUBIC, W, 1, 0.1, "TwoScale"), "active_modes=K"),
        (lambda: lri.solve(lri.Quadratic(1), W, 1, 0.1, lri.TwoScale(4)), "resonances of Cubic"),
        (
            lambda: lri.solve(CUBIC, lri.rough_data(lri.Grid((8, 8)), 3), 1, 0.1, lri.TwoScale(2)),
            "one dimension only.*is resonant with",
        ),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
