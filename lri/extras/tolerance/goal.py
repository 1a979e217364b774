"""What is asked of a solve, what a run costs, and the errors that no comparison of runs shows."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count

import numpy as np

from ...problem.field import Field, sobolev_weights
from ...problem.grid import Grid
from ...problem.invariants import conserved, turns_phase
from ...schemes.catalogue import Scheme
from ...solver.backends import Backend, Setting
from ...solver.monitors import Progress
from ...studies import blind_spots
from ...studies.tasks import Problem, Result, Task, distances
from . import margins, probes


@dataclass
class Goal:
    problem: Problem  # on the reader's grid; its times are those to save, and those to check at
    saved: tuple[float, ...]
    tolerance: float
    norm: float
    budget: float
    backend: str
    progress: Progress
    margin: float = 1  # a run that measures others is so much more accurate
    spent: float = 0
    steps: int = 0
    _extra_steps: dict[str, float] = field(default_factory=dict)  # a factor, if a method adds some
    _problems: dict[Grid, Problem] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.equation, self.phi = self.problem.equation, self.problem.initial
        self.grid, self.t_end = self.phi.grid, self.problem.times[-1]
        self.size = self.phi.norm(self.norm)

    def on(self, grid: Grid) -> Problem:
        """The same problem on another grid."""
        if grid not in self._problems:
            self._problems[grid] = replace(self.problem, initial=self.phi.resample(grid))
        return self._problems[grid]

    def solve(self, task: Task) -> Result:
        def report(_: object, t: float) -> None:
            self.progress.update(self.steps + task.steps * t / self.t_end, note)
            next(reports)

        note, reports = f"{task.scheme}, tau={task.tau:.2g}", count(-len(task.problem.times))
        setting = Setting(self.backend, brief=self.work(task) < margins.BRIEF)
        result = task.solve(setting, report=report)
        self._extra_steps[task.scheme.name] = max(1, next(reports) / task.steps)
        self.spent += self.work(task)
        self.steps += task.steps
        return result

    def work(self, task: Task) -> float:
        """Points times transforms: the unit of the budget."""
        scheme, points, _, runs = task.effort
        if not self._backend.compiles(scheme):
            points = 3 * points + margins.PYTHON_OVERHEAD
        steps = task.steps * self._extra_steps.get(task.scheme.name, 1)
        stepping = (steps + len(task.problem.times)) * scheme.transforms * (points + 32)
        states = max(runs, len(task.problem.times))
        return stepping + 32 * states * (
            task.problem.initial.grid.k2.size + margins.PYTHON_OVERHEAD
        )

    @cached_property
    def _backend(self) -> Backend:
        return Backend(
            self.equation, Grid(self.grid.shape, self.grid.lengths), Setting(self.backend)
        )

    def gap(self, a: Result, b: Result) -> float:
        return float(distances(a, b, self.norm).max())

    def lost(self, result: Result, grid: Grid | None = None) -> float:
        """The largest part of a saved state that does not fit on `grid`, or on the reader's."""
        states = [w for t, w in result.by_time().items() if t in self.saved]
        return max(
            (blind_spots.outside(w, grid or self.grid, self.norm) for w in states), default=0
        )

    def room(self, lost: float) -> float:
        """What the tolerance leaves for a padded run. If nothing, enough to be sure of that."""
        if lost > self.tolerance:
            return max(lost - self.tolerance, self.tolerance) / 2 / self.margin
        return max(self.tolerance - lost, self.tolerance / 10) / self.margin

    def rounding(self, result: Result) -> float:
        """In the transforms, in the phases, and in the norm, whose drift changes the frequency."""
        task, run = result.task, result.run
        drift = margins.BIAS * task.steps * task.effort.scheme.transforms
        if self._keeps_mass and run.states[0].norm():
            drift = min(drift, abs(run.final.norm() / run.states[0].norm() - 1))
        amplified = drift * (1 + abs(self.t_end) / 2 * self._detuning) * self.size
        noise, phases = self._round_off
        return amplified + noise + task.effort.duration * phases

    @cached_property
    def _round_off(self) -> tuple[float, float]:
        """At once, and in unit time."""
        symbol = self.equation.symbol(self.grid).real
        turning = Field.from_coefficients(self.grid, symbol * self.phi.coefficients)
        noise = 16 * self.size + sobolev_weights(self.grid, self.norm).max() * self.phi.norm()
        return 2.0**-52 * noise * self.growth, 2.0**-52 * turning.norm(self.norm)

    @cached_property
    def growth(self) -> float:
        """The most by which the free flow multiplies a mode, and so the rounding of the data."""
        exponent = (self.t_end * self.equation.symbol(self.grid).imag).max()
        return math.exp(np.clip(exponent, 0, 600))

    @property
    def finest(self) -> float:
        """A tolerance below this is hardly ever met."""
        return max(2 * self._round_off[0], margins.FINEST * self.size)

    def defect(self, grid: Grid) -> float:
        """What a run on this grid lacks of the potential's series, and of the data."""
        series = self.equation.defect(grid) * abs(self.t_end) * self.size
        return series + (
            blind_spots.outside(self.phi, grid, self.norm) if grid.shape < self.grid.shape else 0
        )

    def sampling_error(self, result: Result) -> float:
        """What a run's grid misses of a reader's f, at three of its states."""
        sampled, times, states = self.equation.sampled(), result.run.t, result.run.states
        if sampled is None or result.failure:
            return 0.0
        arguments = self.t_end, self.norm
        chosen = {1 if self.timed else 0, len(states) // 2, len(states) - 1}
        return max(
            blind_spots.between_points(sampled, states[k], times[k], *arguments) for k in chosen
        )

    def unseen(self, tau: float, scheme: Scheme) -> float:
        """What a step could pass over, in the solution or in f, so that all runs miss it."""
        unseen = blind_spots.between_steps(self.phi, self.speeds, self.sensitivity, tau, self.norm)
        slowest = self.speeds.min(where=self.speeds > 0, initial=np.inf)
        if 1 < tau * slowest < np.inf:  # then it misses the drift that the beats of a weak f leave
            unseen = max(unseen, self.sensitivity**2 / slowest * abs(self.t_end) * self.size)
        if not self.timed:
            return unseen
        spacing = 2 * tau / scheme.order  # of the times at which it calls f
        if spacing > self.history.shortest:
            return max(unseen, self.size + 2 * self.tolerance)
        return max(unseen, self.history.jump * spacing * self.size)

    def resolves(self, task: Task) -> bool:
        """Whether no mode that it steps turns by more than π in a step."""
        grid = task.problem.initial.grid
        share = (task.effort.points / grid.k2.size) ** 2
        return (
            task.tau * (share * np.abs(self.equation.symbol(grid)).max() + self.sensitivity)
            < math.pi
        )

    @cached_property
    def speeds(self) -> np.ndarray:
        return np.abs(self.equation.symbol(self.grid).real)

    @cached_property
    def timed(self) -> bool:
        return "time" in self.equation.terms(self.grid)

    @cached_property
    def history(self) -> probes.History:
        return probes.history(self.equation, self.phi, self.t_end)

    @cached_property
    def jumps(self) -> bool:
        sampled = self.equation.sampled()
        return sampled is not None and probes.jumps(sampled, self.phi, self.t_end)

    @cached_property
    def sensitivity(self) -> float:
        return probes.sensitivity(self.equation, self.phi)

    @cached_property
    def has_flow(self) -> bool:
        """Whether the nonlinear flow is cheap."""
        exact = self.equation.at(self.grid.shape, self.grid.lengths).flow
        return exact is not None or turns_phase(self.equation, self.phi, 0.618 * self.t_end)

    @cached_property
    def _keeps_mass(self) -> bool:
        return "mass" in conserved(self.equation, self.phi, 0.618 * self.t_end)

    @cached_property
    def _detuning(self) -> float:
        return probes.detuning(self.equation, self.phi)
