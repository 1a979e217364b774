"""The processor time that each of several methods needs to reach the tolerance of a problem.

Every method is given its cheapest setting that reaches the error, found by hindsight. Only the
solve to a tolerance has to find its own.
"""

import math
from collections.abc import Callable, Iterable
from functools import partial
from importlib.util import find_spec
from statistics import geometric_mean
from typing import Any, NamedTuple

import lri
from lri.solver.twoscale import resolving_step

from .problems import Problem
from .timing import Run, Table, processor_time, timed

WHOLE_GRID = ("ENRSLI2", "NRSLI2", "Strang", "LawsonRK4", "Yoshida4", "NRLI1")
RKSTIFF = ("IF45DP", "IF34", "ETD35", "ETD34")
TOLERANCES = [10 ** (-k / 2) for k in range(2, 28)]
PATIENCE = 10  # seconds; a method is given up after a longer run
Settings = Iterable[tuple[str, Run]]  # ever more accurate runs of one method, with their labels


class Outcome(NamedTuple):
    """The first run of a method that was accurate enough, or else its last attempt."""

    method: str
    seconds: float
    error: float
    reached: bool

    def rank(self) -> tuple[int, float]:
        """The fastest method comes first, and one that fell short is ranked by its error."""
        return (0, self.seconds) if self.reached else (1, self.error)


def first_to_reach(
    problem: Problem, settings: Settings, patience: float, share: float = 1, stall: float = 0
) -> Outcome:
    """Try ever finer settings, until the error is a `share` of the tolerance.

    Give up after a run of more than `patience` seconds. An error under `stall` is also accepted
    if it has stopped falling, since it is then that of the grid.
    """
    outcome = Outcome("every run blew up", math.nan, math.inf, False)
    for method, run in settings:
        seconds, final = timed(run)
        if final is not None:
            error = problem.error(final)
            if error <= share * problem.tolerance or 0.8 * outcome.error < error < stall:
                return Outcome(method, processor_time(run), error, True)
            outcome = Outcome(method, seconds, error, False)
            if seconds > patience:
                break
    return outcome


def to_tolerance(problem: Problem, equation: Any = None, label: str = "tolerance=") -> Outcome:
    """The solve to a tolerance, with its estimate, after a first call."""
    run = partial(problem.to_tolerance, equation)
    solution = run()
    error = problem.error(solution.final)
    method = f"{label} ({solution.scheme})"
    return Outcome(method, processor_time(run), error, error <= problem.tolerance)


def best_whole_grid(problem: Problem, patience: float = PATIENCE) -> Outcome:
    """The best scheme that steps the whole grid. None gets longer than the best so far needed."""
    outcomes, taus = [], [0.1 * math.exp(-level / 3) for level in range(60)]
    for scheme in WHOLE_GRID:
        lri.solve(problem.equation, problem.phi, 0.02, 0.01, scheme)  # plans and compiles
        settings = [(f"{scheme}, τ = {t:.2g}", partial(problem.with_step, t, scheme)) for t in taus]
        outcomes.append(outcome := first_to_reach(problem, settings, patience))
        if outcome.reached:
            patience = min(patience, outcome.seconds)
    return min(outcomes, key=Outcome.rank)


def active_modes(problem: Problem) -> Settings:
    """The two-scale method with ever more active modes."""
    for K in (8, 10, 12, 16, 20, 24, 32, 40, 48, 64, 80, 96, 128, 160):
        tau = 0.93 * resolving_step(problem.grid, K)
        yield f"TwoScale, K = {K}", partial(problem.with_step, tau, lri.TwoScale(K))


def _tightening(name: str, method: Callable[..., Any], loosest: float = 1) -> Settings:
    """An adaptive method with ever smaller tolerances."""
    return [(f"{name}, to {x:.0e}", partial(method, x)) for x in TOLERANCES if x < loosest]


def _dop853(problem: Problem) -> Settings:
    return _tightening("SciPy DOP853", problem.dop853, 11 * problem.tolerance)


def two_scale(problem: Problem) -> list[Outcome]:
    """The two-scale method against the best scheme that steps the whole grid."""
    ours = first_to_reach(problem, active_modes(problem), PATIENCE)
    return [ours, best_whole_grid(problem), to_tolerance(problem)]


def against_packages(problem: Problem, patience: float = PATIENCE) -> list[Outcome]:
    """`lri` against SciPy, and against rkstiff's best scheme with and without its cut-off."""
    outcomes = [
        to_tolerance(problem),
        best_whole_grid(problem, patience),
        first_to_reach(problem, _dop853(problem), patience),
    ]
    if not find_spec("rkstiff"):
        print('rkstiff is missing. In a clone of lri, pip install ".[benchmark]" adds it.')
        return outcomes
    variants = (
        _tightening(f"rkstiff {scheme}, cut-off {cut:g}", partial(problem.rkstiff, scheme, cut))
        for scheme in RKSTIFF
        for cut in (1e-2, 1e-14)
    )
    tried = (first_to_reach(problem, settings, patience) for settings in variants)
    return [*outcomes, min(tried, key=Outcome.rank)]


def against_the_peer(problem: Problem) -> list[Outcome]:
    """The solve to a tolerance against the faster of DOP853 and Strang splitting in plain NumPy.

    The peer is tuned to a fifth of the tolerance, or as near as its grid allows.
    """
    dop853 = first_to_reach(problem, _dop853(problem), math.inf, 0.2, stall=problem.tolerance)
    counts = (round(1.25**level) for level in range(5, 99))
    settings = (
        (f"NumPy Strang, {steps} steps", partial(problem.strang, steps)) for steps in counts
    )
    strang = first_to_reach(problem, settings, dop853.seconds, 0.2)
    outcomes = [min(dop853, strang, key=Outcome.rank), to_tolerance(problem)]
    if callable(problem.g):
        outcomes.append(to_tolerance(problem, lri.jit(problem.equation), "with lri.jit"))
    return outcomes


def compare(
    methods: Callable[..., list[Outcome]], problems: Iterable[Problem], **options: Any
) -> Table:
    """A row for each problem and method, with the ratio of its time to the first method's."""
    rows: Table = [["problem", "tolerance", "method", "seconds", "error", "reached", "ratio"]]
    ratios = []
    for problem in problems:
        first, second, *_ = outcomes = methods(problem, **options)
        for outcome in outcomes:
            rows.append(
                [problem.name, problem.tolerance, *outcome, outcome.seconds / first.seconds]
            )
        ratios.append(second.seconds / first.seconds)
    return [*rows, ["geometric mean", "", "second over first", "", "", "", geometric_mean(ratios)]]
