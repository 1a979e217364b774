"""What every run could miss in space: the part of the equation that lies beyond their grids."""

import math

import numpy as np

from ...problem.checks import Array
from ...problem.field import Field, adopt
from ...problem.grid import MAX_POINTS, Grid, highest_modes, next_fast_len
from ...studies.tasks import Result
from .request import NOISE, PADDING, Request, padded
from .time import SAMPLES

FINE_POINTS = 4096  # f is checked on at least so many points, which cost next to nothing
NEGLIGIBLE = 1e-3  # an error below this fraction of the tolerance is not worth a closer look
NEAR_RESONANCE = 1.25  # the safety factor on the frequency of a force, which is known only roughly
WITH_REFLECTION = 2  # on the rate at second order, since a shift and a reflection can add up
CHECKED_STATES = 8  # along a run with a user's f, since a packet may cross a thin barrier halfway
JUMP_RATIO = 0.8  # doubling the grid multiplies the steps of f by 1 at a jump, and by 0.5 elsewhere
MOST_PROBED = 2**21  # points; the search for a jump only saves time, so it must stay cheap


def grid_error(request: Request, result: Result) -> float:
    """Test a run against the equation itself, at several of its states."""
    run = result.run
    # Odd sizes, so that a round example like sin 64x does not vanish at the points of both grids.
    factor = max(PADDING, _factor_to_fine_points(run.grid))
    shape = [next_fast_len(int(factor * n), (3, 5, 7)) for n in run.grid.shape]
    if math.prod(shape) > MAX_POINTS:  # no finer grid can be had; the manual names this limit
        return 0.0
    residual = Residual(request, run.grid, Grid(shape, run.grid.lengths))

    count = 1 if request.equation.built_in else CHECKED_STATES
    indices = set(np.linspace(len(run.t) - 1, 0, count).round().astype(int))
    checked = [(run.states[k], run.t[k]) for k in indices]
    if "time" in request.terms:
        # A fine structure of f may be there only for a brief pulse. So also check the time at which
        # the residual is largest, with the nearest state.
        times = (np.arange(SAMPLES) + 0.5) / SAMPLES * run.t[-1]
        pairs = [(run.states[np.abs(run.t - now).argmin()], now) for now in times]
        checked.append(max(pairs, key=lambda pair: residual(*pair).norm()))
    return max(residual.error(w, now) for w, now in checked)


class Residual:
    """f on a `fine` grid, minus f as the `grid` of a run computes it.

    It holds all that the run loses: products beyond its grid, their aliases, and features of f or
    of the potential between its points. Two grids can lose the same, so comparing runs does not
    show it.
    """

    def __init__(self, request: Request, grid: Grid, fine: Grid) -> None:
        self.request, self.grid, self.fine = request, grid, fine
        self.f = {g: request.equation.at(g.shape, g.lengths).f for g in (grid, fine)}

    def __call__(self, w: Field, now: float) -> Field:
        """The residual at the state `w` and the time `now`."""
        return self._f_on(self.fine, w, now) - self._f_on(self.grid, w, now).resample(self.fine)

    def _f_on(self, grid: Grid, w: Field, now: float) -> Field:
        return Field.from_values(grid, np.nan_to_num(self.f[grid](w.resample(grid).values, now)))

    def _force(self, w: Field, residual: Field, noise: float) -> Array:
        """The size of each mode of the `residual` at `w`, without its rounding errors."""
        force = np.maximum(np.abs(residual.coefficients) - noise, 0)
        # Modes of the potential that even the fine grid lacks count like its highest on each axis.
        force[highest_modes(self.fine)] += self.request.equation.dropped(w.resample(self.fine))
        return force

    def error(self, w: Field, now: float) -> float:
        """The error at the end of the run, if the residual acted throughout as it does here.

        A mode with the frequency ω that is forced at the frequency Ω oscillates with 2/(ω - Ω)
        times the force. At resonance the factor is the whole time: so an f can drive a high mode,
        and three modes fill the fourth corner of their rectangle.

        At second order the mode acts back. It shifts the frequency of `w`, as under the potential
        cos 60x. If that potential covers only a part of the period, it also turns sin x into cos x.
        The rate of that is at most the geometric mean of the shifts of the two waves. The second
        wave is unknown, so a constant stands for it.
        """
        request, equation, fine = self.request, self.request.equation, self.fine
        residual, used = self(w, now), self._f_on(self.grid, w, now)
        noise = NOISE * used.norm()
        force = self._force(w, residual, noise)
        at_worst = request.duration * adopt(fine, force).norm(request.norm)
        if at_worst < NEGLIGIBLE * request.tolerance:
            return at_worst

        # Follow the residual for a moment, to see at which frequency each of its modes changes.
        # No mode turns by more than a radian in it, and it lasts a quarter of the run at most.
        frequencies = np.abs(equation.symbol(fine))
        moment = request.t_end / (4 + request.duration * (frequencies.max() + request.rate))
        if abs(now + moment) > request.duration:
            moment = -moment
        later = w - 1j * moment * (adopt(w.grid, equation.symbol(w.grid) * w.coefficients) + used)
        change = self(later, now + moment) - residual
        speeds = np.maximum(np.abs(change.coefficients) - noise, 0) / (abs(moment) * force + 1e-300)
        response = 1 / np.maximum(frequencies - NEAR_RESONANCE * speeds, 2 / request.duration)
        first_order = adopt(fine, 2 * response * force).norm(request.norm)

        flat = Field.from_values(w.grid, np.full(w.grid.shape, w.norm()))
        forces = force, self._force(flat, self(flat, now), noise)
        own, other = (np.sum(response * each**2) / (w.norm() ** 2 or 1) for each in forces)
        rate = WITH_REFLECTION * math.sqrt(own * max(own, other))
        return first_order + rate * request.duration * w.norm(request.norm)


def _factor_to_fine_points(grid: Grid) -> float:
    """By how much each axis must be refined, for the grid to have `FINE_POINTS` points."""
    return (FINE_POINTS / grid.k2.size) ** (1 / grid.ndim)


def has_jump(request: Request) -> bool:
    """Whether a user's f jumps in x, so that doubling the grid does not halve its steps.

    A jump between the two ends of the period, as in x w, does not count: w is usually 0 there.
    """
    equation, grid = request.equation.sampled(), request.grid
    factor = max(1, _factor_to_fine_points(grid))
    if equation is None or 2**grid.ndim * grid.k2.size > MOST_PROBED:
        return False

    def largest_step(factor: float) -> float:
        shape = padded(grid.shape, factor)
        f = equation.at(shape, grid.lengths).f
        values = f(np.full(shape, request.height, complex), request.some_time)
        return max(np.abs(np.diff(values, axis=axis)).max() for axis in range(grid.ndim))

    return largest_step(2 * factor) > JUMP_RATIO * largest_step(factor) > 0
