"""What a step may have to solve to round-off: a fixed point, or a short flow."""

from collections.abc import Callable

import numpy as np

from .checks import Array
from .errors import BlowUpError, ConvergenceError
from .traceable import rarely, repeat, usually
from .traceable import size as size

Map = Callable[[Array], Array]

ROUND_OFF = 2.0**-53
MAX_SWEEPS = 500
DIVERGED = "the fixed-point iteration diverged"
STALLED = f"the iteration did not converge in {MAX_SWEEPS} sweeps"
POLE = "the nonlinear flow meets a pole within the step"
MAX_FLOW_STEPS = 10_000
FLOW_ERROR = 1e-13  # of a substep at order six; the result of order eight is then at round-off


def settled(change: float, last_change: float, tolerance: float) -> bool:
    """Whether an iteration is done, judged by how far its last two sweeps moved it."""
    # With the contraction rate q = change / last_change, the error left is change q / (1 - q).
    converged = (change <= tolerance) | (change * change <= tolerance * (last_change - change))
    only_rounding = (last_change > 0) & (last_change <= change) & (change <= 1e3 * tolerance)
    return converged | only_rounding


def fixed_point(F: Map, z: Array) -> Array:
    """Iterate ``z = F(z)`` from the guess `z` until the error is round-off."""
    tolerance = ROUND_OFF * size(z)

    def iterate(z: Array, last_change: float, count: float) -> tuple[bool, Array, float, float]:
        if rarely(count == MAX_SWEEPS):
            raise ConvergenceError(STALLED)
        new = F(z)
        change = size(new - z)
        if not usually(change < np.inf):
            raise ConvergenceError(DIVERGED)
        return settled(change, last_change, tolerance), new, change, count + 1

    return repeat(z, 0.0, 0, body=iterate)[0]


def pointwise_flow(f: Map, w: Array, t: float) -> Array:
    """Solve i w' = f(w) at each point: by turning the phase, if that keeps f(w)/w constant."""
    change = f(w)
    rate = (change / np.where(w == 0, 1, w)).real
    rounding = 32 * ROUND_OFF * size(change)
    if usually((size(change - rate * w) <= rounding) & (rounding < np.inf)):
        turned = np.exp(-1j * t * rate) * w
        if usually(size(f(turned) - rate * turned) <= rounding):
            return turned
    return numerical_flow(lambda u: -1j * f(u), w, t)


def numerical_flow(slope: Map, y: Array, t: float) -> Array:
    """Solve y' = slope(y) for the time `t`, by the extrapolated midpoint rule of order eight."""
    left, step = t, t
    for _ in range(MAX_FLOW_STEPS):
        if left == 0:
            return y
        change, check = _extrapolated(slope, y, step)
        excess = size(change - check) / (FLOW_ERROR * max(size(y), size(change)) + 1e-300)
        if excess <= 1:
            y, left = y + change, left - step
        factor = np.clip(0.8 * (excess + 1e-9) ** (-1 / 7), 0.2, 4) if excess < np.inf else 0.2
        if abs(step * factor) < ROUND_OFF * abs(t) and not excess <= 1:
            raise BlowUpError(POLE)
        step = min(step * factor, left, key=abs)
    raise ConvergenceError(f"the nonlinear flow needs more than {MAX_FLOW_STEPS} substeps")


def _extrapolated(slope: Map, y: Array, t: float) -> tuple[Array, Array]:
    """The change of y in the time `t`, at the orders eight and six."""
    first, row = slope(y), list[Array]()
    for j in range(1, 5):
        h = t / (2 * j)
        before, now = 0 * y, h * first
        for _ in range(2 * j - 1):
            before, now = now, before + 2 * h * slope(y + now)
        above, row = row, [now]
        for k, older in enumerate(above, 1):
            row.append(row[-1] + (row[-1] - older) / ((j / (j - k)) ** 2 - 1))
    return row[-1], row[-2]
