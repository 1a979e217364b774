"""What an equation conserves. That is found out from its f, so a user has nothing to declare."""

from functools import cache

import numpy as np

from .checks import Array
from .equations import Cubic, Equation
from .field import Field
from .iterations import size
from .transforms import FFT, Transforms

ROUNDING = 1e-10  # what may be left of an identity, relative to the size of its terms


def turns_phase(equation: Equation, w: Field, now: float = 0) -> bool:
    """Whether f is w times a real function of |w| and x, as far as the values of `w` show."""
    if equation.power_law:
        return equation.power_law is Cubic
    f, u = equation.at(w.grid.shape, w.grid.lengths).f, w.values
    terms = f(u, now)
    turned = f(np.exp(1j) * u, now) - np.exp(1j) * terms
    faults = np.abs((u.conj() * terms).imag) + np.abs(u * turned)
    return bool(np.all(faults <= ROUNDING * np.abs(u) * (np.abs(terms) + np.abs(terms).mean())))


def conserved(equation: Equation, w: Field, now: float = 0) -> tuple[str, ...]:
    """Which of the energy and the mass stay constant."""
    if np.any(equation.symbol(w.grid).imag) or not turns_phase(equation, w, now):
        return ()
    return ("mass",) if "time" in equation.terms(w.grid) else ("energy", "mass")


def potential_energy(equation: Equation, w: Field) -> tuple[float, float]:
    """The integral of 2 Re(conj(w) f(sw)) over s in [0, 1], by Gauss's rule, and its size."""
    plain = not (w.grid.dealias or any(n % 2 for n in w.grid.shape))
    if type(equation) is Cubic and plain:  # the same in less memory
        u = FFT().synthesis(w.coefficients, w.grid.ndim)
        energy = equation.strength / 2 * size(np.square(u, out=u)) ** 2 / u.size
        return energy, abs(energy)
    transforms = Transforms(w.grid, equation.factors() if w.grid.dealias else 1)
    f, u = (
        equation.at(transforms.product_shape, w.grid.lengths).f,
        transforms.values(w.coefficients),
    )
    nodes, weights = _gauss()
    terms = (a * f((1 + s) / 2 * u, 0) for s, a in zip(nodes, weights, strict=True))
    density = (u.conj() * sum(terms)).real
    return float(density.mean()), float(np.abs(density).mean())


@cache
def _gauss() -> tuple[Array, Array]:
    return np.polynomial.legendre.leggauss(8)
