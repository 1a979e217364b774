"""The periodic grid and its Fourier modes."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from typing import Any

import numpy as np

from .checks import Array, frozen, integer, reals
from .public import Public, short_signature

MAX_POINTS = 2**24  # one state then takes 256 MiB
TWO_PI = 2 * Fraction("3.14159265358979323846264338327950288419716939937510")


@short_signature
@dataclass(frozen=True)
class Grid(Public):
    """Equally spaced points on a torus in one, two or three dimensions.

    The domain is periodic, and is centred on the origin. Arrays are indexed as
    ``a[i_x, i_y, i_z]``. That is the order of
    ``np.meshgrid(x, y, indexing="ij")``, and not NumPy's default.

    Parameters
    ----------
    n : int or tuple of int
        The number of points, which is also the number of Fourier modes. A
        tuple gives one number for each axis.
    length : float or tuple of float, default 2π
        The period: one for all axes, or one for each.
    dealias : bool, default False
        If true, the schemes form products without aliasing, by zero padding.
        Otherwise they multiply on the grid, as the paper does. A dealiased
        grid is slower, since its steps are not compiled. A splitting is much
        slower, since an ODE solver must then compute its nonlinear flow.

    Attributes
    ----------
    shape : tuple of int
        The number of points on each axis.
    lengths : tuple of float
        The period of each axis.

    Raises
    ------
    ValueError
        If there are more than three axes or more than ``2**24`` points, or if
        a size or a period is not positive.

    Examples
    --------
    >>> import lri
    >>> lri.Grid(4, length=2).x
    array([-1. , -0.5,  0. ,  0.5])
    >>> lri.Grid(4).modes
    array([ 0,  1,  2, -1])
    >>> x, y = lri.Grid((64, 32), length=(20, 10)).x
    >>> x.shape
    (64, 32)
    """

    shape: tuple[int, ...]
    lengths: tuple[float, ...]
    dealias: bool

    def __init__(
        self,
        n: int | Sequence[int],
        length: float | Sequence[float] = math.tau,
        dealias: bool = False,
    ) -> None:
        shape = tuple(integer("n", size, 1) for size in np.ravel(n).tolist())
        lengths = tuple(reals("length", length, positive=True))
        if not 1 <= len(shape) <= 3:
            raise ValueError(f"a grid has one, two or three axes, got n={n!r}")
        if len(lengths) not in (1, len(shape)):
            raise ValueError(f"length={length!r} needs one entry for each axis of n={n!r}")
        if math.prod(shape) > MAX_POINTS:
            raise ValueError(f"n={n!r} is beyond the limit of 2**24 = {MAX_POINTS} points")
        if not all(1e-100 <= side <= 1e100 for side in lengths):  # so that |k|² stays finite
            raise ValueError(f"length must lie between 1e-100 and 1e100, got length={length!r}")
        if dealias not in (True, False):
            raise ValueError(f"dealias must be True or False, got dealias={dealias!r}")
        lengths *= len(shape) // len(lengths)
        vars(self).update(shape=shape, lengths=lengths, dealias=bool(dealias))

    def __repr__(self) -> str:
        return f"Grid({self.n}, length={self.length}, dealias={self.dealias})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Grid, (self.shape, self.lengths, self.dealias)

    @property
    def ndim(self) -> int:
        """The number of axes."""
        return len(self.shape)

    @property
    def n(self) -> Any:
        """The number of points; a tuple in more than one dimension."""
        return self.shape[0] if self.ndim == 1 else self.shape

    @property
    def length(self) -> Any:
        """The period; a tuple if the sides are unequal."""
        return self.lengths[0] if len(set(self.lengths)) == 1 else self.lengths

    @property
    def x(self) -> Any:
        """The points, from -length/2 and without the right end.

        In two or three dimensions, this is a tuple with a mesh for each axis.
        """
        points = mesh(self.shape, self.lengths)
        return points[0] if self.ndim == 1 else tuple(x.copy() for x in points)

    @property
    def modes(self) -> Any:
        """The mode numbers l, in the order of the FFT.

        For an even n they include +n/2, and not -n/2. In two or three
        dimensions, this is a tuple with a mesh for each axis.
        """
        axes = axis_modes(self)
        return frozen(axes[0]) if self.ndim == 1 else tuple(np.meshgrid(*axes, indexing="ij"))

    @cached_property
    def k2(self) -> Array:
        """The squared wavenumber of each mode, where k = 2πl/length."""
        sides = zip(mode_index(self), self.lengths, strict=True)
        return frozen(sum((math.tau / length * l) ** 2 for l, length in sides))  # type: ignore[arg-type]


def resized(grid: Grid, shape: Sequence[int]) -> Grid:
    """The grid of this `shape` on the same torus, dealiased if `grid` is."""
    return Grid(shape, grid.lengths, grid.dealias)


def check_grid(grid: Grid) -> None:
    """Refuse anything but a `Grid`, such as a number of points."""
    if not isinstance(grid, Grid):
        raise ValueError(f"grid must be an lri.Grid, got grid={grid!r}")


def axis_modes(grid: Grid) -> list[Array]:
    """The mode numbers along each axis, in FFT order."""
    return [np.append(np.arange(n // 2 + 1), np.arange(n // 2 + 1 - n, 0)) for n in grid.shape]


def mode_index(grid: Grid) -> tuple[Array, ...]:
    """The `axis_modes`, shaped to broadcast against each other.

    They also index these modes among the coefficients of any grid that is at least as fine, since
    a negative index counts from the end.
    """
    return np.ix_(*axis_modes(grid))


def highest_modes(grid: Grid) -> tuple[Array, ...]:
    """The index of the highest mode on each axis, such as (n/2, 0) and (0, m/2) in the plane."""
    return tuple(np.diag(grid.shape) // 2)


def origin_sign(grid: Grid) -> Array:
    """(-1)^l, which moves the origin of the FFT from the first point to x = 0."""
    return 1.0 - 2.0 * (sum(mode_index(grid)) & 1)  # type: ignore[return-value]


def mesh(shape: Sequence[int], lengths: Sequence[float]) -> tuple[Array, ...]:
    """One read-only array of coordinates for each axis, from -length/2 without the right end."""
    axes = [length * (np.arange(n) / n - 0.5) for n, length in zip(shape, lengths, strict=True)]
    return tuple(frozen(x) for x in np.meshgrid(*axes, indexing="ij"))


def free_period(grid: Grid) -> Fraction | None:
    """The time after which exp(itΔ) is the identity, to 50 digits; None if there is none.

    There is one if the squares of the sides have simple ratios. A length that is a simple multiple
    of 2π up to rounding is taken as exactly that multiple.
    """
    first = grid.lengths[0]
    length = _simple_fraction(first / math.tau) * TWO_PI or Fraction(first)
    ratios = [_simple_fraction((side / first) ** 2) for side in grid.lengths]
    if not all(ratios):
        return None
    return length**2 / TWO_PI * math.lcm(*(ratio.numerator for ratio in ratios))


def _simple_fraction(x: float) -> Fraction:
    """The simple fraction that equals `x` up to rounding, or 0 if there is none.

    Denominators go up to 144 = 12², which admits sides in ratios such as 5 : 12. Above 1e6, a
    number is too likely to match such a fraction by chance.
    """
    ratio = Fraction(x).limit_denominator(144)
    return ratio if x < 1e6 and math.isclose(ratio, x, rel_tol=1e-15) else Fraction(0)


@cache
def next_fast_len(least: int, primes: tuple[int, ...] = (2, 3, 5, 7, 11)) -> int:
    """The smallest size from `least` on that is a product of `primes`, and so has a fast FFT."""
    all_factors = math.prod(primes) ** 32  # every such size below 2**33 divides this
    return next(n for n in itertools.count(max(1, least)) if all_factors % n == 0)


def even_fast_size(least: float) -> int:
    """An even number of points, no smaller than `least`, for which the FFT is fastest."""
    return 2 * next_fast_len(math.ceil(least / 2), (2, 3, 5))
