"""Put a potential on a grid by its Fourier series, so that a jump stays where it is.

Sampling the potential would move each jump to the nearest grid point, an error of first order.
So its Fourier integrals are computed by adaptive quadrature, along one axis after the other:

1. The axis is divided into equal cells, and the potential is interpolated by a polynomial on each.
2. A cell on which that polynomial has not converged is halved, recursively.
3. The pieces of a cell are merged into one quadrature rule on `GAUSS_NODES`, whose weights contain
   the potential. All cells then have the same nodes, so an FFT sums the rule for all modes at once.
"""

import math
from contextlib import suppress
from functools import lru_cache

import numpy as np
from numpy.polynomial import legendre

from ...problem.checks import Array, frozen
from ...problem.field import Field
from .functions import Checked, Function

# The next two tables have an entry for each number of dimensions.
# The fewest cells along an axis. A feature that fits between their `SAMPLE_NODES` is not found.
LEAST_CELLS = {1: 1024, 2: 16, 3: 4}
# How often a cell may be halved. These limits are tried in turn, until the samples are used up.
DEPTHS = {1: (6, 38), 2: (3, 12, 30), 3: (1, 3, 8, 20)}

SAMPLES_PER_CELL = 16  # along each axis
POINTS_PER_CELL = 8  # of the grid, at most: there are at least two samples for each grid point
MOST_SAMPLES = 2**21  # for all halvings together; it grows with grids of more than 128² points
BATCH_SIZE = 2**17  # numbers in a working array, so that it stays in the processor's cache
ROUND_OFF = 1e-14  # relative to the largest sample; a smaller error is not worth a halving
LARGEST_VALUE = 1e150  # errors are squared, which would overflow beyond this


def _basis(s: Array, terms: int) -> Array:
    """The first Legendre polynomials, orthonormal on [0, 1], with a row for each point of `s`."""
    return legendre.legvander(2 * s - 1, terms - 1) * np.sqrt(2 * np.arange(terms) + 1)


def _interpolation(nodes: Array, points: Array) -> Array:
    """The matrix that takes the values of a polynomial at `nodes` to its values at `points`."""
    return _basis(points, len(nodes)) @ np.linalg.inv(_basis(nodes, len(nodes)))


# Nodes are fractions of a cell. These Chebyshev points include both ends, so that no jump can
# lie outside them.
SAMPLE_NODES = np.sin(np.linspace(0, np.pi / 2, SAMPLES_PER_CELL)) ** 2
# The highest mode has `POINTS_PER_CELL` wavelengths in a cell, and 48 nodes resolve those.
_nodes, _weights = legendre.leggauss(48)
GAUSS_NODES = (_nodes + 1) / 2

# From the samples of a cell to the last three Legendre coefficients, which estimate the error.
TO_LAST_TERMS = np.linalg.inv(_basis(SAMPLE_NODES, SAMPLES_PER_CELL))[-3:].T
# From the samples of a cell of width 1 to the weights of its rule.
TO_WEIGHTS = _interpolation(SAMPLE_NODES, GAUSS_NODES).T * _weights / 2
# From the weights of the left and of the right half to those of the whole cell.
MERGE_HALVES = _interpolation(GAUSS_NODES, np.array([GAUSS_NODES, GAUSS_NODES + 1]) / 2)


class Potential:
    """The potential `V`, a function of the coordinates or a `Field`, for use on any grid.

    >>> from lri.extras.semilinear.potentials import Potential
    >>> well = Potential(lambda x: -10.0 * (np.abs(x) < 1))
    >>> float(well.values((64,), (40.0,)).mean().round(12))
    -0.5
    """

    def __init__(self, V: Function | Field) -> None:
        """Refuse a bare array, whose grid is not known."""
        if not (callable(V) or isinstance(V, Field)):
            raise ValueError(
                "potential must be a function like lambda x: x**2, or a Field, got a "
                f"{type(V).__name__}: for samples, pass lri.Field.from_values(grid, samples)"
            )
        self.V = V
        self._known: dict[tuple[tuple[int, ...], tuple[float, ...]], tuple[Array, float]] = {}

    def values(self, shape: tuple[int, ...], lengths: tuple[float, ...]) -> Array:
        """Return what to multiply by at the points of this grid. It is real if `V` is."""
        return self._values_and_error(shape, lengths)[0]

    def error(self, shape: tuple[int, ...], lengths: tuple[float, ...]) -> float:
        """Estimate the root mean square error that the quadrature leaves in `values`."""
        return self._values_and_error(shape, lengths)[1]

    def _values_and_error(
        self, shape: tuple[int, ...], lengths: tuple[float, ...]
    ) -> tuple[Array, float]:
        """Compute the values and their error at the first use of a grid, and remember them."""
        key = tuple(shape), tuple(lengths)
        if key not in self._known:
            if isinstance(self.V, Field):
                values, error = _field_on_grid(self.V, *key), 0.0
            else:
                values, error = _Quadrature(self.V, *key).run()
            if np.abs(values.imag).max() <= 100 * ROUND_OFF * np.abs(values).max():
                values = values.real  # the FFTs of a real potential leave this much rounding
            self._known[key] = frozen(values.copy()), error
        return self._known[key]


def _sum_series(series: Array, modes: Array, n: int) -> Array:
    """Sum a Fourier series, whose last axes run over `modes`, at `n` equally spaced points.

    A filter falls smoothly from 1 at the mode n/2 to 0 at the mode n. A sharp cut would spread
    Gibbs oscillations from each jump or kink over the whole period. This filter, the integral of
    a Kaiser window, confines them to a quarter of the period, or to 23 points if that is less.
    """
    beta = min(36, np.pi * n / 8)  # at 36, the side lobes of the window are at round-off
    fall = np.cumsum(np.kaiser(n - n // 2, beta))
    weights = np.r_[np.ones(n // 2 + 1), 1 - fall / fall[-1]]
    kept = np.abs(modes) < n
    padded = np.zeros((*series.shape[: -modes.ndim], 2 * n), complex)
    padded[..., modes[kept]] = series[..., kept] * weights[np.abs(modes[kept])]
    return np.fft.ifft(padded[..., :n] + padded[..., n:], norm="forward")


def _field_on_grid(V: Field, shape: tuple[int, ...], lengths: tuple[float, ...]) -> Array:
    """Sum the Fourier series of `V` on a grid of this `shape`, one axis after the other."""
    if V.grid.ndim != len(lengths) or not np.allclose(V.grid.lengths, lengths, rtol=1e-12, atol=0):
        raise ValueError(
            f"potential is a Field with the periods {V.grid.lengths}, but the data have {lengths}"
        )
    values = V.values
    for n, own in zip(shape, V.grid.shape, strict=True):
        modes = np.arange(-(own // 2), own // 2 + 1)
        series = np.fft.fft(np.moveaxis(values, 0, -1), norm="forward")[..., modes]
        series[..., 2 * np.abs(modes) == own] /= 2  # the modes ±own/2 share one coefficient
        values = _sum_series(series, modes, n)
    return values


class _OutOfSamples(Exception):
    """The quadrature has evaluated the potential as often as it may."""


class _Quadrature:
    """The adaptive quadrature of the function `V` for one grid.

    It is an iterated integral: `along_axis` and `on_cells` call each other, and fix one more
    coordinate each time. Coordinates are fractions of the period, and errors are squared.
    """

    def __init__(self, V: Function, shape: tuple[int, ...], lengths: tuple[float, ...]) -> None:
        """Prepare the first pass, which halves no cell and has no limit on its samples."""
        self.V, self.shape, self.lengths = V, shape, lengths
        self.depth = 0
        self.samples_left = math.inf
        self.noise = 0.0  # the rounding error of the largest sample so far

    def run(self) -> tuple[Array, float]:
        """Return the values on the grid and their error, from the deepest pass that finishes."""
        nothing_fixed = np.empty((1, 0))
        values, errors = self.along_axis(nothing_fixed)
        self.samples_left = MOST_SAMPLES * max(1, math.sqrt(values.size) / 128)
        with suppress(_OutOfSamples):
            for depth in DEPTHS[len(self.shape)]:
                if errors[0] > self.noise**2:
                    self.depth = depth
                    values, errors = self.along_axis(nothing_fixed)
        return values.reshape(self.shape[::-1]).T, math.sqrt(errors[0])

    def along_axis(self, fixed: Array) -> tuple[Array, Array]:
        """Put `V` on the grid of the remaining axes, for each row of `fixed` leading coordinates.

        Return the values, with their axes in reverse order, and an error for each row of `fixed`.
        """
        count, index = fixed.shape
        if index == len(self.shape):
            return self.sample(fixed), np.zeros(count)
        n, *remaining = self.shape[index:]
        cells = max(LEAST_CELLS[len(self.shape)], math.ceil(n / POINTS_PER_CELL))
        batch = max(1, BATCH_SIZE // (math.prod(remaining) * cells * len(GAUSS_NODES)))
        values, errors = [], []
        for rows in np.split(np.c_[fixed, np.zeros(count)], range(batch, count, batch)):
            starts = _shifted(rows, np.arange(cells) / cells)
            weights, cell_errors = self.on_cells(starts, 1 / cells, self.depth)
            by_row = weights.reshape(len(rows), cells, -1, len(GAUSS_NODES)).swapaxes(1, 2)
            values.append(_cells_to_grid(by_row, n))
            errors.append(cell_errors.reshape(-1, cells).sum(axis=1))
        return np.concatenate(values), np.concatenate(errors)

    def on_cells(self, starts: Array, width: float, depth: int) -> tuple[Array, Array]:
        """Return the quadrature weights and the errors of cells, halved up to `depth` times.

        Each row of `starts` is the left end of a cell, which extends by `width` in the last
        coordinate. The axes of the weights are: cell, grid point of the remaining axes, node.
        """
        samples, sample_errors = self.along_axis(_shifted(starts, width * SAMPLE_NODES))
        samples = samples.reshape(len(starts), SAMPLES_PER_CELL, -1)
        weights = np.tensordot(samples, width * TO_WEIGHTS, (1, 0))

        inner_error = sample_errors.reshape(-1, SAMPLES_PER_CELL).mean(axis=1)
        last_terms = np.tensordot(samples, TO_LAST_TERMS, (1, 0))
        fit_error = (np.abs(last_terms) ** 2).mean(axis=1).sum(axis=1)
        # If the cell is narrower than half a grid spacing, the grid sees only its mean error.
        fit_error *= min(1, 2 * self.shape[starts.shape[1] - 1] * width)
        errors = width * (inner_error + fit_error)

        rough = fit_error > inner_error + self.noise**2
        if depth and rough.any():
            half = width / 2
            halves, half_errors = self.on_cells(_shifted(starts[rough], [0, half]), half, depth - 1)
            merged = np.tensordot([halves[::2], halves[1::2]], MERGE_HALVES, ([0, 3], [0, 1]))
            weights = weights.astype(np.result_type(weights, merged), copy=False)
            weights[rough] = merged
            errors[rough] = half_errors[::2] + half_errors[1::2]
        return weights, errors

    def sample(self, points: Array) -> Array:
        """Evaluate `V` at each row of `points`, but just inside the right end of the period."""
        self.samples_left -= len(points)
        if self.samples_left < 0:
            raise _OutOfSamples
        x = (np.minimum(points.T, 1 - 1e-15) - 0.5) * np.vstack(self.lengths)
        V = Checked("potential", self.V, "xyz"[: len(x)], x)
        with np.errstate(all="ignore"):
            samples = V(*x.copy())
        largest = np.abs(samples).max()
        if not largest < LARGEST_VALUE:
            V.finite(np.where(np.abs(samples) >= LARGEST_VALUE, np.inf, samples))
        self.noise = max(self.noise, ROUND_OFF * largest)
        return samples if samples.imag.any() else samples.real


def _cells_to_grid(weights: Array, n: int) -> Array:
    """Sum the quadrature rules of equal cells to a Fourier series, and that at `n` grid points.

    The last two axes of `weights` run over the cells and their nodes. Write a mode as
    l = r + j·cells, with 0 ≤ r < cells. At the node s of the cell c, the factor exp(-2πi l x) of
    its Fourier integral is exp(-2πi r c / cells) exp(-2πi r s / cells) exp(-2πi j s). An FFT over
    the cells supplies the first of these, and a matrix product over the nodes the last.
    """
    cells = weights.shape[-2]
    j = np.arange(-n // cells, n // cells + 1)
    waves = np.exp(-2j * np.pi * np.outer(GAUSS_NODES, j))
    series = np.tensordot(np.fft.fft(weights, axis=-2) * _phases(cells), waves, 1)
    values = _sum_series(series, np.add.outer(np.arange(cells), j * cells), n)
    return values if np.iscomplexobj(weights) else values.real


@lru_cache(8)
def _phases(cells: int) -> Array:
    """The factors exp(-2πi r s / cells) of `_cells_to_grid`. Most grids share their `cells`."""
    return np.exp(-2j * np.pi / cells * np.outer(np.arange(cells), GAUSS_NODES))


def _shifted(rows: Array, shifts: Array | list[float]) -> Array:
    """Repeat each row once for each of the `shifts`, which is added to its last coordinate."""
    shifted = np.repeat(rows, len(shifts), axis=0)
    shifted[:, -1] += np.tile(shifts, len(rows))
    return shifted
