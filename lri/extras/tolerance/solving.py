"""Solving to a tolerance: several methods compete, and the first accurate run is returned."""

import math
from contextlib import closing
from dataclasses import replace

import numpy as np

from ...problem.checks import frozen
from ...problem.field import Field
from ...solver.backends import backend_name
from ...solver.loop import Observer
from ...solver.solution import Solution
from ...studies.refinement import Estimate, refine
from .candidate import Candidate
from .given_scheme import GivenScheme
from .methods import candidates_for
from .refusal import refusal
from .request import Request
from .runner import Runner
from .sequence import RunSequence

TOTAL_BUDGETS = 3  # all runs together may cost so many times the budget of one
ACCURATE = 0.2  # the share of the tolerance for a run against which the user's scheme is measured


def to_tolerance(
    run: Solution, times: list[float], observe: Observer | None, backend: str | None, budget: float
) -> Solution:
    """Solve from the data of `run` to its accuracy, at its own times and at these further ones."""
    asked, backend = run.accuracy, backend_name(backend)
    assert asked
    saved = (*run.t[1:].tolist(), *times)
    if not saved:
        return run
    request = Request(run.equation, run.states[0], saved, asked.tolerance, asked.norm)
    candidates: list[Candidate] = []
    try:
        with np.errstate(all="ignore"):
            runner = Runner(request, budget, backend)
            with closing(runner.progress):
                candidates = candidates_for(runner, ACCURATE if asked.scheme_given else 1)
                estimate = compete(runner, candidates)
                if asked.scheme_given and math.isfinite(estimate.error):
                    given = GivenScheme(RunSequence(runner, run.scheme), estimate)
                    refine([given])
                    estimate = given.estimate
    except KeyboardInterrupt as interrupt:
        best = None if asked.scheme_given else best_estimate(candidates)
        vars(interrupt)["solution"] = on_users_grid(run, request, best) if best else run
        raise

    found = on_users_grid(run, request, estimate)
    if not estimate.error <= request.tolerance:
        raise refusal(runner, estimate, found)
    if observe is not None:  # it sees the accepted run alone, and only the steps that are new

        def observe_new(t: float, w: Field) -> None:
            if abs(t) > abs(run.t[-1]):
                observe(t, w.resample(run.grid))

        with closing(runner.progress):
            runner.solve(estimate.result.task, observe_new)
    return found


def compete(runner: Runner, candidates: list[Candidate]) -> Estimate:
    """Refine the cheapest candidate, again and again, until one needs no more refinement."""

    def cheapest(unfinished: list[Candidate]) -> list[Candidate]:
        has_winner = any(one.finished and one.estimate.is_final for one in candidates)
        if has_winner or (runner.spent > TOTAL_BUDGETS * runner.budget):
            return []
        return sorted(unfinished, key=lambda one: one.price)[:1]

    refine(candidates, cheapest)
    measured = [one for one in candidates if one.changes]
    best = min(measured, key=lambda one: (not one.estimate.is_final, one.estimate.error))
    if best.estimate.is_final:
        return best.estimate
    best.first_estimate()
    best.confirm()  # the budget has run out, but the user should know how good the best run is
    return best_estimate(candidates) or best.estimate


def best_estimate(candidates: list[Candidate]) -> Estimate | None:
    """The best confirmed run. Otherwise the most promising one, with an infinite estimate."""
    if confirmed := [estimate for one in candidates for estimate in one.confirmed]:
        return min(confirmed, key=lambda estimate: estimate.error)
    latest = [one.estimate for one in candidates if hasattr(one, "estimate")]
    best = min(latest, key=lambda estimate: estimate.error, default=None)
    return best and best._replace(parts={"step": math.inf})


def on_users_grid(start: Solution, request: Request, estimate: Estimate) -> Solution:
    """The saved states of a run, and its last one, cut to the user's grid."""
    task, run, _ = estimate.result
    kept = {0, *request.times, run.t[-1]}
    states = {t: w.resample(start.grid) for t, w in estimate.result.by_time().items() if t in kept}
    error = float(estimate.error) if math.isfinite(estimate.error) else None
    assert start.accuracy
    return replace(
        start,
        scheme=task.scheme,
        tau=task.tau,
        t=frozen(np.array(list(states))),
        states=tuple((states | {0: request.phi}).values()),
        accuracy=replace(start.accuracy, error=error),
    )
