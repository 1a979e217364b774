"""A user's own equation."""

import warnings
from copy import copy
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property, lru_cache, partial

import numpy as np

from ...problem.checks import Array, integer
from ...problem.equations import Equation, Pointwise, product_shape
from ...problem.field import Field
from ...problem.grid import Grid, highest_modes, mesh
from ...problem.public import short_signature
from ...solver.storage import LoadedEquation as LoadedEquation  # where older pickles look
from .functions import Checked, Function, argument_t, checked_f, checked_flow
from .potentials import Potential

# Relative to the highest frequency of a grid. For a packet in a square well with higher walls, the
# Fourier series of the potential gives a larger error than its samples.
HIGHEST_JUMP = 0.5
NOT_THE_TIME = (
    "this argument t does not get the time: it gets a coordinate, or keeps its default. Only f can "
    "depend on the time, written as f(w, x, *, t). If t is not the time, give it another name"
)


def _needs_time(function: object) -> bool:
    """Whether it has a keyword-only argument `t` without a default."""
    t = argument_t(function)
    return t is not None and t.kind is t.KEYWORD_ONLY and t.default is t.empty


@short_signature
@dataclass(frozen=True, eq=False, repr=False)
class Semilinear(Equation):
    """An equation of your own: ``i w_t = D w + V(x) w + f(w, x)``.

    Give any of the three terms, alone or together. D is -Δ by default, so
    ``Semilinear(lambda w, x: abs(w)**2 * w)`` is the cubic equation. There is
    one field, the domain is periodic, and f holds no derivatives.

    It works in `solve`, and in every study but `error_vs_eps`. The
    low-regularity schemes refuse it, since each is derived for one
    nonlinearity. `jit` makes it several times faster.

    Parameters
    ----------
    f : callable, optional
        The nonlinearity, as ``f(w, x)``, ``f(w, x, y)`` or ``f(w, x, y, z)``.
        It gets arrays, and must act point by point. It is also called on finer
        grids than yours, so it must compute its coefficients from x. If it
        depends on the time, write ``f(w, x, *, t)``, with a keyword-only `t`
        that has no default.
    flow : callable, optional
        ``flow(w, t, x, ...)`` solves i w' = f(w, x) exactly for the time t. It
        is taken on trust. Without it, a splitting uses a slower ODE solver,
        unless f is w times a real function of ``|w|`` and x. Do not give it if
        f depends on the time.
    degree : int, optional
        The number of factors in f, such as 5 for ``|w|⁴ w``. Only a dealiased
        grid needs it.
    potential : callable or Field, optional
        V, as ``V(x)``, ``V(x, y)`` or ``V(x, y, z)``. It may jump, and a
        negative imaginary part absorbs. Its Fourier series is computed, so a
        jump stays where it is. A jump in `f` moves to the nearest grid point
        instead.
    dispersion : callable, optional
        The multiplier of D, as a function of the wavenumbers: ``D(k)``,
        ``D(kx, ky)`` or ``D(kx, ky, kz)``. The default is ``|k|²``. A negative
        imaginary part damps, and so amplifies in a run backwards in time.

    Raises
    ------
    ValueError
        If no term is given, if one is not a function, or if the potential or
        the dispersion depends on the time.

    Warns
    -----
    UserWarning
        If a function has an argument named t that will not get the time.

    Notes
    -----
    A very narrow feature of a potential can be missed. The manual's page
    "Potentials and dispersions" gives the limits.

    Examples
    --------
    A damped quintic equation in a harmonic trap, solved to a tolerance. Its L²
    norm must decay like exp(-0.1 t).

    >>> import numpy as np
    >>> import lri
    >>> def f(w, x):
    ...     return (abs(w) ** 4 - 0.1j) * w
    >>> equation = lri.Semilinear(f, potential=lambda x: x**2)
    >>> grid = lri.Grid(128, length=16)
    >>> phi = lri.Field.from_function(grid, lambda x: np.exp(-(x**2) / 2))
    >>> run = lri.solve(equation, phi, t_end=1, tolerance=1e-5)
    >>> round(run.final.norm() / phi.norm(), 4)
    0.9048

    An f that depends on the time, with a dispersion of the third order:

    >>> def driven(w, x, *, t):
    ...     return np.cos(t) * abs(w) ** 2 * w
    >>> equation = lri.Semilinear(driven, dispersion=lambda k: k**2 + k**3 / 10)
    >>> lri.solve(equation, phi, t_end=0.5, tolerance=1e-4).error < 1e-4
    True
    """

    f: Function | None = None
    flow: Function | None = None
    degree: int | None = None
    _: KW_ONLY
    potential: Function | Field | None = None
    dispersion: Function | None = None

    def __post_init__(self) -> None:
        examples = {"f": "w, x: x**2 * w", "flow": "w, t, x: ...", "dispersion": "k: k**2"}
        for name, example in examples.items():
            if not ((value := getattr(self, name)) is None or callable(value)):
                raise ValueError(
                    f"{name} must be a function like lambda {example}, got {name}={value!r}"
                )
        if hasattr(self.f, "jit_warnings"):
            raise ValueError("lri.jit goes around the equation, as in lri.jit(lri.Semilinear(f))")
        if self.f is None and (self.flow or self.potential is self.dispersion is None):
            raise ValueError("Semilinear needs f, or else a potential or a dispersion and no flow")
        if self.degree is not None:
            vars(self)["degree"] = integer("degree", self.degree, 1)
        for name in ("potential", "dispersion"):
            if _needs_time(getattr(self, name)):
                raise ValueError(
                    f"{name} cannot depend on the time: put that term into f(w, x, *, t)"
                )
        if self._timed and self.flow:
            raise ValueError("flow does not get the time, on which f depends: leave out flow")
        for function in self.f, self.potential:
            is_intended = _needs_time(function) or isinstance(function, partial)
            if argument_t(function) and not is_intended:
                warnings.warn(NOT_THE_TIME, stacklevel=3)
        self._series  # noqa: B018, raises if the potential is of a wrong type

    def __repr__(self) -> str:
        parts = {"": self.f, "potential=": self.potential, "dispersion=": self.dispersion}
        names = (
            label + getattr(part, "__name__", type(part).__name__)
            for label, part in parts.items()
            if part is not None
        )
        return f"Semilinear({', '.join(names)})"

    @cached_property
    def _timed(self) -> bool:
        return _needs_time(self.f)

    @cached_property
    def _series(self) -> Potential | None:
        return None if self.potential is None else Potential(self.potential)

    def prepare(self) -> None:
        """Forget the Fourier series of the potential, whose function may have changed since."""
        vars(self).pop("_series", None)

    def pointwise_terms(self) -> set[str]:
        has = {"potential": self._series, "time": self._timed}
        return {term for term in has if has[term]}

    def factors(self) -> int:
        degree = super().factors() if self.f else self.degree or 1
        return max(degree, 3) if self._series else degree  # V has modes up to n, like a square

    def symbol(self, grid: Grid) -> Array:
        if self.dispersion is None:
            return grid.k2
        modes = np.reshape(grid.modes, (-1, *grid.shape))
        k = [2 * np.pi / side * l for l, side in zip(modes, grid.lengths, strict=True)]
        names = ["k"] if grid.ndim == 1 else ["kx", "ky", "kz"][: grid.ndim]
        dispersion = Checked("dispersion", self.dispersion, names, k)
        with np.errstate(all="ignore"):
            return dispersion.finite(dispersion(*np.copy(k)))

    def sampled(self) -> Equation | None:
        if self.f is None:
            return None
        return replace(self, potential=None) if self._series else self

    def for_tolerance(self) -> Equation:
        """Keep the gain in an absorber's series, which converges faster with it."""
        twin = copy(self)
        twin.prepare()
        if twin._series:
            twin._series.limits_gain = False
        return twin

    def defect(self, grid: Grid) -> float:
        return self._series.error(grid.shape, grid.lengths) if self._series else 0.0

    def dropped(self, w: Field) -> float:
        return self._series.dropped(w) if self._series else 0.0

    def caution(self, w: Field) -> str:
        """Describe a jump of the potential that is too high for the grid of `w`, if it has one."""
        if self._series is None:
            return ""
        grid = w.grid
        shape = product_shape(self, grid)
        for axis, frequency in enumerate(np.abs(self.symbol(grid)[highest_modes(grid)])):
            jump, place = self._series.largest_jump(w, shape, axis, HIGHEST_JUMP * frequency / 2)
            if jump > HIGHEST_JUMP * frequency:
                break
        else:
            return ""
        near = ", ".join(f"{x:.3g}" for x in place)
        return (
            f"the potential changes by {jump:.3g} between two points near ({near}). That is too "
            f"much for {grid}, whose highest frequency along that axis is {frequency:.3g}. The "
            "Fourier series of the potential oscillates near such a jump, and can spoil a solution "
            "that gets there. Take a finer grid, or a lower or smoother jump. Or take plain "
            "samples, as potential=lri.Field.from_function(grid, V), on a grid without dealiasing"
        )

    def at(self, shape: tuple[int, ...], lengths: tuple[float, ...]) -> Pointwise:
        V = self._series.values(shape, lengths) if self._series else np.zeros(1)
        if self.f is None:
            turn = lru_cache(8)(lambda t: np.exp(-1j * t * V))
            return Pointwise(lambda w, now: V * w, lambda w, t: turn(t) * w)
        x = mesh(shape, lengths)
        f = checked_f(self.f, x, self._timed)
        if self._series:
            return Pointwise(lambda w, now: f(w, now) + V * w, None)
        return Pointwise(f, checked_flow(self.flow, x) if self.flow else None)
