"""One method in the competition: it measures its runs, and forecasts what it still needs.

A measurement has two stages. The first compares two runs with different steps, which is cheap. Only
if that looks good enough, a third run, finer in every parameter, gives the full estimate.
"""

import math

from ...studies.refinement import Estimate, Refinement, Resolution
from ...studies.tasks import Result, fail_alike
from . import measuring
from .measuring import GAIN, Change, distance
from .runner import BRIEF
from .sequence import RunSequence

# A forecast aims at this fraction of the allowed error, since a confirmation that fails costs more
# than one level too many.
AIM = 0.5
# A method is hopeless if its forecast is so many times the budget. None beats one by so much.
HOPELESS = 100
# A method is tried, whatever its forecast, while its next run is so many times cheaper than the
# forecast of the favourite.
EXPLORATION = 12
PLANNING_WORK = 1e6  # planning and measuring any run takes a few milliseconds, which is this work
SETTLED = 0.1  # runs that differ by more than this fraction of the data show no order yet
AMPLIFIED = 1e6  # an error up to so many times the estimated rounding can be amplified rounding
BLOW_UP_SPREAD = 0.01  # runs whose times of failure agree to this fraction point to a blow-up
UNSTABLE_STEPS = 100  # a run that fails within so many steps may just have too long a step
# Long steps also fail together where f becomes stiff, or at a sharp peak. So no blow-up is reported
# until the work of a run passes this fraction of `BRIEF`, or of a smaller budget.
BLOW_UP_WORK = 0.2
TRIAL_TIMES = 6  # where each saved state is costly, only the confirming run saves more than these


class Candidate(Refinement):
    """Refines a `sequence` of runs, from the given level of the grid on.

    The runs may use only a `share` of the allowed error.
    """

    def __init__(self, sequence: RunSequence, grid_level: int, share: float) -> None:
        self.sequence, self.share = sequence, share
        self.runner, self.request = sequence.runner, sequence.request
        self.runs: dict[tuple[Resolution, int], Result] = {}  # with their numbers of saved times
        self.changes: dict[int, Change] = {}  # by the step level of the finer run
        self.best: Estimate | None = None  # the smallest full estimate so far

        # Start at the first step that can be trusted, as far as that is cheap.
        self.resolution = Resolution(sequence.most_levels, grid_level)
        self.forecast(0, share * self.request.tolerance)
        while self.resolution.step < self.target.step:
            finer = self.resolution.refined("step")
            if self.work(finer) > min(BRIEF, self.runner.budget):
                break
            self.resolution = finer

    def run(self, resolution: Resolution, all_times: bool = False) -> Result:
        """The run at a resolution. It is made only once."""
        task = self.sequence.task(resolution)
        times = task.problem.times
        if self.sequence.has_costly_states and not all_times:
            times = times[:: -math.ceil(len(times) / TRIAL_TIMES)]  # every kth, from the last
        if (key := (resolution, len(times))) not in self.runs:
            self.runs[key] = self.runner.solve(task.at_times(times))
        return self.runs[key]

    def measure(self) -> Estimate:
        """Estimate the error roughly, and in full if that looks small enough."""
        estimate = self.first_estimate()
        if estimate.is_final:
            estimate = self.confirm()
        if not estimate.is_final and self.has_stalled(estimate):
            estimate = self.confirm()
            estimate = (self.best or estimate)._replace(obstacle="rounding")
        self.runner.error = estimate.error
        self.forecast(estimate.parts.get("step", 0), estimate.allowed)
        return estimate

    def first_estimate(self) -> Estimate:
        """A rough estimate, from the distance to the last run with longer steps."""
        request, sequence, here = self.request, self.sequence, self.resolution
        earlier = [level for level in self.changes if level < here.step]
        before = here._replace(step=max(earlier, default=here.step - sequence.most_levels))
        self.runs = {key: run for key, run in self.runs.items() if key[0].step >= before.step}
        coarse, run = self.run(before), self.run(here)
        change = Change(here.step - before.step, distance(request, coarse, run))
        self.changes[here.step] = change

        if run.failure and sequence.skips:  # its short runs at a great strength have failed
            return Estimate(run, {"periods": math.inf}, request.tolerance)
        is_late = abs(run.run.t[-1]) > UNSTABLE_STEPS * run.task.tau
        is_fine = self.work(here) > BLOW_UP_WORK * min(BRIEF, self.runner.budget)
        if is_late and is_fine and fail_alike([coarse, run], BLOW_UP_SPREAD):  # `confirm` checks it
            return Estimate(run, {"step": math.inf}, request.tolerance, "blow-up")

        error = change.distance / (self.gain**change.levels - 1)
        parts = {"step": max(error, sequence.unseen_step_error(here.refined("step")))}
        if sequence.skips:  # this is cheapest to find out with the longer steps
            more_periods = self.run(before.refined("periods"))
            parts["periods"] = measuring.SAFETY * distance(request, coarse, more_periods)
        allowed = request.tolerance
        if change.distance < SETTLED * request.size:
            allowed = min(measuring.allowance(request, one) for one in (coarse, run))
        return Estimate(run, parts, self.share * allowed)

    def confirm(self) -> Estimate:
        """Make a run that is finer in every parameter, and estimate its error in full."""
        request, sequence, here = self.request, self.sequence, self.resolution
        run, finest = self.run(here), self.run(sequence.one_level_finer(here), all_times=True)
        if run.failure:
            # If the finer run fails elsewhere, the grid is to blame. An example is a steep
            # absorber, whose truncated series has ripples that amplify.
            obstacle = "blow-up" if fail_alike([run, finest], BLOW_UP_SPREAD) else ""
            return Estimate(finest, {"grid": math.inf}, request.tolerance, obstacle)
        floors = sequence.floors(sequence.one_level_finer(here), run, finest)
        allowed = self.share * measuring.allowance(request, finest)

        def estimate(partly_refined: dict[str, Result]) -> Estimate:
            changes = list(self.changes.values())
            parts = measuring.error_parts(request, changes, run, partly_refined, finest, floors)
            return Estimate(finest, parts, allowed)

        found = estimate({})
        if not found.is_final:  # refine one parameter after the other, to see which is to blame
            partly_refined, wider = {}, here
            for parameter in sequence.parameters:
                wider = wider.refined(parameter)
                partly_refined[parameter] = self.run(wider)
            found = estimate(partly_refined)
        if self.runner.has_jump:
            # The error from a jump in x falls only like the spacing, and the step must follow the
            # spacing. So dividing that error by q takes q^(d+1) times the work, in d dimensions.
            most_work = HOPELESS * self.runner.budget / self.work(here)
            if floors["grid"] > request.tolerance * most_work ** (1 / (request.grid.ndim + 1)):
                found = found._replace(obstacle="jump in x")
        if self.best is None or found.error < self.best.error:
            self.best = found
        return found

    @property
    def gain(self) -> float:
        """By what factor a level divides the error, as far as the last three runs show."""
        changes = list(self.changes.values())[-2:]
        if len(changes) == 2 and changes[0].distance < SETTLED * self.request.size:
            return measuring.observed_gain(*changes)
        return GAIN

    def has_stalled(self, estimate: Estimate) -> bool:
        """Whether a tiny error has stopped falling, although the steps resolve every mode.

        That happens if the solution amplifies rounding errors, as the sn wave does.
        """
        distances = [change.distance for change in self.changes.values()][-2:]
        if len(distances) < 2 or self.sequence.phase(self.resolution) > math.pi:
            return False
        rounding = measuring.rounding_error(self.request, estimate.result)
        if self.sequence.unseen_step_error(self.resolution) > rounding:
            return False  # a kink in f explains it better
        return distances[0] <= distances[1] and estimate.error < AMPLIFIED * rounding

    def work(self, resolution: Resolution) -> float:
        """The work of the run that would confirm this resolution."""
        return self.sequence.work(self.sequence.one_level_finer(resolution))

    def forecast(self, error: float, allowed: float) -> None:
        """Find the `target` level for a step with this `error`, and the work `needed` there.

        The observed gain may be low only because the steps are long. So once they resolve every
        mode, the full order is expected. Otherwise a plateau would pass for a hopeless case.
        """
        budget, gain = self.runner.budget, self.gain
        error = min(error, self.request.size)  # a failed run counts as a useless one
        self.target, self.needed = self.resolution, math.inf
        while (work := self.work(self.target)) < HOPELESS * budget:
            finer = self.target.refined("step")
            floor = self.sequence.unseen_step_error(finer)
            if max(error / AIM, floor) <= allowed:
                self.needed = work
                break
            if floor > allowed and work > budget:  # no lucky run can mend that
                break
            self.target = finer
            error /= gain if self.sequence.phase(finer) > math.pi else GAIN

    def step_levels(self) -> int:
        return min(self.sequence.most_levels, max(1, self.target.step - self.resolution.step))

    def affordable(self, resolution: Resolution) -> bool:
        """A hopeless method gets only brief runs, so that the user soon has an answer."""
        budget = self.runner.budget
        return self.work(resolution) <= (min(BRIEF, budget) if math.isinf(self.needed) else budget)

    @property
    def price(self) -> float:
        """The work that it is expected to need. The candidate with the lowest price goes on.

        Early forecasts are poor, so the price is capped at a multiple of the next run's work.
        """
        next_work = self.work(self.resolution)
        return min(max(self.needed, next_work), EXPLORATION * (next_work + PLANNING_WORK))
