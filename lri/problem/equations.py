"""What an equation i w_t = D w + f(w) declares, and the paper's three, for which D = -Δ."""

from abc import abstractmethod
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar, NamedTuple

import numpy as np

from .checks import Array, real
from .errors import BlowUpError
from .field import Field
from .grid import Grid, free_period
from .iterations import POLE
from .public import Public, short_signature
from .traceable import rarely
from .transforms import Transforms

MAX_EPS = 1e100  # so that ε² is far from overflow
TERMS = {  # what an equation may have beyond the paper's, and the words for it in a message
    "potential": "a potential",
    "dispersion": "its own dispersion",
    "damping": "damping or gain that depends on the mode",
    "time": "an f that depends on the time",
}
# The declarations that a subclass of `PowerLaw` does not inherit if it replaces `f` or `symbol`.
TIED_TO_F = {"degree", "flow", "increments", "only_turns_phase", "scaled"}
EQUATIONS: dict[str, Any] = {}  # the classes of this module, by the name that a saved file gives


class Pointwise(NamedTuple):
    """The nonlinearity as functions of the values `w` at the points of one grid.

    ``f(w, now)`` is its value at the time `now`. ``flow(w, t)`` solves i w' = f(w) exactly for the
    time `t`; it is None if there is no formula.
    """

    f: Callable[[Array, Any], Array]
    flow: Callable[[Array, float], Array] | None


class Equation(Public):
    """The equation i w_t = D w + f(w), where D is a Fourier multiplier and f acts pointwise.

    A subclass must define `at`. All other declarations have defaults that are safe for any f.
    `error_vs_eps` also needs a dataclass field `eps` and a `long_time_power`, as in `PowerLaw`.
    """

    # The number of factors in f, if that is a polynomial in w and its conjugate.
    degree: int | None = None
    # Which low-regularity increments of `lri.schemes.increments` are derived for this equation:
    # "square", "modulus", "cubic", or none. They assume D = -Δ.
    increments: ClassVar[str] = ""
    # Whether f(w) = g(|w|, x) w with a real g. If this is None, `turns_phase` evaluates f.
    only_turns_phase: ClassVar[bool | None] = None
    # Whether it holds no code of a user's. Only then can it be saved, cached and always compiled.
    built_in: ClassVar[bool] = False
    # None, unless `lri.jit` has marked the equation. Then it holds the warnings given so far.
    jit_warnings: Any = None
    _internal = (
        "at", "built_in", "caution", "defect", "dropped", "factors", "for_tolerance", "increments",
        "jit_warnings", "long_time_power", "only_turns_phase", "period", "pointwise_terms",
        "prepare", "sampled", "scaled", "symbol", "terms",
    )  # fmt: skip

    @abstractmethod
    def at(self, shape: tuple[int, ...], lengths: tuple[float, ...]) -> Pointwise:
        """The nonlinearity at the points of a grid with this shape and these side lengths."""

    def factors(self) -> int:
        """The number of factors for which a dealiased grid is padded."""
        if self.degree is None:
            raise ValueError(
                "a dealiased grid needs the number of factors in f, such as 5 for |w|⁴w: pass "
                "degree to Semilinear. A subclass that replaces f must set degree too"
            )
        return self.degree

    def symbol(self, grid: Grid) -> Array:
        """The multiplier of D at each mode. The default is that of -Δ."""
        return grid.k2

    def pointwise_terms(self) -> set[str]:
        """Which of the terms "potential" and "time" the nonlinearity has."""
        return set()

    def terms(self, grid: Grid) -> set[str]:
        """Which of the `TERMS` the equation has. Those of D are read off its symbol."""
        terms, symbol = self.pointwise_terms(), self.symbol(grid)
        if symbol is grid.k2:
            return terms
        return terms | ({"dispersion", "damping"} if np.ptp(symbol.imag) else {"dispersion"})

    def period(self, grid: Grid) -> Fraction | None:
        """A time after which the free flow is the identity and f repeats; None if none is known.

        The default knows one only for D = -Δ, and an f that does not depend on the time.
        """
        return None if self.terms(grid) - {"potential"} else free_period(grid)

    def scaled(self, factor: float) -> "Equation":
        """The equation with `factor` times f. The factor may be negative."""
        return Scaled(self, factor)

    def sampled(self) -> "Equation | None":
        """The equation with only that part of f which is evaluated at the grid points.

        It is None if no such part can depend on x.
        """
        return None

    def for_tolerance(self) -> "Equation":
        """The equation without any safeguard for a coarse grid, since the grid will be refined."""
        return self

    def defect(self, grid: Grid) -> float:
        """The relative error in unit time that comes from approximating its own coefficients."""
        return 0.0

    def dropped(self, w: Field) -> float:
        """The norm of V w, for that part V of its potential which the grid of `w` leaves out."""
        return 0.0

    def caution(self, w: Field) -> str:
        """Why the grid of the data `w` may spoil a run; empty if nothing is known."""
        return ""

    def prepare(self) -> None:  # noqa: B027
        """Get ready for a new solve or study. `check_equation` calls this."""


@dataclass(frozen=True)
class Scaled(Equation):
    """Any `equation`, with its nonlinearity multiplied by `factor`."""

    equation: Equation
    factor: float

    def __post_init__(self) -> None:
        for name in "factors", "symbol", "pointwise_terms", "period", "built_in", "jit_warnings":
            vars(self)[name] = getattr(self.equation, name)  # scaling does not change these

    def at(self, shape: tuple[int, ...], lengths: tuple[float, ...]) -> Pointwise:
        f, flow = self.equation.at(shape, lengths)
        faster = None if flow is None else lambda w, t: flow(w, self.factor * t)
        return Pointwise(lambda w, now: self.factor * f(w, now), faster)


@dataclass(frozen=True)
class PowerLaw(Equation):
    """An equation whose nonlinearity `f` depends on w alone, with a strength set by `eps`.

    A subclass defines `f` and `degree`, and may define `flow`. One that replaces `f` or `symbol` is
    another equation, so it does not inherit what was declared for the old one.
    """

    eps: float
    # ``flow(w, t)`` solves i w' = f(w) exactly, point by point.
    flow: ClassVar[Any] = None
    _eps_power: ClassVar[int] = 1  # the power of eps in `strength`
    _declared_for: ClassVar[Any] = None  # the `f` and `symbol` for which the declarations hold

    def __init_subclass__(cls) -> None:
        if cls._declared_for != (cls.f, cls.symbol):
            cls._declared_for = cls.f, cls.symbol
            for name in TIED_TO_F - vars(cls).keys():
                setattr(cls, name, getattr(PowerLaw, name))
        cls.built_in = cls.__module__ == __name__
        if cls.built_in:
            EQUATIONS[cls.__name__] = cls

    def __post_init__(self) -> None:
        vars(self)["eps"] = real("eps", self.eps)
        if not 0 <= self.eps <= MAX_EPS:
            raise ValueError(f"eps (ε) must lie between 0 and 1e100, got eps={self.eps}")

    @property
    def strength(self) -> float:
        """The factor of the nonlinearity."""
        return self.eps

    @property
    def long_time_power(self) -> int:
        """The long time of the paper's theorems is T / eps**long_time_power."""
        return self.degree - 1 if self.degree else self._eps_power

    @abstractmethod
    def f(self, w: Array) -> Array:
        """The nonlinearity, point by point."""

    def at(self, shape: tuple[int, ...], lengths: tuple[float, ...]) -> Pointwise:
        return Pointwise(lambda w, now: self.f(w), self.flow)


def _with_scaled_eps(equation: PowerLaw, factor: float) -> Equation:
    """Scale an f that is linear in ε. The constructor is bypassed, since it refuses ε < 0."""
    scaled = copy(equation)
    vars(scaled)["eps"] *= factor
    return scaled


@short_signature
@dataclass(frozen=True)
class Quadratic(PowerLaw):
    """The quadratic equation ``i w_t = -Δw + ε w²``.

    It conserves neither the mass nor the energy, and its solutions can blow
    up. The long time of the paper's theorems is 1/ε.

    Parameters
    ----------
    eps : float
        The strength ε of the nonlinearity.

    Attributes
    ----------
    degree : int
        The number of factors in the nonlinearity, which is 2.

    Raises
    ------
    ValueError
        If `eps` is negative, or above 1e100.

    Examples
    --------
    Constant data 1 become 1/(1 + iεt).

    >>> import lri
    >>> phi = lri.Field.from_function(lri.Grid(8), lambda x: 1)
    >>> run = lri.solve(lri.Quadratic(0.5), phi, 1, tau=0.01, scheme="SLI2")
    >>> print(run.final.values[0].round(3))
    (0.8-0.4j)
    """

    degree = 2
    increments = "square"
    only_turns_phase = False
    scaled = _with_scaled_eps

    def f(self, w: Array) -> Array:
        """Return the nonlinearity ε w² for an array of values `w`."""
        return self.eps * w**2

    def flow(self, w: Array, t: float) -> Array:
        """Solve i w' = f(w) exactly for the time `t`, from the values `w`."""
        z = -1j * self.eps * t * w
        near_pole = (z.real >= 1) & (100 * np.abs(z.imag) <= z.real)  # grows 100-fold on the way
        if rarely(np.any(near_pole)):
            raise BlowUpError(POLE)
        return w / (1 - z)


@short_signature
@dataclass(frozen=True)
class QuadraticModulus(PowerLaw):
    """The quadratic equation ``i w_t = -Δw + ε |w|²``.

    It conserves neither the mass nor the energy, and its solutions can blow
    up. The long time of the paper's theorems is 1/ε.

    Parameters
    ----------
    eps : float
        The strength ε of the nonlinearity.

    Attributes
    ----------
    degree : int
        The number of factors in the nonlinearity, which is 2.

    Raises
    ------
    ValueError
        If `eps` is negative, or above 1e100.

    Examples
    --------
    Constant data 1 become 1 - i tan(εt).

    >>> import lri
    >>> phi = lri.Field.from_function(lri.Grid(8), lambda x: 1)
    >>> run = lri.solve(lri.QuadraticModulus(0.5), phi, 1, tau=0.01, scheme="SLI2")
    >>> print(run.final.values[0].round(3))
    (1-0.546j)
    """

    degree = 2
    increments = "modulus"
    only_turns_phase = False
    scaled = _with_scaled_eps

    def f(self, w: Array) -> Array:
        """Return the nonlinearity ``ε |w|²`` for an array of values `w`."""
        return self.eps * w * w.conj()

    def flow(self, w: Array, t: float) -> Array:
        """Solve i w' = f(w) exactly for the time `t`, from the values `w`."""
        a, b = w.real, w.imag
        angle = self.eps * t * a
        c = np.cos(angle)
        s = self.eps * t * np.sinc(angle / np.pi)  # sin(angle) / a
        if rarely(np.any((c + b * s <= 0) | (np.abs(angle) >= np.pi))):
            raise BlowUpError(POLE)
        return a + 1j * (b * c - a**2 * s) / (c + b * s)


@short_signature
@dataclass(frozen=True)
class Cubic(PowerLaw):
    """The cubic equation ``i w_t = -Δw ± ε² |w|² w``.

    It conserves the mass and the energy. A small ε means a weak nonlinearity.
    It also means small data, since u = εw solves the equation with ε = 1. The
    long time of the paper's theorems is 1/ε².

    Parameters
    ----------
    eps : float
        The number ε. Its square is the strength of the nonlinearity.
    focusing : bool, default False
        If true, the nonlinearity has the minus sign.

    Attributes
    ----------
    degree : int
        The number of factors in the nonlinearity, which is 3.

    Raises
    ------
    ValueError
        If `eps` is negative, or above 1e100.

    Examples
    --------
    >>> import numpy as np
    >>> import lri
    >>> cubic = lri.Cubic(eps=1)
    >>> wave = lri.Field.from_function(lri.Grid(8), lambda x: np.exp(3j * x))
    >>> round(cubic.mass(wave), 12), round(cubic.energy(wave), 12)
    (1.0, 9.5)
    """

    focusing: bool = False
    degree = 3
    increments = "cubic"
    only_turns_phase = True
    _eps_power = 2

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.focusing not in (True, False):
            raise ValueError(f"focusing must be True or False, got focusing={self.focusing!r}")
        vars(self)["focusing"] = bool(self.focusing)

    @property
    def strength(self) -> float:
        """The factor of the nonlinearity, which is ε², or -ε² if focusing."""
        return -(self.eps**2) if self.focusing else self.eps**2

    def f(self, w: Array) -> Array:
        """Return the nonlinearity ``±ε² |w|² w`` for an array of values `w`."""
        return self.strength * (w.real**2 + w.imag**2) * w

    def flow(self, w: Array, t: float) -> Array:
        """Solve i w' = f(w) exactly for the time `t`, from the values `w`."""
        return np.exp(-1j * t * self.strength * (w.real**2 + w.imag**2)) * w

    def scaled(self, factor: float) -> Equation:
        strength = factor * self.strength
        return Cubic(abs(strength) ** 0.5, focusing=strength < 0)

    def mass(self, w: Field) -> float:
        """Return the mass of the field `w`: the mean of ``|w|²``."""
        return w.norm(0) ** 2

    def energy(self, w: Field) -> float:
        """Return the energy of the field `w`: the mean of ``|∇w|² ± ε²|w|⁴/2``."""
        if not self.increments:
            raise ValueError(f"{self} is not the cubic equation, so it must define its own energy")
        kinetic = np.sum(w.grid.k2 * np.abs(w.coefficients) ** 2)
        values = Transforms(w.grid, self.degree).values(w.coefficients)
        return float(kinetic + self.strength / 2 * np.mean(np.abs(values) ** 4))


def product_shape(equation: Equation, grid: Grid) -> tuple[int, ...]:
    """The points on which f is evaluated: those of the grid, with padding if it is dealiased."""
    return Transforms(grid, equation.factors() if grid.dealias else 1).product_shape


def check_equation(equation: Equation) -> None:
    """Refuse what is not an equation, and prepare one that is. Each solve and study starts here."""
    if not isinstance(equation, Equation):
        raise ValueError(f"equation must be like lri.Cubic(eps=0.5), got equation={equation!r}")
    equation.prepare()
