"""The methods that compete, and the problems for which each enters."""

import math
from collections.abc import Iterator

from ...problem.field import Field, outer_third
from ...problem.invariants import turns_phase
from ...schemes.catalogue import SCHEMES
from ...solver.graded import Graded
from ...solver.method import Solver
from ...solver.periods import worth_skipping
from ...solver.twoscale import TwoScale
from .candidate import Candidate
from .runner import Runner
from .sequence import RunSequence
from .twoscale import GRID_LEVEL, TwoScaleSequence

FEW_PERIODS = 12  # fewer are cheaper to step than to skip
FEW_POINTS = 32  # on a smaller grid, `TwoScale` has too few levels


def candidates_for(runner: Runner, share: float) -> list[Candidate]:
    """All methods that may suit the problem. Each may use this `share` of the allowed error."""
    request = runner.request
    equation, phi, grid = request.equation, request.phi, request.grid
    nonzero = phi if request.size else Field.from_values(request.grid, request.flat_state)
    has_flow = request.flow is not None or turns_phase(equation, nonzero, request.some_time)
    enters = {
        "blanesmoan6": has_flow,  # for smooth solutions
        "strang": has_flow,  # for rough ones, and for loose tolerances
        "sli2": True,  # for rough data; it refuses all but the quadratic equations
        "lawsonrk8": not equation.increments,  # for all but the paper's equations; it needs no flow
        "lawsonrk4": "damping" in request.terms,  # none of its stages goes back in time
    }
    schemes: list[Solver] = [SCHEMES[name] for name, condition in enters.items() if condition]
    schemes = [scheme for scheme in schemes if not scheme.refusal(equation, grid)]

    # Data that reach into the outer third of the modes alias at once, so they start with padding.
    grid_level = GRID_LEVEL if outer_third(phi).norm(request.norm) > request.tolerance else 0

    # Graded steps are fewer. But they cannot be compiled, do not divide a period, and all become
    # short after a jump in f.
    grades = runner.timeline.is_smooth and not runner.compiles(Graded.scheme)

    def entries(skips: bool) -> Iterator[Candidate]:
        for scheme in schemes:
            is_graded = scheme == Graded.scheme and grades and not skips
            sequence = RunSequence(runner, Graded() if is_graded else scheme, skips)
            yield Candidate(sequence, grid_level, share)
        if not TwoScale(1).refusal(equation, grid) and grid.n >= FEW_POINTS:
            yield Candidate(TwoScaleSequence(runner, skips), GRID_LEVEL, share)

    candidates = list(entries(skips=False))
    if worth_skipping(equation, phi, request.t_end, FEW_PERIODS):
        candidates += entries(skips=True)

    # The cheapest enters even if the budget is too small for it, so that there is a run to return.
    first_work = {one: one.work(one.resolution) for one in candidates}
    limit = max(runner.budget, min(first_work.values()))
    if math.isinf(limit):
        raise ValueError(f"a tolerance needs padding, which on {phi.grid} passes 2**24 points")
    return [one for one in candidates if first_work[one] <= limit]
