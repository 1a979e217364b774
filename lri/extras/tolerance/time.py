"""What every run could miss in time: events that lie between the steps of all of them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from ...problem.checks import Array
from ...problem.equations import Equation, Pointwise
from ...problem.field import adopt
from ...studies.tasks import Task
from .request import Request

SAMPLES = 400  # if f depends on the time, a run is trusted only if it calls f at so many times
INSTANT = 1e-14  # f is never called within this fraction of the whole time of a saved jump
ORDER = 8  # of the differences that show where f is not smooth; no scheme has a higher order
ZOOM = 4  # each look at such a place is so many times closer than the last
LOOKS = 8  # the last has a spacing of about 1e-7 of the whole time, which no run reaches
# Where f is smooth, its differences over this fraction of the whole time are rounding errors. At a
# jump or a kink, they turn the solution by more than `ABRUPT` in the whole time.
CLOSE = 1e-5
ABRUPT = 1e-9


class Timeline:
    """Where f is not smooth in time, because it has a jump or a kink.

    A run stops and starts again at each saved time of that kind, and so crosses it exactly. These
    times divide the run into `intervals`. Any other jump or kink makes an error of low order, which
    changes erratically with the step. Two runs can then have the same error.
    """

    def __init__(self, request: Request) -> None:
        self.request = request
        self.instant = INSTANT * request.t_end
        self.intervals: list[tuple[float, float]] = []
        if "time" in request.terms:
            stops = filter(self._is_abrupt, request.times[:-1])
            self.intervals = list(pairwise([0.0, *stops, request.t_end]))
        self.tables = [self._roughest_place(*interval) for interval in self.intervals]

    def _differences(self, times: Array) -> list[float]:
        """The differences of f / w at evenly spaced `times`, scaled so that a jump J gives J."""
        request = self.request
        values: Iterator[Array] = (request.f(request.flat_state, t) for t in times)
        for _ in range(ORDER):
            values = (after - before for before, after in pairwise(values))
        scale = math.comb(ORDER - 1, ORDER // 2) * request.height
        return [np.abs(difference).max() / scale for difference in values]

    def _is_abrupt(self, t: float) -> bool:
        """Whether f has a jump or a kink at the time `t`."""
        duration = self.request.duration
        reach = min(CLOSE * duration * ORDER, abs(t), duration - abs(t)) / 2
        if reach < abs(self.instant):  # it cannot be told from the start or the end
            return False
        (difference,) = self._differences(np.linspace(t - reach, t + reach, ORDER + 1))
        return difference * duration > ABRUPT

    def _roughest_place(self, start: float, end: float) -> Array:
        """Zoom in on the largest difference. Return the logarithms of its spacings and sizes."""
        times = np.linspace(start + self.instant, end - self.instant, SAMPLES)
        table = []
        for _ in range(LOOKS):
            differences = self._differences(times)
            k = np.argmax(differences)
            table.append((abs(times[1] - times[0]), differences[k]))
            times = np.linspace(times[k], times[k + ORDER], ZOOM * ORDER + 1)
        return np.log(np.add(table[::-1], 1e-300)).T

    def roughness(self, spacing: float) -> float:
        """The largest difference of f / w at this `spacing`, summed over the intervals."""
        return sum(np.exp(np.interp(np.log(spacing), *table)) for table in self.tables)

    @property
    def is_smooth(self) -> bool:
        """Whether f has no jump and no kink between the saved times."""
        duration = self.request.duration
        return self.roughness(CLOSE * duration) * duration < ABRUPT

    def unseen_step_error(self, task: Task) -> float:
        """The error that the steps of `task` could make without any comparison showing it."""
        request, tau = self.request, task.tau

        # A brief pulse in f can lie between the calls of all runs, so few calls are never trusted.
        # A scheme of order p calls f at p/2 or more distinct times in a step, as Gauss's rule does.
        spacing = 2 * tau / task.effort.scheme.order
        if "time" in request.terms and spacing > request.duration / SAMPLES:
            return math.inf

        # The error at a jump or a kink. f was probed at the height of the data.
        jump = self.roughness(spacing) * spacing * max(request.size, request.height)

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

    def __repr__(self) -> str:
        return repr(self.equation)  # a warning should name the user's equation

    def __getattr__(self, name: str) -> Any:
        return getattr(self.equation, name)

    def at(self, shape: tuple[int, ...], lengths: tuple[float, ...]) -> Pointwise:
        f = self.equation.at(shape, lengths).f
        first, last = sorted([self.start + self.instant, self.end - self.instant])
        return Pointwise(lambda w, now: f(w, np.clip(self.start + now, first, last)), None)
