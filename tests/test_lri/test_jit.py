"""A user's code under `lri.jit`: compiled, equal to NumPy, or else uncompiled after a warning."""

import math
import pickle

import numpy as np
import pytest
from commands import python
from oracles import coarse_steps
from scipy import special

import lri
from lri.extras.compiler.tracing import Node, Trace
from lri.problem.traceable import phase_rate, repeat, size
from lri.solver.steppers import Stepper

CUBIC = lri.Cubic(0.5)
W = 0.5 * lri.rough_data(lri.Grid(12), 3)
SMOOTH = lri.Field.from_function(lri.Grid(32), lambda x: 0.5 + 0.3j * np.cos(x))
GRIDS = [lri.Grid(10, 5.0), lri.Grid(9), lri.Grid((4, 5)), lri.Grid((3, 2, 4))]


def lawson_euler(ops, tau):
    E = ops.E(tau)
    return lambda w: E * (w + tau * ops.nonlinearity(w))


def trap(w, x):
    return (np.cos(x) + abs(w) ** 2) * w


@pytest.fixture
def both_paths(monkeypatch):
    """The final states without and with `jit`. With it, NumPy takes three steps, as checks."""
    calls, advance = [], Stepper.advance
    monkeypatch.setattr(Stepper, "advance", lambda *args: calls.append(1) or advance(*args))

    def solve(equation, scheme, w, tau=1 / 16):
        plain = lri.solve(equation, w, 4 * tau, abs(tau), scheme, backend="numpy").final
        calls.clear()
        marked = scheme if isinstance(scheme, str) else lri.jit(scheme)
        compiled = lri.solve(lri.jit(equation), w, 4 * tau, abs(tau), marked).final
        assert len(calls) == 3
        return plain, compiled

    return solve


def in_place(u, v, c):
    z = alias = u.copy()
    view, own, modulus = z.imag, z.real.copy(), abs(v)
    same = modulus.conj()
    own *= 0.5
    modulus *= 0.5
    z *= c
    z[(1,) * z.ndim] -= v[(0,) * z.ndim]
    z[abs(v) > 0.3] = 0.1
    return alias + view + own + same


# Each takes two complex arrays of the state and a constant one, and gives an array of size about 1.
OPERATIONS = [
    lambda u, v, c: u + c * v - 1,
    lambda u, v, c: -u * v.conj() / 2,
    lambda u, v, c: u / (2 + abs(v) ** 2) + 1 / (9j + v) + v / (9 + c),
    lambda u, v, c: u.real**2 - 1j * np.imag(v) ** 3 + u**2 / 4,
    lambda u, v, c: abs(u) ** 4 / 9 + abs(v) ** 1.5 + (9 + u) ** -0.5 + 2**v.real,
    lambda u, v, c: np.exp(-300j * abs(u) ** 2) * v / 300,  # large angles
    lambda u, v, c: np.exp(1j * c.real * v.real) + np.exp(u / 2),
    lambda u, v, c: np.sin(99 * u.real) / 99 + np.cos(v.imag) + np.sinc(u.imag) + np.sin(v),
    lambda u, v, c: np.tanh(u.real) + np.log1p(abs(v)) + np.sqrt(9 + u) / 3 + np.angle(9 + v),
    lambda u, v, c: np.where((abs(u) > 0.2) & ~(v.real < 0.1), u, c),
    lambda u, v, c: ((u.real > 0.1) | (v.imag > 0.1)) * v + np.clip(u.real, c.imag, 0.5),
    lambda u, v, c: np.mean(abs(v) ** 2) * u + np.vdot(u, c) / u.size + (c * v).sum() / v.size,
    in_place,
]


def random_scheme(seed):
    """Operations on coefficients and on values, between FFTs, some inside an iteration."""

    def build(ops, tau):
        random = np.random.default_rng(seed)
        order = random.permutation(np.arange(len(OPERATIONS))[seed % 3 :: 3])
        plan = [(OPERATIONS[k], *random.integers(0, 2, 3)) for k in order]
        c = np.exp(1j * random.normal(size=ops.grid.shape))
        E = ops.E(tau)

        def increment(w):
            known = [w, E * w]
            for operation, on_values, first, second in plan:
                u, v = known[-1 - first], known[-1 - second]
                if on_values:
                    known.append(ops.coefficients(operation(ops.values(u), ops.values(v), c)) / 4)
                else:
                    known.append(operation(u, v, c) / (4 * w.size))
            return sum(known[2:])

        def step(w):
            explicit = E * (w + tau * increment(w))
            if seed % 2:
                return explicit
            return ops.fixed_point(lambda z: explicit + tau * ops.nonlinearity((z + w) / 2), w)

        return step

    return build


@pytest.mark.parametrize("seed", range(6))
def test_random_schemes_agree_with_numpy(both_paths, seed):
    for grid in GRIDS:
        w = lri.rough_data(grid, grid.ndim + 1, seed) * (0.5 / grid.ndim**2)
        plain, compiled = both_paths(lri.Quadratic(0.3), random_scheme(seed), w)
        assert (plain - compiled).norm() < 1e-13


def test_nested_iterations_and_a_guess_that_is_no_state(both_paths):
    def build(ops, tau):
        def step(w):
            def outer(z):
                return ops.fixed_point(lambda y: w + tau * (abs(y) ** 2 * z - z / 2), z)

            return ops.fixed_point(outer, np.full(ops.grid.shape, 0.1j))

        return step

    plain, compiled = both_paths(lri.Quadratic(0), build, W)
    assert (plain - compiled).norm() < 1e-14 < (plain - W).norm()


def test_an_iteration_ends_by_the_values_from_before_its_last_round(both_paths):
    def shrink(z, n):
        return (n >= 3) | (size(z) < 1e-9), 0.9 * z, n + 1

    def build(ops, tau):
        return lambda w: repeat(w, 0, body=shrink)[0]

    for final in both_paths(lri.Quadratic(0), build, W):
        assert (final - 0.9**16 * W).norm() < 1e-15


def test_a_source_fills_an_empty_field(both_paths):
    plain, compiled = both_paths(lri.Semilinear(lambda w, x: w + np.cos(x)), "LawsonRK4", 0 * W)
    assert (plain - compiled).norm() < 1e-15 < plain.norm()


class Quintic(lri.Cubic):
    def f(self, w):
        return self.strength * abs(w) ** 4 * w


def driven(w, x, *, t):
    w *= np.where(t > 0.1, np.sin(3 * t + x), 1) + abs(w) ** 2
    return w


def turn(w, t, x):
    return np.exp(-1j * t * (np.cos(x) + abs(w) ** 2)) * w


@coarse_steps
@pytest.mark.parametrize(
    ("equation", "scheme", "tau"),
    [
        (lri.Semilinear(trap), "Strang", 1 / 16),
        (lri.Semilinear(trap, turn), "Yoshida4", -1 / 16),
        (lri.Semilinear(driven, dispersion=lambda k: abs(k) ** 1.5), "LawsonRK4", 1 / 16),
        (lri.Semilinear(lambda w, x, *, t: t * np.sin(x)), "ExpEuler", -1 / 16),
        (lri.Semilinear(lambda w, x, *, t: 1j * np.sin(t)), "LawsonRK4", 1 / 16),
        (lri.Semilinear(potential=np.cos), "Strang", 1 / 16),
        (Quintic(1), lawson_euler, 1 / 16),
    ],
)
def test_an_own_equation_agrees_with_numpy(both_paths, equation, scheme, tau):
    for grid in GRIDS[:2]:
        plain, compiled = both_paths(equation, scheme, 0.3 * lri.rough_data(grid, 3), tau)
        assert (plain - compiled).norm() < 1e-13


def traced_rate(f):
    trace = Trace(W.grid)
    w = trace.add(Node("variable", (), "c", True))
    return phase_rate(f(w, W.grid.x), w)


@coarse_steps
@pytest.mark.parametrize(
    "f",
    [
        lambda w, x: w,
        lambda w, x: -w / (1 + abs(w) ** 2) + np.cos(x) * w - w * np.where(abs(w) > 0.2, 3, x),
        lambda w, x: (-1.0) ** np.arange(x.size) * w * np.mean(abs(2j * w)),
    ],
)
def test_an_f_that_only_turns_the_phase_is_recognised(both_paths, f):
    assert traced_rate(f) is not None
    plain, compiled = both_paths(lri.Semilinear(f), "Strang", W)
    assert (plain - compiled).norm() < 1e-14


@pytest.mark.parametrize(
    "f",
    [
        lambda w, x: (abs(w) ** 2 - 0.1j) * w,
        lambda w, x: w.real * w,
        lambda w, x: abs(w + 1) * w,
        lambda w, x: w + np.cos(x),
        lambda w, x: w * w,
        lambda w, x: w.conj(),
        lambda w, x: 1 / w,
        lambda w, x: abs(w) ** 2,
        lambda w, x: np.cos(x),
    ],
)
def test_no_other_f_is_taken_for_one_that_only_turns_the_phase(f):
    assert traced_rate(f) is None


def test_a_step_that_ends_with_an_unused_transform(both_paths):
    """It would overwrite the first pass of the next step, if the last loop had done that."""

    def build(ops, tau):
        def step(w):
            new = ops.values(ops.flow(ops.E(tau) * w, tau)) / 4
            ops.values(new)
            return new

        return step

    plain, compiled = both_paths(lri.Quadratic(0.3), build, W)
    assert (plain - compiled).norm() < 1e-14 * plain.norm()


def assigning(w):
    w.imag = 0
    return w


def catching(w):
    try:
        return w * math.cos(w[0].real)
    except Exception:
        return w


def masking(w):
    mask = abs(w) > 0.1
    mask[abs(w) > 9] = 2
    return mask * w


def view(w):
    part = w.imag
    part *= 0.5
    return w


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (lambda w: w if abs(w[0]) > 0 else -w, "an `if`"),
        (lambda w: w * math.cos(w[0].real), "plain number"),
        (lambda w: w * special.j0(abs(w)), "np.j0"),
        (lambda w: w / abs(w).max(), r"\.max"),
        (lambda w: np.fft.fft(w), "function fft"),
        (lambda w: np.asarray(w), "plain array"),
        (lambda w: w[::-1], "a slice"),
        (lambda w: np.add(w, 1, out=np.zeros(12, complex)), "np.add into"),
        (assigning, "attribute 'imag'"),
        (catching, "plain number"),
        (lambda w: w * np.ones(12, "f4"), "float32"),
        (lambda w: w * ((w[0].real > 9) + (w[1].real < 9)), "two truth values"),
        (masking, "an entry of a mask"),
        (lambda w: ((w.real > 9) ** 2 + (w.imag > 9) ** 2 + 1) * w, "two truth values"),
        (view, "in place of a real or an imaginary part"),
        (lambda w: w if isinstance(w, np.ndarray) else -w, "first compiled step differs"),
    ],
)
def test_what_cannot_be_compiled_runs_in_numpy_after_one_warning(change, named):
    def build(ops, tau):
        return change

    problem, marked = (lri.Quadratic(1), W, 0.25, 0.05), lri.jit(build)
    with pytest.warns(RuntimeWarning, match=f"build for Quadratic.* uncompiled, .*{named}") as seen:
        runs = [lri.solve(*problem, scheme) for scheme in (build, marked, marked)]
    assert len(seen) == 1
    np.testing.assert_array_equal(runs[0].values, runs[2].values)


def adams_bashforth(ops, tau):
    slopes = []

    def step(w):
        slopes.append(ops.nonlinearity(w))
        return w + tau * (slopes[0] if len(slopes) == 1 else 1.5 * slopes[-1] - 0.5 * slopes[-2])

    return step


def counting(ops, tau):
    counter = iter(range(100))
    return lambda w: w + tau * next(counter) * w


def test_random_numbers_are_noticed_but_amplified_rounding_is_no_reason_to_warn():
    random = np.random.default_rng(0)
    noisy = lri.jit(lri.Semilinear(lambda w, x: random.normal(size=x.shape) * w))
    with pytest.warns(RuntimeWarning, match="not pure"):
        lri.solve(noisy, W, 0.01, 0.01, "ExpEuler")
    stiff = lri.jit(lri.Semilinear(lambda w, x: (x**2 + 0.1j) * w))
    ground = lri.Field.from_function(lri.Grid(128, 32.0), lambda x: np.exp(-(x**2) / 2))
    lri.solve(stiff, ground, 0.125, 0.125, "LawsonRK8")


@pytest.mark.parametrize("build", [adams_bashforth, counting])
def test_a_step_with_a_memory_is_not_frozen(build):
    with pytest.warns(RuntimeWarning, match="uncompiled"):
        a, b = (lri.solve(lri.Quadratic(1), W, 0.25, 0.05, s) for s in (build, lri.jit(build)))
    np.testing.assert_array_equal(a.values, b.values)


@pytest.mark.parametrize(
    ("equation", "scheme", "grid", "reason"),
    [
        (lri.Semilinear(trap), lri.jit(lawson_euler), W.grid, "only one is inside"),
        (CUBIC, lri.jit(lawson_euler), lri.Grid(12, dealias=True), "dealiased grid"),
        (lri.jit(lri.Semilinear(lambda w, x: w**2)), "Strang", W.grid, "flow that has no formula"),
    ],
)
def test_other_reasons_for_running_uncompiled(equation, scheme, grid, reason):
    with pytest.warns(RuntimeWarning, match=reason):
        lri.solve(equation, W.resample(grid), 0.02, 0.01, scheme)


def test_without_jit_the_code_is_called_at_every_step_and_with_it_only_at_the_start():
    def calls(mark, steps):
        seen = []
        equation = mark(lri.Semilinear(lambda w, x: seen.append(1) or trap(w, x)))
        lri.solve(equation, W, steps / 1024, 1 / 1024, "ExpEuler")
        return len(seen)

    assert calls(lambda same: same, 64) >= 64 > calls(lri.jit, 64)


def test_wrong_code_gets_its_usual_error_and_a_blow_up_its_time():
    with pytest.raises(ValueError, match="must return shape"):
        lri.solve(CUBIC, W, 1, 0.1, lri.jit(lambda ops, tau: lambda w: w[1:]))
    pole, times = lri.Field.from_function(W.grid, lambda x: 1j), []
    for scheme in lawson_euler, lri.jit(lawson_euler):
        with pytest.raises(lri.BlowUpError) as caught:
            lri.solve(lri.Quadratic(1), pole, 2, 0.01, scheme)
        times.append(caught.value.t)
    assert times[0] == times[1] == pytest.approx(1, abs=0.15)


def test_saving_resuming_and_pickling():
    equation, scheme = lri.jit(lri.Semilinear(trap)), lri.jit(lawson_euler)
    run = lri.solve(equation, W, 0.105, 0.01, scheme)
    run.save("run.npz")
    unbroken = lri.solve(lri.Semilinear(trap), W, 0.2, 0.01, lawson_euler).final
    loaded = lri.resume(lri.Solution.load("run.npz"), 0.2, equation=equation, scheme=scheme)
    for continued in loaded, lri.resume(pickle.loads(pickle.dumps(run)), 0.2):
        assert (continued.final - unbroken).norm() < 1e-14


@pytest.mark.parametrize(
    ("f", "t_end", "method"),
    [
        (lambda w, x: abs(w) ** 2 * w - 0.5j * w**2, 1, "LawsonRK8"),
        (lambda w, x: 1e-4 * abs(w) ** 2 * w, 5000, "SkipPeriods"),
    ],
)
def test_a_tolerance(f, t_end, method):
    run = lri.solve(lri.jit(lri.Semilinear(f)), SMOOTH, t_end, tolerance=1e-6)
    exact = lri.solve(lri.jit(lri.Semilinear(f)), SMOOTH, t_end, 0.03, "LawsonRK8").final
    assert run.scheme.name == method and (run.final - exact).norm(1) <= run.error <= 1e-6


def test_a_study_in_two_processes_warns_once_and_in_the_caller(capfd):
    def branching(ops, tau):
        step = lawson_euler(ops, tau)
        return lambda w: step(w) if abs(w[0]) < 9 else w

    problem, schemes = (CUBIC, W, 0.5, [0.1, 0.05]), [lawson_euler, branching]
    plain = lri.error_vs_tau(*problem, schemes)
    with pytest.warns(RuntimeWarning, match="branching .* an `if`") as seen:
        marked = lri.error_vs_tau(*problem, list(map(lri.jit, schemes)), jobs=2)
    assert len(seen) == 1 and capfd.readouterr().err == ""
    for name, errors in plain.errors.items():
        np.testing.assert_allclose(marked.errors[name], errors, rtol=1e-9)


def test_what_jit_takes_and_returns():
    assert lri.jit(lri.NRLI1) is lri.NRLI1 and lri.jit(CUBIC) is CUBIC
    assert lri.jit(lri.Scheme("mine", lawson_euler, terms=("potential",))).terms == ("potential",)
    for wrong in 3, lri.Semilinear, lri.SkipPeriods(lawson_euler):
        with pytest.raises(ValueError, match="jit takes a function"):
            lri.jit(wrong)
    with pytest.raises(ValueError, match="goes around the equation"):
        lri.Semilinear(lri.jit(trap))


def test_without_numba_jit_changes_nothing():
    script = """import sys; sys.modules["numba"] = None
import lri
f = lambda w, x: w if w[0] else -w
problem = lri.rough_data(lri.Grid(8), 2), 0.2, 0.1, "LawsonRK4"
a, b = (lri.solve(e, *problem).final for e in (lri.Semilinear(f), lri.jit(lri.Semilinear(f))))
print((a - b).norm())"""
    assert python("-W", "error", "-c", script).stdout == "0.0\n"
