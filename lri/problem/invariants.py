"""The mass and the energy: whether an equation conserves them, and whether a run does."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property
from typing import Any

import numpy as np

from .equations import Equation, Pointwise, product_shape
from .field import Field
from .iterations import size
from .transforms import Transforms

ROUNDING = 1e-10  # an identity counts as true up to this share of its terms
MAX_DRIFT = 0.1  # a relative change of the mass or the energy that shows a run to be wrong
SMALL_DRIFT = MAX_DRIFT / 5  # below this in mass and kinetic energy, no FFT is spent on the rest
# Multiples of a state test f at other sizes and phases. At the two tiny ones, a source term shows.
MULTIPLES = (1, -0.1, 3j, -10j, 1e-6, -1e-6)
GAUSS_NODES = 8  # for a user's f; they are exact up to the degree 15


def turns_phase(equation: Equation, w: Field, now: float = 0) -> bool:
    """Whether f(w) = g(|w|, x) w with a real g, tested at the values of `w` and the time `now`.

    The flow of such an f only rotates the phase at each point.
    """
    if equation.only_turns_phase is not None:
        return equation.only_turns_phase
    f, u = equation.at(w.grid.shape, w.grid.lengths).f, w.values
    terms = f(u, now)
    turned = f(np.exp(1j) * u, now) - np.exp(1j) * terms
    faults = np.abs((u.conj() * terms).imag) + np.abs(u * turned)
    return bool(np.all(faults <= ROUNDING * np.abs(u) * (np.abs(terms) + np.abs(terms).mean())))


def conserved(equation: Equation, w: Field, now: float = 0) -> tuple[str, ...]:
    """Which of "energy" and "mass" the equation conserves, judged at the state `w`."""
    if np.any(equation.symbol(w.grid).imag) or not turns_phase(equation, w, now):
        return ()
    return ("mass",) if "time" in equation.terms(w.grid) else ("energy", "mass")


def absorbs(equation: Equation, w: Field, t: float) -> bool:
    """Whether no term adds mass on the way to the time `t`, judged at the state `w`."""
    if "time" in equation.terms(w.grid):  # it may have added some earlier
        return False
    f, u = equation.at(w.grid.shape, w.grid.lengths).f, w.values
    products = u.conj() * f(u, 0)
    has_no_gain = np.all(t * products.imag <= ROUNDING * np.abs(t * products))
    return bool(has_no_gain and np.all(t * equation.symbol(w.grid).imag <= 0))


def _at_all_sizes(test: Callable[..., bool], equation: Equation, w: Field, t: float) -> bool:
    """Whether the `test` holds at several multiples of `w`. A loss may begin at a threshold."""
    for factor in MULTIPLES:
        with suppress(Exception):  # the user's f need not be defined for states that it never gets
            if not test(equation, factor * w, t):
                return False
    return True


class Drift:
    """Measures how far the conserved quantities have moved from those of the `initial` state."""

    def __init__(self, equation: Equation, initial: Field) -> None:
        self.equation, self.initial = equation, initial
        self.symbol = equation.symbol(initial.grid).real
        self.mass, self.kinetic = self._mass_and_kinetic(initial)
        self.kinetic_size = np.sum(np.abs(self.symbol) * np.abs(initial.coefficients) ** 2)

    def violation(self, t: float, w: Field) -> str:
        """Say which conserved quantity of the state `w` is off by more than `MAX_DRIFT`, if any."""
        mass, kinetic = self._mass_and_kinetic(w)
        mass_error, kinetic_change = abs(mass / self.mass - 1), kinetic - self.kinetic
        if mass_error <= SMALL_DRIFT and abs(kinetic_change) <= SMALL_DRIFT * self.kinetic_size:
            return ""
        for name in self._conserved:
            error = self._energy_error(w, kinetic_change) if name == "energy" else mass_error
            if error > MAX_DRIFT and _at_all_sizes(turns_phase, self.equation, w, t):
                return f"the {name} is off by {error:.0%} by t = {t:.4g}"
        if mass > (1 + MAX_DRIFT) * self.mass and _at_all_sizes(absorbs, self.equation, w, t):
            return f"the mass is off by {mass_error:.0%} by t = {t:.4g}, though it can only fall"
        return ""

    def _mass_and_kinetic(self, w: Field) -> tuple[float, float]:
        density = np.abs(w.coefficients) ** 2
        return density.sum(), np.sum(self.symbol * density)

    def _energy_error(self, w: Field, kinetic_change: float) -> float:
        """The change of the energy, relative to the size of its parts, since their sum can be 0."""
        before, potential_size = self._initial_potential
        change = kinetic_change + self._potential_energy(w)[0] - before
        rounding = 1e-12 * self.mass * np.abs(self.symbol).max()  # in case both parts are 0
        return abs(change) / (self.kinetic_size + potential_size + rounding)

    @cached_property
    def _conserved(self) -> tuple[str, ...]:
        return conserved(self.equation, self.initial)

    @cached_property
    def _initial_potential(self) -> tuple[float, float]:
        return self._potential_energy(self.initial)

    @cached_property
    def _pointwise(self) -> Pointwise:
        grid = self.initial.grid
        return self.equation.at(product_shape(self.equation, grid), grid.lengths)

    def _potential_energy(self, w: Field) -> tuple[float, float]:
        """The mean of the potential energy density, and the mean of its modulus.

        The density is the integral of 2 Re(conj(w) f(sw)) over 0 < s < 1.
        """
        equation: Any = self.equation
        grid, c = w.grid, w.coefficients
        u = Transforms(grid, equation.factors()).values(c) if grid.dealias else w.values
        if equation.increments == "cubic":  # this has a formula, which needs no further arrays
            energy = equation.strength / 2 * size(u * u) ** 2 / u.size
            return energy, abs(energy)
        terms = (weight * self._pointwise.f((1 + s) / 2 * u, 0) for s, weight in _gauss())
        density = (u.conj() * sum(terms)).real
        return density.mean(), np.abs(density).mean()


@cache
def _gauss() -> list[list[float]]:
    """The Gauss–Legendre rule on [-1, 1], as pairs of a node and its weight."""
    return np.transpose(np.polynomial.legendre.leggauss(GAUSS_NODES)).tolist()
