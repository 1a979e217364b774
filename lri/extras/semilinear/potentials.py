"""Put a potential on a grid by its Fourier series, so that a jump stays where it is.

Sampling the potential would move each jump to the nearest grid point, an error of first order.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from ...problem.checks import Array, frozen
from ...problem.field import Field, adopt, outer_part
from ...problem.grid import Grid, mesh
from .functions import Checked, Function
from .quadrature import ROUND_OFF, Quadrature, sum_series

MOST_GAIN = 2  # times the largest sample, so that a smooth peak between two samples is not cut
SPREADINGS = 16  # see `_limited`; more made no difference to the error of a solution
SMALL_OVERSHOOT = 0.005  # relative to a jump, whose series overshoots by 1% to 9% at the points
PROBE_POINTS = 8192  # at so many points, a function is tested for acting point by point
PROBE_PARTS = 4
PROBE_TOLERANCE = 1e-6  # relative to the largest value; it allows for single precision


class Potential:
    """The potential `V`, a function of the coordinates or a `Field`, for use on any grid.

    >>> from lri.extras.semilinear.potentials import Potential
    >>> well = Potential(lambda x: -10.0 * (np.abs(x) < 1))
    >>> float(well.values((64,), (40.0,)).mean().round(12))
    -0.5
    """

    limits_gain = True  # whether an absorber is kept from overshooting into gain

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

    def dropped(self, w: Field) -> float:
        """Return the norm of the product of `w` with the modes of `V` that its grid leaves out."""
        V, grid = self.V, w.grid
        if isinstance(V, Field):  # its periods may differ from those of `w` by rounding
            w = adopt(Grid(grid.shape, V.grid.lengths), w.coefficients).resample(V.grid)
            rest = outer_part(V, grid.shape).values
        else:
            rest = self._samples(grid.shape, grid.lengths) - self.values(grid.shape, grid.lengths)
        return float(np.sqrt(np.mean(np.abs(rest * w.values) ** 2)))

    def largest_jump(
        self, w: Field, shape: tuple[int, ...], axis: int, height: float
    ) -> tuple[float, list[float]]:
        """Return the largest change between neighbouring points along an `axis`, and its place.

        The change counts as 0 if the series does not overshoot. A barrier between two points is in
        the series and not in the samples, and counts too. Points at which the potential or the
        absorption is more than this `height` above that of the data `w` are out of a wave's reach.
        The jump between the two ends of the period is left out, as w is usually 0 there.
        """
        lengths, density = w.grid.lengths, np.abs(w.values) ** 2 + 1e-300
        samples = self._samples(shape, lengths)
        on_own_grid = samples if shape == w.grid.shape else self._samples(w.grid.shape, lengths)
        potential_energy = np.average(on_own_grid.real, weights=density)
        is_reached = np.maximum(samples.real - potential_energy, np.abs(samples.imag)) <= height
        along_axis = np.moveaxis(is_reached, axis, 0)  # a view
        along_axis[:2] = along_axis[-2:] = False

        series = self.values(shape, lengths)
        overshoot = np.abs(series - samples).max(where=is_reached, initial=0)
        changes = np.zeros(shape)
        for values, shift in product((samples, series), (-1, 1)):
            changes = np.maximum(
                changes, is_reached * np.abs(np.roll(values, shift, axis) - values)
            )
        jump, place = changes.max(), [x.flat[changes.argmax()] for x in mesh(shape, lengths)]
        return (jump if overshoot > SMALL_OVERSHOOT * jump else 0.0), place

    def _samples(self, shape: tuple[int, ...], lengths: tuple[float, ...]) -> Array:
        """Return `V` at the points of this grid. For a field, take the nearest of its own."""
        if not isinstance(self.V, Field):
            samples = self.V(*np.copy(mesh(shape, lengths)))
            return np.broadcast_to(samples, shape) + 0.0  # booleans become numbers
        sizes = zip(self.V.grid.shape, shape, strict=True)
        nearest = [(np.arange(n) * own + n // 2) // n % own for own, n in sizes]
        return self.V.values[np.ix_(*nearest)]

    def _values_and_error(
        self, shape: tuple[int, ...], lengths: tuple[float, ...]
    ) -> tuple[Array, float]:
        """Compute the values and their error at the first use of a grid, and remember them."""
        key = shape, lengths
        if key not in self._known:
            V = self.V
            if isinstance(V, Field):
                values, error = _field_on_grid(V, shape, lengths), 0.0
                gain, loss = V.values.imag.max(), -V.values.imag.min()
            else:
                quadrature = Quadrature(V, shape, lengths)
                values, error = quadrature.run()
                gain, loss = quadrature.gain, quadrature.loss
                _check_pointwise(V, lengths)
            if np.abs(values.imag).max() <= 100 * ROUND_OFF * np.abs(values).max():
                values = values.real  # the FFTs of a real potential leave this much rounding
            elif self.limits_gain:
                values.imag = _limited(values.imag, MOST_GAIN * max(gain, 0))
                values.imag = -_limited(-values.imag, MOST_GAIN * max(loss, 0))  # backwards in time
            self._known[key] = frozen(values.copy()), error
        return self._known[key]


def _check_pointwise(function: Function, lengths: tuple[float, ...]) -> None:
    """Refuse a function whose value at a point depends on the other points of the same call.

    The quadrature calls it on parts of the period, where ``x.max()`` or ``len(x)`` mean nothing.
    So compare one call at many points with separate calls at the inner and the outer ones, in
    reverse order.
    """
    fractions = np.random.default_rng(0).uniform(-0.5, 0.5, (PROBE_POINTS, len(lengths)))
    points = (fractions[np.abs(fractions).max(axis=1).argsort()] * lengths).T

    def at(x: Array) -> Array:
        return Checked("potential", function, "xyz"[: len(x)], x)(*x.copy())

    with np.errstate(all="ignore"):
        whole = at(points)
        parts = np.concatenate([at(x[:, ::-1])[::-1] for x in np.split(points, PROBE_PARTS, 1)])
        differs = np.abs(whole - parts).max() > PROBE_TOLERANCE * np.abs(whole).max()
    if differs:
        raise ValueError(
            "potential must act point by point, but its value at one point changes from call to "
            "call. It is called on parts of the period, so write out numbers such as x.max(), "
            "len(x) or x[1] - x[0], and draw random numbers beforehand. Or pass its samples, as "
            "potential=lri.Field.from_values(grid, samples)"
        )


def _limited(rates: Array, limit: float) -> Array:
    """Bring the `rates` of growth down to the `limit`, where the series of an absorber overshoots.

    Cutting them off would add absorption, an error of first order in the grid spacing. So each
    excess is handed to the neighbouring points, again and again, until lower rates take it up. That
    keeps the integral and its centre, and so the error is of second order.
    """
    for _ in range(SPREADINGS if rates.max() > limit else 0):
        excess = np.maximum(rates - limit, 0)
        rates = rates - excess + sum(_neighbours(excess)) / (2 * rates.ndim)
    return np.minimum(rates, limit)


def _neighbours(values: Array) -> Iterator[Array]:
    """Yield the `values` at the next point in each direction."""
    return (np.roll(values, shift, axis) for shift in (-1, 1) for axis in range(values.ndim))


def _field_on_grid(V: Field, shape: tuple[int, ...], lengths: tuple[float, ...]) -> Array:
    """Sum the Fourier series of `V` on a grid of this `shape`, one axis after the other."""
    if V.grid.ndim != len(lengths) or not np.allclose(V.grid.lengths, lengths, rtol=1e-12, atol=0):
        raise ValueError(
            f"potential is a Field with the periods {V.grid.lengths}, but the data have {lengths}"
        )
    values = V.values
    for n in shape:
        own, modes = len(values), np.r_[:n, -n:0]
        series = np.fft.fft(np.moveaxis(values, 0, -1), norm="forward")[..., modes % own]
        # V has no modes beyond own/2, and the modes ±own/2 share one coefficient.
        values = sum_series(series * np.heaviside(own / 2 - np.abs(modes), 0.5), n)
    return values
