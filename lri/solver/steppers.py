"""Advance states by a number of steps. This is the NumPy path, on which the tuned one builds."""

from typing import Any, NamedTuple

from ..problem.checks import Array
from ..problem.errors import BlowUpError, SolverError
from ..problem.iterations import size
from ..schemes.catalogue import Scheme
from ..schemes.operators import Operators

States = tuple[Array, ...]  # those that the next step takes, the newest last


class StepsTaken(NamedTuple):
    """The good steps that were taken, the states after them, and why there were no more."""

    steps: int
    states: States
    failure: SolverError | None = None


class Stepper:
    """Steps of one size, by calling the definition of a scheme once for each.

    A state whose norm reaches `limit` has blown up.
    """

    def __init__(self, scheme: Scheme, ops: Operators, tau: float, limit: float) -> None:
        self.scheme, self.ops, self.tau, self.limit = scheme, ops, tau, limit
        self.step: Any = scheme.step(ops, tau)
        self.chunk = max(1, min(32, 2**16 // ops.symbol.size))  # steps in a small part of a second

    def advance(self, states: States, t: float, steps: int) -> StepsTaken:
        """Take up to `steps` steps from the time `t`."""
        for n in range(steps):
            self.set_clock(t, n)
            try:
                new = self.step(*states)
            except SolverError as error:
                return StepsTaken(n, states, error)
            if not size(new) < self.limit:
                cause = f"the solution is not finite, or its norm has passed {self.limit:.0e}"
                return StepsTaken(n, states, BlowUpError(cause))
            states = (*states[1:], new)
        return StepsTaken(steps, states)

    def set_clock(self, t: Any, n: Any) -> None:
        """If f depends on the time, give it the times of its calls in the step `n` after `t`."""
        if self.ops.clock is not None:
            times = [t + (n + node) * self.tau for node in self.scheme.nodes]
            self.ops.clock = ((1 - 1e-15) * now for now in times)  # never past t_end

    def error(self) -> float:
        """The estimated error of the latest step, if the scheme has such an estimate."""
        return self.step.error()
