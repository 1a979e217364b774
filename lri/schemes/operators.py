"""The tools from which every scheme is built."""

from functools import cached_property, partial
from typing import Any

import numpy as np

from ..problem.checks import Array
from ..problem.equations import Equation, Pointwise
from ..problem.grid import Grid
from ..problem.iterations import ROUND_OFF, fixed_point, numerical_flow, pointwise_flow
from ..problem.iterations import Map as Map
from ..problem.transforms import FFT, Transforms


def phi1(z: Array) -> Array:
    r""":math:`\varphi_1(z) = (e^z - 1)/z`, accurate for tiny z, and 1 at z = 0."""
    tiny = np.abs(z) < ROUND_OFF
    return np.where(tiny, 1, np.expm1(z) / np.where(tiny, 1, z))


class Operators(Transforms):
    """An equation on a grid, as a scheme sees it: ``ops.equation``, ``ops.grid`` and these tools.

    A scheme is a function of ``(ops, tau)`` that returns one step, a map from coefficients to
    coefficients. Pass it wherever the name of a scheme is expected.

    >>> def lawson_euler(ops, tau):
    ...     E = ops.E(tau)
    ...     return lambda w: E * (w + tau * ops.nonlinearity(w))
    >>> phi = lri.rough_data(lri.Grid(32), theta=4)
    >>> lri.solve(lri.Cubic(0.5), phi, t_end=1, tau=0.01, scheme=lawson_euler).scheme.name
    'lawson_euler'
    """

    def __init__(self, equation: Equation, grid: Grid, fft: FFT | None = None) -> None:
        super().__init__(grid, equation.factors() if grid.dealias else 1, fft)
        self.equation: Any = equation
        self.symbol = equation.symbol(grid)
        self.sweeps: int | None = None  # if given, `fixed_point` makes so many iterations
        self._needs_time = "time" in equation.pointwise_terms()

    def E(self, tau: float) -> Array:
        r"""The multiplier of the free flow: :math:`e^{i\tau\Delta}`, or an own dispersion's."""
        return np.exp(-1j * tau * self.symbol)

    @cached_property
    def antiderivative(self) -> Array:
        r"""The multiplier of :math:`\partial_x^{-1}` in one dimension: 1/(ik), and 0 at k = 0."""
        k = 2 * np.pi / self.grid.length * self.grid.modes
        return np.r_[0, 1 / (1j * k[1:])]

    def nonlinearity(self, w: Array, now: Any = None) -> Array:
        r"""The term :math:`N(w) = -i f(w)` of :math:`w_t = i\Delta w + N(w)`.

        An f that depends on the time is evaluated at `now`. A solve supplies that itself.
        """
        return self._projected(now, w)

    def flow(self, w: Array, t: float, now: Any = None) -> Array:
        """The nonlinear flow: solve :math:`i w' = f(w)` for a time `t`, with f frozen at `now`."""
        if self.grid.dealias:  # the projection couples the points, so there is no closed form
            return numerical_flow(partial(self._projected, now), w, t)
        flow = self._pointwise.flow or partial(pointwise_flow, partial(self._f, now))
        return self.coefficients(flow(self.values(w), t))

    def split(self, before: float, t: float, after: float) -> Map:
        """The free flow, the nonlinear flow, the free flow again."""
        E_before = self.E(before)
        E_after = self.E(after)
        return lambda w: E_after * self.flow(E_before * w, t)

    def fixed_point(self, F: Map, z: Array) -> Array:
        """Iterate ``z = F(z)`` from the guess `z` until the error is round-off."""
        for _ in range(self.sweeps or 0):
            z = F(z)
        return z if self.sweeps else fixed_point(F, z)

    def _projected(self, now: Any, w: Array) -> Array:
        return -1j * self.coefficients(self._f(now, self.values(w)))

    def _f(self, now: Any, u: Array) -> Array:
        if now is None and self._needs_time:
            raise ValueError("f depends on the time: it needs lri.solve, and a node for each call")
        return self._pointwise.f(u, 0.0 if now is None else now)

    @cached_property
    def _pointwise(self) -> Pointwise:
        return self.equation.at(self.product_shape, self.grid.lengths)
