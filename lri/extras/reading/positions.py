"""A column of positions: its spacing, its period, and where its samples lie on the grid."""

import math
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from ...problem.checks import Array

TWO_PI = 0, 2 * math.pi  # the roundest of all lengths: it needs no digit


def rounding(values: Array) -> tuple[float, float]:
    """The precision of the arithmetic that made `values`, and the unit of their last digit."""
    sample = values.ravel()[:: values.size // 200 + 1]
    written = [Decimal(repr(x)).normalize() for x in np.r_[sample.real, sample.imag].tolist()]
    digits = max(len(number.as_tuple().digits) for number in written)
    leading = Decimal(repr(float(np.abs(values).max()))).adjusted()
    last = min(int(number.as_tuple().exponent) for number in written if number or not any(written))
    with np.errstate(over="ignore"):
        single = digits <= 9 or np.array_equal(values.astype(np.complex64), values)
    return 2.0 ** (-23 if single else -52), 10.0 ** max(last, leading + 1 - digits)


def is_equally_spaced(x: Array) -> bool:
    if len(x) < 2 or x[0] == x[-1] or x.imag.any():
        return False
    _, misfit, error = _fit(x.real)
    return misfit <= 1.5 * error  # the fitted line has an error too


def _fit(x: Array) -> tuple[float, float, float]:
    """The slope of the best line, the distance from it, and how much of that rounding explains."""
    index = np.arange(len(x)) - (len(x) - 1) / 2
    spacing = float(index @ (x - x.mean()) / (index @ index))
    epsilon, unit = rounding(x)
    unit *= len(x) >= 8 or 10 * unit < abs(spacing)  # any few numbers are near some line
    error = unit / 2 + (2 * epsilon + len(x) * 2.0**-52) * np.abs(x).max()  # x may be a long sum
    misfit = np.abs(x - x.mean() - spacing * index).max()
    return spacing, misfit, min(error, 0.22 * abs(spacing))  # a missing row is no rounding


class Positions:
    """Equally spaced, increasing `x`. `lines` tell where they are in the file."""

    def __init__(self, x: Array, lines: Sequence[int]) -> None:
        if len(x) < 2:
            raise ValueError("one position gives no period")
        if not is_equally_spaced(x):
            usual = np.median(np.diff(x))
            k = int(np.argmax(np.abs(np.diff(x) - usual)))
            where = f"line {max(lines[k : k + 2])}" if lines else f"row {k + 2}"
            raise ValueError(
                f"the column that is taken for x is not equally spaced: at {where} it goes from "
                f"{x[k]:.10g} to {x[k + 1]:.10g}, but the usual step is {usual:.10g}. "
                "If it is not x, say what each column holds with columns="
            )
        self.x = x
        self.spacing, misfit, self.error = _fit(x)
        if misfit < 1e-9 * self.spacing:  # 0, 0.1, 0.2 have few digits because they are exact
            self.error = min(self.error, 0.005 * self.spacing)

    def fits(self, length: float, steps: int) -> bool:
        """Whether `steps` steps make up `length`, to the precision of the file."""
        return bool(np.ptp(self.x - np.arange(len(self.x)) * (length / steps)) <= 2 * self.error)

    def length(self, steps: int) -> tuple[int, float]:
        """The fewest digits, alone or before π, of a length that `steps` steps make; and that."""
        measured = steps * self.spacing
        lengths = [TWO_PI] + [
            (digits, unit * float(f"{measured / unit:.{digits}g}"))
            for digits in range(1, 13)
            for unit in ([1, math.pi] if digits <= 3 else [1])
        ]
        return next((length for length in lengths if self.fits(length[1], steps)), (17, measured))

    def on_grid(self, values: Array, period: float) -> Array:
        """The interpolant of `values` at the points of a grid, which begin at -period/2."""
        n = len(values)
        offset = np.mean(self.x / (period / n) - np.arange(len(self.x))) + n / 2
        if abs(offset - round(2 * offset) / 2) * period / n <= self.error:
            offset = round(2 * offset) / 2  # a point of the grid, or the centre of a cell
        values = np.roll(values, round(offset) % n)
        if offset == round(offset):
            return values
        shift = np.exp(-2j * np.pi * np.fft.fftfreq(n) * (offset - round(offset)))
        if n % 2 == 0:
            shift[n // 2] = shift[n // 2].real  # the highest mode is a cosine: real stays real
        return np.fft.ifft(shift * np.fft.fft(values))
