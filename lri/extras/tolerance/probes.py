"""What a few calls of f tell before any run: how strong it is, and where it changes abruptly."""

from typing import NamedTuple

import numpy as np

from ...problem.checks import Array
from ...problem.equations import Equation
from ...problem.field import Field
from ...problem.grid import MAX_POINTS
from ...studies.blind_spots import outside

NUDGE = 1e-6
SAMPLES = 400  # in time


def _height(phi: Field, shape: tuple[int, ...]) -> Array:
    """The height of the data at every point, since the solution may go anywhere."""
    return np.full(shape, np.abs(phi.values).max() or 1, complex)


def sensitivity(equation: Equation, phi: Field) -> float:
    """The largest derivative of f in w: at any point, for values up to the height of the data."""
    f = equation.at(phi.grid.shape, phi.grid.lengths).f
    height = _height(phi, phi.grid.shape)
    nudge = NUDGE * height.real.max()
    states = (phi.values, height) if phi.norm() else (phi.values,)
    slopes = [np.abs(f(w + nudge, 0) - f(w, 0)) / nudge for w in states]
    return float(np.max(slopes, initial=0, where=np.isfinite(slopes)))


def detuning(equation: Equation, phi: Field) -> float:
    """By how much the frequency changes with the relative size of the data; 0 for a linear f."""
    f, w = equation.at(phi.grid.shape, phi.grid.lengths).f, phi.values
    change = f((1 + NUDGE) * w, 0) / (1 + NUDGE) - f(w, 0)
    return float(np.sqrt(np.mean(np.abs(change) ** 2)) / (NUDGE * (phi.norm() or 1)))


def jumps(equation: Equation, phi: Field, t: float) -> bool:
    """Whether f changes as much between neighbouring points on a finer grid as on a coarser."""
    largest = []
    for factor in (2, 4) if phi.grid.ndim > 1 else (8, 16):
        shape = tuple(factor * n + 1 for n in phi.grid.shape)
        if np.prod(shape) > MAX_POINTS / 8:
            return False
        values = equation.at(shape, phi.grid.lengths).f(_height(phi, shape), t)
        largest.append(max(np.abs(np.diff(values, axis=k)).max() for k in range(len(shape))))
    return bool(largest[1] > 0.8 * largest[0] > 0)


def uneven(equation: Equation, phi: Field) -> bool:
    """Whether f has features in x so sharp that no scheme shows a high order."""
    terms = equation.at(phi.grid.shape, phi.grid.lengths).f(_height(phi, phi.grid.shape), 0)
    profile = Field.from_values(phi.grid, np.nan_to_num(terms))
    return outside(profile, phi.grid, 0, share=2 / 3) > profile.norm() / 50


class History(NamedTuple):
    """The shortest time in which f changes, and the relative size of a jump in time, or 0."""

    shortest: float
    jump: float


def history(equation: Equation, phi: Field, t_end: float) -> History:
    f, w = equation.at(phi.grid.shape, phi.grid.lengths).f, _height(phi, phi.grid.shape)
    times = t_end * np.arange(SAMPLES + 1) / SAMPLES
    first = last = f(w, 0)
    changes, swing = [], 0.0
    for t in times[1:]:
        before, last = last, f(w, t)
        changes.append(np.abs(last - before).max())
        swing = max(swing, np.abs(last - first).max())
    if not max(changes):
        return History(np.inf, 0)
    k = np.argmax(changes)
    a, b = times[k], times[k + 1]
    for _ in range(16):  # close in on the fastest change
        left, middle, right = (f(w, t) for t in (a, (a + b) / 2, b))
        early = np.abs(middle - left).max() > np.abs(right - middle).max()
        a, b = (a, (a + b) / 2) if early else ((a + b) / 2, b)
    jump = 0.0
    if np.abs(f(w, b) - f(w, a)).max() > changes[k] / 100:
        jump = np.abs(f(phi.values, b) - f(phi.values, a)).max() / w.real.max()
    return History(abs(t_end) / SAMPLES * swing / changes[k], jump)
