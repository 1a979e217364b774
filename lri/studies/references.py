"""Reference solutions that carry an estimate of their own error in time."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..problem.checks import Array, integer, real
from ..problem.equations import Equation, check_equation
from ..problem.field import Field, check_field
from ..problem.public import Public, short_signature
from ..schemes.catalogue import NRSLI2, SCHEMES
from ..solver.method import SchemeLike, Solver, find
from ..solver.periods import SkipPeriods, worth_skipping
from ..solver.solution import Solution
from .batch import Options, checked_options, run_all
from .refinement import Estimate, Refinement, Resolution, refine
from .tasks import Problem, Result, Task, distances, fail_alike

# The step of a level is RATIO**-level. No step is a multiple of another, so two runs do not share
# their step-size resonances. All references take their steps from this one sequence, so different
# studies find each other's runs in the cache.
RATIO = math.exp(0.75)
FEWEST_STEPS = 4 * RATIO  # up to a time; with fewer, a run and the next coarser are partly the same
FIRST_STEPS = 32  # of the first run, at least
FIRST_STEP = 0.01  # of `reference`, at most
MANY_PERIODS = 400  # from here on, skipping periods is cheaper than stepping them
TYPICAL_LEVEL = 3  # at which a search ends; the cost of skipping is judged there
ROUNDING = 1e-13  # relative to the data; no reference tries to be more accurate
Allowed = Callable[[Result], Array | float]  # the error that a run may have at each of its times


@short_signature
@dataclass(frozen=True)
class Reference(Public):
    """The result of `reference`: a solution, and the error of its steps.

    Attributes
    ----------
    solution : Solution
        The finest run.
    error : float
        The estimated error of its time steps, at the final time. It says
        nothing about the grid; for that, see `Solution.edge_share`.
    resolved : bool
        Whether that error is within the tolerance.

    Examples
    --------
    >>> import lri
    >>> cubic, phi = lri.Cubic(0.5), lri.rough_data(lri.Grid(32), theta=4)
    >>> exact = lri.reference(cubic, phi, t_end=1)
    >>> run = lri.solve(cubic, phi, t_end=1, tau=0.01, scheme="NRLI1")
    >>> 100 * exact.error < (run.final - exact.final).norm(1) < 0.01
    True
    """

    solution: Solution
    error: float
    resolved: bool

    @property
    def final(self) -> Field:
        """The last state, as a `Field`."""
        return self.solution.final


@short_signature
def reference(
    equation: Equation,
    initial: Field,
    t_end: float,
    tolerance: float = 1e-6,
    *,
    norm: float = 1,
    **options: Any,
) -> Reference:
    """Solve on the grid of the data, with ever smaller steps.

    This is how a study computes its reference solution, and every study takes
    the options below. Only the step is refined. To refine the grid too, use
    `solve` with a tolerance.

    Parameters
    ----------
    equation : Cubic, Quadratic, QuadraticModulus or Semilinear
        The equation.
    initial : Field
        The data at the time 0.
    t_end : float
        The final time.
    tolerance : float, default 1e-6
        The error that the time steps may have.
    norm : float, default 1
        Errors are measured by ``Field.norm(norm)``. So the default is the H¹
        norm, and 0 is the L² norm.
    **options
        The keywords below.

    Other Parameters
    ----------------
    reference_scheme : str, Scheme or callable, optional
        The scheme of the reference. The default is NRSLI2 for the cubic
        equation, SLI2 for the quadratic ones, and LawsonRK4 for your own. In
        two and three dimensions, it is NRSLI2 without its resonant sum, or
        Strang for the quadratic equations. For a run of 400 periods of the
        free flow or more, the default uses `SkipPeriods`.
    reference_tau : float, optional
        A fixed step for the reference, such as the paper's 1e-6. By default,
        the step is refined as far as needed.
    max_reference_steps : int, default 1000000
        The refinement stops at so many steps, even if the result is then
        unresolved.
    jobs : int, optional
        The number of processes. The default is the environment variable
        ``LRI_JOBS``, or else one for each core.
    progress : bool, optional
        Whether to show progress bars. They are shown by default, unless the
        environment variable ``LRI_PROGRESS`` is 0.
    backend : {"auto", "numpy", "tuned"}, optional
        As in `solve`.
    cache : bool, default True
        Whether to use the cache on disk; see `cache_dir`.

    Returns
    -------
    Reference

    Raises
    ------
    ValueError
        If an argument is not valid.
    TypeError
        If an option is unknown.
    SolverError
        If the finest run fails.

    Examples
    --------
    >>> import lri
    >>> phi = lri.rough_data(lri.Grid(32), theta=4)
    >>> exact = lri.reference(lri.Cubic(0.5), phi, t_end=1)
    >>> exact.resolved, exact.error < 1e-6
    (True, True)
    """
    check_field(initial)
    check_equation(equation)
    tolerance = real("tolerance", tolerance, positive=True)
    problem = Problem(equation, initial, (real("t_end", t_end),))
    settings = checked_options(reference, norm, options)
    (search,) = reference_searches(problem, FIRST_STEP, lambda _: tolerance, settings)
    run_searches([search], settings)
    result, error = search.estimate.result, float(search.estimate.error[0])
    if result.failure:
        raise result.failure
    return Reference(result.run, error, error <= tolerance)


class ReferenceSearch(Refinement):
    """Ever smaller steps. The error of a run is estimated by its distance from a coarser one."""

    def __init__(
        self, problem: Problem, first_step: float, allowed: Allowed, options: Options
    ) -> None:
        self.problem, self.allowed, self.options = problem, allowed, options
        self.norm = real("norm", options.norm)
        self.scheme = _scheme(problem, options)
        self.solved: dict[Task, Result] = {}
        self.resolution = Resolution()
        self.skips = False

        duration = max(abs(problem.times[-1]) or 1, 1e-300)
        self.first = math.ceil(-math.log(min(first_step, duration / FIRST_STEPS), RATIO))
        if options.reference_tau is None and options.reference_scheme is None:
            self.skips = worth_skipping(problem.equation, problem.initial, duration, MANY_PERIODS)
        if self.skips:  # many saved times can make it the slower way
            stepped = self.task(TYPICAL_LEVEL, self.scheme).effort.duration
            self.skips = stepped < duration / 2
            duration = stepped if self.skips else duration
        most_steps = integer("max_reference_steps", options.max_reference_steps, 1)
        self.last = math.floor(math.log(most_steps, RATIO) - math.log(duration, RATIO))
        self.first = min(self.first, self.last)

    def step(self, level: int) -> float:
        """The step size, so many levels after the first run."""
        if self.options.reference_tau is None:
            return RATIO ** -(self.first + level)
        return real("reference_tau", self.options.reference_tau, positive=True) * RATIO**-level

    def task(self, level: int, scheme: Solver) -> Task:
        """The run of a level. If it skips periods, each level also steps more of them."""
        if self.skips:  # the resonant flow is left out, since it lacks the grid's aliasing
            n = 3 + level  # the four numbers are distinct, and spread like the default (2, 4)
            scheme = SkipPeriods(scheme, (n, n + (n + 2) // 3, 2 * n, 4 * n), resonant=False)
        return Task(self.problem, scheme, self.step(level))

    def pair(self, scheme: Solver) -> list[Task]:
        """The run of the present level, and the one that it is compared with."""
        level = self.resolution.step
        other = self.task(level - 1, scheme)
        if self._has_few_steps():
            other = replace(other, tau=max(abs(self.problem.times[0]) / FIRST_STEPS, 1e-305))
        return [self.task(level, scheme), other]

    def _has_few_steps(self) -> bool:
        """Whether a fixed step or the budget leaves so few steps that only a finer run can tell."""
        return 0 < abs(self.problem.times[0]) < FEWEST_STEPS * self.step(self.resolution.step)

    def measure(self) -> Estimate:
        run, other = (self.solved[task] for task in self.pair(self.scheme))
        errors = distances(run, other, self.norm)
        if self._has_few_steps():  # the other run is the finer one, and has an error too
            errors *= 2
        rounding = ROUNDING * self.problem.initial.norm(self.norm) + 1e-300
        allowed = np.maximum(self.allowed(run), rounding)
        if np.all(errors <= allowed) and self._packet_error(run) > errors.max():
            errors = self._against_splitting(run, errors)
        if self.resolution.step and fail_alike([run, other], spread=0.1):
            allowed = np.where(np.isfinite(errors), allowed, np.inf)  # the solution blows up
        return Estimate(run, {"step": errors}, allowed)

    def _packet_error(self, run: Result) -> float:
        """What a scheme that damps the interactions of fast modes could miss in every run.

        This guards against a packet at the mode 200, whose own dynamics NRSLI2 leaves out at all
        steps above 1/200².
        """
        equation, phi, task = self.problem.equation, self.problem.initial, run.task
        if not task.effort.scheme.filtered:
            return 0.0
        return self_interaction(phi, equation, 1 / task.tau, self.problem.times[-1], self.norm)

    def _against_splitting(self, run: Result, errors: Array) -> Array:
        """Raise the `errors` of `run` wherever Strang splitting, which damps nothing, disagrees."""
        tasks = self.pair(SCHEMES["strang"])
        splitting, other = map(run_all(tasks, self.options, "reference").__getitem__, tasks)
        own_error = distances(splitting, other, self.norm)
        disagreement = distances(splitting, run, self.norm)
        return np.where(disagreement > errors + 2 * own_error, disagreement + own_error, errors)

    def step_levels(self) -> int:
        """Refine by two levels if the error is more than RATIO⁴ too large, which is their gain."""
        errors, allowed = self.estimate.error, self.estimate.allowed
        far_off = np.any(errors > RATIO**4 * allowed) and not np.any(
            np.isinf(errors) & (errors > allowed)
        )
        return 2 if far_off else 1

    def affordable(self, resolution: Resolution) -> bool:
        return self.options.reference_tau is None and self.first + resolution.step <= self.last


def reference_searches(
    problem: Problem, first_step: float, allowed: Allowed, options: Options
) -> list[ReferenceSearch]:
    """Divide the times of a problem among searches.

    All runs reach a time within their first steps in nearly the same way, so their distance says
    little about it. Such early times get a search of their own, with smaller steps.
    """
    searches = []
    times = problem.times
    while times:
        search = ReferenceSearch(replace(problem, times=times), first_step, allowed, options)
        earliest = FEWEST_STEPS * search.step(0)
        if earliest > abs(times[-1]):
            earliest = abs(times[-1]) / 4
        search.problem = replace(problem, times=tuple(t for t in times if abs(t) >= earliest))
        searches.append(search)
        times = tuple(t for t in times if abs(t) < earliest)
    return searches


def run_searches(searches: Sequence[ReferenceSearch], options: Options) -> None:
    """Refine all searches together, so that the runs of each round are solved in parallel."""

    def solve_next_runs(unfinished: list[ReferenceSearch]) -> list[ReferenceSearch]:
        solved = {task: run for search in unfinished for task, run in search.solved.items()}
        tasks = [task for search in unfinished for task in search.pair(search.scheme)]
        solved |= run_all([task for task in tasks if task not in solved], options, "reference")
        for search in unfinished:
            search.solved = {task: solved[task] for task in search.pair(search.scheme)}
        return unfinished

    refine(searches, solve_next_runs)


def self_interaction(phi: Field, equation: Any, k2: float, t: float, norm: float) -> float:
    """The effect over the time `t` of the cubic terms whose modes all have |k|² > `k2`.

    These modes change each other at the rate λ‖w‖². In one dimension they do so for no longer than
    the slowest beat lasts, and after that only through the phases that they have gained.
    """
    high = Field.from_coefficients(phi.grid, phi.coefficients * (phi.grid.k2 > k2))
    rate = abs(equation.strength) * high.norm() ** 2
    slowest_beat = (max(phi.grid.lengths) / (2 * math.pi)) ** 2
    duration = min(abs(t), slowest_beat) if phi.grid.ndim == 1 else abs(t)
    return rate * duration * (1 + rate * abs(t)) * high.norm(norm)


def _scheme(problem: Problem, options: Options) -> Solver:
    equation, grid = problem.equation, problem.initial.grid
    default: SchemeLike = "LawsonRK4"
    if equation.increments == "cubic":  # at small steps the resonant sum is not worth its cost
        default = NRSLI2 if grid.ndim == 1 else NRSLI2(resonant_modes=0)
    elif equation.increments:
        default = "SLI2" if grid.ndim == 1 else "Strang"
    return find(options.reference_scheme or default, equation, grid)
