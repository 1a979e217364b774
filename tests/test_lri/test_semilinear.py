"""A user's own equation, against exact solutions."""

import numpy as np
import pytest
from family import damped_wave, swinging_gaussian
from oracles import ORDER, order

import lri

GENERAL = ["Lie", "Strang", "Yoshida4", "ExpEuler", "LawsonRK4"]
TRAP = lri.Semilinear(lambda w, x: x**2 * w, flow=lambda w, t, x: np.exp(-1j * t * x**2) * w)
QUINTIC = lri.Semilinear(lambda w, *x: 0.25 * abs(w) ** 4 * w, degree=5)


def at(grid, formula, t):
    return lri.Field.from_function(grid, lambda x: formula(x, t))


@pytest.mark.parametrize("scheme", GENERAL)
@pytest.mark.parametrize(("n", "t_end", "backend"), [(64, 0.5, "tuned"), (63, -0.5, "numpy")])
def test_a_gaussian_swings_in_a_trap(scheme, n, t_end, backend):
    start, exact = (at(lri.Grid(n, 16), swinging_gaussian, t) for t in (0, t_end))
    taus = np.array([0.01, 0.005])
    finals = [lri.solve(TRAP, start, t_end, tau, scheme, backend=backend).final for tau in taus]
    found = order(taus, [(w - exact).norm() for w in finals])
    assert found == pytest.approx(ORDER.get(scheme, 2), abs=0.15)


@pytest.mark.parametrize("dealias", [False, True])
@pytest.mark.parametrize("scheme", ["Strang", "Yoshida4"])
def test_without_a_flow_a_splitting_solves_the_pointwise_equation(scheme, dealias):
    grid, numerical = lri.Grid(65, 16, dealias), lri.Semilinear(TRAP.f, degree=1)
    start = at(grid, swinging_gaussian, 0)
    found = lri.solve(numerical, start, 0.3, 0.1, scheme).final
    exact_flow = lri.solve(TRAP, start.resample(lri.Grid(65, 16)), 0.3, 0.1, scheme).final
    assert (found.resample(exact_flow.grid) - exact_flow).norm() < 1e-9


@pytest.mark.parametrize("backend", ["numpy", "tuned"])
@pytest.mark.parametrize(
    "grid", [lri.Grid(5), lri.Grid(4, dealias=True), lri.Grid((4, 3)), lri.Grid((4, 2, 3))], ids=str
)
def test_a_quintic_plane_wave(grid, backend):
    wave = lri.Field.from_function(grid, lambda x, *_: 2 * np.exp(1j * x))
    for scheme, tau in (("Strang", 0.25), ("LawsonRK4", 0.002)):
        final = lri.solve(QUINTIC, wave, 1, tau, scheme, backend=backend).final
        assert (final - np.exp(-5j) * wave).norm() < 1e-7


def test_each_axis_gets_its_own_coordinate():
    trap = lri.Semilinear(lambda w, x, y: (x**2 + 4 * y**2) * w)
    ground = lri.Field.from_function(
        lri.Grid((40, 36), (14, 10)), lambda x, y: np.exp(-(x**2) / 2 - y**2)
    )
    final = lri.solve(trap, ground, 0.2, 0.004, "LawsonRK4").final
    assert (final - np.exp(-0.6j) * ground).norm() < 1e-7


def test_dealiasing_by_the_degree_is_exact():
    w = lri.rough_data(lri.Grid(8, dealias=True), 1)
    fine = w.resample(lri.Grid(64))
    exact = lri.Field.from_values(fine.grid, -1j * QUINTIC.f(fine.values)).resample(w.grid)
    found = lri.Operators(QUINTIC, w.grid).nonlinearity(w.coefficients)
    np.testing.assert_allclose(found, exact.coefficients, atol=1e-12)


def test_damping_in_a_reference_and_in_studies_is_never_cached(tmp_path, monkeypatch):
    def own(ops, tau):
        return lambda w: ops.E(tau) * (w + tau * ops.nonlinearity(w))

    monkeypatch.setenv("LRI_CACHE", str(tmp_path / "cache"))
    damped = lri.Semilinear(lambda w, x: (abs(w) ** 2 - 0.5j) * w)
    start, exact = (at(lri.Grid(8), damped_wave, t) for t in (0, 1))
    reference = lri.reference(damped, start, 1)
    assert (reference.final - exact).norm(1) <= reference.error <= 1e-6
    study = lri.error_vs_tau(damped, start, 1, [0.02, 0.01], own)
    assert study.slope(own) == pytest.approx(1, abs=0.05)
    in_time = lri.error_vs_time(damped, start, [0.5, 1], 0.01, own)
    assert in_time.errors["own"][-1] == pytest.approx(study.errors["own"][-1], rel=1e-3)
    assert not (tmp_path / "cache").exists()


def test_a_saved_run_asks_for_its_equation_again():
    start = at(lri.Grid(32, 12), swinging_gaussian, 0)
    lri.solve(TRAP, start, 0.25, 0.1, "Strang").save("trap.npz")
    loaded = lri.Solution.load("trap.npz")
    loaded.save("again.npz")
    with pytest.raises(ValueError, match="pass it as equation="):
        lri.resume(lri.Solution.load("again.npz"), 1)
    with pytest.raises(ValueError, match="the run solved Semilinear"):
        lri.resume(loaded, 1, equation=lri.Cubic(1))
    unbroken = lri.solve(TRAP, start, 1, 0.1, "Strang")
    assert (lri.resume(loaded, 1, equation=TRAP).final - unbroken.final).norm() < 1e-13


def test_a_potential_is_read_afresh_by_each_solve():
    height, flat = 1, lri.Field.from_function(lri.Grid(4), lambda x: 1)
    equation = lri.Semilinear(potential=lambda x: height)
    for height in (1, 8):
        final = lri.solve(equation, flat, 1, 0.5, "Strang").final
        np.testing.assert_allclose(final.values, np.exp(-1j * height))


def test_f_may_work_in_place():
    def f(w, x):
        w *= x**2
        return w

    start = at(lri.Grid(32, 12), swinging_gaussian, 0)
    a, b = (lri.solve(e, start, 0.2, 0.1, "Strang").final for e in (lri.Semilinear(f), TRAP))
    assert (a - b).norm() < 1e-11


W = lri.rough_data(lri.Grid(8), 2)


@pytest.mark.parametrize(
    ("equation", "w", "scheme", "message"),
    [
        (TRAP, W, "NRLI1", "derived for Cubic; Semilinear takes Lie, Strang, ExpEuler, LawsonRK4"),
        (TRAP, W, "SLI2", "derived for Quadratic and QuadraticModulus"),
        (TRAP, W, lri.TwoScale(2), "rests on the resonances of Cubic"),
        (TRAP, W.resample(lri.Grid(8, dealias=True)), "Lie", "pass degree"),
        (
            TRAP,
            lri.rough_data(lri.Grid((4, 4)), 2),
            "Lie",
            r"f must take the arguments f\(w, x, y\)",
        ),
        (lri.Semilinear(TRAP.f, lambda w, t: w), W, "Lie", r"flow\(w, t, x\)"),
        (lri.Semilinear(lambda w, x: None), W, "Lie", "must return numbers.*got None"),
        (lri.Semilinear(lambda w, x: w[1:]), W, "Lie", r"of shape \(7,\)"),
        (lri.Semilinear(lambda w, x: w / x), W, "Lie", r"at the point \(0\)"),
    ],
)
def test_refusals(equation, w, scheme, message):
    with pytest.raises(ValueError, match=message):
        lri.solve(equation, w, 1, 0.1, scheme)


def test_it_has_no_eps_to_vary():
    with pytest.raises(ValueError, match="no eps to vary"):
        lri.error_vs_eps(TRAP, W, [0.5], 0.1, "Lie")


class OnlyF(lri.Cubic):
    def f(self, w):
        return self.strength * abs(w) ** 4 * w


class WithFlow(OnlyF):
    def flow(self, w, t):
        return np.exp(-1j * t * self.strength * abs(w) ** 4) * w


class FromQuadratic(lri.Quadratic):
    def f(self, w):
        return self.eps**2 * abs(w) ** 4 * w


@pytest.mark.parametrize("backend", ["numpy", "tuned"])
@pytest.mark.parametrize("kind", [OnlyF, WithFlow, FromQuadratic])
def test_a_subclass_that_replaces_f_is_solved_or_refused(kind, backend):
    wave = lri.Field.from_function(lri.Grid(4), lambda x: 2 * np.exp(1j * x))
    exact = np.exp(-5j) * wave
    for scheme in ("Strang", "Yoshida4"):
        assert (
            lri.solve(kind(0.5), wave, 1, 0.5, scheme, backend=backend).final - exact
        ).norm() < 1e-9
    assert (lri.reference(kind(0.5), wave, 1, backend=backend).final - exact).norm() < 1e-6
    for scheme in ("NRSLI2", "BS22", "Midpoint", "LI1", lri.TwoScale(1)):
        with pytest.raises(ValueError, match="for another equation"):
            lri.solve(kind(0.5), wave, 1, 0.1, scheme, backend=backend)
    with pytest.raises(ValueError, match="must set degree"):
        lri.solve(kind(0.5), wave.resample(lri.Grid(4, dealias=True)), 1, 0.1, "Lie")


def test_a_subclass_that_keeps_f_keeps_its_schemes():
    class Stronger(lri.Cubic):
        strength = 0.25

    a, b = (lri.solve(e, W, 1, 0.1, "NRSLI2").final for e in (Stronger(0), lri.Cubic(0.5)))
    assert (a - b).norm() < 1e-13
