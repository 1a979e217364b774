"""The interface between the time loop and a method, which makes an `Integrator` for a `Job`."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from ..problem.equations import Equation
from ..problem.field import Field
from .backends import Setting


class Restart(NamedTuple):
    """The point from which a run continues: its whole `steps`, and the `states` after them.

    There are two states for a two-step scheme. A shortened last step is not included. `TwoScale`
    keeps only the low modes here, and `SkipPeriods` counts periods as steps.
    """

    steps: int
    states: tuple[Field, ...]


class Job(NamedTuple):
    """A request to advance `initial` from time 0 to `t_end`. A resumed run has a `restart`."""

    equation: Equation
    initial: Field
    t_end: float
    tau: float
    setting: Setting
    restart: Restart | None = None


class Integrator(ABC):
    """A run in progress. Its `restart` stays valid after an error or an interrupt."""

    restart: Restart
    extra_steps: float = 0  # how many more steps it has taken than steps of τ would have been
    # The conservation check compares these two. For `TwoScale` they hold only the low modes.
    origin: Field  # the state at time 0
    latest: Field  # the state that was computed last

    @property
    @abstractmethod
    def t(self) -> float:
        """The time of the last whole step."""

    @abstractmethod
    def advance(self, t: float, single: bool = False) -> bool:
        """Take a few whole steps towards `t`, or a `single` one. Return False if none fits."""

    @abstractmethod
    def state(self, t: float) -> Field:
        """The solution at a time before the next whole step. The run is not advanced."""

    def reach(self, t: float) -> Field:
        """Advance to `t`, and return the solution there."""
        while self.advance(t):
            pass
        return self.state(t)
