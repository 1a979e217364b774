"""A periodic function, known by its values and by its Fourier coefficients."""

import cmath
import math
from collections.abc import Callable
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .checks import Array, frozen, real, unmasked
from .grid import Grid, check_grid, mode_index, origin_sign
from .public import Public, short_signature
from .transforms import FFT


@short_signature
class Field(Public):
    """A periodic function, known by its values and its Fourier coefficients.

    A field is the trigonometric polynomial ``w(x) = Σ c[l] exp(ikx)``, where
    the sum is over the modes l of its grid, and k = 2πl/length. The initial
    data and the states of a solution are fields.

    The grid starts at -length/2, so the coefficients differ in their signs
    from NumPy's FFT. In one dimension, they are
    ``np.fft.fft(values) / n * (-1.0)**grid.modes``.

    Make a field with `Field.from_function`, `Field.from_values` or
    `Field.from_coefficients`, and not by calling the class. A field cannot be
    changed. Fields on one grid can be added and subtracted, and a field can be
    multiplied or divided by a number.

    Examples
    --------
    >>> import numpy as np
    >>> import lri
    >>> grid = lri.Grid(8)
    >>> w = lri.Field.from_function(grid, lambda x: np.exp(2j * x))
    >>> np.allclose(w.values, np.exp(2j * grid.x))
    True
    >>> round((3 * w).norm(), 12), round((3 * w).norm(1), 12)
    (3.0, 6.0)
    >>> v = lri.Field.from_function(grid, np.cos)
    >>> by_numpy = np.fft.fft(v.values) / 8 * (-1.0) ** grid.modes
    >>> np.allclose(v.coefficients, by_numpy)
    True
    """

    __slots__ = ("_coefficients", "_grid")
    __array_ufunc__ = None  # so that a NumPy number times a field is a field
    _coefficients: Array
    _grid: Grid

    def __init__(self, *args: object, **kwargs: object) -> None:
        raise TypeError("use Field.from_values, Field.from_coefficients or Field.from_function")

    @classmethod
    def from_coefficients(cls, grid: Grid, a: ArrayLike) -> "Field":
        """Make the field with the given Fourier coefficients.

        Parameters
        ----------
        grid : Grid
            The grid of the field.
        a : array_like
            A coefficient for each mode, in the order of ``grid.modes``. These
            are not the output of NumPy's FFT; see `Field`.

        Returns
        -------
        Field

        Raises
        ------
        ValueError
            If `a` is not finite, or does not have the shape of the grid.
        """
        return adopt(grid, _checked("coefficients", grid, a))

    @classmethod
    def from_values(cls, grid: Grid, a: ArrayLike) -> "Field":
        """Make the field that takes the given values at ``grid.x``.

        Parameters
        ----------
        grid : Grid
            The grid of the field.
        a : array_like
            A real or complex value for each point. The first axis is x.

        Returns
        -------
        Field

        Raises
        ------
        ValueError
            If `a` is not finite, or does not have the shape of the grid.
        """
        values = _checked("values", grid, a)
        return cls.from_coefficients(grid, origin_sign(grid) * FFT().analysis(values, grid.ndim))

    @classmethod
    def from_function(cls, grid: Grid, f: Callable[..., ArrayLike]) -> "Field":
        """Make the field that interpolates a function at ``grid.x``.

        Parameters
        ----------
        grid : Grid
            The grid of the field.
        f : callable
            It is called once with arrays, as ``f(x)``, ``f(x, y)`` or
            ``f(x, y, z)``.

        Returns
        -------
        Field

        Raises
        ------
        ValueError
            If a value is not finite.
        """
        values = f(grid.x.copy()) if grid.ndim == 1 else f(*grid.x)
        return cls.from_values(grid, values if np.ndim(values) else np.full(grid.shape, values))

    @property
    def grid(self) -> Grid:
        """The grid that the field lives on."""
        return self._grid

    @property
    def coefficients(self) -> Array:
        """The Fourier coefficients, in the order of ``grid.modes``."""
        return self._coefficients

    @property
    def values(self) -> Array:
        """The complex values at ``grid.x``."""
        return frozen(FFT().synthesis(origin_sign(self.grid) * self.coefficients, self.grid.ndim))

    def norm(self, r: float = 0) -> float:
        """Return the Sobolev norm of the order `r`.

        Its square is ``Σ max(1, |k|)**(2r) |c[l]|²``. So the L² norm is the
        root mean square of the values. It has no factor for the length of the
        period.

        Parameters
        ----------
        r : float, default 0
            0 gives the L² norm, and 1 the H¹ norm. Note that `solve` and most
            studies measure errors in H¹ by default.

        Returns
        -------
        float
        """
        terms = sobolev_weights(self.grid, real("r", r)) * np.abs(self.coefficients)
        # Squares could overflow or underflow, so divide by a power of two near the largest term.
        # That is exact. The limits keep the power itself within the range of floats.
        scale = 2.0 ** np.clip(math.frexp(terms.max())[1], -1000, 1000)
        return float(scale * np.sqrt(np.sum((terms / scale) ** 2)))

    def resample(self, grid: Grid) -> "Field":
        """Move the field to another grid, by dropping or adding modes.

        The added modes are zero. An even grid has the mode +n/2 but not -n/2,
        so real values can become complex. For samples of a real function, use
        `interpolate`.

        Parameters
        ----------
        grid : Grid
            A grid with the same periods.

        Returns
        -------
        Field

        Raises
        ------
        ValueError
            If the periods differ.
        """
        if grid.lengths != self.grid.lengths:
            raise ValueError(f"grid={grid} covers another torus than {self.grid}")
        if grid == self.grid:
            return self
        shared = mode_index(Grid(np.minimum(grid.shape, self.grid.shape)))  # type: ignore[arg-type]
        coefficients = np.zeros(grid.shape, complex)
        coefficients[shared] = self.coefficients[shared]
        return adopt(grid, coefficients)

    def interpolate(self, grid: Grid) -> "Field":
        """Move the field to another grid, so that real values stay real.

        This differs from `resample` only in the mode n/2, which is shared
        equally with the mode -n/2.

        Parameters
        ----------
        grid : Grid
            A grid with the same periods.

        Returns
        -------
        Field

        Raises
        ------
        ValueError
            If the periods differ.

        Examples
        --------
        >>> import numpy as np
        >>> import lri
        >>> zigzag = lri.Field.from_values(lri.Grid(2), [1, -1])
        >>> finer = zigzag.interpolate(lri.Grid(4))
        >>> np.allclose(finer.values, [1, 0, -1, 0])
        True
        """
        real_part = Field.from_values(self.grid, self.values.real).resample(grid)
        imaginary_part = Field.from_values(self.grid, self.values.imag).resample(grid)
        return Field.from_values(grid, real_part.values.real + 1j * imaginary_part.values.real)

    def __add__(self, other: "Field") -> "Field":
        """Add a field on the same grid."""
        if not isinstance(other, Field):
            return NotImplemented
        if other.grid != self.grid:
            raise ValueError(
                f"the fields are on different grids, {self.grid} and {other.grid}: resample one"
            )
        return Field.from_coefficients(self.grid, self.coefficients + other.coefficients)

    def __sub__(self, other: "Field") -> "Field":
        """Subtract a field on the same grid."""
        return self + -other

    def __neg__(self) -> "Field":
        """Change the sign."""
        return self * -1

    def __mul__(self, factor: complex) -> "Field":
        """Multiply by a number."""
        if not isinstance(factor, Number):
            return NotImplemented
        if not cmath.isfinite(factor):
            raise ValueError(f"factor must be finite, got factor={factor!r}")
        return Field.from_coefficients(self.grid, complex(factor) * self.coefficients)

    __rmul__ = __mul__

    def __truediv__(self, divisor: complex) -> "Field":
        """Divide by a number."""
        if not isinstance(divisor, Number):
            return NotImplemented
        if divisor == 0 or not cmath.isfinite(divisor):
            raise ValueError(f"divisor must be finite and not zero, got divisor={divisor!r}")
        return Field.from_coefficients(self.grid, self.coefficients / complex(divisor))

    def __reduce__(self) -> tuple[Any, ...]:
        return Field.from_coefficients, (self.grid, self.coefficients)

    def __repr__(self) -> str:
        return f"<Field on {self.grid}>"


def adopt(grid: Grid, coefficients: Array) -> Field:
    """Make a field of these coefficients, without checking or copying them.

    The caller ensures that the array is complex and finite, and never writes to it again.
    """
    field = object.__new__(Field)
    field._grid, field._coefficients = grid, frozen(coefficients)
    return field


def sobolev_weights(grid: Grid, r: float) -> Array:
    """The weight max(1, |k|)^r of each mode in the H^r norm."""
    if r * np.log10(max(1, grid.k2.max())) > 600:  # the largest weight would pass 1e300
        raise ValueError(f"the norm with r={r} overflows on {grid}: take a smaller r")
    return np.maximum(1, grid.k2) ** (r / 2)


def outer_part(w: Field, shape: ArrayLike) -> Field:
    """The modes of `w` that a grid of this `shape` lacks."""
    outer = w.coefficients.copy()
    outer[mode_index(Grid(np.minimum(shape, w.grid.shape).astype(int).tolist()))] = 0
    return adopt(w.grid, outer)


def outer_third(w: Field) -> Field:
    """The modes of `w` with |l| > n/3 along any axis."""
    return outer_part(w, [2 * (n // 3) + 1 for n in w.grid.shape])


def edge_share(w: Field, r: float = 0) -> float:
    """The share of the H^r norm in the outer third of the modes, along any axis."""
    return outer_third(w).norm(r) / (w.norm(r) or 1)


def _checked(name: str, grid: Grid, a: ArrayLike) -> Array:
    """Return a complex copy of `a`, which must be finite and have the shape of the grid.

    In one dimension, a row or a column will do. The message for a wrong shape names two common
    causes: a last sample that repeats the first, and axes in the order of NumPy's meshgrid.
    """
    check_grid(grid)
    try:
        array = np.array(unmasked(a), dtype=complex, order="C")
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be an array of numbers: {error}") from None
    if grid.ndim == 1 and array.ndim == 2 and 1 in array.shape:
        array = array.flatten()
    if array.shape != grid.shape:
        message = f"{name} has shape {array.shape}, but the grid has shape {grid.shape}"
        if (
            name == "values"
            and array.shape == tuple(n + 1 for n in grid.shape)
            and np.allclose(array[0], array[-1], atol=1e-6 * abs(array).max())
        ):
            message += ": drop the repeated end point, the last sample"
        if array.shape == grid.shape[::-1]:
            message += ': the first axis is x, as from np.meshgrid(x, y, indexing="ij")'
        raise ValueError(message)
    if not np.isfinite(array).all():
        where = np.argwhere(~np.isfinite(array))[0].tolist()
        value = "masked" if unmasked(a) is not a else array[tuple(where)]
        raise ValueError(f"{name} must be finite, but {name}{where} is {value}")
    return array


def check_field(initial: Field, name: str = "initial") -> None:
    """Refuse initial data that are not a `Field`: an array could be values or coefficients."""
    if not isinstance(initial, Field):
        kind = type(initial).__name__
        raise ValueError(f"{name} must be a Field, got a {kind}: use lri.Field.from_values")
