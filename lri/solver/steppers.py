"""Steps of one size on the NumPy path. The compiled stepper is a subclass of this one."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..problem.checks import Array
from ..problem.errors import BlowUpError, SolverError
from ..problem.iterations import size
from ..schemes.catalogue import Scheme
from ..schemes.operators import Map, Operators

States = tuple[Array, ...]  # the coefficients that the next step takes, the newest last
JUST_BEFORE = 1 - 1e-15  # shortens each stage time by a few roundings, so that none passes t_end


class StepsTaken(NamedTuple):
    """The number of successful steps, the states after them, and the error that stopped them."""

    steps: int
    states: States
    failure: SolverError | None = None


class StageOperators(Operators):
    """The operators of a run whose f depends on the time.

    A step is a function of the coefficients alone, so it cannot pass the time on. Its scheme
    declares `nodes` instead, and each call of f or of its flow gets the next of the `stage_times`.
    """

    stage_times: Iterator[Any] = iter(())

    def nonlinearity(self, w: Array, now: Any = None) -> Array:
        return super().nonlinearity(w, next(self.stage_times, now))

    def flow(self, w: Array, t: float, now: Any = None) -> Array:
        return super().flow(w, t, next(self.stage_times, now))

    def fixed_point(self, F: Map, z: Array) -> Array:
        """Every iteration repeats the same calls, and so gets the same times."""
        remaining = list(self.stage_times)

        def iteration(z: Array) -> Array:
            self.stage_times = iter(remaining)
            return F(z)

        return super().fixed_point(iteration, z)


@dataclass(eq=False)
class Stepper:
    """Takes steps of the size `tau`, by calling the definition of a scheme once for each.

    A state whose norm reaches `limit` has blown up.
    """

    scheme: Scheme
    ops: Operators
    tau: float
    limit: float

    def __post_init__(self) -> None:
        self.step: Any = self.scheme.step(self.ops, self.tau)
        # So many steps take a small part of a second, after which the caller can show progress.
        self.chunk = max(1, min(32, 2**16 // self.ops.symbol.size))

    def advance(self, states: States, t: float, steps: int) -> StepsTaken:
        """Take `steps` steps from the time `t`, or fewer if one fails."""
        for n in range(steps):
            self.set_stage_times(t, n)
            try:
                new = self.step(*states)
            except SolverError as error:
                return StepsTaken(n, states, error)
            if not size(new) < self.limit:
                cause = f"the solution is not finite, or its norm has passed {self.limit:.0e}"
                return StepsTaken(n, states, BlowUpError(cause))
            states = (*states[1:], new)
        return StepsTaken(steps, states)

    def set_stage_times(self, t: Any, n: Any) -> None:
        """Prepare the step number `n` after the time `t`, if f depends on the time."""
        if isinstance(self.ops, StageOperators):
            times = [JUST_BEFORE * (t + (n + node) * self.tau) for node in self.scheme.nodes]
            self.ops.stage_times = iter(times)
