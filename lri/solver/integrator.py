"""What every method is given, and what it gives back: a run under way."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from ..problem.equations import Equation
from ..problem.field import Field
from .backends import Setting


class Restart(NamedTuple):
    """Where a run goes on: a number of whole steps, and the states that the next one takes.

    A shortened last step is not among them. For `TwoScale` they are the low modes, and
    `SkipPeriods` counts periods.
    """

    steps: int
    states: tuple[Field, ...]


class Job(NamedTuple):
    """Take `initial` from time 0 towards `t_end`. A `restart` says how far that has got."""

    equation: Equation
    initial: Field
    t_end: float
    tau: float
    setting: Setting
    restart: Restart | None = None


class Integrator(ABC):
    """A run under way. After an error or an interrupt, its `restart` is still a good one."""

    restart: Restart
    origin: Field  # what it steps, at time 0
    latest: Field  # the same, as last computed

    @property
    @abstractmethod
    def t(self) -> float:
        """The time of the last whole step."""

    @abstractmethod
    def advance(self, t: float, single: bool = False) -> bool:
        """Take a few whole steps towards `t`, or a `single` one. False if none is left to take."""

    @abstractmethod
    def state(self, t: float) -> Field:
        """The solution at a time before the next whole step. That does not change the run."""

    def reach(self, t: float) -> Field:
        while self.advance(t):
            pass
        return self.state(t)
