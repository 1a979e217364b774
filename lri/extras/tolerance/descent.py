"""Going down one ladder: leap to the level that should do, and confirm it with one finer run."""

import math
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from ...studies.blind_spots import outside
from ...studies.tasks import Result, fail_alike
from . import margins
from .ladders import Ladder, Rung

DEEPEST = 200  # levels


class End(Enum):
    """Why a descent has ended."""

    MET = auto()
    BLOW_UP = auto()
    ROUNDING = auto()
    JUMP = auto()
    SERIES = auto()
    STALLED = auto()
    BUDGET = auto()


class Estimate(NamedTuple):
    """A run and its error, without the modes that the reader's grid lacks."""

    result: Result
    error: float


class Change(NamedTuple):
    """The distance of two runs that are so many levels apart."""

    levels: int
    gap: float


def gain(before: Change, last: Change) -> float:
    """By what factor a level shrinks the error, according to three runs."""
    q = np.linspace(margins.BELIEVED_GAINS[0], margins.GAIN, 50)
    ratios = (q**before.levels - 1) / (1 - q**-last.levels)
    return float(np.interp(before.gap / last.gap, ratios, q)) if last.gap else margins.GAIN


def remainder(before: Change, gap: float) -> float:
    """The error of the third run, which is one level below the second and `gap` away from it."""
    if not math.isfinite(before.gap + gap):
        return math.inf
    series = gap / (min(gain(before, Change(1, gap)), margins.BELIEVED_GAINS[1]) - 1)
    # The last two may agree by accident, so the error has not fallen faster than the order allows.
    by_order = before.gap / margins.GAIN ** (before.levels + 1)
    return max(margins.SAFETY * series, min(by_order, margins.ACCIDENT * gap))


class Descent:
    def __init__(self, ladder: Ladder) -> None:
        self.ladder, self.goal = ladder, ladder.goal
        self.rung = Rung()
        self.runs: list[Result] = []  # the last is on `rung`; of the others, only failures are kept
        self.changes: list[Change] = []
        self.error, self.gain = math.inf, margins.GAIN  # of the last run, as far as we know
        self.room = self.goal.room(0)
        self.best: Estimate | None = None  # confirmed
        self.end: End | None = None
        self.target = 0  # the level that should do
        self.price = self._work(0)  # in a race, the cheapest descent goes on

    def go_on(self) -> None:
        if self.changes and self.target <= self.rung.level:
            self.confirm()
        else:
            level = self.rung.level + (self._next_leap() if self.runs else 0)
            self._move(self.rung._replace(level=level))
        self.end = self.end or self._obstacle() or self._plan()

    def _next_leap(self) -> int:
        levels = min(self.ladder.leap, max(1, self.target - self.rung.level))
        levels = levels if self.changes else self.ladder.leap
        affordable = (
            k for k in range(levels, 0, -1) if self._work(self.rung.level + k) <= self.goal.budget
        )
        return next(affordable, 1)

    def _solve(self, rung: Rung) -> Result:
        task = self.ladder.task(rung)
        assert task
        return self.goal.solve(task)

    def _finer(self, level: int) -> Rung:
        """The rung that confirms a run of this level."""
        wider = {name: getattr(self.rung, name) + 1 for name in self.ladder.breadths}
        return self.rung._replace(level=level + 1, **wider)

    def _work(self, level: int) -> float:
        task = self.ladder.task(self._finer(level))
        return self.goal.work(task) if task else math.inf

    def _move(self, rung: Rung) -> None:
        result = self._solve(rung)
        if self.runs:
            change = Change(rung.level - self.rung.level, self.goal.gap(result, self.runs[-1]))
            self.changes.append(change)
            settled = len(self.changes) > 1 and self.changes[-2].gap < self.goal.size / 10
            self.gain = gain(*self.changes[-2:]) if settled else margins.GAIN
            self.error = change.gap / (self.gain**change.levels - 1)
            if self._only_unstable(self.runs[-1], result, change.gap):
                self.error = self.room  # an instability has gone, and maybe all the error with it
        self.rung, self.runs = rung, [*(run for run in self.runs[-2:] if run.failure), result]
        if result.failure and self.ladder.skips:  # a short run at a large strength
            self.rung = rung._replace(periods=rung.periods + 1)

    def _floor(self, result: Result) -> float:
        return self.goal.rounding(result) + self.goal.defect(result.run.grid)

    def _only_unstable(self, one: Result, other: Result, gap: float) -> bool:
        """Whether a resonant step has filled the outer modes of `one` run, and not the other's."""
        noise, quiet = (
            outside(r.run.final, r.run.grid, self.goal.norm, 1 / 3) for r in (one, other)
        )
        return 100 * max(quiet, self.goal.tolerance) < gap / 100 < noise and not other.failure

    def _obstacle(self) -> End | None:
        """What more steps cannot mend."""
        goal, result = self.goal, self.runs[-1]
        if result.failure:
            # An unstable step fails at once, and a skip says nothing about the true solution.
            if abs(result.failure.t) < 100 * result.task.tau or self.ladder.skips:
                return None
            if "potential" in goal.equation.terms(goal.grid) and self.rung.grid < 3:
                self.rung = self._finer(self.rung.level - 1)  # an absorber's ripples can amplify
                return None
            return End.BLOW_UP if len(self.runs) == 3 and fail_alike(self.runs, 0.01) else None
        settled = self.error < goal.size / 10
        if not settled or self.ladder.doubt(result.task) > self.error + self.room:
            return None
        rounding = goal.rounding(result)
        if rounding > max(self.error, self.room):
            return End.ROUNDING
        if len(self.changes) > 2 and self.error > self.room and goal.resolves(result.task):
            older, _, last = self.changes[-3:]  # a stall, where the solution amplifies rounding
            if older.gap < 2 * last.gap < rounding / margins.FINEST**0.5:
                return End.ROUNDING
        grid = result.run.grid
        if goal.equation.defect(grid) and goal.defect(grid) > max(self.error, self.room):
            return End.SERIES
        if goal.jumps:  # whose error falls like the spacing, and the step has to follow
            finer = goal.sampling_error(result) / self.room
            if goal.work(result.task) * finer ** (grid.ndim + 1) > goal.budget:
                return End.JUMP
        return None

    def _plan(self) -> End | None:
        """Find the level that should do, and the price of going on."""
        level, goal = self.rung.level, self.goal
        if not self.changes:
            return None if self.ladder.task(self._finer(level + 1)) else End.BUDGET
        error, hopeless = min(self.error, 1e3 * goal.size + 2 * self.room), False
        self.target = level + (not math.isfinite(self.error)) * self.ladder.leap
        while self.target < level + DEEPEST and (
            task := self.ladder.task(self._finer(self.target))
        ):
            expected = error * self.gain ** (level - self.target)
            aim = self.room if self.target == level else margins.AIM * self.room
            doubtful = self.ladder.doubt(task) > self.room  # which no luck can mend
            hopeless = goal.work(task) > (1 if doubtful else margins.HOPELESS) * goal.budget
            if hopeless or (expected <= aim and not doubtful):
                break
            self.target += 1
        forecast = self._work(self.target)
        if self._work(min(self.target, level + 1)) > goal.budget:
            return End.BUDGET
        if hopeless and self._work(level) > margins.BRIEF:
            return End.BUDGET
        self.price = min(forecast, margins.DOUBT_OF_FORECASTS * self._work(level + 1))
        return None

    @property
    def can_confirm(self) -> bool:
        return bool(self.changes) and self.ladder.task(self._finer(self.rung.level)) is not None

    def confirm(self) -> None:
        """Refine everything at once. If that changes too much, find out what is to blame."""
        goal, ladder, base = self.goal, self.ladder, self.runs[-1]
        finer = self._finer(self.rung.level)
        if self.rung.periods:  # too few once, so try more at the old price first
            more = self.rung._replace(periods=finer.periods)
            if goal.gap(wider := self._solve(more), base) > self.room + 2 * self.error:
                self.rung, self.runs = more, [wider]
                return
        fine = self._solve(finer)
        self.room = goal.room(0 if fine.failure else goal.lost(fine))
        floor = self._floor(fine)
        doubt, sampling = ladder.doubt(fine.task), margins.GRID_SAFETY * goal.sampling_error(fine)
        step_gap = goal.gap(fine, base)
        error = max(remainder(self.changes[-1], step_gap), doubt, sampling) + floor

        gaps, runs = {}, {}  # of widening one thing after the other, at the old step
        if error > self.room and ladder.breadths and not fine.failure:
            rung, last = self.rung, base
            for name in ladder.breadths:
                rung = rung._replace(**{name: getattr(finer, name)})
                runs[rung] = wider = self._solve(rung)
                gaps[name], last = margins.GRID_SAFETY * goal.gap(wider, last), wider
            gaps["grid"] = max(gaps.get("grid", 0), sampling)
            self.room = goal.room(min(goal.lost(fine), goal.lost(last)))  # either may hold noise
            step_gap = goal.gap(fine, last)
            step_error = max(remainder(self.changes[-1], step_gap), doubt)
            error = min(error, step_error + sum(gaps.values()) + floor)
            if self._only_unstable(fine, last, step_gap):  # the others then confirm each other
                step_error = max(self.changes[-1].gap, ladder.doubt(last.task))
                fine, error = last, step_error + sum(gaps.values()) + self._floor(last)
        if error <= self.room:
            error = math.hypot(error, ladder.second_opinion(self.rung.level, base))
        if math.isfinite(error) and not (self.best and self.best.error < error):
            self.best = Estimate(fine, error)
        if error <= self.room:
            self.end = End.MET
            return

        # Steps that are too long spoil a finer grid more, which is no fault of the coarser.
        share = max(self.room, 4 * step_gap) / (1 + len(gaps))
        blamed = {name: getattr(finer, name) for name, gap in gaps.items() if gap > share}
        self.error = remainder(self.changes[-1], step_gap)
        if blamed:
            self.rung = self.rung._replace(**blamed)
            self.runs = [runs.get(self.rung) or self._solve(self.rung)]
        elif ladder.breadths:
            self.error = max(self.error, 1.01 * self.room)
        else:
            self.changes.append(Change(1, step_gap))
            self.rung, self.runs = finer, [fine]
            self.gain = gain(*self.changes[-2:]) if math.isfinite(error) else margins.GAIN
            self.error /= self.gain
