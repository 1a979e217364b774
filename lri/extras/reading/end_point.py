"""Decide whether the last sample is the first one again, a period later."""

from typing import Literal

import numpy as np

from ...problem.checks import Array
from .positions import FEW_DIGITS, Positions, rounding

CLOSE = 1e-3  # of the largest value: the two tails of a pulse agree as well as this
CLEARLY_SMOOTHER = 1.5  # a gain in `_roughness`; at a kink, a doubled sample alone gives about 1
LOW_MODES = 32  # a jump shows in these even if rounding errors hide it in the higher modes


def compare_ends(values: Array) -> Literal["different", "repeated", "flat", "mirrored"]:
    """Compare the two ends of the first axis, by the values alone.

    Equal ends do not prove a repeated end point, since an even function has them at the centres
    of cells too. So the reading with the smoother periodic extension wins. The result is
    "mirrored" if neither is clearly smoother, and "flat" if the first sixteenth is constant.
    """
    n = len(values)
    if n < 3:
        return "different"
    epsilon, unit = rounding(values)
    noise = epsilon * np.abs(values).max()
    gap, step, inner_gap = (
        np.abs(values[j] - values[k]).max() for j, k in [(0, -1), (0, 1), (1, -2)]
    )
    # The values were computed at rounded positions, which moves them by a fraction of a step.
    tolerance = 4 * noise + step * np.clip(n * epsilon, 1e-5, 0.1)
    if gap > tolerance:
        return "different"
    if np.abs(values[: n // 16 + 2] - values[0]).max() <= tolerance:
        return "flat"
    if min(step, inner_gap) > 2 * (tolerance + unit):  # the function is not even
        return "repeated"
    floor = noise + unit / 4  # about the root mean square of the rounding errors
    gain = max(_roughness(values, floor) - _roughness(values[:-1], floor), key=abs)
    if abs(gain) < CLEARLY_SMOOTHER:
        return "mirrored"
    return "repeated" if gain > 0 else "different"


def is_repeated(values: Array, positions: Positions) -> bool:
    """Whether the first and the last position are one period apart.

    The period is either the span of the positions, or one step more. Where the values cannot
    tell, the length with fewer digits is taken to be the one that was meant.
    """
    n = len(values)
    span_digits, longer_digits, step_digits = (positions.length(k)[0] for k in (n - 1, n, 1))
    ends = compare_ends(values)
    close = ends != "different" or abs(values[-1] - values[0]) < CLOSE * np.abs(values).max()
    if span_digits == 0 and not close:  # only 2π has no digits
        raise ValueError(
            "its x spans 2π with both ends, but the values at this repeated end point differ: "
            "drop the last row, or make the data periodic"
        )
    if 0 in (span_digits, longer_digits):
        return span_digits == 0
    if ends == "repeated":
        return longer_digits >= min(span_digits, FEW_DIGITS)
    if step_digits <= FEW_DIGITS:  # then both lengths are round, but most grids are even
        return close and n % 2 == 1 and span_digits <= longer_digits
    return close and span_digits <= FEW_DIGITS < longer_digits


def _roughness(values: Array, floor: float) -> Array:
    """Return the mean logarithm of the spectrum, over all modes and over the `LOW_MODES`.

    A wrong period raises both. The mode n/2 is left out, since it vanishes for mirrored samples.
    """
    n = len(values)
    spectrum = np.abs(np.fft.fft(values, axis=0, norm="ortho")).reshape(n, -1).max(axis=1)
    modes = np.abs(np.fft.fftfreq(n, 1 / n))
    tops = n / 2, min(n / 2, LOW_MODES)
    return np.array([np.log(spectrum[modes < top] + floor).mean() for top in tops])
