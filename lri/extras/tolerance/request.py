"""What the user asked for, and a few properties of the equation that several files need."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np

from ...problem.checks import Array
from ...problem.field import Field
from ...problem.grid import MAX_POINTS, Grid, even_fast_size, mode_index
from ...problem.invariants import conserved
from ...problem.iterations import ROUND_OFF
from ...studies.tasks import Problem

DIFFERENCE = 1e-6  # the relative change of w in a difference quotient of f
EPSILON = 2 * ROUND_OFF  # the relative spacing of floating-point numbers
NOISE = 16 * EPSILON  # the relative rounding error that even a run of a few steps has
PADDING = 1.25  # from one grid to the next; it more than halves the error of a smooth solution
HALVINGS = 40  # runs are compared at t/2, t/4, and so on, but no earlier than at t/2^40


class NoSuchRun(Exception):
    """A run would need a grid beyond the limit, or more active modes than its grid has."""


def padded(shape: Sequence[int], factor: float = PADDING) -> tuple[int, ...]:
    """A larger shape with a fast FFT."""
    return tuple(even_fast_size(factor * n) for n in shape)


@dataclass(eq=False)
class Request:
    """Solve from the data `phi`, with an H^`norm` error within `tolerance` at all `times`."""

    equation: Any  # an `Equation`; the two-scale method also reads its `strength`
    phi: Field
    times: tuple[float, ...]
    tolerance: float
    norm: float

    def __post_init__(self) -> None:
        self.t_end = self.times[-1]
        self.duration = abs(self.t_end)
        self.problem = cache(self._problem)
        self.some_time = 0.618 * self.t_end  # at a round time, a periodic f might just vanish
        self.size = self.phi.norm(self.norm)
        # The user's grid without dealiasing, since the runs are padded anyway.
        self.grid = Grid(self.phi.grid.shape, self.phi.grid.lengths)
        self.symbol = self.equation.symbol(self.grid)
        self.fastest = float(np.abs(self.symbol).max())  # the highest frequency
        self.terms = self.equation.terms(self.grid)
        self.f: Callable[[Array, float], Array]
        self.f, self.flow = self.equation.at(self.grid.shape, self.grid.lengths)
        # The solution may move anywhere. So f is probed with the data's height at every point.
        self.height = np.abs(self.phi.values).max() or 1.0
        self.flat_state = np.full(self.grid.shape, self.height, complex)

    def _problem(self, grid_level: int) -> Problem:
        """The problem on a padded grid.

        Runs are also compared at t/2, t/4, …, down to the first saved time. All runs reach a time
        within their first step by the same short step, and so agree there. The error of such a
        step shows a few steps later, and damping may have removed it by the next saved time.
        """
        shape = self.grid.shape
        for _ in range(grid_level):
            shape = padded(shape)
        if math.prod(shape) > MAX_POINTS:
            raise NoSuchRun
        halvings = (self.t_end / 2**k for k in range(HALVINGS))
        times = {*self.times, *(t for t in halvings if abs(t) > abs(self.times[0]))}
        phi = self.phi.resample(Grid(shape, self.grid.lengths))
        symbol = self.equation.symbol(phi.grid)[mode_index(self.grid)]
        if not np.allclose(symbol, self.symbol, atol=NOISE * self.fastest):
            raise ValueError(
                "a tolerance needs a dispersion that acts point by point, since it is also called "
                "on finer grids. This one changes there: write out numbers such as k.max()"
            )
        return Problem(self.equation, phi, tuple(sorted(times, key=abs)))

    @cached_property
    def rate(self) -> float:
        """The largest derivative of f with respect to w, which is how fast f can change w."""
        w, larger = self.flat_state, (1 + DIFFERENCE) * self.flat_state
        change = [self.f(larger, t) - self.f(w, t) for t in (0, self.some_time)]
        largest = np.max(np.abs(change), initial=0, where=np.isfinite(change))
        return float(largest / (DIFFERENCE * self.height))

    def nonlinear_part(self, state: Field, now: float) -> float:
        """The norm of the derivative of f(sw)/s at s = 1. It is 0 if f is linear."""
        w, larger = state.resample(self.grid).values, 1 + DIFFERENCE
        change = self.f(larger * w, now) / larger - self.f(w, now)
        return np.sqrt(np.mean(np.abs(change) ** 2)) / DIFFERENCE

    @cached_property
    def frequency_shift(self) -> float:
        """How the frequency of the data changes with their size, per unit of relative change."""
        return self.nonlinear_part(self.phi, 0) / (self.phi.norm() or 1)

    @cached_property
    def conserves_mass(self) -> bool:
        """Whether the equation conserves the mass, and that of the data is not 0."""
        return self.phi.norm() > 0 and "mass" in conserved(self.equation, self.phi, self.some_time)
