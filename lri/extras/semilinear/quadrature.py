"""The Fourier series of a function that may jump, summed at the points of a grid.

The Fourier integrals are computed by adaptive quadrature, along one axis after the other:

1. The axis is divided into equal cells, and the potential is interpolated by a polynomial on each.
2. A cell on which that polynomial has not converged is halved, recursively.
3. The pieces of a cell are merged into one quadrature rule on `GAUSS_NODES`, whose weights contain
   the potential. All cells then have the same nodes, so an FFT sums the rule for all modes at once.
"""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander

from ...problem.checks import Array
from .functions import Checked, Function

# The next two tables have an entry for each number of dimensions.
# The fewest cells along an axis. A feature that fits between their `SAMPLE_NODES` is not found;
# the manual states the resulting limits. More cells would slow down every smooth potential.
LEAST_CELLS = {1: 1024, 2: 16, 3: 4}
# How often a cell may be halved. These limits are tried in turn, until the samples are used up.
DEPTHS = {1: (0, 6, 38), 2: (0, 3, 12, 30), 3: (0, 1, 3, 8, 20)}

SAMPLES_PER_CELL = 16  # along each axis
POINTS_PER_CELL = 8  # of the grid, at most: there are at least two samples for each grid point
MOST_SAMPLES = 2**21  # for all halvings together; it grows with grids of more than 128² points
BATCH_SIZE = 2**17  # numbers in a working array, so that it stays in the processor's cache
ROUND_OFF = 1e-14  # relative to the largest sample; a smaller error is not worth a halving


def _basis(s: Array, terms: int) -> Array:
    """The first Legendre polynomials, orthonormal on [0, 1], with a row for each point of `s`."""
    return legvander(2 * s - 1, terms - 1) * np.sqrt(np.arange(1, 2 * terms, 2))


# Nodes are fractions of a cell. These Chebyshev points include both ends, so that no jump can
# lie outside them. The largest gap between them is 0.105.
SAMPLE_NODES = np.sin(np.linspace(0, np.pi / 2, SAMPLES_PER_CELL)) ** 2
# The highest mode has `POINTS_PER_CELL` wavelengths in a cell, and 48 nodes resolve those.
NODES_PER_CELL = 48
_nodes, _weights = leggauss(NODES_PER_CELL)
GAUSS_NODES = (_nodes + 1) / 2

# From the samples of a cell to the Legendre coefficients of their interpolant.
TO_COEFFICIENTS = np.linalg.inv(_basis(SAMPLE_NODES, SAMPLES_PER_CELL))
# From the samples of a cell of width 1 to the weights of its rule.
TO_WEIGHTS = (_basis(GAUSS_NODES, SAMPLES_PER_CELL) @ TO_COEFFICIENTS).T * _weights / 2
# From the weights of the left and of the right half to those of the whole cell. This matrix
# interpolates from the nodes of the cell to those of its halves.
MERGE_HALVES = _basis(np.add.outer([0, 1], GAUSS_NODES) / 2, NODES_PER_CELL) @ np.linalg.inv(
    _basis(GAUSS_NODES, NODES_PER_CELL)
)


def sum_series(series: Array, n: int) -> Array:
    """Sum a Fourier series at `n` equally spaced points. Its last axis has 2n or more modes.

    The modes are in FFT order. A filter falls smoothly from 1 at the mode n/2 to 0 at the mode n.
    A sharp cut would spread Gibbs oscillations from each jump or kink over the whole period. This
    filter, the integral of a Kaiser window, confines them to a quarter of the period, or to 23
    points if that is less.
    """
    beta = min(36, np.pi * n / 8)  # at 36, the side lobes of the window are at round-off
    fall = np.cumsum(np.kaiser(n - n // 2, beta))
    weights = np.r_[np.ones(n // 2 + 1), 1 - fall / fall[-1]]  # of the modes 0 to n
    aliased = series[..., :n] * weights[:-1] + series[..., -n:] * weights[:0:-1]
    return np.fft.ifft(aliased, norm="forward")


class _OutOfSamples(Exception):
    """The quadrature has evaluated the potential as often as it may."""


@dataclass
class Quadrature:
    """The adaptive quadrature of the function `V` for one grid.

    It is an iterated integral: `along_axis` and `on_cells` call each other, and fix one more
    coordinate each time. Coordinates are fractions of the period, and errors are squared.
    """

    V: Function
    shape: tuple[int, ...]
    lengths: tuple[float, ...]
    depth: int = 0  # how often a cell may be halved in the current pass
    samples_left: float = math.inf  # the first pass halves no cell, and always finishes
    noise: float = 0.0  # the squared rounding error of the largest sample so far
    gain: float = 0.0  # the largest imaginary part so far
    loss: float = 0.0  # the same for -V

    def run(self) -> tuple[Array, float]:
        """Return the values on the grid and their error, from the deepest pass that finishes."""
        with suppress(_OutOfSamples):
            for depth in DEPTHS[len(self.shape)]:
                self.depth = depth
                values, (error,) = self.along_axis(np.empty((1, 0)))
                if error <= self.noise:
                    break
                if depth == 0:
                    self.samples_left = MOST_SAMPLES * max(1, math.sqrt(values.size) / 128)
        return values.reshape(self.shape[::-1]).T, math.sqrt(error)

    def along_axis(self, fixed: Array) -> tuple[Array, Array]:
        """Put `V` on the grid of the remaining axes, for each row of `fixed` leading coordinates.

        Return the values, with their axes in reverse order, and an error for each row of `fixed`.
        """
        count, index = fixed.shape
        if index == len(self.shape):
            return self.sample(fixed), np.zeros(count)
        n, *remaining = self.shape[index:]
        cells = max(LEAST_CELLS[len(self.shape)], math.ceil(n / POINTS_PER_CELL))
        batch = max(1, BATCH_SIZE // (math.prod(remaining) * cells * NODES_PER_CELL))
        values, errors = [], []
        for starts in np.split(np.c_[fixed, np.zeros(count)], range(batch, count, batch)):
            weights, error = self.on_cells(starts, cells, 1 / cells, self.depth)
            values.append(_cells_to_grid(weights, n))
            errors.append(error)
        return np.concatenate(values), np.concatenate(errors)

    def on_cells(self, starts: Array, cells: int, width: float, depth: int) -> tuple[Array, Array]:
        """Integrate over adjacent `cells` of this `width`, which are halved up to `depth` times.

        The cells begin at each row of `starts`, and extend along its last coordinate. Return the
        quadrature weights, and an error for each row. The axes of the weights are: row, cell,
        grid point of the remaining axes, node.
        """
        corners = _shifted(starts, width * np.arange(cells))
        samples, sample_errors = self.along_axis(_shifted(corners, width * SAMPLE_NODES))
        samples = samples.reshape(len(corners), SAMPLES_PER_CELL, -1)
        weights = np.tensordot(samples, width * TO_WEIGHTS, (1, 0))

        inner_error = sample_errors.reshape(-1, SAMPLES_PER_CELL).mean(axis=1)
        last_terms = np.tensordot(samples, TO_COEFFICIENTS[-3:], (1, 1))
        fit_error = (np.abs(last_terms) ** 2).mean(axis=1).sum(axis=1)
        # If the cell is narrower than half a grid spacing, the grid sees only its mean error.
        fit_error *= min(1, 2 * self.shape[starts.shape[1] - 1] * width)
        errors = width * (inner_error + fit_error)

        rough = np.flatnonzero((fit_error > inner_error + self.noise) & (depth > 0))
        batch = max(1, BATCH_SIZE // (4 * weights[0].size))  # all at once could fill the memory
        for first in range(0, len(rough), batch):
            some = rough[first : first + batch]
            halves, errors[some] = self.on_cells(corners[some], 2, width / 2, depth - 1)
            weights[some] = np.tensordot(halves, MERGE_HALVES, ([1, 3], [0, 1]))
        return weights.reshape(-1, cells, *weights.shape[1:]), errors.reshape(-1, cells).sum(axis=1)

    def sample(self, points: Array) -> Array:
        """Evaluate `V` at each row of `points`, but just inside the right end of the period."""
        self.samples_left -= len(points)
        if self.samples_left < 0:
            raise _OutOfSamples
        x = (np.minimum(points.T, 1 - 1e-15) - 0.5) * np.vstack(self.lengths)
        V = Checked("potential", self.V, "xyz"[: len(x)], x)
        with np.errstate(all="ignore"):
            samples = V(*x.copy())
            squares = V.finite(np.abs(samples) ** 2)  # errors are squared, and must not overflow
        self.noise = max(self.noise, ROUND_OFF**2 * squares.max())
        self.gain = max(self.gain, samples.imag.max())
        self.loss = max(self.loss, -samples.imag.min())
        return samples


def _cells_to_grid(weights: Array, n: int) -> Array:
    """Sum the rules of `on_cells` to a Fourier series along their axis, and that at `n` points.

    Write a mode as l = r + j·cells, with 0 ≤ r < cells. At the node s of the cell c, the factor
    exp(-2πi l x) of its Fourier integral is exp(-2πi r c / cells) exp(-2πi r s / cells)
    exp(-2πi j s). An FFT over the cells supplies the first of these, and a matrix product over the
    nodes the last.
    """
    rows, cells, points, _ = weights.shape
    r, j = np.arange(cells), np.r_[:POINTS_PER_CELL, -POINTS_PER_CELL:0]
    phases = -2j * np.pi * GAUSS_NODES
    spectra = np.fft.fft(weights.transpose(0, 2, 3, 1))
    spectra *= np.exp(np.outer(phases, r / cells))
    series = np.exp(np.outer(j, phases)) @ spectra
    return sum_series(series.reshape(rows, points, -1), n)


def _shifted(rows: Array, shifts: Array) -> Array:
    """Repeat each row once for each of the `shifts`, which is added to its last coordinate."""
    shifted = np.repeat(rows, len(shifts), axis=0)
    shifted[:, -1] += np.tile(shifts, len(rows))
    return shifted
