"""Methods, and the functions that treat a scheme and a method alike.

A scheme defines one step. A method, such as `TwoScale`, uses a scheme in its own way to reach given
times. `solve` takes either, and only this module tells them apart.
"""

import math
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, ClassVar, NamedTuple

from ..problem.equations import Equation
from ..problem.grid import Grid
from ..problem.public import Public
from ..schemes.catalogue import SCHEMES, Scheme, Step, as_scheme
from ..schemes.operators import Operators
from .fixed_step import FixedStepIntegrator
from .integrator import Integrator, Job


class Effort(NamedTuple):
    """The work of a job: steps of `scheme` on so many grid `points`.

    The steps cover the time `duration` in all, and are divided among so many separate `runs`.
    """

    scheme: Scheme
    points: int
    duration: float
    runs: float = 1


@dataclass(frozen=True, init=False, repr=False)
class Method(Public):
    """A way to reach given times with the help of a `scheme`. A saved file holds its fields."""

    KINDS: ClassVar[dict[str, Any]] = {}  # the subclasses, by the name that a saved file gives
    scheme: "Scheme | Method"
    _internal = ("KINDS", "built_in", "effort", "order", "refusal", "start", "stepped")

    def __init_subclass__(cls) -> None:
        Method.KINDS.setdefault(cls.__name__, cls)

    @property
    def name(self) -> str:
        """The name of the method, without its arguments."""
        return type(self).__name__

    @property
    def order(self) -> int:
        return self.scheme.order

    @property
    def built_in(self) -> bool:
        """Whether it holds no code of a user's."""
        return self.scheme.built_in and type(self).__module__.startswith(f"{__package__}.")

    @abstractmethod
    def refusal(self, equation: Equation, grid: Grid) -> str:
        """Why it cannot solve this problem, as the end of a sentence; empty if it can."""

    @abstractmethod
    def start(self, job: Job) -> Integrator:
        """Begin or continue the job."""

    @abstractmethod
    def effort(self, job: Job, saved: int) -> Effort:
        """Estimate the work of the job, if it has so many `saved` times."""


Solver = Scheme | Method
SchemeLike = str | Solver | Callable[[Operators, float], Step]


def start(solver: Solver, job: Job) -> Integrator:
    """The integrator with which `solver` does the job."""
    return FixedStepIntegrator(solver, job) if isinstance(solver, Scheme) else solver.start(job)


def effort(solver: Solver, job: Job, saved: int = 1) -> Effort:
    """Estimate the work of the job, if it has so many `saved` times."""
    if isinstance(solver, Scheme):
        return Effort(solver, math.prod(job.initial.grid.shape), abs(job.t_end))
    return solver.effort(job, saved)


def describe(solver: Solver) -> dict[str, Any]:
    """The name and the arguments of `solver`, for the header of a file."""
    if isinstance(solver, Scheme):
        return {"name": solver.name, "built_in": solver.built_in, **solver.settings}
    values = {field.name: getattr(solver, field.name) for field in fields(solver)}
    return values | {"method": solver.name, "scheme": describe(solver.scheme)}


def restore(method: str = "", scheme: Any = None, **values: Any) -> Solver:
    """The inverse of `describe`. A user's scheme comes back as its name alone."""
    if method:
        return Method.KINDS[method](scheme=restore(**scheme), **values)
    name, built_in = values.pop("name"), values.pop("built_in")
    return SCHEMES[name.lower()](**values) if built_in else Scheme(name, None)


def lookup(scheme: Any) -> Solver:
    """The scheme or method that the argument `scheme` means. It may be a name, or a function."""
    if isinstance(scheme, Solver):
        return scheme
    if isinstance(scheme, type) and issubclass(scheme, Solver):
        raise ValueError(f"scheme={scheme.__name__} is a class: call it with its arguments")
    return as_scheme(scheme)


def find(scheme: SchemeLike, equation: Equation, grid: Grid) -> Solver:
    """Like `lookup`, but refuse a scheme that cannot solve this equation on this grid."""
    found = lookup(scheme)
    if fault := found.refusal(equation, grid):
        names = ", ".join(s.name for s in SCHEMES.values() if not s.refusal(equation, grid))
        raise ValueError(f"scheme={found} {fault}; {type(equation).__name__} takes {names}")
    return found
