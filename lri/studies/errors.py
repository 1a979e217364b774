"""Studies of the error against the step, against ε and against time."""

import os
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..problem.checks import Array, real, reals
from ..problem.equations import Equation, PowerLaw, check_equation
from ..problem.field import Field, check_field
from ..solver.fixed_step import MAX_STEPS
from ..solver.method import SchemeLike, Solver, find
from ..solver.schedule import check_room
from . import tables
from .batch import Options, run_all
from .references import reference_ladders, refine
from .tasks import Problem, Result, Task, distances

SHARE = 0.05  # of an error, that the reference's own error may reach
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

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write a row for each scheme and point, with the status ok, unresolved or failed."""
        tables.write_csv(self, path)

    def __repr__(self) -> str:
        return tables.as_text(self)

    def _repr_html_(self) -> str:
        return tables.as_html(self)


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
    study = _study("tau", points, schemes, Options(**options))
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
    is_class = isinstance(equation, type) and issubclass(equation, PowerLaw)
    model = equation(1) if is_class else equation  # type: ignore[operator, call-arg]
    if not isinstance(model, PowerLaw):
        raise ValueError(
            f"equation={equation!r} has no eps to vary: pass one like lri.Cubic, or study it "
            "with error_vs_tau or error_vs_time"
        )
    points = []
    for eps in reals("epsilons", epsilons, positive=True):
        scaled = replace(model, eps=eps)
        rate = eps ** (model.degree - 1)
        if not abs(T) < MAX_STEPS * tau * rate:
            raise ValueError(
                f"eps={eps} (ε) in epsilons makes the long time more than 1e12 steps of tau={tau}"
            )
        points.append(Point(eps, Problem(scaled, initial, (T / rate,)), tau, T / rate))
    return _study("eps", points, schemes, Options(**options))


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
    return _study("t", [Point(t, problem, tau, t) for t in x], schemes, Options(**options))


def _study(parameter: str, points: list[Point], schemes: Schemes, options: Options) -> Study:
    found = _schemes(parameter, points, schemes)
    norm = real("norm", options.norm)
    tasks = dict.fromkeys(Task(p.problem, scheme, p.tau) for p in points for scheme in found)
    runs = run_all(list(tasks), options, "schemes")
    reached = {task: result.by_time() for task, result in runs.items()}
    references = _references(runs, options)

    errors = {repr(scheme): np.full(len(points), np.nan) for scheme in found}
    failures = {}
    for j, point in enumerate(points):
        exact = references[point.problem, point.t]
        for scheme in found:
            task = Task(point.problem, scheme, point.tau)
            state = reached[task].get(point.t)
            if state is None:
                failures[repr(scheme), point.x] = str(runs[task].failure)
            elif exact.state is None:
                failures[repr(scheme), point.x] = f"the reference failed: {exact.result.failure}"
            else:
                errors[repr(scheme)][j] = (state - exact.state).norm(norm)
    used = [references[point.problem, point.t] for point in points]
    return Study(
        parameter=parameter,
        x=np.array([point.x for point in points]),
        errors=errors,
        norm=norm,
        reference_error=np.array([exact.error for exact in used]),
        reference_tau=np.array([exact.result.task.tau for exact in used]),
        failures=failures,
    )


def _schemes(parameter: str, points: list[Point], schemes: Schemes) -> list[Solver]:
    """Check the arguments that all studies share."""
    single = isinstance(schemes, str) or not isinstance(schemes, Iterable)
    listed: list[Any] = [schemes] if single else list(schemes)  # type: ignore[arg-type]
    if not points or not listed:
        x = [point.x for point in points]
        raise ValueError(f"a study needs a scheme and a value of {parameter}, got {listed} and {x}")
    problem = points[0].problem
    check_field(problem.initial)
    check_equation(problem.equation)
    check_room("times", len(problem.times), problem.initial)
    found = [find(scheme, problem.equation, problem.initial.grid) for scheme in listed]
    if len({repr(scheme) for scheme in found}) < len(found):
        raise ValueError(f"schemes={found} repeats a name: label them with lri.Scheme(name, build)")
    return found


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
    problems, ladders = [], []
    for problem, tasks in by_problem.items():
        allowed = partial(_allowed, [runs[task] for task in tasks], options.norm)
        first_step = min(task.tau for task in tasks) / 4
        for ladder in reference_ladders(problem, first_step, allowed, options):
            problems.append(problem)
            ladders.append(ladder)
    found = {}
    for problem, (result, errors) in zip(problems, refine(ladders, options), strict=True):
        states = result.by_time()
        for t, error in zip(result.task.problem.times, errors, strict=True):
            found[problem, t] = ReferencePoint(states.get(t), error, result)
    return found


def _allowed(runs: list[Result], norm: float, exact: Result) -> Array:
    smallest = np.min([distances(exact, run, norm) for run in runs], axis=0)
    return SHARE * np.minimum(smallest, 1e300)
