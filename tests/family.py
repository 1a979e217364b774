"""A wide, seeded family of problems for `solve(tolerance=...)`, with independent solutions.

`make family` runs all of it, and prints each estimate beside the true error.
"""

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass

import family_gaps
import family_own
import numpy as np
from joblib import Parallel, delayed
from scipy.integrate import solve_ivp
from scipy.special import ellipj

import lri

TRUTH_ERROR = 1e-14  # the independent solutions have rounding errors of their own


@dataclass(frozen=True)
class Case:
    name: str
    equation: object
    phi: lri.Field
    t_end: float
    tolerance: float
    norm: float = 1
    exact: Callable | None = None  # the solution at a time, on a finer grid

    def __str__(self):
        return self.name

    @property
    def times(self):
        return [0.37 * self.t_end, self.t_end]


def on(grid, formula):
    return lri.Field.from_function(grid, formula)


def box(grid, height):
    return lri.Field.from_coefficients(grid, height * np.sinc(grid.modes / 2) / 2)


def cubic(rng, eps):
    return lri.Cubic(eps, focusing=bool(rng.integers(2)))


def rough(rng):
    theta, eps = rng.choice([1.6, 2, 2, 2.5, 3]), rng.choice([1, 0.5, 0.25])
    grid = lri.Grid(int(rng.choice([128, 255, 256])), rng.choice([2 * np.pi, 10]))
    phi = lri.rough_data(grid, theta, int(rng.integers(99)))
    t = rng.choice([-1, 1]) * min(4, 1 / eps**2)
    return cubic(rng, eps), phi, t, 10 ** -rng.uniform(2, 4.3), int(rng.integers(2))


def discontinuous(rng):
    phi = box(lri.Grid(256), rng.uniform(0.5, 2))
    return (
        cubic(rng, rng.choice([0.5, 0.25])),
        phi,
        rng.uniform(1, 4),
        10 ** -rng.uniform(2.5, 4),
        0,
    )


def smooth(rng):
    grid = lri.Grid(64)
    phi = lri.rough_data(grid, 0, int(rng.integers(99))).coefficients * np.exp(-abs(grid.modes))
    phi = lri.Field.from_coefficients(grid, phi)
    return cubic(rng, rng.uniform(0.3, 1)), phi, rng.uniform(-3, 3), 10 ** -rng.uniform(3, 9), 1


def packet(rng):
    """A fast packet on a background: all runs that leave it in the tail agree, and are wrong."""
    grid, mode, height = lri.Grid(512, 10), rng.integers(60, 160), 10 ** -rng.uniform(0, 1.5)
    phi = on(grid, lambda x: 1 + height * np.exp(-(x**2) + 2j * np.pi * mode * x / 10))
    phi = phi + rng.choice([0, 0.3]) * lri.rough_data(grid, 2.5, int(rng.integers(99)))
    return cubic(rng, rng.choice([1, 0.25])), phi, 1, 10 ** -rng.uniform(2, 4), int(rng.integers(2))


def fast_wave(rng):
    """One or two weak, very fast modes beside rough data."""
    grid, mode = lri.Grid(384), rng.integers(50, 120)
    waves = on(grid, lambda x: np.exp(1j * mode * x) + rng.integers(2) * np.exp(-1j * mode * x))
    phi = lri.rough_data(grid, 2.5, int(rng.integers(99))) + 10 ** -rng.uniform(1, 2.5) * waves
    return cubic(rng, rng.choice([1, 0.5])), phi, 2, 10 ** -rng.uniform(2.5, 4), 1


def unstable(rng):
    """Only the beats of the high modes disturb a background that is modulationally unstable."""
    grid = lri.Grid(256)
    high = lri.rough_data(grid, 1.5, int(rng.integers(99))).coefficients * (abs(grid.modes) > 40)
    phi = on(grid, lambda x: 1) + lri.Field.from_coefficients(grid, high * (abs(grid.modes) < 90))
    return lri.Cubic(1, focusing=True), phi, rng.uniform(6, 10), 10 ** -rng.uniform(2, 3), 0


def long_period(rng):
    grid, width = lri.Grid(1024, rng.choice([100, 200])), rng.uniform(0.4, 1)
    phi = on(grid, lambda x: np.exp(-((x / width) ** 2)) * (1 + rng.integers(2) * np.abs(x)))
    return cubic(rng, rng.choice([1, 0.3])), phi, rng.uniform(1, 30), 10 ** -rng.uniform(3, 5), 0


def short_time(rng):
    phi = lri.rough_data(lri.Grid(512), 2, int(rng.integers(99)))
    return cubic(rng, 1), phi, 10 ** -rng.uniform(1, 7), 10 ** -rng.uniform(3.5, 5), 1


def long_time(rng):
    eps = rng.choice([1 / 8, 1 / 16])
    phi = lri.rough_data(lri.Grid(64), rng.choice([2, 3]), int(rng.integers(99)))
    return cubic(rng, eps), phi, rng.uniform(1, 2) / eps**2, 10 ** -rng.uniform(2, 4), 1


def small_period(rng):
    phi = lri.rough_data(lri.Grid(128, 0.1), 2, int(rng.integers(99)))
    return cubic(rng, 20), phi, rng.uniform(0.0005, 0.002), 10 ** -rng.uniform(3, 5), 0


def quadratic(rng):
    kind = (lri.Quadratic, lri.QuadraticModulus)[rng.integers(2)]
    phi = lri.rough_data(lri.Grid(128), rng.choice([2, 3, 5]), int(rng.integers(99)))
    return kind(0.1), phi, rng.uniform(-3, 3), 10 ** -rng.uniform(2.5, 4), 1


def plane(rng):
    phi = lri.rough_data(lri.Grid((24, 20), (6, 5)), rng.choice([3.5, 5]), int(rng.integers(99)))
    return cubic(rng, 0.3), phi, 0.5, 10 ** -rng.uniform(2, 3.5), int(rng.integers(2))


def barrier(rng):
    """A packet crosses a thin barrier, perhaps between two steps."""
    speed, height = rng.integers(4, 10), rng.uniform(1, 5)
    equation = lri.Semilinear(lambda w, x: (height * np.exp(-8 * x**2) + abs(w) ** 4) * w)
    phi = on(lri.Grid(256, 30), lambda x: 0.8 * np.exp(-((x + 7) ** 2) + 1j * speed * x))
    return equation, phi, 7 / speed, 10 ** -rng.uniform(2, 4), 0


def pulses(rng):
    """Bound states, collisions and dispersing pulses."""
    height, speed = rng.uniform(0.8, 1.8), rng.choice([0, 2, 3])
    phi = on(
        lri.Grid(512, 50),
        lambda x: sum(height / np.cosh(x + 2 * v) * np.exp(1j * v * x) for v in {speed, -speed}),
    )
    equation = lri.Cubic(2**0.5, focusing=bool(rng.integers(4)))
    return equation, phi, rng.uniform(0.5, 1.5), 10 ** -rng.uniform(3, 7), int(rng.integers(2))


def other_terms(rng):
    """A trap, a lattice, saturation, a quintic term or damping, with no flow given."""
    a = rng.uniform(0.5, 2)
    g = [
        lambda r, x: x**2 + 5 * a * r,
        lambda r, x: 2 * a * np.cos(np.pi * x / 3) - r,
        lambda r, x: -3 * a * r / (1 + r),
        lambda r, x: r * (a * r - 2),
        lambda r, x: -a * r - 0.2j * (1 + r),
    ][rng.integers(5)]
    phi = on(lri.Grid(192, 24), lambda x: np.exp(-((x - 1) ** 2) / 2 + 1j * x))
    equation = lri.Semilinear(lambda w, x: g(abs(w) ** 2, x) * w)
    return equation, phi, rng.uniform(-2, 2), 10 ** -rng.uniform(3, 8), int(rng.integers(2))


def beam(rng):
    charge = rng.integers(2)
    grid = lri.Grid((48, 48), 12)
    phi = on(grid, lambda x, y: 1.5 * (x + 1j * y) ** charge * np.exp(-(x**2) / 2 - y**2 / 3))
    return cubic(rng, 1), phi, rng.uniform(0.2, 0.5), 10 ** -rng.uniform(2.5, 4), 0


def few_modes(rng, grid, decay):
    """Random data that leave the grid some room."""
    phi = lri.rough_data(grid, 0, int(rng.integers(99))).coefficients
    phi = phi * np.exp(-decay * np.sqrt(grid.k2) * min(grid.lengths) / (2 * np.pi))
    return lri.Field.from_coefficients(grid, phi)


def many_periods(rng):
    """Any period, either direction, and slow times up to 6."""
    eps, length = 1 / rng.uniform(12, 40), rng.choice([2 * np.pi, 5, 8])
    grid, slow = lri.Grid(48, length), rng.choice([-1, 1, 1, 6]) * rng.uniform(0.5, 1)
    if rng.integers(2):
        return cubic(rng, eps), few_modes(rng, grid, 1.2), slow / eps**2, 10 ** -rng.uniform(4, 8)
    phi = lri.rough_data(grid, 2, int(rng.integers(99)))
    return cubic(rng, eps), phi, slow / eps**2, 10 ** -rng.uniform(2.5, 4.3)


def weak_quadratic(rng):
    kind, eps = (lri.Quadratic, lri.QuadraticModulus)[rng.integers(2)], 1 / rng.uniform(500, 3000)
    phi = lri.rough_data(lri.Grid(32), rng.choice([2, 4]), int(rng.integers(99)))
    return kind(eps), phi, rng.uniform(-0.6, 0.6) / eps, 10 ** -rng.uniform(3, 4.5)


def weak_plane(rng):
    eps, grid = 1 / rng.uniform(20, 30), lri.Grid((16, 16), rng.choice([1, 0.5], 2) * 2 * np.pi)
    return cubic(rng, eps), few_modes(rng, grid, 1.5), 0.4 / eps**2, 10 ** -rng.uniform(2, 3.5), 0


def weak_own(rng):
    eps = 1 / rng.uniform(200, 400)
    equation = lri.Semilinear(lambda w, x: eps * (np.cos(2 * x) + abs(w) ** 4 - 0.3j) * w)
    return equation, few_modes(rng, lri.Grid(16), 2), 0.7 / eps, 10 ** -rng.uniform(3, 5)


KINDS = [rough, discontinuous, smooth, packet, fast_wave, unstable, long_period, short_time]
KINDS += [long_time, small_period, quadratic, plane, barrier]
SMOOTH_KINDS = [pulses, other_terms, beam]
KINDS += [*SMOOTH_KINDS, many_periods, weak_quadratic, weak_plane, weak_own, *family_own.KINDS]
KINDS += family_gaps.KINDS


def case(kind, seed):
    rng = np.random.default_rng([KINDS.index(kind), seed])
    return Case(f"{kind.__name__} {seed}", *kind(rng))


def with_formula(name, equation, grid, formula, t_end, tolerance):
    phi, exact = family_own.by_formula(grid, lambda t, x: formula(x, t))
    return Case(name, equation, phi, t_end, tolerance, exact=exact)


def soliton(x, t):
    return np.sqrt(2) / np.cosh(x - t) * np.exp(1j * (x / 2 + 0.75 * t))


def swinging_gaussian(x, t):
    centre, momentum = np.cos(2 * t), -np.sin(2 * t)
    return np.exp(-((x - centre) ** 2) / 2 + 1j * (momentum * (x - centre / 2) - t))


def damped_wave(x, t):
    return np.exp(3j * x - 9j * t - t / 2 - 1j * (1 - np.exp(-t)))


def sn_wave(eps):
    """Jacobi's sn with the period 2π. Its frequency is near 1, so that part is turned apart."""
    m = eps**2 / 2
    k = 1 + m / 4 + 9 * m**2 / 64 + 25 * m**3 / 256
    shift = m * (3 / 2 + m * (27 / 32 + m * 39 / 64))  # k²(1 + m) - 1
    return lambda x, t: k * ellipj(k * x, m)[0] * np.exp(-1j * t) * np.exp(-1j * shift * t)


FORMULAS = [
    with_formula("tiny sn wave", lri.Cubic(2**-12), lri.Grid(16), sn_wave(2**-12), 2**24, 1e-9),
    with_formula("soliton", lri.Cubic(1, True), lri.Grid(512, 64), soliton, 3, 1e-7),
    with_formula(
        "trap", lri.Semilinear(lambda w, x: x**2 * w), lri.Grid(96, 20), swinging_gaussian, -1, 1e-6
    ),
    with_formula(
        "damping",
        lri.Semilinear(lambda w, x: (abs(w) ** 2 - 0.5j) * w),
        lri.Grid(16),
        damped_wave,
        5,
        1e-8,
    ),
]


def brute_force(case, padding, fineness):
    """A fixed step that resolves every phase on a padded grid. No estimate has a part in it."""
    grid = lri.Grid([padding * n for n in case.phi.grid.shape], case.phi.grid.lengths)
    tau = min(1 / case.phi.grid.k2.max(), abs(case.t_end) / 200) / fineness
    tau = min(tau, max(2e-3, abs(case.t_end) / 2e4) / fineness)  # in a long run, f is weak
    arguments = case.equation, case.phi.resample(grid), case.t_end, tau, "LawsonRK4"
    return lri.solve(*arguments, save_at=case.times).states[1:]


def ode_solver(case):
    """The same with no scheme of lri: SciPy's DOP853 for the twisted variable."""
    grid = lri.Grid([2 * n for n in case.phi.grid.shape], case.phi.grid.lengths)
    f, k2 = case.equation.f, grid.k2
    x = [np.fft.fftshift(grid.x)] if isinstance(case.equation, lri.Semilinear) else []

    def slope(t, v):
        E = np.exp(-1j * t * k2)
        w = np.fft.ifftn(E * v.reshape(grid.shape), norm="forward")
        return (-1j * np.fft.fftn(f(w, *x), norm="forward") / E).ravel()

    v = case.phi.resample(grid).coefficients.ravel()
    accuracy = {"rtol": 1e-13, "atol": 1e-15, "t_eval": case.times}
    run = solve_ivp(slope, (0, case.t_end), v, "DOP853", **accuracy)
    twisted = zip(case.times, run.y.T.reshape(-1, *grid.shape), strict=True)
    return [lri.Field.from_coefficients(grid, np.exp(-1j * t * k2) * v) for t, v in twisted]


def truth(case):
    if case.exact:
        return [case.exact(t) for t in case.times]
    if case.name.startswith(("smooth", *(kind.__name__ for kind in SMOOTH_KINDS))):
        return ode_solver(case)
    return brute_force(case, padding=2, fineness=2)


def gap(states, exact, norm):
    return max((w.resample(u.grid) - u).norm(norm) for w, u in zip(states, exact, strict=True))


def attempt(case, **options):
    """The run, whether it was accepted, and its true error."""
    options |= {"tolerance": case.tolerance, "norm": case.norm, "save_at": case.times}
    try:
        run, accepted = lri.solve(case.equation, case.phi, case.t_end, **options), True
    except lri.ToleranceError as error:
        run, accepted = error.solution, False
    return run, accepted, gap(run.states[1:], truth(case), case.norm)


def judge(number, seeds):
    """Solve one problem in a worker. A problem holds lambdas, so the worker makes it itself."""
    kinds = [(kind, seed) for seed in seeds for kind in KINDS]
    problem = FORMULAS[number] if number < 0 else case(*kinds[number])
    start = time.process_time()
    run, accepted, error = attempt(problem)
    seconds, estimate = time.process_time() - start, run.error or np.inf
    return problem.name, problem.tolerance, estimate, accepted, error, seconds, str(run.scheme)


def main(seeds):
    """Fail on an estimate below the true error, a needless refusal, or many cautious estimates."""
    ratios, missed, low, refused, needless = [], 0, 0, 0, 0
    print(f"{'':18}{'tolerance':>10}{'estimate':>10}{'true':>10}{'ratio':>7}{'s':>6}  method")
    numbers = range(-len(FORMULAS), len(seeds) * len(KINDS))
    results = Parallel(-1, return_as="generator", batch_size=1)(
        delayed(judge)(number, seeds) for number in numbers
    )
    for name, tolerance, estimate, accepted, error, seconds, scheme in results:
        ratios.append(estimate / error)
        missed += (is_missed := accepted and error > tolerance)
        low += (is_low := estimate < error - TRUTH_ERROR)
        refused += not accepted
        needless += not accepted and error < tolerance / 2
        note = " MISSED" if is_missed else " LOW" if is_low else "" if accepted else " (refused)"
        print(
            f"{name:18}{tolerance:10.1e}{estimate:10.1e}{error:10.1e}"
            f"{ratios[-1]:7.1f}{seconds:6.1f}  {scheme}{note}",
            flush=True,
        )
    least, median, most = np.percentile(ratios, [0, 50, 100])
    cautious = np.mean(np.array(ratios) > 10)
    print(
        f"{len(ratios)} cases: {missed} missed their tolerance, and {low} had an estimate below "
        f"the true error. {refused} were refused, {needless} of them with an error below half the "
        f"tolerance. The estimate is {least:.2f} to {most:.3g} times the true error, {median:.1f} "
        f"in the median, and above 10 in {cautious:.0%}."
    )
    return int(missed + low + needless > 0 or refused > len(ratios) / 5 or cautious > 0.25)


if __name__ == "__main__":
    import family  # by its name, so that the workers can import `judge`

    sys.exit(family.main([int(seed) for seed in sys.argv[1:]] or range(8)))
