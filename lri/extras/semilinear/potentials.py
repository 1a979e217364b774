"""A potential that may jump, put on a grid by its Fourier series rather than by samples.

Samples move each jump to the nearest point, which is an error of first order. So the series is
integrated, one axis after the other, on cells that are halved until a polynomial fits them.
"""

import math
from contextlib import suppress
from functools import cached_property

import numpy as np
from numpy.polynomial import legendre

from ...problem.checks import Array, frozen
from ...problem.field import Field
from .functions import Checked, Function

TERMS = 16  # of the polynomial on a cell
LEAST_CELLS = {1: 1024, 2: 16, 3: 4}  # along an axis; what lies between their nodes is not seen
DEPTHS = {1: (6, 38), 2: (3, 12, 30), 3: (1, 3, 8, 20)}  # halvings, while samples last
SAMPLES = 2**21  # for all halvings together, on grids of up to 128² points
ROUND_OFF = 1e-14
AT_ONCE = 2**17  # numbers in an array, so that it stays in the processor's cache


def _basis(s: Array) -> Array:
    """The Legendre polynomials, orthonormal on [0, 1], with a row for each point."""
    return legendre.legvander(2 * s - 1, TERMS - 1) * np.sqrt(2 * np.arange(TERMS) + 1)


NODES = np.sin(np.linspace(0, np.pi / 2, TERMS)) ** 2  # with both ends, so no jump falls outside
FIT = np.linalg.inv(_basis(NODES)).T  # from values at the nodes to a polynomial
HALVE = np.hstack([_basis((NODES + half) / 2).T @ FIT for half in (0, 1)])  # and on to its halves


class Potential:
    """`V`, a function of the coordinates or a `Field`, as a factor on any grid.

    >>> from lri.extras.semilinear.potentials import Potential
    >>> well = Potential(lambda x: -10.0 * (np.abs(x) < 1))
    >>> float(well.values((64,), (40.0,)).mean().round(12))
    -0.5
    """

    def __init__(self, V: Function | Field) -> None:
        if not (callable(V) or isinstance(V, Field)):
            raise ValueError(
                "potential must be a function like lambda x: x**2, or a Field, got a "
                f"{type(V).__name__}: for samples, pass lri.Field.from_values(grid, samples)"
            )
        self.V = V
        self._known: dict[tuple[tuple[int, ...], tuple[float, ...]], tuple[Array, float]] = {}

    def values(self, shape: tuple[int, ...], lengths: tuple[float, ...]) -> Array:
        """What to multiply by at the points of this grid. It is real if `V` is."""
        return self._on(shape, lengths)[0]

    def error(self, shape: tuple[int, ...], lengths: tuple[float, ...]) -> float:
        """An estimate of the root mean square error that the integration leaves in `values`."""
        return self._on(shape, lengths)[1]

    def _on(self, shape: tuple[int, ...], lengths: tuple[float, ...]) -> tuple[Array, float]:
        key = tuple(shape), tuple(lengths)
        if key not in self._known:
            if isinstance(self.V, Field):
                values, error = _of_field(self.V, *key), 0.0
            else:
                values, error = _Integration(self.V, *key).best()
            if np.abs(values.imag).max() <= 100 * ROUND_OFF * np.abs(values).max():
                values = values.real
            self._known[key] = frozen(values.copy()), error
        return self._known[key]


def _on_points(series: Array, modes: Array, n: int) -> Array:
    """Sum a series along its last axis at `n` points, fading it out between the modes n/2 and n.

    A plain cut at n/2 would spread ripples from each jump or kink over the whole period. The
    integral of a Kaiser window confines them to a quarter of it, or to 23 points if that is less.
    """
    fade = np.cumsum(np.kaiser(n - n // 2, min(36, np.pi * n / 8)))
    weights = np.r_[np.ones(n // 2 + 1), 1 - fade / fade[-1]]
    kept = np.abs(modes) < n
    padded = np.zeros((*series.shape[:-1], 2 * n), complex)
    padded[..., modes[kept]] = series[..., kept] * weights[np.abs(modes[kept])]
    return np.fft.ifft(padded[..., :n] + padded[..., n:], norm="forward")


def _of_field(V: Field, shape: tuple[int, ...], lengths: tuple[float, ...]) -> Array:
    if V.grid.ndim != len(lengths) or not np.allclose(V.grid.lengths, lengths, rtol=1e-12, atol=0):
        raise ValueError(
            f"potential is a Field with the periods {V.grid.lengths}, but the data have {lengths}"
        )
    values = V.values
    for n, own in zip(shape, V.grid.shape, strict=True):
        modes = np.arange(-(own // 2), own // 2 + 1)
        series = np.fft.fft(np.moveaxis(values, 0, -1), norm="forward")[..., modes]
        values = _on_points(series / (1 + (2 * np.abs(modes) == own)), modes, n)
    return values


class _Spent(Exception):
    """The samples are used up."""


class _Integration:
    """The Fourier integrals of `V` for one grid. Positions are fractions of the period."""

    def __init__(self, V: Function, shape: tuple[int, ...], lengths: tuple[float, ...]) -> None:
        self.V = Checked("potential", V, [*"xyz"[: len(shape)]], ())
        self.shape, self.lengths = shape, lengths
        self.axes = [_Axis(n, len(shape)) for n in shape]
        self.depth = 0
        self.largest = 0.0
        self.samples_left = math.inf

    def best(self) -> tuple[Array, float]:
        """The values and their error, from the deepest halving that the samples allow."""
        values, squares = self.lines(np.empty((1, 0)))
        self.samples_left = SAMPLES * max(1, math.sqrt(math.prod(self.shape)) / 128)
        with suppress(_Spent):
            for depth in DEPTHS[len(self.shape)]:
                if squares[0] > (ROUND_OFF * self.largest) ** 2:
                    self.depth = depth
                    values, squares = self.lines(np.empty((1, 0)))
        return values.reshape(self.shape), math.sqrt(squares[0])

    def lines(self, at: Array) -> tuple[Array, Array]:
        """For each row of leading coordinates: the values on the other axes, and their error²."""
        done = at.shape[1]
        if done == len(self.shape):
            return self.sample(at)[:, None], np.zeros(len(at))
        axis, rest = self.axes[done], math.prod(self.shape[done + 1 :])
        values, squares = [], []
        batch = max(1, AT_ONCE // (rest * TERMS * axis.cells << axis.halvings))
        for rows in np.split(at, range(batch, len(at), batch)):
            corners = _shifted(np.c_[rows, np.zeros(len(rows))], np.arange(axis.cells) / axis.cells)
            polynomials, errors = self.cells(corners, 0)
            along = polynomials.reshape(len(rows), axis.cells, rest, -1).swapaxes(1, 2)
            on_points = axis.values(along.reshape(len(rows) * rest, -1))
            values.append(
                on_points.reshape(len(rows), rest, -1).swapaxes(1, 2).reshape(len(rows), -1)
            )
            squares.append(errors.reshape(len(rows), -1).sum(axis=1))
        return np.concatenate(values), np.concatenate(squares)

    def cells(self, corners: Array, level: int) -> tuple[Array, Array]:
        """Polynomials for the cells that begin at `corners`, and the error² that each adds.

        A cell that is too wide for the modes of the grid gets one for each of its parts.
        """
        axis = self.axes[corners.shape[1] - 1]
        width = 0.5**level / axis.cells
        values, inherited = self.lines(_shifted(corners, width * NODES))
        values = values.reshape(len(corners), TERMS, -1).swapaxes(1, 2)
        shape = (*values.shape[:2], -1)
        polynomials = (values.reshape(-1, TERMS) @ FIT).reshape(shape)
        misfit = (np.abs(polynomials[..., -3:]) ** 2).mean(axis=1) @ np.ones(3)
        inherited = inherited.reshape(-1, TERMS).mean(axis=1)
        seen = min(1, 2 * axis.n * width)  # the grid sees only the mean of a narrow cell's error
        errors = width * (inherited + seen * misfit)
        rough = seen * misfit > inherited + (ROUND_OFF * self.largest) ** 2
        for _ in range(level, axis.halvings):
            polynomials = (polynomials.reshape(-1, TERMS) @ HALVE).reshape(shape)
        if level < self.depth and rough.any():
            halves, parts = self.cells(
                _shifted(corners[rough], np.array([0, width / 2])), level + 1
            )
            joined = np.concatenate([halves[::2], halves[1::2]], axis=-1)
            if level >= axis.halvings:
                joined = (joined.reshape(-1, 2 * TERMS) @ HALVE.T / 2).reshape(-1, shape[1], TERMS)
            polynomials = polynomials.astype(np.result_type(polynomials, joined), copy=False)
            polynomials[rough], errors[rough] = joined, parts[::2] + parts[1::2]
        return polynomials, errors

    def sample(self, at: Array) -> Array:
        """`V` at each row of `at`. The right end of the period is never among the points."""
        self.samples_left -= len(at)
        if self.samples_left < 0:
            raise _Spent
        self.V.points = (np.minimum(at.T, 1 - 1e-15) - 0.5) * np.c_[list(self.lengths)]
        with np.errstate(all="ignore"):
            V = self.V(*self.V.points.copy())
        V = V if V.imag.any() else V.real
        self.largest = np.maximum(self.largest, np.abs(V).max())
        if not self.largest < 1e150:  # or its square overflows
            self.V.finite(np.where(np.abs(V) >= 1e150, np.inf, V))
        return V


class _Axis:
    """The cells along an axis of `n` points, and the way from their polynomials to the points."""

    def __init__(self, n: int, ndim: int) -> None:
        self.n, self.by_matrix = n, ndim > 1 and n <= 256
        self.cells = max(LEAST_CELLS[ndim], math.ceil(2 * n / TERMS))
        self.halvings = max(0, math.ceil(math.log2(n / 2 / self.cells)))  # to a part for two points
        self.parts = self.cells << self.halvings
        self.modes = np.arange(1 - n, n)
        nodes, weights = legendre.leggauss(TERMS + 8)
        waves = np.exp(-1j * np.pi / self.parts * np.outer(self.modes, nodes + 1)) * weights / 2
        self.integrals = waves @ _basis((nodes + 1) / 2) / self.parts  # over the first part

    def values(self, polynomials: Array) -> Array:
        """From the terms of all parts, along the last axis, to the values at the points."""
        if self.by_matrix:
            return polynomials @ self.matrix
        spectra = np.fft.fft(polynomials.reshape(-1, self.parts, TERMS), axis=1)
        series = np.einsum("rlq,lq->rl", spectra[:, self.modes % self.parts], self.integrals)
        values = _on_points(series, self.modes, self.n)
        return values if np.iscomplexobj(polynomials) else values.real

    @cached_property
    def matrix(self) -> Array:
        """The same map, in the form that is faster for many short lines."""
        shifts = np.exp(-2j * np.pi / self.parts * np.outer(np.arange(self.parts), self.modes))
        series = (shifts[:, None] * self.integrals.T).reshape(-1, len(self.modes))
        return _on_points(series, self.modes, self.n).real.copy()


def _shifted(rows: Array, shifts: Array) -> Array:
    """Each row once for each shift of its last coordinate."""
    shifted = np.repeat(rows, len(shifts), axis=0)
    shifted[:, -1] += np.tile(shifts, len(rows))
    return shifted
