"""What a solve to a tolerance costs, estimate included: against a peer, and as ε shrinks."""

import math
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from statistics import geometric_mean
from typing import Any

import numpy as np

import lri

from .standard import Standard
from .timing import Table

Run = Callable[[], Any]


def seconds(run: Run) -> tuple[float, Any]:
    """The processor's time for one call, and its result."""
    start = time.process_time()
    with np.errstate(all="ignore"):
        result = run()
    return time.process_time() - start, result


def fastest(*runs: Run) -> list[float]:
    """The runs take turns. Each has been called before, so nothing is planned or compiled."""
    return np.min([[seconds(run)[0] for run in runs] for _ in range(3)], axis=0).tolist()


def peer(problem: Standard) -> tuple[str, Run]:
    """The faster of DOP853 and Strang, tuned to a fifth of the tolerance, or as near as it gets."""
    aim, error = problem.tolerance / 5, math.inf
    digits = math.floor(-math.log10(problem.tolerance)) - 1.0
    while True:
        best = f"DOP853, rtol {10**-digits:.0e}", partial(problem.dop853, 10**-digits)
        spent, final = seconds(best[1])
        before, error = error, problem.error(final)
        if error <= aim or digits >= 13.5 or 0.8 * before < error < problem.tolerance:
            break
        digits = min(13.5, digits + (1.5 if error > 300 * aim else 0.5))
    steps = int(20 * spent / seconds(partial(problem.strang, 20))[0])  # for the same time
    with np.errstate(all="ignore"):
        while steps and problem.error(problem.strang(steps)) <= aim:
            best = f"Strang, {steps} steps", partial(problem.strang, steps)
            steps = int(steps / 1.25)
    return best


def against_the_peer(problems: list[Standard]) -> Table:
    """The last column is the ratio for an equation of the user's own inside `lri.jit`."""
    rows: Table = [["problem", "method", "error/tolerance", "s", "peer", "s", "ratio", "jit"]]
    for problem in problems:
        options: Any = {"tolerance": problem.tolerance, "norm": problem.norm}
        solve = partial(lri.solve, initial=problem.phi, t_end=problem.t_end, **options)
        ours = [partial(solve, problem.equation)]
        if callable(problem.g):
            ours.append(partial(solve, lri.jit(problem.equation)))
        runs, (name, theirs) = [run() for run in ours], peer(problem)
        *times, b = fastest(*ours, theirs)
        share = max(problem.error(run.final) for run in runs) / problem.tolerance
        compiled = times[1] / b if len(times) > 1 else ""
        rows.append(
            [problem.name, runs[0].scheme, share, times[0], name, b, times[0] / b, compiled]
        )
    return [*rows, ["geometric mean", *[""] * 5, geometric_mean(row[6] for row in rows[1:]), ""]]


def as_eps_shrinks(inverses: list[int]) -> Table:
    """To t = 1/ε². The ratio is to the first row."""
    rough = lri.rough_data(lri.Grid(2048), 2)
    smooth = lri.Field.from_function(lri.Grid(64), lambda x: 2 * np.sin(x) / (2 - np.cos(x)))
    cases = [("rough", rough, 1e-4, k) for k in inverses]
    cases += [("smooth", smooth, 1e-8, k) for k in inverses]
    runs = [partial(lri.solve, lri.Cubic(1 / k), w, k**2, tolerance=e) for _, w, e, k in cases]
    methods = [run().scheme for run in runs]
    times = fastest(*runs)
    rows: Table = [["data", "1/ε", "method", "s", "ratio", "peak MB"]]
    for (name, *_, k), run, method, spent in zip(cases, runs, methods, times, strict=True):
        tracemalloc.start()
        run()
        rows.append([name, k, method, spent, spent / times[0], tracemalloc.get_traced_memory()[1]])
        rows[-1][-1] /= 1e6
        tracemalloc.stop()
    return rows


def rough_potentials() -> Table:
    """A packet in a square well, and in 64 random steps with a cubic term, to 1e-3 in L²."""
    heights = np.random.default_rng(0).uniform(-5, 5, 64)
    potentials = {
        "square well": (None, lambda x: -10.0 * (np.abs(x) < 1)),
        "random steps": (
            lambda w, x: np.abs(w) ** 2 * w,
            lambda x: heights[((x + 20) * 1.6).astype(int) % 64],
        ),
    }
    phi = lri.Field.from_function(lri.Grid(512, 40), lambda x: np.exp(-((x + 6) ** 2) / 2 + 2j * x))

    def solve(f: Any, V: Any) -> lri.Solution:  # which includes the potential's series
        return lri.solve(lri.Semilinear(f, potential=V), phi, 2, tolerance=1e-3, norm=0)

    rows: Table = [["potential", "method", "estimate", "s"]]
    for name, terms in potentials.items():
        run = solve(*terms)
        rows.append([name, run.scheme, run.error, *fastest(partial(solve, *terms))])
    return rows
