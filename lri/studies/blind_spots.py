"""What the spectrum of the data says about errors that two runs could share.

These are sizes of neglected terms, not bounds. Each is added to an estimate, or calls for a check.
"""

import math

import numpy as np

from ..problem.checks import Array
from ..problem.equations import Cubic, Equation
from ..problem.field import Field, sobolev_weights
from ..problem.grid import MAX_POINTS, Grid, even_fast_size
from ..schemes.operators import Operators


def beyond(w: Field, k2: float) -> Field:
    """The modes whose squared wavenumber exceeds `k2`."""
    return Field.from_coefficients(w.grid, w.coefficients * (w.grid.k2 > k2))


def outside(w: Field, grid: Grid, norm: float, share: float = 1) -> float:
    """The norm of the modes that `grid` lacks, or that lie beyond such a `share` of its own."""
    inner = Grid([math.ceil(share * n) for n in grid.shape], grid.lengths)
    return (w - w.resample(inner).resample(w.grid)).norm(norm) if w.grid.shape != inner.shape else 0


def is_rough(phi: Field, tolerance: float, norm: float) -> bool:
    """Whether the part of the spectrum that matters at this tolerance decays like a low power."""
    order = np.argsort(-phi.grid.k2, axis=None)
    terms = (sobolev_weights(phi.grid, norm) * np.abs(phi.coefficients)).ravel()[order]
    needed = np.hypot.accumulate(terms) > tolerance / 10
    highest = phi.grid.k2.ravel()[order][needed].max(initial=0)
    if highest < (8 * 2 * math.pi / max(phi.grid.lengths)) ** 2:
        return False
    last_quarter = beyond(phi, highest * (3 / 4) ** 2)
    last_half = beyond(phi, highest * (1 / 2) ** 2)
    return last_quarter.norm(norm) > last_half.norm(norm) / 5


def between_steps(phi: Field, speeds: Array, slope: float, tau: float, norm: float) -> float:
    """What can happen unseen between two steps: a narrow pulse disperses, or two packets cross.

    `slope` is the derivative of f. A mode that turns by more than π in a step, at its speed k²,
    acts for a time of about 1/k².
    """
    unseen = phi.coefficients * (tau * speeds > math.pi) / np.maximum(speeds, 1 / tau)
    return slope * Field.from_coefficients(phi.grid, unseen).norm(norm)


def between_points(equation: Equation, w: Field, now: float, t: float, norm: float) -> float:
    """What sampling f on the grid of `w` does over the time `t`, if f has jumps or thin features.

    That error changes erratically with the grid, so two grids can have the same by accident.
    """
    grid = w.grid
    factor = {1: 16, 2: 3, 3: 2}[grid.ndim]
    shape = [even_fast_size(factor * n + 1) for n in grid.shape]
    if math.prod(shape) > MAX_POINTS:
        return 0.0
    sampled = []
    for u in (w, w.resample(Grid(shape, grid.lengths))):
        terms = equation.at(u.grid.shape, grid.lengths).f(u.values, now)
        sampled.append(Field.from_values(u.grid, np.nan_to_num(terms)).resample(grid).coefficients)
    defect = sampled[0] - sampled[1]
    drift = abs(np.vdot(w.coefficients, defect)) / (w.norm() ** 2 or 1) * abs(t) * w.norm(norm)
    acting = abs(t) / np.maximum(
        1, abs(t * equation.symbol(grid)) / 2
    )  # the time t, or half a turn
    return max(drift, Field.from_coefficients(grid, acting * defect).norm(norm))


def self_interaction(phi: Field, strength: float, k2: float, t: float, norm: float) -> float:
    """The effect of the cubic terms whose modes all lie beyond `k2`, as those of a packet do."""
    high = beyond(phi, k2)
    rate = abs(strength) * high.norm() ** 2
    slowest = (max(phi.grid.lengths) / (2 * math.pi)) ** 2  # the longest time of a beat
    acting = min(abs(t), slowest) if phi.grid.ndim == 1 else abs(t)
    return rate * acting * (1 + rate * abs(t)) * high.norm(norm)


def beyond_the_correction(phi: Field, strength: float, K: int, t: float, norm: float) -> float:
    """The terms of relative size 1/k² that the two-scale method leaves out of its high modes."""
    grid = phi.grid
    unit = 2 * math.pi / grid.length
    high = beyond(phi, (unit * (K + 0.5)) ** 2)
    low = phi - high
    gradient = math.sqrt(np.sum(grid.k2 * np.abs(low.coefficients) ** 2))
    mass = phi.norm() ** 2
    first_order = abs(strength) * (mass + phi.norm() * gradient / unit)
    second_order = strength**2 * (mass / unit) ** 2
    drift = 1.5 * strength**2 * abs(t) * np.mean(np.abs(phi.values) ** 4)
    k2 = np.maximum(grid.k2, unit**2)
    after_two_sweeps = (second_order / k2) ** 1.5
    relative = (first_order + second_order + drift) / k2 * _begun(grid, t) + after_two_sweeps
    return Field.from_coefficients(grid, relative * high.coefficients).norm(norm)


def feedback(phi: Field, strength: float, K: int, t: float) -> float:
    """The relative change that the beats of the modes beyond K make in the low ones, at most."""
    grid = phi.grid
    unit = 2 * math.pi / grid.length
    high = beyond(phi, (unit * (K + 0.5)) ** 2)
    k = np.sqrt(np.maximum(grid.k2, unit**2))
    drift = 1 + abs(strength * t) * phi.norm() ** 2 * unit / k
    terms = _begun(grid, t) / (unit * k) * drift * np.abs(high.coefficients) ** 2
    return abs(strength) * float(np.sum(terms))


def first_beats(phi: Field, strength: float, K: int) -> Field:
    """That change as it is at time 0: λ w J(u conj(J u)), for the part u of w beyond K."""
    ops = Operators(Cubic(1), phi.grid)
    J = 1j * ops.antiderivative
    u = phi.coefficients * (np.abs(phi.grid.modes) > K)
    beats = ops.values(J * ops.coefficients(ops.values(u) * ops.values(J * u).conj()))
    return Field.from_values(phi.grid, strength * beats * ops.values(phi.coefficients - u))


def _begun(grid: Grid, t: float) -> Array:
    """How much of its slowest beat with a low mode each mode has gone through, up to 1."""
    return np.minimum(1, 2 * abs(t) * np.sqrt(grid.k2) * 2 * math.pi / grid.length)
