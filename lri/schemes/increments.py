"""The increments Φ_τ: Duhamel's integral over one step, with the twisted variable frozen.

An increment is made once for a step size, and then called with the coefficients of a state.
"""

import numpy as np

from ..problem.checks import Array
from .operators import Operators
from .resonances import rectangles


class SquareIncrement:
    """Φ_τ for εw², integrated exactly."""

    def __init__(self, ops: Operators, tau: float) -> None:
        self.ops = ops
        self.tau = tau
        self.E = ops.E(tau)
        self.E_back = ops.E(-tau)
        self.one = 1.0 * (ops.grid.modes == 0)  # the coefficients of the constant function 1

    def __call__(self, w: Array) -> Array:
        eps = self.ops.equation.eps
        oscillating = self.E_back * self.P(self.E * w) - self.P(w)
        return eps / 2 * oscillating - 1j * eps * self.tau * self.resonant(w)

    def P(self, w: Array) -> Array:
        """(∂⁻¹w)²"""
        ops = self.ops
        return ops.coefficients(ops.values(ops.antiderivative * w) ** 2)

    def resonant(self, w: Array) -> Array:
        """2 ŵ₀ w - ŵ₀²"""
        mean = w[0]
        return 2 * mean * w - mean**2 * self.one


class ModulusIncrement(SquareIncrement):
    """Φ_τ for ε|w|². It has the same form, with other pieces."""

    def P(self, w: Array) -> Array:
        """∂⁻¹(w ∂⁻¹w̄)"""
        ops = self.ops
        product = ops.values(w) * ops.values(ops.antiderivative * w).conj()
        return ops.antiderivative * ops.coefficients(product)

    def resonant(self, w: Array) -> Array:
        """conj(ŵ₀) w + ‖w‖² - |ŵ₀|²"""
        mean = w[0]
        return mean.conjugate() * w + (np.sum(np.abs(w) ** 2) - abs(mean) ** 2) * self.one


def quadratic_increment(ops: Operators, tau: float) -> SquareIncrement:
    """The increment of whichever quadratic equation `ops` holds."""
    if ops.equation.increments == "square":
        return SquareIncrement(ops, tau)
    return ModulusIncrement(ops, tau)


class CubicIncrement:
    """Φ_τ of OS18: -iτλ w² (p w̄), for f = λ|w|²w and a multiplier p."""

    def __init__(self, ops: Operators, tau: float, phi: Array) -> None:
        self.ops = ops
        self.p = phi  # the multiplier φ₁(2iτk²), and not the data
        self.factor = -1j * tau * ops.equation.strength

    def __call__(self, w: Array) -> Array:
        return self.factor * self.product(w)

    def product(self, w: Array) -> Array:
        """w² (p w̄)"""
        ops = self.ops
        p_w_bar = ops.values(self.p.conj() * w).conj()
        return ops.coefficients(ops.values(w) ** 2 * p_w_bar)


class NonResonantIncrement(CubicIncrement):
    """Φ_τ of NRLI1: each resonant term gets back its missing weight 1 - p."""

    def __init__(
        self,
        ops: Operators,
        tau: float,
        phi: Array,
        L: int | None = None,
    ) -> None:
        super().__init__(ops, tau, phi)
        self.rectangles = rectangles(ops, 1 - self.p, L)  # None in 1-D

    def __call__(self, w: Array) -> Array:
        missing = (1 - self.p) * (w * w.conj())
        g0 = np.sum(missing)
        h = missing * w
        resonant = 2 * g0 * w - h
        if self.rectangles:
            resonant += self.rectangles(w)
        return self.factor * (self.product(w) + resonant)
