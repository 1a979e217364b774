"""Studies of the error against the step, against ε and against time."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from inspect import isclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..problem.checks import Array, real, reals
from ..problem.equations import Equation, check_equation
from ..problem.field import Field, check_field
from ..solver.fixed_step import MAX_STEPS
from ..solver.method import SchemeLike, Solver, find
from ..solver.schedule import check_room
from . import tables
from .batch import Options, run_all
from .references import ReferenceSearch, reference_searches, run_searches
from .tasks import Problem, Result, Task, distances

SHARE = 0.05  # a point is resolved if the error of its reference is under this share of its own
Schemes = SchemeLike | Sequence[SchemeLike]


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """The :math:`H^r` `errors` of each scheme at the values `x` of a `parameter`, r = `norm`.

    `reference_error` and `reference_tau` describe the reference at each point. A point that
    failed has the error NaN, and its message is in ``failures[scheme, x]``. It prints as a table.
    """

    parameter: str
    x: Array
    errors: dict[str, Array]
    norm: float
    reference_error: Array
    reference_tau: Array
    failures: dict[tuple[str, float], str]
    longest: float = np.inf  # a larger x is a step longer than the run

    def _name(self, scheme: SchemeLike) -> str:
        wanted = str(getattr(scheme, "__name__", scheme))
        for name in (wanted, *self.errors):
            if name in self.errors and name.lower() == wanted.lower():
                return name
        raise ValueError(f"scheme={wanted!r} is not in this study of {', '.join(self.errors)}")

    def resolved(self, scheme: SchemeLike) -> Array:
        """At which points the reference's error is under 5% of this scheme's."""
        return self.reference_error < SHARE * self.errors[self._name(scheme)]

    def slope(self, scheme: SchemeLike, lowest: float = 0, highest: float = np.inf) -> float:
        """The log-log slope through the resolved points in a range of `x`; NaN if under two.

        A step that is longer than the run is never taken, and stays out.
        """
        used = self.resolved(scheme) & (lowest <= self.x) & (self.x <= min(highest, self.longest))
        if len(set(self.x[used])) < 2:
            return np.nan
        errors = self.errors[self._name(scheme)]
        return float(np.polyfit(np.log(np.abs(self.x[used])), np.log(errors[used]), 1)[0])

    @property
    def slopes(self) -> dict[str, float]:
        """The slope of every scheme through all its resolved points."""
        return {name: self.slope(name, -np.inf) for name in self.errors}

    to_csv = tables.write_csv
    __repr__ = tables.as_text
    _repr_html_ = tables.as_html


class Point(NamedTuple):
    """A point of a study at the value `x`: the error at the time `t`, with the step `tau`."""

    x: float
    problem: Problem
    tau: float
    t: float


def error_vs_tau(
    equation: Equation,
    initial: Field,
    t_end: float,
    taus: ArrayLike,
    schemes: Schemes,
    **options: Any,
) -> Study:
    """The error at `t_end` for each step in `taus`.

    >>> phi = lri.rough_data(lri.Grid(32), theta=5)
    >>> study = lri.error_vs_tau(lri.Cubic(0.5), phi, 1, [0.02, 0.01], ["NRLI1", "NRSLI2"])
    >>> {name: round(slope) for name, slope in study.slopes.items()}
    {'NRLI1': 1, 'NRSLI2': 2}
    """
    x = reals("taus", taus, positive=True)
    t_end = real("t_end", t_end)
    problem = Problem(equation, initial, (t_end,))
    points = [Point(tau, problem, tau, t_end) for tau in x]
    study = _study("tau", points, schemes, options)
    return replace(study, longest=abs(t_end) * (1 + 1e-12))


def error_vs_eps(
    equation: Equation | type[Equation],
    initial: Field,
    epsilons: ArrayLike,
    tau: float,
    schemes: Schemes,
    *,
    T: float = 1,
    **options: Any,
) -> Study:
    """The error at the long time, T/ε or for the cubic equation T/ε², for each ε in `epsilons`.

    `equation` is a class such as ``lri.Cubic``, or an equation whose `eps` is to be replaced.

    >>> phi = lri.rough_data(lri.Grid(32), theta=5)
    >>> round(lri.error_vs_eps(lri.Cubic, phi, [1 / 4, 1 / 8], 0.05, "NRLI1").slope("NRLI1"))
    2
    """
    T = real("T", T)
    tau = real("tau", tau, positive=True)
    if not hasattr(equation, "long_time_power"):
        raise ValueError(
            f"equation={equation!r} has no eps to vary: pass one like lri.Cubic, or study it "
            "with error_vs_tau or error_vs_time"
        )
    with_eps: Any = equation if isclass(equation) else partial(replace, equation)
    points = []
    for eps in reals("epsilons", epsilons, positive=True):
        scaled = with_eps(eps=eps)
        rate = eps**scaled.long_time_power
        if not abs(T) < MAX_STEPS * tau * rate:
            raise ValueError(
                f"eps={eps} (ε) in epsilons makes the long time more than 1e12 steps of tau={tau}"
            )
        points.append(Point(eps, Problem(scaled, initial, (T / rate,)), tau, T / rate))
    return _study("eps", points, schemes, options)


def error_vs_time(
    equation: Equation,
    initial: Field,
    times: ArrayLike,
    tau: float,
    schemes: Schemes,
    **options: Any,
) -> Study:
    """The error at each of the `times`, along one run of each scheme. Time 0 is left out.

    >>> phi = lri.rough_data(lri.Grid(32), theta=5)
    >>> lri.error_vs_time(lri.Quadratic(0.1), phi, [0, 1, 2], 0.05, "LI1").x
    array([1., 2.])
    """
    x = sorted(set(reals("times", times)) - {0}, key=abs)
    if x and min(x) < 0 < max(x):
        raise ValueError(f"times must all have one sign, got {min(x)} and {max(x)}")
    tau = real("tau", tau, positive=True)
    problem = Problem(equation, initial, tuple(x))
    return _study("t", [Point(t, problem, tau, t) for t in x], schemes, options)


def _study(
    parameter: str, points: list[Point], schemes: Schemes, keywords: dict[str, Any]
) -> Study:
    """Solve each point with each scheme, and measure the errors against references."""
    options = Options(**keywords)
    found = _schemes(parameter, points, schemes)
    norm = real("norm", options.norm)
    tasks = (Task(p.problem, scheme, p.tau) for p in points for scheme in found.values())
    runs = run_all(tasks, options, "schemes")
    reached = {task: result.by_time() for task, result in runs.items()}
    references = _references(runs, options)
    used = [references[point.problem, point.t] for point in points]

    errors, failures = {}, {}
    for name, scheme in found.items():
        errors[name] = np.full(len(points), np.nan)
        for j, (x, problem, tau, t) in enumerate(points):
            task, exact = Task(problem, scheme, tau), used[j]
            if t not in reached[task]:
                failures[name, x] = str(runs[task].failure)
            elif exact.state is None:
                failures[name, x] = f"the reference failed: {exact.result.failure}"
            else:
                errors[name][j] = (reached[task][t] - exact.state).norm(norm)
    reference_error = np.array([exact.error for exact in used])
    reference_tau = np.array([exact.result.task.tau for exact in used])
    values = np.array([point.x for point in points])
    return Study(parameter, values, errors, norm, reference_error, reference_tau, failures)


def _schemes(parameter: str, points: list[Point], schemes: Schemes) -> dict[str, Solver]:
    """Check the arguments that all studies share, and return the schemes by their names."""
    single = isinstance(schemes, str) or not isinstance(schemes, Iterable)
    listed: list[Any] = [schemes] if single else list(schemes)  # type: ignore[arg-type]
    if not points or not listed:
        raise ValueError(f"a study needs a value of {parameter} and a scheme, got schemes={listed}")
    problem = points[0].problem
    check_field(problem.initial)
    check_equation(problem.equation)
    check_room("times", len(problem.times), problem.initial)
    found = [find(scheme, problem.equation, problem.initial.grid) for scheme in listed]
    by_name = {repr(scheme): scheme for scheme in found}
    if len(by_name) < len(found):
        raise ValueError(f"schemes={found} repeats a name: label them with lri.Scheme(name, build)")
    return by_name


class ReferencePoint(NamedTuple):
    """The reference at one time."""

    state: Field | None
    error: float
    result: Result


def _references(
    runs: dict[Task, Result], options: Options
) -> dict[tuple[Problem, float], ReferencePoint]:
    """For each problem and time, a reference that is accurate enough for the best of `runs`."""
    by_problem: dict[Problem, list[Task]] = defaultdict(list)
    for task in runs:
        by_problem[task.problem].append(task)
    searches: dict[ReferenceSearch, Problem] = {}
    for problem, tasks in by_problem.items():
        allowed = partial(_allowed, [runs[task] for task in tasks], options.norm)
        first_step = min(task.tau for task in tasks) / 4
        searches |= dict.fromkeys(
            reference_searches(problem, first_step, allowed, options), problem
        )
    run_searches(list(searches), options)
    found = {}
    for search, problem in searches.items():
        result = search.estimate.result
        states = result.by_time()
        for t, error in zip(search.problem.times, search.estimate.error, strict=True):
            found[problem, t] = ReferencePoint(states.get(t), error, result)
    return found


def _allowed(runs: list[Result], norm: float, exact: Result) -> Array:
    """The error that the reference `exact` may have at each time, given the best of the `runs`."""
    smallest = np.min([distances(exact, run, norm) for run in runs], axis=0)
    return SHARE * np.minimum(smallest, 1e300)
