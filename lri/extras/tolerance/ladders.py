"""The runs of one method, ever finer: in the step, the active modes, the grid and the periods."""

import math
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from ...problem.data import rough_data
from ...problem.grid import MAX_POINTS, Grid, even_fast_size
from ...solver.method import Solver
from ...solver.periods import SkipPeriods, prime_from
from ...solver.twoscale import TwoScale, resolving_step
from ...studies import blind_spots
from ...studies.tasks import Result, Task
from . import margins
from .goal import Goal

PERIODS = [(1, 2), (2, 4), (2, 3, 6), (3, 4, 6, 12)]  # each gains more than a level does


class Rung(NamedTuple):
    """How often each has been refined."""

    level: int = 0
    grid: int = 0
    periods: int = 0


def padded(grid: Grid, factor: float) -> Grid | None:
    """More points, in no simple ratio to those of `grid`; None if that is too many."""
    shape = [even_fast_size(factor * n + (factor == margins.ROUGH_PADDING)) for n in grid.shape]
    return Grid(shape, grid.lengths) if math.prod(shape) <= MAX_POINTS else None


class Ladder:
    """A level shortens the step of `scheme` by so much that its error falls by `GAIN`."""

    def __init__(
        self, goal: Goal, scheme: Solver, grid: Grid, padding: float = 0, skips: bool = False
    ) -> None:
        self.goal, self.scheme, self.skips, self.padding = goal, scheme, skips, padding
        self.grids: list[Grid | None] = [grid]
        self.ratio = margins.GAIN ** (1 / max(2, scheme.order))
        self.leap = max(1, int(math.log(margins.LEAP, self.ratio)))
        self.breadths = ["periods"] * skips + ["grid"] * bool(padding)  # what a confirmation widens
        self.task = cache(self._task)

    def _task(self, rung: Rung) -> Task | None:
        """The run on this rung; None if there is none, or it would pass the budget."""
        while len(self.grids) <= rung.grid:
            self.grids.append(self.grids[-1] and padded(self.grids[-1], self.padding))
        grid, method = self.grids[rung.grid], self.method(rung.level)
        if grid is None or method is None:
            return None
        scheme, tau = method
        if self.skips:
            more = 2 ** max(0, rung.periods - len(PERIODS) + 1)
            scheme = SkipPeriods(scheme, [more * n for n in PERIODS[: rung.periods + 1][-1]])
        return Task(self.goal.on(grid), scheme, tau)

    def method(self, level: int) -> tuple[Solver, float] | None:
        """What steps, and with which step."""
        transforms = Task(self.goal.problem, self.scheme, 1).effort.scheme.transforms
        steps = max(2.5, margins.FIRST_TRANSFORMS / transforms) / 1.037
        if not self.skips:
            return self.scheme, abs(self.goal.t_end) / steps / self.ratio**level
        for _ in range(level + 1):
            steps = prime_from(steps * self.ratio) if steps < 1e4 else steps * self.ratio
        return self.scheme, float(self.goal.equation.period(self.goal.grid) or 0) / steps

    def doubt(self, task: Task) -> float:
        """The size of the errors that the runs could share. Short enough steps are trusted."""
        unseen = self.goal.unseen(task.tau, task.effort.scheme)
        return unseen if unseen > self.goal.tolerance / self.goal.margin / 2 else 0.0

    def second_opinion(self, level: int, result: Result) -> float:
        """What only a further run can show about the one after `result`."""
        return 0.0


class TwoScaleLadder(Ladder):
    """Half as many active modes again on each level, with a step that resolves them."""

    def __init__(self, goal: Goal, grid: Grid, skips: bool) -> None:
        super().__init__(goal, TwoScale(1), grid, skips=skips)
        self.grid = grid
        self.strength = getattr(goal.equation, "strength", 0.0)
        self.neglected = cache(self._neglected)

    @staticmethod
    def modes(level: int) -> int:
        return round(4 * 1.5**level)

    def method(self, level: int) -> tuple[Solver, float] | None:
        K, goal = self.modes(level), self.goal
        slow = min(abs(goal.t_end) / 4, 1 / (goal.sensitivity + 1e-300))
        tau = min(0.93 * resolving_step(goal.grid, K), slow * (4 / K) ** 2)
        return (TwoScale(K), tau) if self.grid.n >= 4 * K else None

    def doubt(self, task: Task) -> float:
        """The neglected terms. If they do not fall with K, the runs have not measured them."""
        level = round(math.log(task.effort.points / 16, 1.5))
        fewer, here, more = (self.neglected(self.modes(level + k)) for k in (-1, 0, 1))
        falling = here < 0.65 * fewer and more < 0.65 * here
        return here if falling else 4 * here

    def _neglected(self, K: int) -> float:
        phi, t, norm = self.goal.phi, self.goal.t_end, self.goal.norm
        k2 = (2 * math.pi / phi.grid.length * (K + 0.5)) ** 2
        packet = blind_spots.self_interaction(phi, self.strength, k2, t, norm)
        high = blind_spots.beyond_the_correction(phi, self.strength, K, t, norm)
        low = blind_spots.feedback(phi, self.strength, 4 * K // 3, t) * self.goal.size
        return math.hypot(packet, high, low)

    def second_opinion(self, level: int, result: Result) -> float:
        """Disturb the low modes as the high ones would, and see whether an instability grows."""
        problem = result.task.problem
        phi, cut = problem.initial, 4 * self.modes(level + 1) // 3
        low = Grid(2 * self.modes(level) + 1, phi.grid.length)
        beats = blind_spots.first_beats(phi, self.strength, cut).resample(low)
        # Where a symmetry cancels the beats, the terms of the next order are left.
        size = blind_spots.feedback(phi, self.strength, cut, self.goal.t_end) * phi.norm() / cut
        disturbance = (beats + size * rough_data(low, theta=2)).resample(phi.grid)
        disturbed = replace(result.task, problem=replace(problem, initial=phi + disturbance))
        return 3 * self.goal.gap(self.goal.solve(disturbed), result)
