"""Find the spacing and the period of a column of positions, and move its samples to a grid."""

import math
from decimal import Decimal

import numpy as np

from ...problem.checks import Array
from ...problem.field import Field
from ...problem.grid import Grid

FEW_DIGITS = 3  # a length with at most so many digits is taken to be a round number
SINGLE_DIGITS = 9  # these are enough to write any number of single precision


def rounding(values: Array) -> tuple[float, float]:
    """Return the machine epsilon with which `values` were computed, and their last digit's unit.

    The unit is that of the largest value. The digits are counted in about 200 of the values.
    """
    sample = values.ravel()[:: values.size // 200 + 1]
    parts = np.r_[sample.real, sample.imag].tolist()
    digits = max(len(Decimal(repr(part)).normalize().as_tuple().digits) for part in parts)
    exponent = Decimal(repr(float(np.abs(values).max()))).adjusted()
    with np.errstate(over="ignore"):
        is_single = digits <= SINGLE_DIGITS or np.array_equal(values.astype(np.complex64), values)
    return 2.0 ** (-23 if is_single else -52), 10.0 ** (exponent + 1 - digits)


def is_equally_spaced(x: Array) -> bool:
    """Whether `x` are real numbers with a constant step, up to their rounding."""
    if not np.isfinite(x).all() or x[0] == x[-1] or x.imag.any():
        return False
    line = Positions(x.real)
    return line.misfit <= 1.5 * line.error  # the fitted line has an error too


class Positions:
    """The straight line that fits the positions `x` best, as a function of the row.

    `spacing` is its slope, and `misfit` the largest distance of a position from it. `error` is the
    distance that the rounding of `x` can explain.
    """

    def __init__(self, x: Array) -> None:
        """Fit the line by least squares."""
        n = len(x)
        self.x, self.rows = x, np.arange(n)
        centred_x, centred_rows = x - x.mean(), self.rows - self.rows.mean()
        self.spacing = centred_rows @ centred_x / (centred_rows @ centred_rows)
        self.misfit = np.abs(centred_x - self.spacing * centred_rows).max()

        step = abs(self.spacing)
        epsilon, unit = rounding(x)
        if n < 8 and 10 * unit >= step:  # any few numbers with few digits are near some line
            unit = 0
        error = unit / 2 + (2 * epsilon + n * 2.0**-52) * np.abs(x).max()  # x may be a running sum
        # A missing row leaves a misfit of about half a step, which must not pass for rounding.
        # And without any misfit, as in 0, 0.1, 0.2, the few digits are exact.
        self.error = min(error, step * (0.22 if self.misfit > 1e-9 * step else 0.005))

    def fits(self, length: float, steps: int) -> bool:
        """Whether `steps` steps make up `length`, to the precision of the file."""
        return np.ptp(self.x - self.rows * (length / steps)) <= 2 * self.error

    def length(self, steps: int) -> tuple[int, float]:
        """Return the number of digits of the roundest length that `fits`, and that length.

        A multiple of π counts the digits of its factor, and 2π itself counts none.
        """
        if self.fits(math.tau, steps):
            return 0, math.tau
        measured = steps * self.spacing
        for digits in range(1, 13):  # further digits may be rounding errors of the fit
            for unit in (1, math.pi) if digits <= FEW_DIGITS else (1,):
                rounded = unit * float(f"{measured / unit:.{digits}g}")
                if self.fits(rounded, steps):
                    return digits, rounded
        return 17, measured  # all the digits of double precision

    def to_field(self, values: Array, grid: Grid) -> Field:
        """Return the trigonometric interpolant of `values`, which lie at these positions."""
        n = grid.n
        step = grid.length / n
        offset = np.mean(self.x / step - self.rows) + n / 2  # from the grid's start, in steps
        nearest = round(2 * offset) / 2  # a point of the grid, or the centre of a cell
        if abs(offset - nearest) * step <= self.error:
            offset = nearest
        shift = np.exp(-2j * np.pi / n * (offset * grid.modes % n))  # % n limits the rounding
        if n % 2 == 0:
            shift.imag[n // 2] = 0  # the highest mode is a cosine, so that real values stay real
        return Field.from_coefficients(grid, shift * Field.from_values(grid, values).coefficients)
