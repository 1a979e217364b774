"""Orders, symmetry, conservation and the laws in eps."""

from functools import cache

import numpy as np
import pytest
from oracles import CASES, CUBIC, ONE_DIMENSIONAL, ORDER, ode_solution, order, smooth
from scipy.integrate import DOP853

import lri
from lri.schemes import high_order


def observed_order(equation, w, t_end, scheme, exact, steps):
    taus = t_end / np.array(steps)
    finals = [lri.solve(equation, w, t_end, abs(tau), scheme).final for tau in taus]
    return order(abs(taus), [(final - exact).norm(1) for final in finals])


@cache
def smooth_problem(equation, grid, t_end):
    """Smooth data and the ODE solver's solution, which the tests of all schemes share."""

    def waves(x, y, z=0):
        return 0.3 + 0.3 * np.exp(1j * x) + 0.2j * np.cos(y + z)

    w = smooth(grid) if grid.ndim == 1 else lri.Field.from_function(grid, waves)
    return w, ode_solution(equation, w, t_end)


HIGH = [s for s in ORDER if ORDER[s] > 4]  # at the steps of the others, their errors are round-off


@pytest.mark.parametrize(("kind", "scheme"), [case for case in CASES if case[1] not in HIGH])
@pytest.mark.parametrize(("n", "length", "t_end"), [(48, 2 * np.pi, 0.5), (45, 9.0, -0.5)])
def test_order_against_an_ode_solver(kind, scheme, n, length, t_end):
    equation = lri.Cubic(0.7, focusing=t_end < 0) if kind is lri.Cubic else kind(0.5)
    w, exact = smooth_problem(equation, lri.Grid(n, length), t_end)
    p = ORDER.get(scheme, 2)
    # The last step is shortened. At order four, more steps would reach the ODE solver's error.
    steps = [40.5, 80.5] if p == 4 else [100.5, 200.5, 400.5]
    assert observed_order(equation, w, t_end, scheme, exact, steps) == pytest.approx(p, abs=0.15)


@pytest.mark.parametrize("scheme", [s for s in CUBIC if s not in ONE_DIMENSIONAL + HIGH])
@pytest.mark.parametrize("shape", [(12, 14), (8, 9, 8)])
def test_order_in_more_dimensions(scheme, shape):
    equation = lri.Cubic(0.7)
    w, exact = smooth_problem(equation, lri.Grid(shape), 0.5)
    found = observed_order(equation, w, 0.5, scheme, exact, [10, 20, 40])
    assert found == pytest.approx(ORDER.get(scheme, 2), abs=0.15)


def soliton(x, t):
    return np.sqrt(2) / np.cosh(x - t) * np.exp(1j * (x / 2 + 0.75 * t))


def breather(x, t):
    s, r = 2 * t - 1, np.sqrt(2)
    hump = r * (np.cosh(s) + 1j * np.sinh(s)) / (r * np.cosh(s) - np.cos(r * x))
    return r * np.exp(1j * s) * (hump - 1)


@pytest.mark.parametrize("scheme", HIGH)
@pytest.mark.parametrize("shape", [5, (4, 3)])
@pytest.mark.parametrize("equation", [lri.Cubic(1), lri.Quadratic(0.4)], ids=str)
def test_the_high_orders(equation, shape, scheme):
    w = lri.rough_data(lri.Grid(shape), 1)
    found = observed_order(equation, w, -0.8, scheme, ode_solution(equation, w, -0.8), [12, 18])
    assert -0.5 < found - ORDER[scheme] < 1.5  # both are tuned for a small leading term


def test_the_tableau_is_that_of_dop853():
    *stages, step = high_order.TABLEAU
    assert stages == [row[:i].tolist() for i, row in enumerate(DOP853.A)]
    assert (step, high_order.ERROR) == (DOP853.B.tolist(), DOP853.E5[:-1].tolist())


def test_one_sweep_has_order_two_and_many_converge():
    equation, one = lri.Cubic(0.7), lri.NRSLI2(sweeps=1)
    w, exact = smooth_problem(equation, lri.Grid(48), 0.5)
    assert observed_order(equation, w, 0.5, one, exact, [100, 200]) == pytest.approx(2, abs=0.15)
    for backend in ("numpy", "tuned"):
        one, many, converged = (
            lri.solve(equation, w, 0.5, 0.05, scheme, backend=backend).final
            for scheme in (lri.NRSLI2(sweeps=1), lri.NRSLI2(sweeps=20), "NRSLI2")
        )
        assert (many - converged).norm() < 1e-13 and (one - converged).norm() > 1e-6


@pytest.mark.parametrize("scheme", [s for s in CUBIC if s not in HIGH])
@pytest.mark.parametrize(
    ("formula", "grid"), [(soliton, lri.Grid(512, 64.0)), (breather, lri.Grid(96, np.pi * 2**0.5))]
)
def test_order_against_exact_solutions(scheme, formula, grid):
    w, exact = (lri.Field.from_function(grid, lambda x, t=t: formula(x, t)) for t in (0, 0.3))
    p = ORDER.get(scheme, 2)
    steps = [30, 60] if p == 4 and formula is soliton else [300, 600]
    found = observed_order(lri.Cubic(1, focusing=True), w, 0.3, scheme, exact, steps)
    assert found == pytest.approx(p, abs=0.15)


@pytest.mark.parametrize("kind", [lri.Quadratic, lri.QuadraticModulus, lri.Cubic])
@pytest.mark.parametrize("dealias", [False, True])
@pytest.mark.parametrize("value", [0.6 + 0.3j, -0.4j, 0.0])
def test_splitting_is_exact_for_constants(kind, dealias, value):
    w = lri.Field.from_function(lri.Grid(4, dealias=dealias), lambda x: value)
    final = lri.solve(kind(0.8), w, 1, 0.5, "Strang").final
    assert (final - ode_solution(kind(0.8), w, 1)).norm() < 1e-11


@pytest.mark.parametrize(
    ("kind", "scheme"),
    [(lri.Quadratic, "SLI2"), (lri.QuadraticModulus, "SLI2")]
    + [(lri.Cubic, s) for s in ("NRSLI2", "SOS18", "Strang", "Yoshida4")],
)
@pytest.mark.parametrize("backend", ["numpy", "tuned"])
def test_symmetry(kind, scheme, backend):
    w = lri.rough_data(lri.Grid(64), 2)
    there = lri.solve(kind(0.4), w, 1, 0.05, scheme, backend=backend).final
    assert (lri.solve(kind(0.4), there, -1, 0.05, scheme, backend=backend).final - w).norm() < 5e-14


def test_enrsli2_is_reversible():
    w, equation = lri.rough_data(lri.Grid(64), 2), lri.Cubic(0.5)
    a, b = (
        v.coefficients for v in lri.solve(equation, w, 1, 0.05, "ENRSLI2", save_at=0.95).states[1:]
    )
    back = lri.ENRSLI2.step(lri.Operators(equation, w.grid), -0.05)
    for _ in range(19):
        a, b = back(b, a), a
    np.testing.assert_allclose(a, w.coefficients, rtol=0, atol=1e-13)


@pytest.mark.parametrize("grid", [lri.Grid(32), lri.Grid(33), lri.Grid(32, dealias=True)], ids=str)
@pytest.mark.parametrize("scheme", ["Midpoint", "Strang"])
def test_mass_is_conserved_to_round_off(grid, scheme):
    w, equation = lri.rough_data(grid, 1), lri.Cubic(0.5)
    final = lri.solve(equation, w, 2, 0.05, scheme).final
    assert equation.mass(final) == pytest.approx(equation.mass(w), rel=1e-12)


@pytest.mark.parametrize("focusing", [False, True])
def test_the_equation_conserves_what_energy_measures(focusing):
    w, equation = smooth(lri.Grid(32, 5.0)), lri.Cubic(0.9, focusing)
    assert equation.energy(ode_solution(equation, w, 1)) == pytest.approx(equation.energy(w), 1e-10)


def test_dealiased_families_share_their_limit():
    w = lri.rough_data(lri.Grid(8, dealias=True), 1)
    a, b = (lri.solve(lri.Quadratic(0.1), w, 0.5, 2e-3, s).final for s in ("SLI2", "Strang"))
    assert (a - b).norm(1) < 1e-4


@pytest.mark.parametrize(
    ("kind", "scheme", "power"),
    [(lri.Quadratic, "LI1", 1), (lri.QuadraticModulus, "LI1", 1), (lri.Cubic, "OS18", 0)]
    + [(lri.Cubic, s, 2) for s in ("NRLI1", "NRSLI2", "ENRSLI2")]
    + [(lri.Cubic, "SOS18", 0)],
)
def test_the_law_in_eps(kind, scheme, power):
    w = lri.rough_data(lri.Grid(32), 5 if kind is lri.Cubic else 3)
    epsilons = [1 / 8, 1 / 16] if kind is lri.Cubic else [1 / 8, 1 / 16, 1 / 32]
    study = lri.error_vs_eps(kind, w, epsilons, 0.05, scheme)
    assert study.resolved(scheme).all()
    assert study.slope(scheme) == pytest.approx(power, abs=0.35)


@pytest.mark.parametrize("kind", [lri.Quadratic, lri.QuadraticModulus])
def test_sli2_gains_at_least_one_power_of_eps(kind):
    w = lri.rough_data(lri.Grid(32), 4)
    assert lri.error_vs_eps(kind, w, [1 / 8, 1 / 16, 1 / 32], 0.1, "SLI2").slope("SLI2") > 0.9


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("length", [2 * np.pi, 3.0])
@pytest.mark.filterwarnings("ignore:.* is off by .*")
def test_filtered_lie_keeps_exactly_the_modes_with_tau_k2_up_to_one(sign, length):
    grid, tau = lri.Grid(64, length), (length / (2 * np.pi * 7)) ** 2 * (1 - 1e-12)
    w = lri.sobolev_data(grid, 0.5)
    low = abs(grid.modes) <= 7
    u = lri.Field.from_coefficients(grid, low * w.coefficients).values
    turned = lri.Field.from_values(grid, np.exp(-1j * sign * tau * abs(u) ** 2) * u).coefficients
    final = lri.solve(lri.Cubic(1), w, sign * tau, tau, "FilteredLie").final
    expected = np.exp(-1j * sign * tau * grid.k2) * low * turned
    np.testing.assert_allclose(final.coefficients, expected, atol=1e-14)
