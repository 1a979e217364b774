"""The plainest method: whole steps of one scheme, and a short step to the side for other times."""

import math
from functools import cached_property

from ..problem.field import Field, adopt
from ..schemes.catalogue import Scheme
from .backends import Backend
from .integrator import Integrator, Job, Restart
from .steppers import States, Stepper

MAX_GROWTH = 1e8
MAX_STEPS = 10**12
LARGE_GRID = 2**13  # points


def same_time(a: float, b: float) -> bool:
    """Whether two times differ by rounding alone."""
    return math.isclose(a, b, rel_tol=1e-13)


class FixedStepIntegrator(Integrator):
    def __init__(self, scheme: Scheme, job: Job) -> None:
        if not abs(job.t_end) / job.tau <= MAX_STEPS:
            raise ValueError(
                f"t_end={job.t_end} with tau={job.tau} is beyond the limit of 1e12 steps"
            )
        self.scheme = scheme
        self.t_end = job.t_end
        self.step = math.copysign(job.tau, job.t_end)
        self.grid = job.initial.grid
        self.origin = job.initial
        self.restart = job.restart or Restart(0, (job.initial,) * scheme.memory)
        self.latest = self.restart.states[-1]
        if len(self.restart.states) != scheme.memory or self.latest.grid != self.grid:
            raise ValueError(f"the run's last states do not belong to {scheme}")
        self.backend = Backend(job.equation, self.grid, job.setting)
        self.limit = MAX_GROWTH * max(1.0, job.initial.norm())

    def stepper_for(self, step: float) -> Stepper:
        return self.backend.stepper(self.scheme, step, self.limit, self.states, self.t)

    @cached_property
    def stepper(self) -> Stepper:
        return self.stepper_for(self.step)

    @property
    def states(self) -> States:
        return tuple(w.coefficients for w in self.restart.states)

    @property
    def t(self) -> float:
        return min(self.restart.steps * self.step, self.t_end, key=abs)  # despite rounding

    def advance(self, t: float, single: bool = False) -> bool:
        done, fields = self.restart
        ratio = t / self.step
        left = (round(ratio) if same_time(ratio, round(ratio)) else math.floor(ratio)) - done
        if left <= 0:
            return False
        steps, failure = 1, None
        if done < self.scheme.memory - 1:  # the scheme has too few states to go by
            fields = (*fields[1:], self._single_step(self.step))
        else:
            count = 1 if single else min(left, self.stepper.chunk)
            steps, states, failure = self.stepper.advance(self.states, self.t, count)
            fields = tuple(adopt(self.grid, w) for w in states)
        self.restart, self.latest = Restart(done + steps, fields), fields[-1]
        if failure:
            raise failure
        return True

    def state(self, t: float) -> Field:
        whole = same_time(t, self.t)
        self.latest = self.restart.states[-1] if whole else self._single_step(t - self.t)
        return self.latest

    def _single_step(self, length: float) -> Field:
        """A step of its own length. NumPy takes it in less time than tracing it would."""
        if self.grid.k2.size > LARGE_GRID:  # free the memory; a new stepper costs only a few steps
            vars(self).pop("stepper", None)
        stepper = Stepper(self.scheme.starter or self.scheme, self.backend.ops, length, self.limit)
        _, (w,), failure = stepper.advance(self.states[-1:], self.t, 1)
        if failure:
            raise failure
        return adopt(self.grid, w)
