"""The time to reach an error: the two-scale method, the schemes on the whole grid, and peers.

Every method is given its cheapest setting that reaches the error, found by hindsight. Only the
solve to a tolerance has to find its own.
"""

import math
import time
import warnings
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import lri
from lri.solver.twoscale import resolving_step

from . import peers
from .problems import Problem, Run, Settings
from .timing import Table

WHOLE_GRID = ("ENRSLI2", "NRSLI2", "Strang", "LawsonRK4", "Yoshida4", "NRLI1")


class Finish(NamedTuple):
    """If a method did not reach the error in its time, this is its last attempt."""

    method: str
    seconds: float
    error: float
    reached: bool


def first_to_reach(problem: Problem, settings: Settings, patience: float) -> Finish:
    """Try ever finer settings, and give up after one that takes `patience` seconds."""
    finish = Finish("none", math.nan, math.nan, False)
    for method, run in settings:
        try:
            seconds, final = _timed(run)
        except lri.SolverError:
            continue
        error = problem.error(final)
        reached = error <= problem.tolerance
        if reached and seconds < 5:  # the first call may have planned or compiled
            seconds = min(_timed(run)[0] for _ in range(5 if seconds < 0.3 else 1))
        finish = Finish(method, seconds, error, reached)
        if reached or seconds > patience:
            break
    return finish


def _timed(run: Run) -> tuple[float, lri.Field]:
    start = time.perf_counter()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # the coarsest settings are unstable
        final = run()
    return time.perf_counter() - start, final


def _final(problem: Problem, *arguments: object, **options: object) -> lri.Field:
    solve: Callable[..., lri.Solution] = lri.solve
    return solve(problem.equation, problem.phi, problem.t_end, *arguments, **options).final


def steps_of(problem: Problem, scheme: str) -> Settings:
    lri.solve(problem.equation, problem.phi, 0.02, 0.01, scheme)  # plans and compiles
    for level in range(60):
        tau = 0.1 * math.exp(-level / 3)
        yield f"{scheme}, τ = {tau:.2g}", partial(_final, problem, tau, scheme)


def active_modes(problem: Problem) -> Settings:
    for K in (8, 10, 12, 16, 20, 24, 32, 40, 48, 64, 80, 96, 128, 160):
        tau = 0.93 * resolving_step(problem.phi.grid, K)
        yield f"TwoScale, K = {K}", partial(_final, problem, tau, lri.TwoScale(K))


def to_tolerance(problem: Problem) -> Finish:
    run = partial(_final, problem, tolerance=problem.tolerance, norm=problem.norm)
    run()  # plans and compiles
    return first_to_reach(problem, iter([("tolerance=", run)]), math.inf)


def best_whole_grid(problem: Problem, patience: float) -> Finish:
    """No scheme is given longer than the best so far has needed."""
    finishes = []
    for scheme in WHOLE_GRID:
        finishes.append(first_to_reach(problem, steps_of(problem, scheme), patience))
        if finishes[-1].reached:
            patience = min(patience, finishes[-1].seconds)
    return _fastest(finishes)


def _fastest(finishes: list[Finish]) -> Finish:
    return min(finishes, key=lambda f: (not f.reached, f.seconds if f.reached else f.error))


def two_scale(problems: list[Problem], patience: float = 10) -> Table:
    """The two-scale method against the best scheme that steps the whole grid."""
    rows: Table = [["problem", "whole grid", "s", "two-scale", "s", "ratio", "tolerance= (s)"]]
    for problem in problems:
        whole = best_whole_grid(problem, patience)
        ours = first_to_reach(problem, active_modes(problem), patience)
        ratio = f"{'' if whole.reached else '> '}{whole.seconds / ours.seconds:.0f}"
        row = [problem.name, whole.method, whole.seconds, ours.method, ours.seconds, ratio]
        rows.append([*row, to_tolerance(problem).seconds])
    return rows


def against_peers(problem: Problem, patience: float = 10) -> Table:
    """Ours beside what a Python user would pick instead."""
    finishes = [to_tolerance(problem), best_whole_grid(problem, patience)]
    for family in peers.families(problem):
        finishes.append(_fastest([first_to_reach(problem, s, patience) for s in family]))
    rows: Table = [[f"{problem.name}, to {problem.tolerance:g}", "seconds", "error", "reached"]]
    return rows + [[f.method, f.seconds, f.error, "yes" if f.reached else "no"] for f in finishes]
