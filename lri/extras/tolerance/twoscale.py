"""The runs of the two-scale method, and the terms that it neglects.

The method steps the modes up to K, and gives the others by a formula. Two runs that both leave some
feature of the data to that formula agree with each other, even if the formula is wrong for it. So
the size of each neglected term is also taken from the spectrum of the data.
"""

import math
from dataclasses import replace

import numpy as np

from ...problem.data import rough_data
from ...problem.field import Field
from ...problem.grid import Grid
from ...solver.method import Solver
from ...solver.twoscale import TwoScale, resolving_step
from ...studies.references import self_interaction
from ...studies.refinement import Resolution
from ...studies.tasks import Result
from .measuring import distance
from .request import NoSuchRun, Request
from .runner import Runner
from .sequence import RunSequence

FIRST_MODES = 4  # the active modes K of the first level
MORE_MODES = 1.5  # from one level to the next
POINTS_PER_MODE = 4  # the low modes are stepped on 4K points
GRID_LEVEL = 2  # the whole grid is padded so often, and never refined: no step is taken on it
BELOW_RESONANCE = 0.93  # of the first resonant step, which is itself unstable
FALLING = 0.65  # neglected terms that a level does not bring below this fraction may be unmeasured
UNMEASURED = 4  # the safety factor on such terms


def active_modes(level: int) -> int:
    """K at a level of the step."""
    return round(FIRST_MODES * MORE_MODES**level)


class TwoScaleSequence(RunSequence):
    """A level of the step takes more active modes, and a step that resolves them."""

    def __init__(self, runner: Runner, skips: bool) -> None:
        super().__init__(runner, TwoScale(1), skips)
        self.has_costly_states = True
        self.parameters.remove("grid")

    def method(self, level: int) -> tuple[Solver, float]:
        request, K = self.request, active_modes(level)
        if request.problem(GRID_LEVEL).initial.grid.n < POINTS_PER_MODE * K:
            raise NoSuchRun
        # The first level takes four steps or more, in each of which f turns w by a radian at most.
        first_step = request.duration / max(4, request.rate * request.duration)
        resolving = BELOW_RESONANCE * resolving_step(request.grid, K)
        return TwoScale(K), min(resolving, first_step * (FIRST_MODES / K) ** 2)

    def unseen_step_error(self, resolution: Resolution) -> float:
        """The neglected terms. A packet far beyond K makes the same ones at every level."""
        levels = (resolution.step + k for k in (-1, 0, 1))
        fewer, here, more = (neglected(self.request, active_modes(level)) for level in levels)
        is_falling = here < FALLING * fewer and more < FALLING * here
        return here if is_falling else UNMEASURED * here

    def floors(self, resolution: Resolution, run: Result, finest: Result) -> dict[str, float]:
        """Disturb the low modes as much as the high ones could, and see whether that grows.

        This guards against a modulational instability that only the high modes would start.
        """
        request, problem = self.request, run.task.problem
        K = active_modes(resolution.step)
        noise = rough_data(Grid(2 * K + 1, request.grid.length), theta=2)
        size = feedback(request, K) * request.phi.norm() / noise.norm()
        initial = problem.initial + size * noise.resample(problem.initial.grid)
        disturbed = self.runner.solve(replace(run.task, problem=replace(problem, initial=initial)))
        return {"step": max(self.unseen_step_error(resolution), distance(request, disturbed, run))}


def neglected(request: Request, K: int) -> float:
    """The effect of the terms that `TwoScale` leaves out with K active modes.

    High modes act on each other, as in a fast packet. They feel the low modes more exactly than the
    formula says. And they act back on the low modes.
    """
    phi, grid, strength = request.phi, request.grid, abs(request.equation.strength)
    unit = 2 * math.pi / grid.length  # the wavenumber of the mode 1
    k2 = np.maximum(grid.k2, unit**2)
    packet = self_interaction(
        phi, request.equation, (unit * (K + 0.5)) ** 2, request.t_end, request.norm
    )

    # The formula for a high mode is an expansion in 1/k. This is the size of its term in 1/k².
    is_high = np.abs(grid.modes) > K
    gradient = np.linalg.norm(np.sqrt(grid.k2) * phi.coefficients * ~is_high)
    coupling = strength * phi.norm() * (phi.norm() + gradient / unit)
    relative = coupling / k2 * _developed(request)
    expansion = Field.from_coefficients(grid, relative * phi.coefficients * is_high)

    return math.hypot(packet, expansion.norm(request.norm))


def feedback(request: Request, K: int) -> float:
    """The relative change that pairs of high modes make in the low ones, at most.

    The method's small grid holds the modes up to 4K/3, so only those beyond count.
    """
    phi, grid, strength = request.phi, request.grid, abs(request.equation.strength)
    unit = 2 * math.pi / grid.length
    modes = np.maximum(np.abs(grid.modes), 1)
    terms = _developed(request) * np.abs(phi.coefficients) ** 2 / (unit**2 * modes)
    return float(strength * terms.sum(where=modes > 4 * K // 3))


def _developed(request: Request) -> np.ndarray:
    """For each mode, the angle that it has turned against its neighbour by the end, up to 1.

    After a short time, the oscillating terms have reached only this part of their size.
    """
    unit = 2 * math.pi / request.grid.length
    return np.minimum(1, 2 * request.duration * np.abs(request.grid.modes) * unit**2)
