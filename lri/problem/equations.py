"""What an equation i w_t = D w + f(w) declares, and the paper's three, for which D = -Δ."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar, NamedTuple

import numpy as np

from .checks import Array, real
from .errors import BlowUpError
from .field import Field
from .grid import Grid, free_period
from .iterations import POLE
from .traceable import rarely
from .transforms import Transforms

MAX_EPS = 1e100
TERMS = {  # what an equation may have beyond the paper's, and a scheme may serve
    "potential": "a potential",
    "dispersion": "its own dispersion",
    "damping": "damping or gain that depends on the mode",
    "time": "an f that depends on the time",
}


class Pointwise(NamedTuple):
    """On the values at fixed points: ``f(w, now)``, and ``flow(w, t)`` if that is known."""

    f: Callable[[Array, float], Array]
    flow: Callable[[Array, float], Array] | None


class Equation(ABC):
    """All that schemes and methods ask of an equation."""

    @abstractmethod
    def at(self, shape: tuple[int, ...], lengths: tuple[float, ...]) -> Pointwise:
        """The nonlinearity at the points of such a grid."""

    @abstractmethod
    def factors(self) -> int:
        """The number of factors in the nonlinearity, which dealiasing has to know."""

    def symbol(self, grid: Grid) -> Array:
        """What D multiplies each mode by."""
        return grid.k2

    def period(self, grid: Grid) -> Fraction | None:
        """The time after which the free flow is the identity, if the equation repeats with it."""
        return None if self.terms(grid) - {"potential"} else free_period(grid)

    def terms(self, grid: Grid) -> set[str]:
        """Which of the `TERMS` it has."""
        return set()

    def scaled(self, factor: float) -> "Equation":
        """The equation with `factor` times f."""
        return Scaled(self, factor)

    def sampled(self) -> "Equation | None":
        """The part of f that may depend on x, and that a grid knows only at its points."""
        return None

    def defect(self, grid: Grid) -> float:
        """The relative error that its own coefficients add to the solution in unit time."""
        return 0.0

    def renew(self) -> None:  # noqa: B027
        """Forget what came from a user's functions, which may give other values by now."""

    @property
    def power_law(self) -> type | None:
        """Which of the paper's three equations this is, if any."""
        return None

    @property
    def built_in(self) -> bool:
        """Whether it holds no code of a user's."""
        return type(self) in EQUATIONS.values()


@dataclass(frozen=True)
class Scaled(Equation):
    """A user's equation at another strength."""

    equation: Equation
    factor: float

    def at(self, shape: tuple[int, ...], lengths: tuple[float, ...]) -> Pointwise:
        f, flow = self.equation.at(shape, lengths)
        faster = None if flow is None else lambda w, t: flow(w, self.factor * t)
        return Pointwise(lambda w, now: self.factor * f(w, now), faster)

    def factors(self) -> int:
        return self.equation.factors()

    @property
    def jit_warnings(self) -> set[str] | None:
        """It is compiled if `lri.jit` has marked the equation."""
        return getattr(self.equation, "jit_warnings", None)


@dataclass(frozen=True)
class PowerLaw(Equation):
    """What the paper's equations share. The long time is T / eps**(degree - 1).

    A subclass that replaces `f` is another equation, and inherits neither flow nor degree.
    """

    eps: float
    degree: ClassVar[int] = 2

    def __post_init__(self) -> None:
        object.__setattr__(self, "eps", real("eps", self.eps))
        if self.eps < 0:
            raise ValueError(f"eps must not be negative, got eps={self.eps}")
        if self.eps > MAX_EPS:
            raise ValueError(f"eps (ε) must be at most {MAX_EPS:g}, got eps={self.eps}")

    @property
    def strength(self) -> float:
        """The factor of the nonlinearity."""
        return self.eps

    @abstractmethod
    def f(self, w: Array) -> Array:
        """The nonlinearity, point by point."""

    @abstractmethod
    def flow(self, w: Array, t: float) -> Array:
        """Solve i w' = f(w) exactly, point by point."""

    def at(self, shape: tuple[int, ...], lengths: tuple[float, ...]) -> Pointwise:
        flow = self.flow if self._belongs_to_f("flow") else None
        return Pointwise(lambda w, now: self.f(w), flow)

    def scaled(self, factor: float) -> Equation:
        if self.power_law is Cubic:
            strength = factor * self.strength
            return Cubic(abs(strength) ** 0.5, focusing=strength < 0)
        if self.power_law is None:
            return super().scaled(factor)
        quadratic = copy(self)
        vars(quadratic)["eps"] *= factor  # which may be negative here
        return quadratic

    def factors(self) -> int:
        if self.power_law is None and not self._belongs_to_f("degree"):
            name = type(self).__name__
            raise ValueError(f"{name} replaces f, so on a dealiased grid it must set degree too")
        return self.degree

    @property
    def power_law(self) -> type | None:
        owner = next(kind for kind in type(self).__mro__ if "f" in vars(kind))
        return owner if owner in EQUATIONS.values() else None

    def _belongs_to_f(self, name: str) -> bool:
        """Whether this attribute was defined together with `f`, or after it."""
        first = next(kind for kind in type(self).__mro__ if {"f", name} & vars(kind).keys())
        return name in vars(first)


@dataclass(frozen=True)
class Quadratic(PowerLaw):
    r""":math:`i w_t = -w_{xx} + \varepsilon w^2`. It conserves neither mass nor energy."""

    def f(self, w: Array) -> Array:
        return self.eps * w**2

    def flow(self, w: Array, t: float) -> Array:
        z = -1j * self.eps * t * w
        near_pole = (z.real >= 1) & (100 * np.abs(z.imag) <= z.real)  # grows 100-fold on the way
        if rarely(np.any(near_pole)):
            raise BlowUpError(POLE)
        return w / (1 - z)


@dataclass(frozen=True)
class QuadraticModulus(PowerLaw):
    r""":math:`i w_t = -w_{xx} + \varepsilon |w|^2`. It conserves neither mass nor energy."""

    def f(self, w: Array) -> Array:
        return self.eps * w * w.conj()

    def flow(self, w: Array, t: float) -> Array:
        a, b = w.real, w.imag
        angle = self.eps * t * a
        c = np.cos(angle)
        s = self.eps * t * np.sinc(angle / np.pi)  # sin(angle) / a
        if rarely(np.any((c + b * s <= 0) | (np.abs(angle) >= np.pi))):
            raise BlowUpError(POLE)
        return a + 1j * (b * c - a**2 * s) / (c + b * s)


@dataclass(frozen=True)
class Cubic(PowerLaw):
    r""":math:`i w_t = -\Delta w \pm \varepsilon^2 |w|^2 w`, with the minus sign if `focusing`.

    >>> wave = lri.Field.from_function(lri.Grid(8), lambda x: np.exp(3j * x))
    >>> round(lri.Cubic(eps=1).mass(wave), 12), round(lri.Cubic(eps=1).energy(wave), 12)
    (1.0, 9.5)
    """

    focusing: bool = False
    degree: ClassVar[int] = 3

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.focusing not in (True, False):
            raise ValueError(f"focusing must be True or False, got focusing={self.focusing!r}")
        object.__setattr__(self, "focusing", bool(self.focusing))

    @property
    def strength(self) -> float:
        return -(self.eps**2) if self.focusing else self.eps**2

    def f(self, w: Array) -> Array:
        return self.strength * w * w * w.conj()

    def flow(self, w: Array, t: float) -> Array:
        return np.exp(-1j * t * self.strength * (w.real**2 + w.imag**2)) * w

    def mass(self, w: Field) -> float:
        """The mean of :math:`|w|^2`, which the equation conserves."""
        return w.norm(0) ** 2

    def energy(self, w: Field) -> float:
        r"""The mean of :math:`|\nabla w|^2 \pm \varepsilon^2 |w|^4 / 2`, conserved too."""
        if self.power_law is not Cubic:
            raise ValueError(f"{type(self).__name__} replaces f, so it must define its own energy")
        kinetic = np.sum(w.grid.k2 * np.abs(w.coefficients) ** 2)
        values = Transforms(w.grid, self.degree).values(w.coefficients)
        return float(kinetic + self.strength / 2 * np.mean(np.abs(values) ** 4))


def check_equation(equation: Equation) -> None:
    """Refuse what is not an equation. Every solve and study begins with this."""
    if not isinstance(equation, Equation):
        raise ValueError(f"equation must be like lri.Cubic(eps=0.5), got equation={equation!r}")
    equation.renew()


EQUATIONS = {kind.__name__: kind for kind in (Quadratic, QuadraticModulus, Cubic)}
