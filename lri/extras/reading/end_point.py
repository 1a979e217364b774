"""Whether the last sample is the first one again, a period later."""

from typing import Literal

import numpy as np

from ...problem.checks import Array
from .positions import TWO_PI, Positions, rounding


def judge(values: Array) -> Literal["different", "repeated", "flat", "mirrored"]:
    """Compare the ends of the first axis. They are "mirrored" if the data cannot tell more.

    Equal ends do not settle it, since an even function has them at the centres of cells too.
    """
    n = len(values)
    if n < 3:
        return "different"
    epsilon, unit = rounding(values)
    floor = epsilon * np.abs(values).max()
    gap, step, inner_gap = (
        np.abs(values[j] - values[k]).max() for j, k in [(0, -1), (0, 1), (1, -2)]
    )
    tolerance = 4 * floor + step * min(0.1, max(1e-5, n * epsilon))  # x was rounded too
    if gap > tolerance:
        return "different"
    if np.abs(values[: n // 16 + 2] - values[0]).max() <= tolerance:
        return "flat"
    if min(step, inner_gap) > 2 * (tolerance + unit):
        return "repeated"
    gain = max(
        _roughness(values, floor + unit / 4) - _roughness(values[:-1], floor + unit / 4), key=abs
    )
    if abs(gain) < 1.5:  # on a kink, a doubled sample alone is worth about 1
        return "mirrored"
    return "repeated" if gain > 0 else "different"


def is_repeated(values: Array, positions: Positions) -> bool:
    """Whether the first and the last position are one period apart.

    Where the values cannot tell, the rounder of the two possible periods is the one meant.
    """
    n = len(values)
    span, period = positions.length(n - 1), positions.length(n)
    ends = judge(values)
    close = ends != "different" or abs(values[-1] - values[0]) < 1e-3 * np.abs(values).max()
    if span == TWO_PI and not close:
        raise ValueError(
            "its x spans 2π with both ends, but the values at this repeated end point differ: "
            "drop the last row, or make the data periodic"
        )
    if TWO_PI in (span, period):
        return span == TWO_PI
    if ends == "repeated":
        return period[0] >= min(span[0], 3)
    if positions.length(1)[0] <= 3:  # a round step makes both round: grids are mostly even
        return close and n % 2 == 1 and span[0] <= period[0]
    return close and span[0] <= 3 < period[0]


def _roughness(values: Array, floor: float) -> Array:
    """The mean logarithm of the spectrum, over all modes and the low ones. A leak raises both."""
    n = len(values)
    spectrum = np.abs(np.fft.fft(values, axis=0, norm="ortho")).reshape(n, -1).max(axis=1)
    modes = np.abs(np.fft.fftfreq(n, 1 / n))  # mirrored samples have nothing in the mode n/2
    return np.array(
        [np.log(spectrum[modes < top] + floor).mean() for top in (n / 2, min(n / 2, 32))]
    )
