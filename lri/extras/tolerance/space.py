"""What every run could miss in space: the part of the equation that lies beyond their grids."""

import math

import numpy as np

from ...problem.checks import Array
from ...problem.field import Field, adopt
from ...problem.grid import MAX_POINTS, Grid, next_fast_len
from ...studies.tasks import Result
from .request import NOISE, PADDING, Request, padded

FINE_POINTS = 4096  # f is checked on at least so many points, which cost next to nothing
NEGLIGIBLE = 1e-3  # of the tolerance; so small an error is not worth a closer look
NEAR_RESONANCE = 1.25  # the safety factor on the frequency of a force, which is known only roughly
CHECKED_STATES = 8  # of a run with a user's f, whose solution may meet a thin feature on its way


def grid_error(request: Request, result: Result) -> float:
    """Test a run against the equation itself, at several of its states.

    The residual is f on a finer grid, minus f as the run's grid computes it. It holds all that the
    run loses: products beyond its grid, their aliases, and features of f or of the potential
    between its points. Two grids can lose the same, so comparing runs does not show it.
    """
    equation, run, grid = request.equation, result.run, result.run.grid
    # Odd sizes, so that a round example like sin 64x does not vanish at the points of both grids.
    factor = max(PADDING, (FINE_POINTS / grid.k2.size) ** (1 / grid.ndim))
    shape = [next_fast_len(int(factor * n), (3, 5, 7)) for n in grid.shape]
    if math.prod(shape) > MAX_POINTS:
        return 0.0
    fine = Grid(shape, grid.lengths)
    f = {g: equation.at(g.shape, g.lengths).f for g in (grid, fine)}

    def forcing(w: Field, now: float, g: Grid) -> Field:
        """f(w) as the grid `g` computes it."""
        return Field.from_values(g, np.nan_to_num(f[g](w.resample(g).values, now)))

    def error(w: Field, now: float) -> float:
        used = forcing(w, now, grid)
        residual = forcing(w, now, fine) - used.resample(fine)
        noise = NOISE * used.norm()
        force = np.maximum(np.abs(residual.coefficients) - noise, 0)
        # Modes of the potential that even the fine grid lacks count like its last ones.
        force[tuple(np.diag(fine.shape) // 2)] += equation.dropped(w.resample(fine))
        at_worst = _effect(request, w, adopt(fine, force), detuning=0)
        if at_worst < NEGLIGIBLE * request.tolerance:
            return at_worst

        # Follow the residual for a moment, to see at which frequency each of its modes changes.
        frequencies = np.abs(equation.symbol(fine))
        moment = request.t_end / (4 + request.duration * (frequencies.max() + request.rate))
        if abs(now + moment) > request.duration:
            moment = -moment
        later = w - 1j * moment * (adopt(grid, equation.symbol(grid) * w.coefficients) + used)
        change = forcing(later, now + moment, fine) - residual
        change -= forcing(later, now + moment, grid).resample(fine)
        speeds = np.maximum(np.abs(change.coefficients) - noise, 0) / (abs(moment) * force + 1e-300)
        return _effect(request, w, adopt(fine, force), frequencies - NEAR_RESONANCE * speeds)

    count = 1 if equation.built_in else CHECKED_STATES
    checked = set(np.linspace(len(run.t) - 1, 0, count).round().astype(int))
    return max(error(run.states[k], run.t[k]) for k in checked)


def _effect(request: Request, w: Field, force: Field, detuning: Array | float) -> float:
    """How much a `force` changes the solution `w` by the end of the run.

    A mode with the frequency ω that is forced at the frequency Ω has the `detuning` ω - Ω. It
    oscillates with 2/(ω - Ω) times the force. At resonance the factor is the whole time: so an f
    can drive a high mode, and three modes fill the fourth corner of their rectangle. At second
    order the mode acts back, and shifts the frequency of `w`, as under the potential cos 60x.
    """
    amplitudes = 2 * force.coefficients / np.maximum(detuning, 2 / request.duration)
    shift = np.sum(amplitudes * force.coefficients).real / (2 * w.norm() ** 2 or 1)
    first_order = adopt(force.grid, amplitudes).norm(request.norm)
    return first_order + shift * request.duration * w.norm(request.norm)


def has_jump(request: Request) -> bool:
    """Whether a user's f jumps in x: its steps between neighbours stay as the grid is doubled."""
    equation, grid = request.equation.sampled(), request.grid
    if equation is None:
        return False

    def largest_step(factor: int) -> float:
        shape = padded(grid.shape, factor)
        values = equation.at(shape, grid.lengths).f(
            np.full(shape, request.height + 0j), request.t_end
        )
        return max(np.abs(np.diff(values, axis=axis)).max() for axis in range(grid.ndim))

    factor = 8 if grid.ndim == 1 else 1
    return largest_step(2 * factor) > 0.8 * largest_step(factor) > 0  # a smooth f has the ratio 0.5
