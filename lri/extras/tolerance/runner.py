"""Making the runs of one solve: their cost, the budget, and the progress bar."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...problem.field import Field
from ...solver.backends import FFT_OVERHEAD, Backend, Setting
from ...solver.integrator import Integrator
from ...solver.loop import Observer
from ...solver.monitors import Progress, progress_wanted
from ...studies.tasks import Problem, Result, Task
from .request import Request
from .space import CHECKED_STATES, has_jump
from .time import OnInterval, Timeline

# Work is counted in grid points times FFTs. The next three numbers are rounded measurements.
PYTHON_OVERHEAD = 4096  # like `FFT_OVERHEAD`, but in a step that is not compiled
PYTHON_SLOWDOWN = 3  # for each point in such a step
STATE_FFTS = 32  # so many FFTs in Python cost as much as starting a run, or reaching a saved time
BRIEF = 5e7  # a run of less work takes a fraction of a second
TOTAL_BUDGETS = 3  # all runs together may cost so many times the budget of one
# An interval between two jumps or kinks of f may hold a strong kick. So if it is shorter than this
# fraction of the run, it still gets as many steps as an interval of this length.
SHORT_INTERVAL = 0.1


class Runner:
    """Solves tasks, and keeps count of the work. Its callers keep each run within `budget`."""

    def __init__(self, request: Request, budget: float, backend: str) -> None:
        self.request, self.budget, self.backend = request, budget, backend
        self.timeline = Timeline(request)
        self.has_jump = has_jump(request)
        self.compiles = Backend(request.equation, request.grid, Setting(backend)).compiles
        self.progress = Progress("to the tolerance", None, progress_wanted())
        self.spent = 0.0  # the work of all runs so far
        self.steps = 0  # and their steps
        self.step_ratio: dict[str, float] = {}  # by method: its steps taken over those planned
        self.error = math.inf  # the latest estimate, for the progress bar

    def work(self, task: Task) -> float:
        """What a run costs, in the unit of the budget."""
        scheme, points, _, runs = task.effort
        if not self.compiles(scheme):
            points = PYTHON_SLOWDOWN * points + PYTHON_OVERHEAD
        saved = len(task.problem.times)
        steps = task.steps * max(1, SHORT_INTERVAL * len(self.timeline.intervals)) + saved
        steps *= self.step_ratio.get(task.scheme.name, 1)
        all_points = task.problem.initial.grid.k2.size + PYTHON_OVERHEAD
        return (
            steps * scheme.transforms * (points + FFT_OVERHEAD)
            + STATE_FFTS * max(runs, saved) * all_points
        )

    def solve(self, task: Task, observe: Observer | None = None) -> Result:
        """Make a run. It is divided at each saved time at which f has a jump or a kink."""
        solve = self._solve_intervals if "time" in self.request.terms else self._solve
        return solve(task, observe)._replace(task=task)

    def _solve(self, task: Task, observe: Observer | None) -> Result:
        work, problem = self.work(task), task.problem
        t_end = problem.times[-1]
        if not problem.equation.built_in and task.effort.runs == 1:
            # `space.grid_error` needs states along the way. After whole steps, they cost nothing.
            steps = np.linspace(0, t_end / task.tau, CHECKED_STATES, endpoint=False).astype(int)
            task = task.at_times({*problem.times, *(steps * task.tau).tolist()})
        note = (
            f"{task.scheme}, estimate {self.error:.1e}, "
            f"{self.spent / (TOTAL_BUDGETS * self.budget):.0%} of the budget spent"
        )

        def report(integrator: Integrator, t: float) -> None:
            self.step_ratio[task.scheme.name] = 1 + integrator.extra_steps / task.steps
            self.progress.update(self.steps + task.steps * t / t_end, note)

        result = task.solve(
            Setting(self.backend, brief=work < BRIEF), observe=observe, report=report
        )
        self.spent += work
        self.steps += task.steps
        return result

    def _solve_intervals(self, task: Task, observe: Observer | None) -> Result:
        """Solve on each interval in turn, with a time that counts from its start."""
        equation, w = task.problem.equation, task.problem.initial
        states: dict[float, Field] = {}
        for start, end in self.timeline.intervals:
            times = {t - start: t for t in task.problem.times if abs(start) < abs(t) <= abs(end)}
            shifted: Any = OnInterval(equation, start, end, self.timeline.instant)
            tau = task.tau * min(1, (end - start) / self.request.t_end / SHORT_INTERVAL)
            part = Task(Problem(shifted, w, tuple(times)), task.scheme, tau)
            result = self._solve(part, observe and partial(_observe_from, start, observe))
            states |= {times.get(t, start + t): w for t, w in result.by_time().items()}
            w = result.run.final
            if result.failure:
                result.failure.t += start
                break
        return result._replace(
            run=replace(result.run, t=np.array(list(states)), states=tuple(states.values()))
        )


def _observe_from(start: float, observe: Observer, t: float, w: Field) -> None:
    observe(start + t, w)
