"""Solvers that a step calls: fixed-point iteration, and the nonlinear flow for a short time."""

from collections.abc import Callable

import numpy as np

from .checks import Array
from .errors import BlowUpError, ConvergenceError
from .traceable import phase_rate, rarely, repeat, usually
from .traceable import size as size

Map = Callable[[Array], Array]

ROUND_OFF = 2.0**-53
MAX_ITERATIONS = 500  # enough to reach round-off at a contraction rate of 0.93
MAX_FLOW_STEPS = 10_000  # a flow that needs more substeps is far too strong for the step
FLOW_ERROR = 1e-13  # of a substep at order six; the result of order eight is then at round-off
POLE = "the nonlinear flow meets a pole within the step"


def _converged(change: float, last_change: float, tolerance: float) -> bool:
    """Whether an iteration can stop, given the sizes of its last two changes.

    It can if the change, or the error that is left, is below the `tolerance`. It also can if the
    changes have stopped falling within 1000 times the tolerance, since they are then rounding.
    """
    # With the contraction rate q = change / last_change, the error left is change q / (1 - q).
    accurate = (change <= tolerance) | (change * change <= tolerance * (last_change - change))
    only_rounding = (last_change > 0) & (last_change <= change) & (change <= 1e3 * tolerance)
    return accurate | only_rounding


def fixed_point(F: Map, z: Array) -> Array:
    """Iterate ``z = F(z)`` from the guess `z` until the error is round-off."""
    tolerance = ROUND_OFF * size(z)

    def iterate(z: Array, last_change: float, count: float) -> tuple[bool, Array, float, float]:
        if rarely(count == MAX_ITERATIONS):
            raise ConvergenceError(f"the iteration did not converge in {MAX_ITERATIONS} sweeps")
        new = F(z)
        change = size(new - z)
        if not usually(change < np.inf):
            raise ConvergenceError("the fixed-point iteration diverged")
        return _converged(change, last_change, tolerance), new, change, count + 1

    return repeat(z, 0.0, 0, body=iterate)[0]


def pointwise_flow(f: Map, w: Array, t: float) -> Array:
    """Solve i w' = f(w) at each point, for the time `t`.

    If f(w)/w is real, and the same after a rotation of the phase at that rate, this rotation is
    the solution. Otherwise the equation is integrated numerically. The compiler can often tell the
    rate from the form of f, and then needs neither test.
    """
    change = f(w)
    if (rate := phase_rate(change, w)) is not None:
        return np.exp(-1j * t * rate) * w
    rate = (change / np.where(w == 0, 1, w)).real
    # This allows for a few dozen operations in f. If they cancel, as in (|w|² - 1) w, the rounding
    # is large beside f itself. So the second term accepts what changes w only by round-off.
    rounding = 32 * ROUND_OFF * (size(change) + size(w) / (abs(t) + 1e-100))
    if usually((size(change - rate * w) <= rounding) & (rounding < np.inf)):
        rotated = np.exp(-1j * t * rate) * w
        if usually(size(f(rotated) - rate * rotated) <= rounding):
            return rotated
    return numerical_flow(lambda u: -1j * f(u), w, t)


def numerical_flow(slope: Map, y: Array, t: float) -> Array:
    """Solve y' = slope(y) for the time `t`, by the extrapolated midpoint rule of order eight.

    The substeps have the usual control: the error estimate is of order seven in the step, the
    safety factor is 0.8, and a step changes by a factor between 0.2 and 4. The terms 1e-300 and
    1e-9 avoid a division by zero. A rejected step that shrinks to round-off indicates a pole.
    """
    left = step = t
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
    """The change of y in the time `t`, at the orders eight and six.

    This is the explicit midpoint rule with 2, 4, 6 and 8 steps, and Aitken–Neville extrapolation.
    """
    first = slope(y)
    row: list[Array] = []
    for j in range(1, 5):
        h = t / (2 * j)
        before, now = 0 * y, h * first
        for _ in range(2 * j - 1):
            before, now = now, before + 2 * h * slope(y + now)
        above, row = row, [now]
        for k, older in enumerate(above, 1):
            row.append(row[-1] + (row[-1] - older) / ((j / (j - k)) ** 2 - 1))
    return row[-1], row[-2]
