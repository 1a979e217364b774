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


class Finish(NamedTuple):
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
) -> Finish:
    """Try ever finer settings, until the error is a `share` of the tolerance.

    Give up after a run of more than `patience` seconds. An error under `stall` is also accepted
    if it has stopped falling, since it is then that of the grid.
    """
    finish = Finish("every run blew up", math.nan, math.inf, False)
    for method, run in settings:
        seconds, final = timed(run)
        if final is not None:
            error = problem.error(final)
            if error <= share * problem.tolerance or 0.8 * finish.error < error < stall:
                return Finish(method, processor_time(run), error, True)
            finish = Finish(method, seconds, error, False)
            if seconds > patience:
                break
    return finish


def to_tolerance(problem: Problem, equation: Any = None, label: str = "tolerance=") -> Finish:
    """The solve to a tolerance, with its estimate, after a first call."""
    run = partial(problem.to_tolerance, equation)
    solution = run()
    error = problem.error(solution.final)
    method = f"{label} ({solution.scheme})"
    return Finish(method, processor_time(run), error, error <= problem.tolerance)


def best_whole_grid(problem: Problem, patience: float = PATIENCE) -> Finish:
    """The best scheme that steps the whole grid. None gets longer than the best so far needed."""
    finishes, taus = [], [0.1 * math.exp(-level / 3) for level in range(60)]
    for scheme in WHOLE_GRID:
        lri.solve(problem.equation, problem.phi, 0.02, 0.01, scheme)  # plans and compiles
        settings = [(f"{scheme}, τ = {t:.2g}", partial(problem.with_step, t, scheme)) for t in taus]
        finishes.append(finish := first_to_reach(problem, settings, patience))
        if finish.reached:
            patience = min(patience, finish.seconds)
    return min(finishes, key=Finish.rank)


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


def two_scale(problem: Problem) -> list[Finish]:
    """The two-scale method against the best scheme that steps the whole grid."""
    ours = first_to_reach(problem, active_modes(problem), PATIENCE)
    return [ours, best_whole_grid(problem), to_tolerance(problem)]


def against_packages(problem: Problem, patience: float = PATIENCE) -> list[Finish]:
    """`lri` against SciPy, and against rkstiff's best scheme with and without its cut-off."""
    finishes = [
        to_tolerance(problem),
        best_whole_grid(problem, patience),
        first_to_reach(problem, _dop853(problem), patience),
    ]
    if not find_spec("rkstiff"):
        print('rkstiff is missing. In a clone of lri, pip install ".[benchmark]" adds it.')
        return finishes
    variants = (
        _tightening(f"rkstiff {scheme}, cut-off {cut:g}", partial(problem.rkstiff, scheme, cut))
        for scheme in RKSTIFF
        for cut in (1e-2, 1e-14)
    )
    tried = (first_to_reach(problem, settings, patience) for settings in variants)
    return [*finishes, min(tried, key=Finish.rank)]


def against_the_peer(problem: Problem) -> list[Finish]:
    """The solve to a tolerance against the faster of DOP853 and Strang splitting in plain NumPy.

    The peer is tuned to a fifth of the tolerance, or as near as its grid allows.
    """
    dop853 = first_to_reach(problem, _dop853(problem), math.inf, 0.2, stall=problem.tolerance)
    counts = (round(1.25**level) for level in range(5, 99))
    settings = (
        (f"NumPy Strang, {steps} steps", partial(problem.strang, steps)) for steps in counts
    )
    strang = first_to_reach(problem, settings, dop853.seconds, 0.2)
    finishes = [min(dop853, strang, key=Finish.rank), to_tolerance(problem)]
    if callable(problem.g):
        finishes.append(to_tolerance(problem, lri.jit(problem.equation), "with lri.jit"))
    return finishes


def race(
    methods: Callable[..., list[Finish]], problems: Iterable[Problem], **options: Any
) -> Table:
    """A row for each problem and method, with the ratio of its time to the first method's."""
    rows: Table = [["problem", "tolerance", "method", "seconds", "error", "reached", "ratio"]]
    ratios = []
    for problem in problems:
        first, second, *_ = finishes = methods(problem, **options)
        for finish in finishes:
            rows.append([problem.name, problem.tolerance, *finish, finish.seconds / first.seconds])
        ratios.append(second.seconds / first.seconds)
    return [*rows, ["geometric mean", "", "second over first", "", "", "", geometric_mean(ratios)]]
