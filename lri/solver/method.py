"""What a method declares. Here alone a scheme is told from one: it stands for its own steps."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, ClassVar, NamedTuple

from ..problem.equations import Equation
from ..problem.grid import Grid
from ..schemes.catalogue import SCHEMES, Scheme, Step
from ..schemes.operators import Operators
from .fixed_step import FixedStepIntegrator
from .integrator import Integrator, Job


class Effort(NamedTuple):
    """Steps of `scheme` on so many `points` for a `duration`, in so many `runs`."""

    scheme: Scheme
    points: int
    duration: float
    runs: float = 1


@dataclass(frozen=True, init=False, repr=False)
class Method(ABC):
    """Takes data to given times, with the help of a `scheme`. Its fields are what a file holds."""

    KINDS: ClassVar[dict[str, Any]] = {}
    scheme: "Scheme | Method"

    def __init_subclass__(cls) -> None:
        Method.KINDS.setdefault(cls.__name__, cls)

    @property
    def name(self) -> str:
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
        """Why it does not serve this problem; empty if it does."""

    @abstractmethod
    def start(self, job: Job) -> Integrator:
        """Begin or continue the job."""

    @abstractmethod
    def effort(self, job: Job, saved: int) -> Effort:
        """About what the job takes, with so many `saved` times."""


Solver = Scheme | Method
SchemeLike = str | Solver | Callable[[Operators, float], Step]


def start(solver: Solver, job: Job) -> Integrator:
    return FixedStepIntegrator(solver, job) if isinstance(solver, Scheme) else solver.start(job)


def effort(solver: Solver, job: Job, saved: int = 1) -> Effort:
    if isinstance(solver, Scheme):
        return Effort(solver, math.prod(job.initial.grid.shape), abs(job.t_end))
    return solver.effort(job, saved)


def describe(solver: Solver) -> dict[str, Any]:
    """For the header of a file."""
    if isinstance(solver, Scheme):
        return {"name": solver.name, "built_in": solver.built_in, **solver.settings}
    values = {field.name: getattr(solver, field.name) for field in fields(solver)}
    return values | {"method": solver.name, "scheme": describe(solver.scheme)}


def restore(method: str = "", scheme: Any = None, **values: Any) -> Solver:
    """The reverse of `describe`. A user's scheme comes back as its name alone."""
    if method:
        return Method.KINDS[method](scheme=restore(**scheme), **values)
    name, built_in = values.pop("name"), values.pop("built_in")
    return SCHEMES[name.lower()](**values) if built_in else Scheme(name, None)


def lookup(scheme: Any) -> Solver:
    """What a name or a function stands for."""
    if isinstance(scheme, Solver):
        return scheme
    if isinstance(scheme, type) and issubclass(scheme, Solver):
        raise ValueError(f"scheme={scheme.__name__} is a class: call it with its arguments")
    if callable(scheme):
        return Scheme(getattr(scheme, "__name__", type(scheme).__name__), scheme)
    if str(scheme).lower() not in SCHEMES:
        names = ", ".join(known.name for known in SCHEMES.values())
        raise ValueError(
            f"scheme={scheme!r} is unknown; there are {names}, "
            "and the methods lri.TwoScale(active_modes=K) and lri.SkipPeriods(scheme)"
        )
    return SCHEMES[str(scheme).lower()]


def find(scheme: SchemeLike, equation: Equation, grid: Grid) -> Solver:
    """The same, if it serves this problem."""
    found = lookup(scheme)
    if fault := found.refusal(equation, grid):
        names = ", ".join(s.name for s in SCHEMES.values() if not s.refusal(equation, grid))
        raise ValueError(f"scheme={found} {fault}; {type(equation).__name__} takes {names}")
    return found
