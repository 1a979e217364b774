"""Reference solutions that carry an estimate of their own error in time."""

import math
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ..problem.checks import Array, integer, real
from ..problem.equations import Cubic, Equation, check_equation
from ..problem.field import Field, check_field
from ..schemes.catalogue import NRSLI2, SCHEMES
from ..solver.method import SchemeLike, Solver, find
from ..solver.periods import SkipPeriods, worth_skipping
from ..solver.solution import Solution
from .batch import Options, run_all
from .blind_spots import self_interaction
from .tasks import Problem, Result, Task, distances, fail_alike

# Steps come from the ladder RATIO**-level. No rung is a multiple of another, so two runs do not
# share their step-size resonances; and as the ladder is fixed, studies share rungs in the cache.
RATIO = math.exp(0.75)
FEWEST_STEPS = 4  # of the coarser run; with fewer, the two runs are partly the same
FIRST_STEPS = 32  # of the finer run, at least
MANY_PERIODS = 400  # from here on, skipping them is cheaper even with the most nodes
Allowed = Callable[[Result], Array | float]


class Estimate(NamedTuple):
    """A run, and its estimated error at each time of its problem."""

    result: Result
    errors: Array


# It yields the tasks that it needs and is sent their results, so that many can run side by side.
Search = Generator[list[Task], list[Result], Estimate]


@dataclass(frozen=True)
class Reference:
    """A `solution`, the estimate `error` at its end, and whether that met the tolerance.

    `error` and `resolved` are about the step alone. For the grid, see ``solution.edge_share``.
    """

    solution: Solution
    error: float
    resolved: bool

    @property
    def final(self) -> Field:
        """The last state."""
        return self.solution.final


def reference(
    equation: Equation, initial: Field, t_end: float, tolerance: float = 1e-6, **options: Any
) -> Reference:
    """Solve on the grid of `initial` with ever smaller steps, until their error is `tolerance`.

    >>> exact = lri.reference(lri.Cubic(0.5), lri.rough_data(lri.Grid(32), 4), t_end=1)
    >>> exact.resolved, exact.error < 1e-6
    (True, True)
    """
    check_field(initial)
    check_equation(equation)
    tolerance = real("tolerance", tolerance, positive=True)
    problem = Problem(equation, initial, (real("t_end", t_end),))
    settings = Options(**options)
    ladders = reference_ladders(problem, 0.01, lambda *_: tolerance, settings)
    ((result, errors),) = refine(ladders, settings)
    if result.failure:
        raise result.failure
    return Reference(result.run, float(errors[0]), bool(errors[0] <= tolerance))


def refine(ladders: Sequence["ReferenceLadder"], options: Options) -> list[Estimate]:
    """Descend all ladders side by side."""
    searches = [ladder.descend() for ladder in ladders]
    requests = {k: next(search) for k, search in enumerate(searches)}
    found = {}
    while requests:
        solved = run_all(
            [task for tasks in requests.values() for task in tasks], options, "reference"
        )
        for k, tasks in list(requests.items()):
            try:
                requests[k] = searches[k].send([solved[task] for task in tasks])
            except StopIteration as end:
                found[k] = end.value
                del requests[k]
    return [found[k] for k in range(len(ladders))]


def reference_ladders(
    problem: Problem, first_step: float, allowed: Allowed, options: Options
) -> list["ReferenceLadder"]:
    """Share out the times of a problem: those within the first few steps need their own ladder."""
    ladders = []
    times = problem.times
    while times:
        ladder = ReferenceLadder(replace(problem, times=times), first_step, allowed, options)
        earliest = FEWEST_STEPS * RATIO * ladder.step(ladder.first)
        if earliest > abs(times[-1]):
            earliest = abs(times[-1]) / 4
        ladder.problem = replace(problem, times=tuple(t for t in times if abs(t) >= earliest))
        ladders.append(ladder)
        times = tuple(t for t in times if abs(t) < earliest)
    return ladders


class ReferenceLadder:
    """The estimate is the distance from the run one rung above."""

    def __init__(
        self, problem: Problem, first_step: float, allowed: Allowed, options: Options
    ) -> None:
        self.problem = problem
        self.scheme = _scheme(problem, options)
        self.norm = real("norm", options.norm)
        self.wanted = allowed
        self.fixed = options.reference_tau
        if self.fixed is not None:
            self.fixed = real("reference_tau", self.fixed, positive=True)
        budget = integer("max_reference_steps", options.max_reference_steps, 1)
        span = max(abs(problem.times[-1]) or 1, 1e-300)
        level = math.ceil(-math.log(min(first_step, span / FIRST_STEPS), RATIO))
        self.first, self.skips = level, False
        if self.fixed is None and options.reference_scheme is None:
            self.skips = worth_skipping(problem.equation, problem.initial, span, MANY_PERIODS)
        if self.skips:
            stepped = self.task(level + 3, self.scheme).effort.duration
            self.skips = stepped < span / 2
            span = stepped if self.skips else span
        self.deepest = math.floor(math.log(budget, RATIO) - math.log(span, RATIO))
        self.first = min(level, self.deepest)

    def step(self, level: int) -> float:
        return self.fixed * RATIO ** (self.first - level) if self.fixed else RATIO**-level

    def task(self, level: int, scheme: Solver) -> Task:
        if self.skips:  # with no resonant flow, which knows nothing of the grid's aliasing
            n = 3 + level - self.first
            scheme = SkipPeriods(scheme, (n, n + (n + 2) // 3, 2 * n, 4 * n), resonant=False)
        return Task(self.problem, scheme, self.step(level))

    def pair(self, level: int, scheme: Solver) -> list[Task]:
        """The run of this level, and the one that it is compared with."""
        other = self.task(level - 1, scheme)
        if self._too_short(level):
            other = replace(other, tau=max(abs(self.problem.times[0]) / FIRST_STEPS, 1e-305))
        return [self.task(level, scheme), other]

    def descend(self) -> Search:
        """Go down until the estimate is small enough, or the budget has no more."""
        level = self.first
        solved: dict[Task, Result] = {}
        round_off = 1e-13 * self.problem.initial.norm(self.norm) + 1e-300
        while True:
            tasks = self.pair(level, self.scheme)
            missing = [task for task in tasks if task not in solved]
            solved.update(zip(missing, (yield missing), strict=True))
            solved = {task: solved[task] for task in tasks}
            fine, coarse = (solved[task] for task in tasks)
            errors = distances(fine, coarse, self.norm) * (2 if self._too_short(level) else 1)
            allowed = np.maximum(self.wanted(fine), round_off)
            if np.all(errors <= allowed):
                _, errors = yield from self._second_opinion(level, Estimate(fine, errors))
            blows_up = level > self.first and fail_alike([fine, coarse], 0.1)
            counted = np.isfinite(errors) | (not blows_up)  # the times before a blow-up
            with np.errstate(over="ignore"):
                excess = np.max(errors / allowed, initial=0, where=counted)
            if excess <= 1 or self.fixed or level >= self.deepest:
                return Estimate(fine, errors)
            rungs = 2 if RATIO**4 < excess < np.inf else 1  # a rung gains RATIO² at second order
            level = min(level + rungs, self.deepest)

    def _second_opinion(self, level: int, estimate: Estimate) -> Search:
        """A scheme that damps fast modes misses a fast packet's own dynamics at every long step.

        Splitting does not, so it is asked wherever that could be what two runs share.
        """
        result, errors = estimate
        equation, phi, times = self.problem.equation, self.problem.initial, self.problem.times
        if not (result.task.effort.scheme.filtered and isinstance(equation, Cubic)):
            return estimate
        fast = 1 / result.task.tau
        if self_interaction(phi, equation.strength, fast, times[-1], self.norm) <= errors.max():
            return estimate
        fine, coarse = yield self.pair(level, SCHEMES["strang"])
        own_error = distances(fine, coarse, self.norm)
        disagreement = distances(fine, result, self.norm)
        shared = disagreement > errors + 2 * own_error
        return Estimate(result, np.where(shared, disagreement + own_error, errors))

    def _too_short(self, level: int) -> bool:
        """Whether a fixed step or the budget leaves so few steps that only a finer run can tell."""
        return 0 < abs(self.problem.times[0]) < FEWEST_STEPS * RATIO * self.step(level)


def _scheme(problem: Problem, options: Options) -> Solver:
    equation, grid = problem.equation, problem.initial.grid
    default: SchemeLike = "LawsonRK4"
    if equation.increments == "cubic":  # at small steps the resonant sum is not worth its cost
        default = NRSLI2 if grid.ndim == 1 else NRSLI2(resonant_modes=0)
    elif equation.increments:
        default = "SLI2" if grid.ndim == 1 else "Strang"
    return find(options.reference_scheme or default, equation, grid)
