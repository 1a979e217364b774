"""`solve` and `resume`: with a given step, or to a tolerance."""

from contextlib import closing
from dataclasses import replace

from numpy.typing import ArrayLike

from ..problem.checks import real
from ..problem.equations import Equation, check_equation
from ..problem.field import Field, check_field
from ..schemes.catalogue import SCHEMES
from .backends import Setting
from .loop import Observer, extend, job_of
from .method import SchemeLike, find
from .monitors import Monitor
from .schedule import times_to_save
from .solution import Accuracy, Solution

BUDGET = 5e9  # grid points times FFTs in one run to a tolerance; about a minute


def solve(
    equation: Equation,
    initial: Field,
    t_end: float,
    tau: float | None = None,
    scheme: SchemeLike | None = None,
    *,
    tolerance: float | None = None,
    norm: float = 1,
    budget: float = BUDGET,
    save_at: ArrayLike = (),
    observe: Observer | None = None,
    backend: str | None = None,
) -> Solution:
    """Advance `initial` from time 0 to `t_end`, which may be negative.

    Give either a step `tau` and a `scheme`, or a `tolerance` for the error in :math:`H^r` with
    r = `norm`. The solution keeps the first state, the last, and those at the times `save_at`.
    The last step is shortened to end at `t_end` exactly. A time between two steps is reached by
    a separate short step, so saving never changes a run with a given step.

    With a tolerance, `scheme` is optional, and `budget` limits the grid points times FFTs of each
    run. A tolerance that is out of reach raises a `ToleranceError`, which names the cause.

    ``observe(t, field)`` is called after every step. With a tolerance, the accepted run is repeated
    for it. `backend` is ``"numpy"``, ``"tuned"`` or ``"auto"``. It defaults to ``LRI_BACKEND``, and
    then to the tuned path if that is installed.

    >>> phi = lri.rough_data(lri.Grid(256), theta=2)
    >>> lri.solve(lri.Cubic(0.25), phi, t_end=1, tau=0.3, scheme="NRSLI2", save_at=[0.5]).t
    array([0. , 0.5, 1. ])
    >>> lri.solve(lri.Cubic(0.25), phi, t_end=1, tolerance=1e-3).error < 1e-3
    True
    """
    check_field(initial)
    check_equation(equation)
    t_end = real("t_end", t_end)
    found = None if scheme is None else find(scheme, equation, initial.grid)
    accuracy = None
    if tolerance is not None:
        if tau is not None:
            raise ValueError(f"give tau or tolerance, not both: got {tau=}, {tolerance=}")
        tolerance = real("tolerance", tolerance, positive=True)
        accuracy = Accuracy(tolerance, real("norm", norm), bool(found), 0.0)
        # Placeholders for the run at time 0; the solve to a tolerance chooses its own.
        found, tau = found or SCHEMES["strang"], abs(t_end) or 1.0
    elif tau is None or found is None:
        raise ValueError(
            "solve needs a tolerance, such as tolerance=1e-4, or both a step tau and a "
            f"scheme; got {tau=} and {scheme=}"
        )
    elif norm != 1 or budget != BUDGET:
        raise ValueError(f"norm and budget go with a tolerance, and not with {tau=}")
    run = Solution.at_start(equation, found, real("tau", tau, positive=True), initial, accuracy)
    return _advance(run, t_end, save_at, observe, backend, budget)


def resume(
    run: Solution,
    t_end: float,
    *,
    save_at: ArrayLike = (),
    observe: Observer | None = None,
    backend: str | None = None,
    scheme: SchemeLike | None = None,
    equation: Equation | None = None,
    budget: float = BUDGET,
) -> Solution:
    """Continue `run` to `t_end`, as if it had never stopped, and keep its saved times.

    A file holds no code, so after loading, pass a `scheme` or an `equation` of your own again.
    A run to a tolerance is solved again from its data, since the longer time may need a finer
    method from the start; its earlier states can then move within the tolerance.

    >>> phi = lri.rough_data(lri.Grid(64), theta=2)
    >>> lri.resume(lri.solve(lri.Cubic(0.25), phi, 1, 0.03, "ENRSLI2"), t_end=2).t
    array([0., 1., 2.])
    """
    if not isinstance(run, Solution):
        raise ValueError(f"run must be a Solution, such as lri.Solution.load gives; got {run!r}")
    equation = run.equation if equation is None else equation
    check_equation(equation)
    # Code cannot be compared, so two equations of a user's own are taken to be the same.
    if (equation.built_in or run.equation.built_in) and equation != run.equation:
        raise ValueError(f"the run solved {run.equation}; to go on with {equation}, call solve")
    found = find(run.scheme if scheme is None else scheme, equation, run.grid)
    if repr(found) != repr(run.scheme):
        raise ValueError(f"the run used {run.scheme}; to go on with scheme={found}, call solve")
    run = replace(run, equation=equation, scheme=found)
    return _advance(run, real("t_end", t_end), save_at, observe, backend, budget)


def _advance(
    run: Solution,
    t_end: float,
    save_at: ArrayLike,
    observe: Observer | None,
    backend: str | None,
    budget: float,
) -> Solution:
    """Advance `run` to `t_end`, with its step or to its tolerance."""
    times = times_to_save(run, t_end, save_at)
    if run.accuracy:
        from ..extras.tolerance.solving import to_tolerance

        return to_tolerance(run, times, observe, backend, real("budget", budget, positive=True))
    setting = Setting(backend)
    with closing(Monitor(run.scheme, job_of(run, t_end, setting), float(run.t[-1]))) as monitor:
        return extend(run, times, setting, observe, monitor)
