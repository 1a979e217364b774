"""What a solve raises when it cannot continue."""

from typing import Any


class SolverError(RuntimeError):
    """A solve stopped early. It reached the time `t`, and `solution` holds the run so far."""

    t: float
    solution: Any


class BlowUpError(SolverError):
    """The numerical solution grew beyond all bounds."""


class ConvergenceError(SolverError):
    """The iteration of an implicit scheme did not converge."""


class ToleranceError(SolverError):
    """A solve did not reach its tolerance. `solution` is its best run, with that run's `error`."""
