"""`Graded`: steps of LawsonRK8 that shorten where the solution is faster than at first."""

import math
from dataclasses import dataclass
from functools import lru_cache

from ..problem.equations import Equation
from ..problem.field import adopt
from ..problem.grid import Grid
from ..problem.iterations import ROUND_OFF, size
from ..schemes.catalogue import SCHEMES, Scheme
from .fixed_step import FixedStepIntegrator
from .integrator import Integrator, Job, Restart
from .method import Effort, Method, effort
from .steppers import Stepper

TICKS = (8, 11, 16, 23, 32, 45, 64)  # the last is τ; few lengths, since each needs its own E
SMALL_GRID = 4096  # up to so many points, memory allows a stepper for each length


@dataclass(frozen=True, repr=False)
class Graded(Method):
    """The first step is `tau`, and a later one is shorter if it would make a larger error.

    A smaller `tau` then shrinks all steps alike, so that the error still has its order. The steps
    are never compiled, since the choice of the next one needs Python anyway.
    """

    scheme: Scheme = SCHEMES["lawsonrk8"]

    def __repr__(self) -> str:
        return f"Graded({self.scheme})"

    def refusal(self, equation: Equation, grid: Grid) -> str:
        return self.scheme.refusal(equation, grid)

    def start(self, job: Job) -> Integrator:
        return GradedIntegrator(self.scheme, job._replace(tau=job.tau / TICKS[-1]))

    def effort(self, job: Job, saved: int) -> Effort:
        return effort(self.scheme, job)


class GradedIntegrator(FixedStepIntegrator):
    """Measures time in ticks of τ/64. A step is one of the `TICKS` long."""

    def __init__(self, scheme: Scheme, job: Job) -> None:
        super().__init__(scheme, job)
        self.level, self.first_error = len(TICKS) - 1, 0.0
        ops, tick, limit = self.backend.ops, self.step, self.limit
        kept = lru_cache(len(TICKS) if self.grid.k2.size <= SMALL_GRID else 2)
        self.stepper_of = kept(lambda ticks: Stepper(scheme, ops, ticks * tick, limit))

    def advance(self, t: float, single: bool = False) -> bool:
        ticks = self.restart.steps + TICKS[self.level]
        if ticks > t / self.step:
            return False
        stepper = self.stepper_of(TICKS[self.level])
        _, (w,), failure = stepper.advance(self.states, self.t, 1)
        if failure:
            raise failure
        self.latest = adopt(self.grid, w)
        self.restart = Restart(ticks, (self.latest,))
        self.extra_steps += 1 - TICKS[self.level] / TICKS[-1]
        error = stepper.step.error() + ROUND_OFF * size(w) + 1e-300
        self.first_error = self.first_error or error
        shift = round(math.log(self.first_error / error, 8))  # a level is √2, and the error has τ⁶
        self.level = min(max(0, self.level + min(shift, 1)), len(TICKS) - 1)
        return True
