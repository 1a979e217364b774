"""The refinement loop, which serves both reference solutions and the solve to a tolerance.

It measures the error of a run in named parts, refines the largest part, and measures again. A
reference refines only the step. A solve to a tolerance also refines the grid, and the number of
periods that `SkipPeriods` steps.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from .tasks import Result


class Resolution(NamedTuple):
    """How many times each parameter of a run has been refined. One such time is a level."""

    step: int = 0
    grid: int = 0
    periods: int = 0

    def refined(self, parameter: str, levels: int = 1) -> "Resolution":
        """The resolution with this `parameter` refined by so many more `levels`."""
        return self._replace(**{parameter: getattr(self, parameter) + levels})


class Estimate(NamedTuple):
    """The error of a run, in named `parts`. Each is a number, or an array with one for each time.

    A part that is named after a parameter of `Resolution` shrinks when that is refined. Such parts
    may add up to `allowed`. Other parts, such as rounding, are beyond the reach of refinement. An
    `obstacle`, such as "blow-up", is a reason to stop refining however large the error is.
    """

    result: Result
    parts: dict[str, Any]
    allowed: Any
    obstacle: str = ""

    @property
    def error(self) -> Any:
        """The sum of all parts."""
        return sum(self.parts.values())

    @property
    def refinable(self) -> dict[str, Any]:
        """The parts that refinement can shrink."""
        return {name: part for name, part in self.parts.items() if name in Resolution._fields}

    @property
    def is_final(self) -> bool:
        """Whether more refinement is needless, or useless."""
        return bool(self.obstacle or np.all(sum(self.refinable.values()) <= self.allowed))


class Refinement(ABC):
    """The ever finer runs of one method for one problem, and how far the loop has got with them."""

    resolution: Resolution  # the next to be measured; when finished, the last one
    estimate: Estimate  # the latest measurement
    finished = False

    @abstractmethod
    def measure(self) -> Estimate:
        """Estimate the error at the present resolution."""

    @abstractmethod
    def step_levels(self) -> int:
        """By how many levels to refine the step next, in view of the latest estimate."""

    @abstractmethod
    def affordable(self, resolution: Resolution) -> bool:
        """Whether the budget allows this resolution."""


Kind = TypeVar("Kind", bound=Refinement)


def refine(refinements: Sequence[Kind], choose: Callable[[list[Kind]], list[Kind]] = list) -> None:
    """Refine until the errors are small enough, or the budget is used up.

    In each round, `choose` picks those of the unfinished `refinements` that go on. The loop ends
    when it picks none. Each refinement is left with its last `estimate`.
    """
    while chosen := choose([one for one in refinements if not one.finished]):
        for one in chosen:
            one.estimate = one.measure()
            finer = None if one.estimate.is_final else _next_resolution(one)
            one.finished = finer is None
            one.resolution = finer or one.resolution


def _next_resolution(one: Refinement) -> Resolution | None:
    """Refine the largest part of the error. Return None if the budget does not allow that.

    The step is refined as well if its part alone is too large, since that saves a round.
    """
    parts, finer = one.estimate.refinable, one.resolution
    largest = max(parts, key=parts.__getitem__)  # an array is the only part, and is not compared
    if largest != "step":
        finer = finer.refined(largest)
        if parts.get("step", 0) <= one.estimate.allowed:
            return finer if one.affordable(finer) else None
    leaps = (finer.refined("step", levels) for levels in range(one.step_levels(), 0, -1))
    return next(filter(one.affordable, leaps), None)
