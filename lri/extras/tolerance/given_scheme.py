"""A tolerance with the user's choice of scheme: its step is refined against a more accurate run."""

import math

from ...studies.refinement import Estimate, Refinement, Resolution
from .measuring import GAIN, allowance, distance
from .sequence import RunSequence

STALL = 0.98  # an error that a level does not bring below this fraction has stopped falling


class GivenScheme(Refinement):
    """Refines the step of `sequence`. The `accurate` run gives the errors, and the grid."""

    def __init__(self, sequence: RunSequence, accurate: Estimate) -> None:
        self.sequence, self.accurate = sequence, accurate
        self.resolution = Resolution()
        grid = accurate.result.run.grid
        while sequence.request.problem(self.resolution.grid).initial.grid != grid:
            self.resolution = self.resolution.refined("grid")
        self.distance = math.inf

    def measure(self) -> Estimate:
        request, exact = self.sequence.request, self.accurate
        run = self.sequence.runner.solve(self.sequence.task(self.resolution))
        before, self.distance = self.distance, distance(request, run, exact.result)

        # `TwoScale` with few active modes has an error that no step removes. The same can seem so
        # at long steps, so a stall counts only once no mode turns by much in a step.
        stalled = (
            STALL * before < self.distance < math.inf and self.sequence.phase(self.resolution) < 1
        )
        error = self.distance + exact.parts.get("step", 0)
        if stalled:
            return Estimate(run, exact.parts | {"step": 0, "method": error}, math.inf)
        # If the accurate run has missed its own aim, this one need not come much closer.
        allowed = max(allowance(request, exact.result), 3 * sum(exact.refinable.values()))
        return Estimate(run, exact.parts | {"step": error}, allowed)

    def step_levels(self) -> int:
        excess = self.estimate.error / self.estimate.allowed
        return math.ceil(min(self.sequence.leap, math.log(excess, GAIN)))

    def affordable(self, resolution: Resolution) -> bool:
        return self.sequence.work(resolution) <= self.sequence.runner.budget
