"""The tools from which every scheme is built."""

from functools import cached_property, partial
from typing import Any

import numpy as np

from ..problem.checks import Array
from ..problem.equations import Equation, Pointwise
from ..problem.grid import Grid
from ..problem.iterations import ROUND_OFF, fixed_point, numerical_flow, pointwise_flow
from ..problem.iterations import Map as Map
from ..problem.public import Public, short_signature
from ..problem.transforms import FFT, Transforms


@short_signature
def phi1(z: Array) -> Array:
    """Return φ₁(z) = (exp(z) - 1)/z, the weight of exponential integrators.

    The result is accurate for tiny z too, and is 1 at z = 0.

    Parameters
    ----------
    z : ndarray
        Real or complex numbers.

    Returns
    -------
    ndarray
        φ₁ of each entry.

    Examples
    --------
    >>> import numpy as np
    >>> import lri
    >>> lri.phi1(np.array([0, 1e-20, 1])).round(4)
    array([1.    , 1.    , 1.7183])
    """
    tiny = np.abs(z) < ROUND_OFF
    return np.where(tiny, 1, np.expm1(z) / np.where(tiny, 1, z))


@short_signature
class Operators(Transforms, Public):
    """The tools from which a scheme builds its step.

    A scheme is a function of ``(ops, tau)``, where `ops` is an instance of
    this class; see `Scheme`. `solve` makes that instance, so you need to make
    one only to try a step by hand.

    The tools write the equation as ``w_t = iΔw + N(w)``, with N(w) = -i f(w).
    The potential of a `Semilinear` is a part of f, and its dispersion takes
    the place of -Δ. The tools act on arrays of Fourier coefficients, in the
    order of ``ops.grid.modes``. A linear operator is an array of multipliers.
    Products and complex conjugates of functions belong on the grid, between
    `values` and `coefficients`. Use these two, and not ``np.fft``, whose
    coefficients have other signs; see `Field`.

    Parameters
    ----------
    equation : Cubic, Quadratic, QuadraticModulus or Semilinear
        The equation. It is kept as ``ops.equation``.
    grid : Grid
        The grid. It is kept as ``ops.grid``.
    fft : object, optional
        Leave this out. `solve` uses it to pass FFTW's transforms.

    Attributes
    ----------
    symbol : ndarray
        The multiplier of -Δ, which is ``grid.k2``, or that of the equation's
        own dispersion. So ``E(tau)`` is ``exp(-1j * tau * symbol)``.

    Raises
    ------
    ValueError
        If the grid is dealiased, and the equation has no `degree`.

    Examples
    --------
    >>> import numpy as np
    >>> import lri
    >>> grid = lri.Grid(32)
    >>> ops = lri.Operators(lri.Cubic(eps=1), grid)
    >>> w = lri.rough_data(grid, theta=4).coefficients
    >>> u = ops.values(w)
    >>> cubed = ops.coefficients(abs(u) ** 2 * u)
    >>> np.allclose(ops.nonlinearity(w), -1j * cubed)
    True
    """

    _internal = ("fft", "product_shape", "sweeps")

    def __init__(self, equation: Equation, grid: Grid, fft: FFT | None = None) -> None:
        super().__init__(grid, equation.factors() if grid.dealias else 1, fft)
        self.equation: Any = equation
        self.symbol = equation.symbol(grid)
        self.sweeps: int | None = None  # if given, `fixed_point` makes so many iterations
        self._needs_time = "time" in equation.pointwise_terms()

    def E(self, tau: float) -> Array:
        """Return the multiplier of the free flow exp(iτΔ).

        If the equation has its own dispersion, this is the flow of that.

        Parameters
        ----------
        tau : float
            The time, which may be negative.

        Returns
        -------
        ndarray
            So ``ops.E(tau) * w`` solves the linear equation from `w`.
        """
        return np.exp(-1j * tau * self.symbol)

    @cached_property
    def antiderivative(self) -> Array:
        """The multiplier 1/(ik), with 0 for the mean; in one dimension only."""
        k = 2 * np.pi / self.grid.length * self.grid.modes
        return np.r_[0, 1 / (1j * k[1:])]

    def nonlinearity(self, w: Array, now: Any = None) -> Array:
        """Return N(w) = -i f(w). This takes two FFTs.

        Parameters
        ----------
        w : ndarray
            Fourier coefficients.
        now : float, optional
            The time, if f depends on it. Leave it out in a scheme: a solve
            takes it from the `nodes` of the `Scheme`.

        Returns
        -------
        ndarray
            The Fourier coefficients of N(w).
        """
        return self._projected(now, w)

    def flow(self, w: Array, t: float, now: Any = None) -> Array:
        """Solve i w' = f(w), the nonlinear part of a splitting.

        This takes two FFTs. If the flow has no formula, or if the grid is
        dealiased, an ODE solver computes it to round-off, which is much
        slower. An f that only turns the phase needs no formula.

        Parameters
        ----------
        w : ndarray
            The Fourier coefficients at the start.
        t : float
            The duration.
        now : float, optional
            The time at which f is frozen, as in `nonlinearity`.

        Returns
        -------
        ndarray
            The Fourier coefficients at the end.
        """
        if self.grid.dealias:  # the projection couples the points, so there is no closed form
            return numerical_flow(partial(self._projected, now), w, t)
        flow = self._pointwise.flow or partial(pointwise_flow, partial(self._f, now))
        return self.coefficients(flow(self.values(w), t))

    def split(self, before: float, t: float, after: float) -> Map:
        """Return the map made of three flows: free, nonlinear and free.

        Their durations are `before`, `t` and `after`.
        """
        E_before = self.E(before)
        E_after = self.E(after)
        return lambda w: E_after * self.flow(E_before * w, t)

    def fixed_point(self, F: Map, z: Array) -> Array:
        """Solve z = F(z) by fixed-point iteration, for an implicit scheme.

        Parameters
        ----------
        F : callable
            A map from Fourier coefficients to Fourier coefficients.
        z : ndarray
            The first guess.

        Returns
        -------
        ndarray
            The solution, to round-off.

        Raises
        ------
        ConvergenceError
            If the iteration does not converge.
        """
        for _ in range(self.sweeps or 0):
            z = F(z)
        return z if self.sweeps else fixed_point(F, z)

    def _projected(self, now: Any, w: Array) -> Array:
        return -1j * self.coefficients(self._f(now, self.values(w)))

    def _f(self, now: Any, u: Array) -> Array:
        if now is None and self._needs_time:
            raise ValueError(
                "f depends on the time, and the step calls it more often than the scheme has "
                "nodes. Give one for each call, as lri.Scheme(name, build, nodes=...). Outside a "
                "solve, pass now="
            )
        return self._pointwise.f(u, 0.0 if now is None else now)

    @cached_property
    def _pointwise(self) -> Pointwise:
        return self.equation.at(self.product_shape, self.grid.lengths)
