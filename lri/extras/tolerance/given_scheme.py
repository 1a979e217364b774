"""A tolerance with the user's choice of scheme: its step is refined against a more accurate run."""

import math

from ...studies.refinement import Estimate, Refinement, Resolution
from .measuring import GAIN, allowance, distance, fixed_parts
from .sequence import RunSequence

STALL = 0.98  # an error that a level does not bring below this fraction has stopped falling
# If the accurate run has missed its aim, this one may be so many times worse. No less can be shown.
LEAST_EXCESS = 3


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
        is_resolved = self.sequence.phase(self.resolution) < 1
        has_stalled = is_resolved and STALL * before < self.distance < math.inf

        # All that refinement could have shrunk in the accurate run counts against the step here.
        inherited = sum(exact.refinable.values())
        parts = fixed_parts(request, exact.result) | {"step": self.distance + inherited}
        allowed = max(allowance(request, exact.result), LEAST_EXCESS * inherited)
        return Estimate(run, parts, allowed, "method" if has_stalled else "")

    def step_levels(self) -> int:
        excess = self.estimate.error / self.estimate.allowed
        return math.ceil(min(self.sequence.most_levels, math.log(excess, GAIN)))

    def affordable(self, resolution: Resolution) -> bool:
        return self.sequence.work(resolution) <= self.sequence.runner.budget
