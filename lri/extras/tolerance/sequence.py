"""The ever finer runs of one method: which step, grid and periods belong to each level."""

import math
from functools import cache

from ...schemes.catalogue import SCHEMES
from ...solver.method import Solver
from ...solver.periods import SHORTEST_PIECE, SkipPeriods, piece, prime_from
from ...studies.refinement import Resolution
from ...studies.tasks import Result, Task
from . import space
from .measuring import GAIN
from .request import NoSuchRun
from .runner import Runner

FIRST_TRANSFORMS = 8  # the FFTs of the coarsest run
MOST_REFINEMENT = 2.2  # a run takes at most so many times the steps of the last one measured
PERIODS = [(1, 2), (2, 4), (2, 3, 6), (3, 4, 6, 12)]  # for `SkipPeriods`; further levels double
MOST_PRIME_STEPS = 10_000  # larger numbers of steps in a period need not be prime
RUNGE_KUTTA = SCHEMES["lawsonrk4"], SCHEMES["lawsonrk8"]  # they take no exact flow of f
# In one of their steps, the nonlinearity may change the solution by this fraction of its largest
# norm. With 1 in its place, the errors are still erratic.
LARGEST_CHANGE = 0.5


class RunSequence:
    """The runs of `scheme`. If it `skips`, it is used inside `SkipPeriods`."""

    def __init__(self, runner: Runner, scheme: Solver, skips: bool = False) -> None:
        self.runner, self.request = runner, runner.request
        self.scheme, self.skips = scheme, skips
        self.has_costly_states = skips
        self.parameters = ["periods", "grid"] if skips else ["grid"]  # refined besides the step
        # The steps of two levels are in this ratio. Lie splitting, too, gets that of second order.
        self.ratio = GAIN ** (1 / max(2, scheme.order))
        self.most_levels = max(1, int(math.log(MOST_REFINEMENT, self.ratio)))  # in levels
        self.task = cache(self._task)

    def method(self, level: int) -> tuple[Solver, float]:
        """The method and the step size of a level."""
        request = self.request
        transforms = Task(request.problem(0), self.scheme, 1).effort.scheme.transforms
        steps = max(2, FIRST_TRANSFORMS // transforms)
        for _ in range(level):
            steps = math.ceil(steps * self.ratio)
            if self.skips and steps < MOST_PRIME_STEPS:
                steps = prime_from(steps)  # or `SkipPeriods` could round two levels to one prime
        duration = request.equation.period(request.grid) if self.skips else request.duration
        return self.scheme, float(duration) / steps

    def _task(self, resolution: Resolution) -> Task:
        scheme, tau = self.method(resolution.step)
        tau = max(tau, math.ulp(0))  # a tiny time must not give the step 0
        problem = self.request.problem(resolution.grid)
        # On a finer grid, a fine potential can turn out to be too strong for skipping.
        if self.skips and piece(problem.equation, problem.initial) >= SHORTEST_PIECE:
            listed = min(resolution.periods, len(PERIODS) - 1)
            factor = 2 ** (resolution.periods - listed)
            scheme = SkipPeriods(scheme, [factor * n for n in PERIODS[listed]])
        return Task(problem, scheme, tau)

    def one_level_finer(self, resolution: Resolution) -> Resolution:
        """One level finer in every parameter."""
        for parameter in ["step", *self.parameters]:
            resolution = resolution.refined(parameter)
        return resolution

    def work(self, resolution: Resolution) -> float:
        """The work of a run. It is infinite if there is no such run."""
        try:
            return self.runner.work(self.task(resolution))
        except NoSuchRun:
            return math.inf

    def phase(self, resolution: Resolution) -> float:
        """The largest angle by which a step turns one of the modes that it steps."""
        request, task = self.request, self.task(resolution)
        wider = (task.effort.points / request.grid.k2.size) ** (1 / request.grid.ndim)
        return task.tau * (wider**2 * request.fastest + request.rate)

    def unseen_step_error(self, resolution: Resolution) -> float:
        """The error of the step that a comparison of runs could miss."""
        return self.runner.timeline.unseen_step_error(self.task(resolution))

    def floors(self, resolution: Resolution, run: Result, finest: Result) -> dict[str, float]:
        """The errors that comparing could miss in `finest`, which has this `resolution`.

        A Runge-Kutta method shows its order only if its step is short beside the time in which the
        nonlinearity acts. Take a small wave that grows, and then levels off within a few steps. Its
        error depends on where the steps fall, and three runs can have nearly the same. `Graded`
        needs no such check, since it shortens its steps there.
        """
        step_error = self.unseen_step_error(resolution)
        if self.scheme in RUNGE_KUTTA:
            states, tau = finest.run.states, finest.task.tau
            change = tau * max(map(self.request.nonlinear_part, states, finest.run.t))
            if change > LARGEST_CHANGE * max(w.norm() for w in states):
                step_error = math.inf
        return {"step": step_error, "grid": space.grid_error(self.request, finest)}
