"""Solving to a tolerance: from the reader's problem to a race, and back to the reader's grid."""

import math
from contextlib import closing
from dataclasses import replace

import numpy as np

from ...problem.checks import frozen
from ...problem.errors import BlowUpError, SolverError, ToleranceError
from ...problem.field import Field
from ...problem.grid import Grid, even_fast_size
from ...solver.backends import Setting, backend_name
from ...solver.loop import Observer, extend
from ...solver.monitors import Progress, progress_wanted
from ...solver.solution import Solution
from ...studies.tasks import Problem, Result
from . import margins
from .descent import Descent, End, Estimate
from .goal import Goal
from .race import best, contenders, measure, race


def to_tolerance(
    run: Solution, times: list[float], observe: Observer | None, backend: str | None, budget: float
) -> Solution:
    """Solve from the data of `run` to its accuracy, at its own times and at these further ones."""
    asked, backend = run.accuracy, backend_name(backend)
    assert asked
    saved = (*run.t[1:].tolist(), *times)
    if not saved:
        return run
    problem = Problem(run.equation, run.states[0], _with_checks(saved))
    progress = Progress("to the tolerance", None, progress_wanted())
    goal = Goal(problem, saved, asked.tolerance, asked.norm, budget, backend, progress)
    if goal.tolerance < goal.finest:
        goal.budget /= margins.HOPELESS
    descents: list[Descent] = []
    try:
        with closing(progress), np.errstate(all="ignore"):
            goal.margin = margins.YARDSTICK if asked.scheme_given else 1
            descents = [Descent(ladder) for ladder in contenders(goal)]
            estimate, end = race(goal, descents)
            if asked.scheme_given and math.isfinite(estimate.error):
                goal.margin, descents = 1, []
                estimate, own_end = measure(goal, run.scheme, estimate)
                end = end if own_end is End.MET else own_end
    except KeyboardInterrupt as interrupt:
        begun = any(descent.runs for descent in descents)
        vars(interrupt)["solution"] = _on_readers_grid(run, goal, best(descents)) if begun else run
        raise
    found = _on_readers_grid(run, goal, estimate)
    if found.error is None or not found.error <= asked.tolerance:
        raise _failure(goal, estimate, end, found, budget)
    if observe is not None:
        _replay(estimate.result, goal, observe, since=run.t[-1])
    return found


def _with_checks(saved: tuple[float, ...]) -> tuple[float, ...]:
    """Add times that double from the first saved one.

    Every run reaches a time within its first step by the same short step. The error of that is
    seen a few steps later, and may be gone by the next saved time.
    """
    doublings = min(40, math.ceil(math.log2(saved[-1] / saved[0])))
    checks = [saved[-1] / 2**k for k in range(1, doublings)]
    return tuple(sorted({*saved, *checks}, key=abs))


def _on_readers_grid(start: Solution, goal: Goal, estimate: Estimate) -> Solution:
    """The saved states that the run reached. What does not fit on the grid counts as error."""
    result = estimate.result
    kept = {*goal.saved, float(result.run.t[-1])} - {0}
    states = {t: w.resample(goal.grid) for t, w in result.by_time().items() if t in kept}
    error = float(estimate.error + goal.lost(result))
    assert start.accuracy
    return replace(
        start,
        scheme=result.task.scheme,
        tau=result.task.tau,
        t=frozen(np.array([0.0, *states])),
        states=(goal.phi, *states.values()),
        accuracy=replace(start.accuracy, error=error if math.isfinite(error) else None),
    )


def _replay(result: Result, goal: Goal, observe: Observer, since: float) -> None:
    """Repeat the accepted run for an observer, which sees the reader's grid and the new steps."""

    def cut(t: float, w: Field) -> None:
        if abs(t) > abs(since):
            observe(t, w.resample(goal.grid))

    run = result.run
    start = Solution.at_start(run.equation, run.scheme, run.tau, run.states[0])
    extend(start, [goal.t_end], Setting(goal.backend), cut)


def _failure(goal: Goal, estimate: Estimate, end: End, run: Solution, budget: float) -> SolverError:
    error: SolverError
    if end is End.BLOW_UP and not _amplified(goal):
        error = BlowUpError(
            f"the solution blows up near t = {run.t[-1]:.4g}: ever smaller steps all stop there"
        )
    else:
        how_good = "no estimate" if run.error is None else f"the estimated error {run.error:.1e}"
        error = ToleranceError(
            f"tolerance={goal.tolerance:g} was not reached in H^{goal.norm:g}: "
            f"{_cause(goal, estimate, end, budget)}. The best run, by {run.scheme} with "
            f"{how_good}, is in .solution"
        )
    error.solution = run
    error.t = float(run.t[-1])
    return error


def _amplified(goal: Goal) -> bool:
    return goal.tolerance < goal.finest and goal.growth > margins.HOPELESS


def _cause(goal: Goal, estimate: Estimate, end: End, budget: float) -> str:
    lost = goal.lost(estimate.result)
    if _amplified(goal):
        return (
            f"the dispersion multiplies a mode, and its round-off, by {goal.growth:.0e}. Forwards "
            "in time, a negative imaginary part damps, and a positive one amplifies"
        )
    if goal.tolerance < goal.finest:
        weaker = goal.phi.norm() < goal.size / 100
        return (
            f"the data have the norm {goal.size:.1e}, so this asks for a relative error of "
            f"{goal.tolerance / goal.size:.0e}, which is near or below the round-off. "
            + ("Try norm=0, or rescale x" if weaker else "Raise tolerance, or rescale w")
        )
    if lost > max(goal.tolerance / 2, 2 * estimate.error) or (end is End.MET and lost):
        size = _size_that_fits(goal, estimate.result)
        return (
            f"the solution does not fit on {goal.grid}, which lacks modes of the norm "
            f"{lost:.1e}. Resample the data to a grid with n={size}"
        )
    if end is End.ROUNDING:
        return (
            "rounding errors add up to more, or grow in this solution, and more steps would only "
            "add round-off. Raise tolerance, or shorten t_end"
        )
    if end is End.STALLED:
        return (
            "smaller steps no longer help. Raise active_modes or periods if the scheme has them, "
            "or leave out scheme="
        )
    if end is End.SERIES:
        return "the Fourier series of the potential is not known so accurately. Pass it as a Field"
    if goal.jumps and goal.timed:
        return "f has a jump in x, which every grid moves a little. Smooth it, as with tanh"
    if goal.jumps:
        return (
            "f has a jump in x, which every grid moves a little. Pass that term as "
            "lri.Semilinear(f, potential=V), whose Fourier series is computed accurately"
        )
    if goal.timed and goal.history.jump:
        return "f has a jump in time. Solve up to it, and go on from there with a new solve"
    return (
        f"a run that is fine enough would pass the budget of {budget:.0e} points times "
        "transforms. Raise tolerance or budget, or take a weaker norm"
    )


def _size_that_fits(goal: Goal, result: Result) -> int | tuple[int, ...]:
    """A size for which the padded run loses little; if that run has no such room, twice its own."""
    inner = result.run.grid.shape
    shape = goal.grid.shape
    while True:
        shape = tuple(even_fast_size(1.2 * n) for n in shape)
        if any(n > 0.85 * most for n, most in zip(shape, inner, strict=True)):
            shape = tuple(2 * n for n in inner)
            break
        if goal.lost(result, Grid(shape, goal.grid.lengths)) < goal.tolerance / 4:
            break
    return shape[0] if len(shape) == 1 else shape
