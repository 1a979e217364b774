"""The cost of a step through `lri.solve`, beside that of its transforms."""

import os
from functools import partial
from typing import Any, NamedTuple
from unittest import mock

import numpy as np

import lri

from .timing import TAU, Job, Table, best, peak_bytes, solving

EPS = 0.25
THETA = 2


class Case(NamedTuple):
    """A row of the tables. Its step is compared with so many `transforms`."""

    scheme: Any
    modes: int
    transforms: int
    equation: Any = lri.Cubic  # a function of ε


def etd_rk2(ops: lri.Operators, tau: float) -> Any:
    """A scheme as a user would write it: the second-order exponential Runge–Kutta method."""
    z = -1j * tau * ops.grid.k2
    E, first = ops.E(tau), tau * lri.phi1(z)
    second = np.divide(first - tau, z, out=first / 2, where=z != 0)  # τφ₂(z)

    def step(w: np.ndarray) -> np.ndarray:
        N = ops.nonlinearity(w)
        guess = E * w + first * N
        return guess + second * (ops.nonlinearity(guess) - N)

    return step


def trap(eps: float) -> Any:
    """An equation as a user would write it."""
    return lri.jit(lri.Semilinear(lambda w, x: (x**2 + eps**2 * abs(w) ** 2) * w))


def quadratic(eps: float) -> lri.Quadratic:
    """The quadratic equation, weakened so that its solution lasts until t = 10."""
    return lri.Quadratic(eps / 4)


CASES = [
    Case("Strang", 128, 2),
    Case("Strang", 2048, 2),
    Case("NRLI1", 256, 3),
    Case("NRLI1", 2048, 3),
    Case("ENRSLI2", 2048, 3),
    Case("NRSLI2", 2048, 3),
    Case("LawsonRK4", 2048, 8),
    Case("LI1", 2048, 4, quadratic),
    Case("SLI2", 2048, 4, quadratic),
]
for modes in 256, 2048:
    CASES += [
        Case("BS22", modes, 6),
        Case("LawsonRK8", modes, 24),
        Case(lri.Scheme("ETDRK2 under lri.jit", lri.jit(etd_rk2)), modes, 4),
        Case("LawsonRK4", modes, 8, trap),
        Case("Strang", modes, 2, trap),
    ]


def transforms(modes: int, pairs: int) -> Job:
    """FFTW alone: called from the compiled loop, with the plans that the steps use."""
    from lri.extras.compiler import fftw, native

    plans = fftw.plans((modes,), fftw.Planning())
    arrays = fftw.aligned(modes), fftw.aligned(modes)
    drive = native.compile_driver()

    def run() -> None:
        a, b = (array.ctypes.data for array in arrays)
        calls = [(plans.inverse, a, b), (plans.forward, b, a)]
        rows = np.array([[plans.execute, *call, native.IS_FFT] for call in calls])
        drive(rows, pairs, 0, 0, 0)

    return run, 2 * pairs


def step_costs(rounds: int = 9, steps: int = 2000, eps: float = EPS) -> tuple[Table, Table]:
    """Two tables with their headers: the microseconds a step, and their ratio to its transforms."""
    jobs: dict[Any, Job] = {}
    for case in CASES:
        problem = case.equation(eps), lri.rough_data(lri.Grid(case.modes), THETA), case.scheme
        count = steps * 2048 // case.modes or 1
        # Some runs would blow up after t = 10. With a longer step, LawsonRK8 would lose its
        # energy, and the search for the time of that warning would be timed too.
        tau = min(0.005, 10 / count)
        jobs[case, "tuned"] = solving(*problem, count, "tuned", tau)
        jobs[case, "FFTW"] = transforms(case.modes, count)
        jobs[case, "numpy"] = solving(*problem, 1 + steps // 40, "numpy", tau)
    seconds = best(jobs, rounds)

    costs: Table = [["a step of", "modes", "tuned path (µs)", "NumPy path (µs)"]]
    ratios: Table = [["a step of", "modes", "transforms", "their time (µs)", "step / transforms"]]
    for case in CASES:
        tuned, transform, numpy = (1e6 * seconds[case, job] for job in ("tuned", "FFTW", "numpy"))
        name = f"{case.scheme}{', a trap under lri.jit' if case.equation is trap else ''}"
        floor = case.transforms * transform
        costs.append([name, case.modes, tuned, numpy])
        ratios.append([name, case.modes, case.transforms, floor, tuned / floor])
    return costs, ratios


@mock.patch.dict(os.environ, LRI_JOBS="1")
def scaling(powers: list[int]) -> Table:
    """Time on one thread and memory against the number of modes, with a header."""
    rows: Table = [
        ["modes", "NRLI1 (ms)", "three transforms (ms)", "ratio", "NRLI1 memory", "NRSLI2 memory"]
    ]
    for power in powers:
        modes = 2**power
        phi, steps = lri.rough_data(lri.Grid(modes), THETA), max(32, 2**21 // modes)
        jobs = {
            "step": solving(lri.Cubic(EPS), phi, "NRLI1", steps, "tuned"),
            "FFTW": transforms(modes, steps // 4),
        }
        step, transform = best(jobs, rounds=2 if power > 17 else 5).values()
        memory = [state_vectors(phi, scheme, 3.5) for scheme in ("NRLI1", "NRSLI2")]
        rows.append([modes, 1e3 * step, 3e3 * transform, step / (3 * transform), *memory])
    return rows


def state_vectors(phi: lri.Field, scheme: str, steps: float) -> float:
    """The peak memory that a solve allocates, in units of one state."""
    run = partial(lri.solve, lri.Cubic(EPS), phi, steps * TAU, TAU, scheme)
    return peak_bytes(run) / phi.coefficients.nbytes
