"""An equation with its own potential, dispersion and time, against formulas."""

import numpy as np
import pytest
from family_own import KINDS, all_terms, by_formula, carried, problem, spreading

import lri
from lri.schemes.catalogue import SCHEMES

ORDERS = {"ExpEuler": 1, "Lie": 1, "Strang": 2, "Yoshida4": 4, "LawsonRK4": 4, "BlanesMoan6": 6}
WAVE = lri.Field.from_function(lri.Grid(16), lambda x: np.exp(-2j * x))
SHAKEN = lri.Semilinear(lambda w, x, *, t: -np.cos(3 * t + 1) * x * w, potential=lambda x: x**2)
GROUND, SWINGING = by_formula(
    lri.Grid(80, 24),
    carried(lambda t, x: np.exp(-(x**2) / 2 - 1j * t), 1, lambda t: np.cos(3 * t + 1)),
)
WITH = {
    "potential": lri.Semilinear(potential=np.cos),
    "dispersion": lri.Semilinear(lambda w, x: w, dispersion=lambda k: k**3),
    "damping": lri.Semilinear(lambda w, x: w, dispersion=lambda k: (1 - 1j) * k**2),
    "time": lri.Semilinear(lambda w, x, *, t: t * w),
}


def distance(w, exact, norm=0):
    return (w.resample(exact.grid) - exact).norm(norm)


def euler(ops, tau):
    """A scheme of a user's, which knows only of the equations of the paper."""
    return lambda w: np.exp(-1j * tau * ops.grid.k2) * (w - 1j * tau * ops.f(w))


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)
def test_a_tolerance_is_met_and_the_estimate_is_cautious(kind):
    equation, phi, t_end, tolerance, norm, solution = problem(kind, 1)
    run = lri.solve(equation, phi, t_end, tolerance=tolerance, norm=norm)
    assert distance(run.final, solution(t_end), norm) <= run.error <= tolerance


@pytest.mark.parametrize("t_end", [0.5, -0.5])
@pytest.mark.parametrize("scheme", ORDERS)
def test_a_shaken_trap_keeps_the_order_also_between_steps(scheme, t_end):
    steps = {"BlanesMoan6": 2, "ExpEuler": 512}.get(scheme, 32)  # Euler is unstable at the edge
    errors = []
    for tau in 0.5 / steps, 0.25 / steps:
        run = lri.solve(SHAKEN, GROUND, t_end, tau, scheme, save_at=[0.77 * t_end])
        pairs = zip(run.t, run.states, strict=True)
        errors.append(max(distance(w, SWINGING(t)) for t, w in pairs))
    assert np.log2(errors[0] / errors[1]) > ORDERS[scheme] - 0.25


@pytest.mark.parametrize("dealias", [False, True])
@pytest.mark.parametrize("scheme", ["Strang", "LawsonRK8"])
def test_a_plane_wave_feels_every_term(scheme, dealias):
    equation = lri.Semilinear(
        lambda w, x, *, t: 2 * t * abs(w) ** 2 * w,
        degree=3,
        potential=lambda x: 0.7,
        dispersion=lambda k: abs(k) ** 1.5 + 0.1 * k**3,
    )
    phi = WAVE.resample(lri.Grid(15, dealias=dealias))
    run = lri.solve(equation, phi, -1, 0.07, scheme)
    assert (run.final - np.exp(1j * (2**1.5 - 0.8 + 0.7) - 1j) * phi).norm() < 1e-9


@pytest.mark.parametrize("scheme", ["Lie", "Strang", "LawsonRK4"])
def test_strong_damping_does_not_overflow(scheme):
    equation = lri.Semilinear(lambda w, x: 0.5 * w, dispersion=lambda k: (1 - 1j) * k**2)
    phi, exact = by_formula(
        lri.Grid(2048, 30), lambda t, x: np.exp(-0.5j * t) * spreading(1 - 1j, t, x)
    )
    assert distance(lri.solve(equation, phi, 1, 0.1, scheme).final, exact(1)) < 1e-7


def test_too_much_damping_for_a_step_is_named_and_a_tolerance_copes():
    phi, exact = by_formula(
        lri.Grid(512, 30), lambda t, x: np.exp(-1j * t) * spreading(1 - 1j, t, x)
    )
    with pytest.raises(lri.ConvergenceError, match="LawsonRK8 .* damping .* LawsonRK4 can"):
        lri.solve(WITH["damping"], phi, 1, 0.5, "LawsonRK8")
    assert distance(lri.solve(WITH["damping"], phi, 1, tolerance=1e-7).final, exact(1), 1) < 1e-7


def test_gain_in_three_dimensions_with_a_dispersion_for_each_axis():
    equation = lri.Semilinear(dispersion=lambda kx, ky, kz: kx**2 - 3 * ky + 0.5 * kz**3 + 0.2j)
    grid = lri.Grid((6, 8, 10), (2 * np.pi, np.pi, 4 * np.pi))
    phi = lri.Field.from_function(grid, lambda x, y, z: np.exp(1j * (x + 2 * y - z)))
    run = lri.solve(equation, phi, 2, tolerance=1e-9)
    assert (run.final - np.exp(2 * (5.5j + 0.2)) * phi).norm(1) < 1e-9


def test_a_field_as_the_potential_is_its_interpolant():
    samples = lri.Field.from_function(lri.Grid(6), lambda x: np.cos(2 * x + 1))
    a, b = (
        lri.solve(lri.Semilinear(potential=V), WAVE, 1, tolerance=1e-3).final
        for V in (samples, lambda x: np.cos(2 * x + 1))
    )
    assert (a - b).norm() < 1e-10


@pytest.mark.parametrize("stop", [0.3, 0.32, -0.32])
@pytest.mark.parametrize("scheme", ["Strang", "LawsonRK4"])
def test_a_saved_run_goes_on_at_its_own_time(scheme, stop):
    equation, phi, *_ = problem(all_terms, 0) if stop > 0 else (SHAKEN, GROUND)
    t_end = np.sign(stop) * 0.6
    lri.solve(equation, phi, stop, 0.015, scheme).save("run.npz")
    loaded = lri.Solution.load("run.npz")
    with pytest.raises(ValueError, match="pass it as equation="):
        lri.resume(loaded, t_end)
    unbroken = lri.solve(equation, phi, t_end, 0.015, scheme)
    assert (lri.resume(loaded, t_end, equation=equation).final - unbroken.final).norm() < 1e-13


def test_a_saved_run_to_a_tolerance_goes_on_backwards():
    lri.solve(SHAKEN, GROUND, -0.3, tolerance=1e-4, save_at=[-0.1]).save("run.npz")
    run = lri.resume(lri.Solution.load("run.npz"), -0.7, equation=SHAKEN)
    assert run.t.tolist() == [0, -0.1, -0.3, -0.7]
    assert max(distance(w, SWINGING(t), 1) for t, w in zip(run.t, run.states, strict=True)) < 1e-4


def test_a_study_measures_the_true_error():
    study = lri.error_vs_tau(SHAKEN, GROUND, 0.5, [0.1, 0.05], "Strang", norm=0)
    true = distance(lri.solve(SHAKEN, GROUND, 0.5, 0.05, "Strang").final, SWINGING(0.5))
    assert study.errors["Strang"][1] == pytest.approx(true, rel=0.02)


@pytest.mark.parametrize(
    ("scheme", "terms"),
    [
        ("NRLI1", WITH),
        ("SLI2", WITH),
        (lri.TwoScale(active_modes=2), WITH),
        (euler, WITH),
        (lri.SkipPeriods("Strang"), ["dispersion", "damping", "time"]),
        ("ExpEuler", ["dispersion", "damping"]),
        ("Yoshida4", ["damping"]),
        ("BlanesMoan6", ["damping"]),
    ],
    ids=lambda value: getattr(value, "__name__", None),
)
@pytest.mark.parametrize("how", [{"tau": 0.1}, {"tolerance": 1e-3}], ids=["tau", "tolerance"])
def test_a_scheme_that_cannot_serve_says_which_can(scheme, terms, how):
    name = getattr(scheme, "__name__", str(scheme)).partition("(")[0]
    for term in terms:
        with pytest.raises(ValueError, match=f"scheme={name}.* takes .*Strang.*LawsonRK4"):
            lri.solve(WITH[term], WAVE, 1, scheme=scheme, **how)


@pytest.mark.parametrize(
    ("parts", "cause"),
    [
        ({"f": lambda w, x, t: w}, r"f must take .* add `\*, t`"),
        ({"f": lambda w, *, t: w}, r"f must take the arguments f\(w, x\)"),
        ({"f": lambda w, x, *, t: w[1:]}, r"f\(w, x\) .*shape"),
        ({"f": lambda w, x, *, t: np.sqrt(0.5 - t) * w}, r"f\(w, x\) is .*nan.* t="),
        ({"f": lambda w, x, *, t: w, "flow": lambda w, t, x: w}, "flow does not get the time"),
        ({"dispersion": lambda kx, ky: kx}, r"dispersion must take .*dispersion\(k\)"),
        ({"dispersion": lambda k: 1 / k}, r"dispersion\(k\) is .*inf.* at the point \(0\)"),
        ({"dispersion": lambda k: None}, r"dispersion\(k\) .* got None"),
        ({"dispersion": lambda k: k if k > 0 else 0}, r"dispersion\(k\) .*np.where"),
        ({"dispersion": np.ones(16)}, "dispersion must be a function"),
        ({"dispersion": lambda k, *, t: k}, "dispersion cannot depend on the time"),
        ({"potential": lambda x, *, t: x}, "potential cannot depend on the time"),
        ({"potential": lambda x, t: x}, r"potential\(x\)"),
        ({"potential": np.log}, r"potential\(x\) is .*nan"),
        ({}, "needs f"),
    ],
)
@pytest.mark.parametrize("how", [{"tau": 0.1, "scheme": "Strang"}, {"tolerance": 1e-3}], ids=len)
@pytest.mark.filterwarnings("ignore:this argument t does not get the time")
def test_a_bad_function_is_named(parts, cause, how):
    with pytest.raises(ValueError, match=cause), np.errstate(all="ignore"):
        lri.solve(lri.Semilinear(**parts), WAVE, 1, **how)


@pytest.mark.parametrize(
    "parts",
    [
        {"f": lambda w, t: t * w},
        {"f": lambda w, x, t: t * w},
        {"f": lambda w, x, t=0: t * w},
        {"f": lambda w, x, *, t=0: t * w},
        {"potential": lambda x, t: t * x},
    ],
)
def test_a_t_that_will_not_get_the_time_is_warned_of(parts):
    with pytest.warns(UserWarning, match=r"does not get the time.* f\(w, x, \*, t\)") as warned:
        lri.Semilinear(**parts)
    assert [warning.filename for warning in warned] == [__file__]


def implicit_midpoint(ops, tau):
    """The call after the iteration must get the node after that of the iteration."""
    half, N = ops.E(tau / 2), ops.nonlinearity

    def step(w):
        guess = half * (w + tau / 2 * N(w))
        middle = ops.fixed_point(lambda z: half * w + tau / 2 * N(z), guess)
        return half * (half * w + tau * N(middle))

    return step


def two_steps(ops, tau):
    E = ops.E(tau)
    return lambda previous, w: E * (E * previous + 2 * tau * ops.nonlinearity(w))


IMPLICIT = lri.Scheme("implicit", implicit_midpoint, order=2, terms=("time",), nodes=(0, 0.5, 0.5))
LEAPFROG = lri.Scheme("leap", two_steps, order=2, terms=("time",), nodes=0, memory=2, starter="Lie")


@pytest.mark.parametrize(
    "scheme",
    [*(s for s in SCHEMES.values() if "time" in s.terms), IMPLICIT, lri.jit(IMPLICIT), LEAPFROG],
    ids=str,
)
def test_the_nodes_of_a_scheme_give_it_its_order(scheme):
    equation = lri.Semilinear(lambda w, x, *, t: np.cos(3 * t + 1) * w)
    equation = lri.jit(equation) if scheme.jit_warnings is not None else equation
    exact = np.exp(-4j - 1j * (np.sin(4) - np.sin(1)) / 3) * WAVE
    steps = 4 if scheme.order > 4 else 64
    coarse, fine = (
        distance(lri.solve(equation, WAVE, 1, 1 / n, scheme).final, exact)
        for n in (steps, 2 * steps)
    )
    assert np.log2(coarse / fine) > scheme.order - 0.25


def test_too_few_nodes_are_named():
    scheme = lri.Scheme("few", implicit_midpoint, terms=("time",), nodes=(0, 0.5))
    with pytest.raises(ValueError, match="more often than the scheme has nodes"):
        lri.solve(WITH["time"], WAVE, 1, 0.1, scheme)
    with pytest.raises(ValueError, match=r"terms=\('time',\), nodes="):
        lri.solve(WITH["time"], WAVE, 1, 0.1, implicit_midpoint)


@pytest.mark.parametrize(
    ("declared", "cause"),
    [
        ({"memory": 2}, "needs both memory=2 and a starter"),
        ({"memory": 3, "starter": "Lie"}, "needs both memory=2 and a starter"),
        ({"starter": "Lie"}, "needs both memory=2 and a starter"),
        ({"memory": 2, "starter": "Strong"}, "'Strong' is unknown"),
        ({"memory": 2, "starter": lri.NRSLI2}, "starter NRSLI2, which is for another equation"),
    ],
)
def test_a_two_step_scheme_needs_a_starter_for_its_equation(declared, cause):
    with pytest.raises(ValueError, match=cause):
        lri.solve(lri.Quadratic(0.5), WAVE, 1, 0.1, lri.Scheme("leap", two_steps, **declared))


def test_an_f_that_is_singular_at_zero_is_told_so():
    w = lri.Field.from_values(lri.Grid(4), [0, 1, 0, 1])
    logarithmic = lri.Semilinear(lambda w, x: w * np.log(abs(w)))
    with pytest.raises(ValueError, match="nan.* w is 0 at some points"), np.errstate(all="ignore"):
        lri.solve(logarithmic, w, 1, 0.1, "LawsonRK4")


def test_an_odd_dispersion_keeps_real_data_real_on_an_odd_grid():
    equation = lri.Semilinear(lambda w, x: -1j * w**3, dispersion=lambda k: k**3)
    even = lri.Field.from_values(lri.Grid(16), np.arange(16) < 5)
    on_even, on_odd = (
        abs(lri.solve(equation, w, 0.1, 0.001, "LawsonRK4").final.values.imag).max()
        for w in (even, even.interpolate(lri.Grid(17)))
    )
    assert on_even > 0.01 and on_odd < 1e-14
