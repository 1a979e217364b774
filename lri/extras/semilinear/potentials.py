"""Put a potential on a grid by its Fourier series, so that a jump stays where it is.

Sampling the potential would move each jump to the nearest grid point, an error of first order.
"""

import numpy as np

from ...problem.checks import Array, frozen
from ...problem.field import Field, adopt, outer_part
from ...problem.grid import Grid, mesh
from .functions import Function
from .quadrature import ROUND_OFF, Quadrature, sum_series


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

    def dropped(self, w: Field) -> float:
        """Return the norm of the product of `w` with the modes of `V` that its grid leaves out."""
        V, grid = self.V, w.grid
        if isinstance(V, Field):  # its periods may differ from those of `w` by rounding
            w = adopt(Grid(grid.shape, V.grid.lengths), w.coefficients).resample(V.grid)
            rest = outer_part(V, grid.shape).values
        else:
            rest = V(*np.copy(mesh(grid.shape, grid.lengths))) - self.values(
                grid.shape, grid.lengths
            )
        return float(np.sqrt(np.mean(np.abs(rest * w.values) ** 2)))

    def _values_and_error(
        self, shape: tuple[int, ...], lengths: tuple[float, ...]
    ) -> tuple[Array, float]:
        """Compute the values and their error at the first use of a grid, and remember them."""
        key = shape, lengths
        if key not in self._known:
            if isinstance(self.V, Field):
                values, error = _field_on_grid(self.V, shape, lengths), 0.0
            else:
                values, error = Quadrature(self.V, shape, lengths).run()
            if np.abs(values.imag).max() <= 100 * ROUND_OFF * np.abs(values).max():
                values = values.real  # the FFTs of a real potential leave this much rounding
            self._known[key] = frozen(values.copy()), error
        return self._known[key]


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
