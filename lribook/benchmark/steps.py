"""The cost of a step through `lri.solve`, beside that of its transforms."""

import os
import tracemalloc
from typing import Any, NamedTuple
from unittest import mock

import numpy as np

import lri

from .timing import TAU, Job, Table, best, solving

EPS = 0.25
THETA = 2
ONE_THREAD = mock.patch.dict(os.environ, LRI_JOBS="1")


class Case(NamedTuple):
    scheme: Any
    modes: int
    transforms: int  # that its time is compared with
    implicit: bool = False
    equation: Any = lri.Cubic

    def __str__(self) -> str:
        return f"{self.scheme}, a trap under lri.jit" if self.equation is trap else str(self.scheme)


def etd_rk2(ops: lri.Operators, tau: float) -> Any:
    """A scheme as a user would write it: the second-order exponential Runge–Kutta method."""
    z = -1j * tau * ops.grid.k2
    E, first = ops.E(tau), tau * lri.phi1(z)
    second = tau * np.where(z == 0, 1 / 2, (lri.phi1(z) - 1) / np.where(z == 0, 1, z))

    def step(w: np.ndarray) -> np.ndarray:
        N = ops.nonlinearity(w)
        guess = E * w + first * N
        return guess + second * (ops.nonlinearity(guess) - N)

    return step


def trap(eps: float) -> Any:
    """An equation as a user would write it."""
    return lri.jit(lri.Semilinear(lambda w, x: (x**2 + eps**2 * abs(w) ** 2) * w))


CASES = [
    Case("Strang", 128, 2),
    Case("Strang", 2048, 2),
    Case("NRLI1", 256, 3),
    Case("NRLI1", 2048, 3),
    Case("ENRSLI2", 2048, 3),
    Case("NRSLI2", 2048, 3, implicit=True),
    Case("LawsonRK4", 2048, 8),
    Case("LI1", 2048, 4, equation=lri.Quadratic),
    Case("SLI2", 2048, 4, implicit=True, equation=lri.Quadratic),
]
for modes in 256, 2048:
    CASES += [
        Case("BS22", modes, 6),
        Case("LawsonRK8", modes, 24),
        Case(lri.Scheme("ETDRK2 under lri.jit", lri.jit(etd_rk2)), modes, 4),
        Case("LawsonRK4", modes, 8, equation=trap),
        Case("Strang", modes, 2, equation=trap),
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
        drive(np.array([[plans.execute, *call, native.NO_RESULT] for call in calls]), pairs, 0, 0)

    return run, 2 * pairs


def step_costs(rounds: int = 9, steps: int = 2000, eps: float = EPS) -> tuple[Table, Table]:
    """Two tables with their headers: the microseconds a step, and their ratio to its transforms."""
    jobs: dict[Any, Job] = {}
    for case in CASES:
        phi = lri.rough_data(lri.Grid(case.modes), THETA)
        count = (
            steps * 2048 // case.modes // (2 if case.implicit or case.transforms > 8 else 1) or 1
        )
        tau = min(TAU, 10 / count) if case.equation is lri.Quadratic else TAU  # it blows up later
        problem = (
            case.equation(eps / 4 if case.equation is lri.Quadratic else eps),
            phi,
            case.scheme,
        )
        jobs[case, "tuned"] = solving(*problem, count, "tuned", tau)
        jobs[case, "FFTW"] = transforms(case.modes, count)
        jobs[case, "numpy"] = solving(*problem, 1 + steps // 40, "numpy", tau)
    micro = {key: 1e6 * seconds for key, seconds in best(jobs, rounds).items()}

    costs: Table = [["a step of", "modes", "tuned path (µs)", "NumPy path (µs)"]]
    ratios: Table = [["a step of", "modes", "transforms", "their time (µs)", "step over that"]]
    for case in CASES:
        tuned = micro[case, "tuned"]
        floor = case.transforms * micro[case, "FFTW"]
        costs.append([str(case), case.modes, tuned, micro[case, "numpy"]])
        ratios.append([str(case), case.modes, case.transforms, floor, tuned / floor])
    return costs, ratios


def scaling(powers: list[int]) -> Table:
    """Time on one thread and memory against the number of modes, with a header."""
    rows: Table = [
        ["modes", "NRLI1 (ms)", "three transforms (ms)", "ratio", "NRLI1 memory", "NRSLI2 memory"]
    ]
    for modes in (2**power for power in powers):
        phi = lri.rough_data(lri.Grid(modes), THETA)
        steps = max(32, 2**21 // modes)
        with ONE_THREAD:
            step = solving(lri.Cubic(EPS), phi, "NRLI1", steps, "tuned")
            jobs = {"step": step, "FFTW": transforms(modes, steps // 4)}
            seconds = best(jobs, rounds=2 if modes > 2**17 else 5)
            memory = [state_vectors(phi, scheme, 3.5) for scheme in ("NRLI1", "NRSLI2")]
        floor = 3 * seconds["FFTW"]
        rows.append([modes, 1e3 * seconds["step"], 1e3 * floor, seconds["step"] / floor, *memory])
    return rows


def threads(shapes: list[tuple[int, ...]], steps: int = 50) -> Table:
    """A large solve on one thread, and on all that it may use."""
    rows: Table = [["a step of Strang on", "one thread (ms)", "all threads (ms)", "gain"]]
    for shape in shapes:
        problem = lri.Cubic(EPS), lri.rough_data(lri.Grid(shape), 4), "Strang", steps, "tuned"
        with ONE_THREAD:
            one = best({0: solving(*problem)}, rounds=3)[0]
        many = best({0: solving(*problem)}, rounds=3)[0]
        rows.append([" × ".join(map(str, shape)), 1e3 * one, 1e3 * many, one / many])
    return rows


def state_vectors(phi: lri.Field, scheme: str, steps: float) -> float:
    """The peak memory that a solve allocates, in units of one state."""
    tracemalloc.start()
    lri.solve(lri.Cubic(EPS), phi, steps * TAU, TAU, scheme)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / phi.coefficients.nbytes
