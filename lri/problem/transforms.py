"""Transforms between Fourier coefficients and values, with zero padding for dealiasing."""

import math
from functools import cache
from typing import Any

import numpy as np

from .checks import Array
from .grid import Grid, mode_index, next_fast_len, origin_sign
from .meter import count_transforms, set_up


@cache
@set_up()
def fft_library() -> Any:
    """SciPy's transforms, which are faster, or else NumPy's."""
    try:
        from scipy import fft
    except ImportError:
        return np.fft
    return fft


class FFT:
    """Discrete Fourier transforms over the last `ndim` axes of an array.

    One dimension has its own calls, which have less overhead than the general ones.
    """

    def synthesis(self, a: Array, ndim: int) -> Array:
        """The inverse transform: the sum of a_l exp(ilx) over the modes, at each point."""
        count_transforms(a.size)
        if ndim == 1:
            return fft_library().ifft(a, norm="forward")
        return fft_library().ifftn(a, axes=range(-ndim, 0), norm="forward")

    def analysis(self, a: Array, ndim: int) -> Array:
        """The forward transform: the mean of a(x) exp(-ilx) over the points, for each mode."""
        count_transforms(a.size)
        if ndim == 1:
            return fft_library().fft(a, norm="forward")
        return fft_library().fftn(a, axes=range(-ndim, 0), norm="forward")


class Transforms:
    """FFTs for products of `degree` factors, zero-padded if the grid asks for dealiasing."""

    def __init__(self, grid: Grid, degree: int, fft: FFT | None = None) -> None:
        self.grid = grid
        self.fft = fft or FFT()
        self.product_shape = grid.shape
        if grid.dealias:
            padding = (degree + 1) / 2  # the 3/2 rule, for any number of factors
            self.product_shape = tuple(next_fast_len(math.ceil(padding * n)) for n in grid.shape)
            self._kept = mode_index(grid)
        self._sign = origin_sign(grid).astype(complex)

    def values(self, w: Array) -> Array:
        """Return the values of the coefficients `w`. This takes one FFT.

        They are the values at ``grid.x``, or on a finer grid if `grid` is
        dealiased.
        """
        spectrum = self._sign * w
        if self.grid.dealias:
            padded = np.zeros(self.product_shape, complex)
            padded[self._kept] = spectrum
            spectrum = padded
        return self.fft.synthesis(spectrum, self.grid.ndim)

    def coefficients(self, values: Array) -> Array:
        """Return the Fourier coefficients of the `values`. This takes one FFT.

        It is the inverse of the method `values`.
        """
        spectrum = self.fft.analysis(values, self.grid.ndim)
        if self.grid.dealias:
            spectrum = spectrum[self._kept]
        return self._sign * spectrum
