"""What every run could miss in time: events that lie between the steps of all of them."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from ...problem.equations import Equation, Pointwise
from ...problem.field import adopt
from ...studies.tasks import Task
from .request import Request

SAMPLES = 400  # if f depends on the time, a run is trusted only if it calls f at so many times
INSTANT = 1e-14  # a change of f within this fraction of the whole time is a jump
SMALLEST_JUMP = 1e-7  # in f, times the whole time; rounding errors in f stay far below this
ZOOMS = 12  # each narrows the search for a jump fourfold, until nothing smooth looks like one


class Timeline:
    """Where f jumps in time.

    A run stops and starts again at each saved time at which f jumps, and so crosses that jump
    exactly. These times divide the run into `intervals`. Any other jump makes an error of first
    order in the step, and `jump` is the size of the largest, relative to w.
    """

    def __init__(self, request: Request) -> None:
        self.request = request
        self.instant = INSTANT * request.t_end
        self.intervals: list[tuple[float, float]] = []
        self.jump = 0.0
        if "time" in request.terms:
            stops = [t for t in request.times[:-1] if self._jumps_at(t)]
            self.intervals = list(pairwise([0.0, *stops, request.t_end]))
            self.jump = max(self._largest_jump(*interval) for interval in self.intervals)

    def _second_differences(self, times: Any) -> list[float]:
        """The second differences of f at evenly spaced `times`. They are tiny except at a jump."""
        request = self.request
        values = (request.f(request.constant, t) for t in times)
        changes = (after - before for before, after in pairwise(values))
        return [np.abs(b - a).max() / request.height for a, b in pairwise(changes)]

    def _jumps_at(self, t: float) -> bool:
        (change,) = self._second_differences([t - self.instant, t, t + self.instant])
        return change * self.request.duration > SMALLEST_JUMP

    def _largest_jump(self, start: float, end: float) -> float:
        """Zoom in on the largest second difference, and return what is left of it."""
        times = np.linspace(start + self.instant, end - self.instant, SAMPLES)
        for _ in range(ZOOMS):
            differences = self._second_differences(times)
            k = np.argmax(differences)
            times = np.linspace(times[k], times[k + 2], 9)
        return differences[k]

    def step_floor(self, task: Task) -> float:
        """The error that the steps of `task` could make without any comparison showing it."""
        request, tau = self.request, task.tau

        # A brief pulse in f can lie between the calls of all runs, so few calls are never trusted.
        # A scheme of order p calls f at p/2 or more distinct times in a step, as Gauss's rule does.
        spacing = 2 * tau / task.effort.scheme.order
        if "time" in request.terms and spacing > request.duration / SAMPLES:
            return math.inf

        # Two runs can move a jump in time equally far. f was probed at the height of the data.
        jump = self.jump * spacing * max(request.size, request.height)

        # A weak f shifts the frequencies at second order. A step that is longer than the slowest
        # oscillation cannot be relied on to get that right. SLI2 leaves it out at all such steps,
        # and its runs then agree with each other.
        frequencies = np.abs(request.symbol.real)
        slowest = frequencies.min(where=frequencies > 0, initial=np.inf)
        shift = request.rate**2 / slowest if tau * slowest > 1 else 0

        # A narrow pulse can disperse within one step, before f has acted on it. That involves modes
        # that turn by more than π in a step, and each of them acts for the time 1/frequency.
        times = np.where(tau * frequencies > math.pi, 1 / frequencies, 0)
        fast = adopt(request.grid, times * request.phi.coefficients)
        pulse = request.rate * fast.norm(request.norm)
        return max(pulse, jump, shift * request.duration * request.size)


@dataclass(frozen=True)
class OnInterval:
    """The `equation` between two jumps, with a time that counts from `start`.

    f is called strictly inside the interval, so its value at a jump itself does not matter.
    """

    equation: Equation
    start: float
    end: float
    instant: float

    def __getattr__(self, name: str) -> Any:
        return getattr(self.equation, name)

    def at(self, shape: tuple[int, ...], lengths: tuple[float, ...]) -> Pointwise:
        f = self.equation.at(shape, lengths).f
        first, last = sorted([self.start + self.instant, self.end - self.instant])
        return Pointwise(lambda w, now: f(w, np.clip(self.start + now, first, last)), None)
