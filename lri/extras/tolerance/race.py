"""Which methods may suit the data, and their race: the one that should finish first goes on."""

import math
from dataclasses import replace

from ...problem.grid import Grid, even_fast_size
from ...schemes.catalogue import SCHEMES
from ...solver.graded import Graded
from ...solver.method import Solver
from ...solver.periods import worth_skipping
from ...studies import blind_spots
from . import margins, probes
from .descent import Descent, End, Estimate
from .goal import Goal
from .ladders import Ladder, Rung, TwoScaleLadder, padded

TOTAL_BUDGETS = 3  # all runs together may cost so many times the budget of one


def contenders(goal: Goal) -> list[Ladder]:
    equation, phi = goal.equation, goal.phi
    grid = Grid(goal.grid.shape, goal.grid.lengths)
    roomy = padded(grid, margins.ROUGH_PADDING)
    if roomy is None:
        raise ValueError(f"a tolerance needs padding, which on {goal.grid} passes 2**24 points")
    rough = blind_spots.is_rough(phi, goal.tolerance, goal.norm)
    crowded = _is_crowded(goal, grid, goal.tolerance)
    smooth = not (crowded or "potential" in equation.terms(grid) or goal.jumps)
    padding = margins.PADDING if smooth else margins.ROUGH_PADDING
    if crowded and padded(roomy, padding):
        grid = roomy

    names = ["LawsonRK8"] * (not equation.built_in) + ["BlanesMoan6"] * goal.has_flow
    names += ["Strang"] * (rough and goal.has_flow) + ["SLI2"] * rough
    names += ["LawsonRK4"] * ("damping" in equation.terms(grid))
    if goal.has_flow and (probes.uneven(equation, phi) or (goal.timed and goal.history.jump)):
        names = ["Strang"]
    schemes = [s for name in names if not (s := SCHEMES[name.lower()]).refusal(equation, grid)]

    ladders = []
    for skips in {False, worth_skipping(equation, phi, goal.t_end, margins.FEW_PERIODS)}:
        if skips and equation.increments:  # so weak a term does not spread the spectrum far
            grid = _snug(goal, grid)
        ladders += [Ladder(goal, _paced(s, skips), grid, padding, skips) for s in schemes]
        if rough and equation.increments == "cubic" and grid.ndim == 1 and roomy.n >= 48:
            ladders.append(TwoScaleLadder(goal, roomy, skips))
    return ladders


def _paced(scheme: Solver, skips: bool) -> Solver:
    """A scheme that knows its error grades its steps, unless they have to divide a period."""
    return Graded() if scheme == Graded().scheme and not skips else scheme


def _is_crowded(goal: Goal, grid: Grid, tolerance: float) -> bool:
    """Whether the data reach into the outer third of the modes, so that their products alias."""
    return blind_spots.outside(goal.phi, grid, goal.norm, share=2 / 3) > tolerance


def _snug(goal: Goal, grid: Grid) -> Grid:
    half = Grid([even_fast_size(n / 2) for n in grid.shape], grid.lengths)
    fits = min(half.shape) >= 16 and not _is_crowded(goal, half, goal.tolerance / 10)
    return _snug(goal, half) if fits else grid


def race(goal: Goal, descents: list[Descent]) -> tuple[Estimate, End]:
    """The first run to meet the goal. Otherwise the best there is, and what stood in the way."""
    affordable = max(goal.budget, min(descent.price for descent in descents))
    descents = [descent for descent in descents if descent.price <= affordable]
    while running := [descent for descent in descents if not descent.end]:
        descent = min(running, key=lambda descent: descent.price)
        if descent.changes and goal.spent > TOTAL_BUDGETS * goal.budget:
            break
        descent.go_on()
        if descent.end is End.BLOW_UP:
            return Estimate(descent.runs[-1], math.inf), End.BLOW_UP
        if descent.end is End.MET and descent.best:
            return descent.best, End.MET
        if descent.end not in (None, End.BUDGET):
            break
    if descent.end in (None, End.BUDGET):
        descent = min(descents, key=lambda descent: descent.error)
    end = descent.end or End.BUDGET
    if descent.can_confirm:
        descent.confirm()
    return best(descents), End.MET if descent.end is End.MET else end


def best(descents: list[Descent]) -> Estimate:
    """The best confirmed run; or else the most promising one, with no estimate."""
    if confirmed := [descent.best for descent in descents if descent.best]:
        return min(confirmed, key=lambda estimate: estimate.error)
    begun = [descent for descent in descents if descent.runs]
    return Estimate(min(begun, key=lambda descent: descent.error).runs[-1], math.inf)


def measure(goal: Goal, scheme: Solver, yardstick: Estimate) -> tuple[Estimate, End]:
    """Refine the step of a scheme that the reader chose, against a more accurate run."""
    exact = yardstick.result
    shape = max(exact.run.grid.shape, goal.grid.shape)
    ladder = Ladder(goal, scheme, Grid(shape, goal.grid.lengths))
    room = goal.room(goal.lost(exact))
    if yardstick.error > room:  # no run can be shown to do
        room = 3 * yardstick.error
    level, found = 0, Estimate(exact, math.inf)
    while (task := ladder.task(Rung(level))) and (level == 0 or goal.work(task) <= goal.budget):
        result = goal.solve(task)
        error = goal.gap(result, exact) + yardstick.error
        resolved = goal.resolves(replace(task, tau=4 * task.tau))
        stalled = resolved and 0.98 * found.error < error < math.inf
        found = Estimate(result, error) if error <= found.error else found
        if error <= room or stalled:
            return found, End.STALLED if stalled else End.MET
        level += min(ladder.leap, math.ceil(math.log(min(error / room, 1e9), margins.GAIN)))
    return found, End.BUDGET
