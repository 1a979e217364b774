"""`solve` and `resume`: with a given step, or to a tolerance."""

from contextlib import closing
from dataclasses import replace

from numpy.typing import ArrayLike

from ..problem.checks import real
from ..problem.equations import Equation, check_equation
from ..problem.field import Field, check_field
from ..problem.public import short_signature
from ..schemes.catalogue import SCHEMES
from .backends import Setting
from .loop import Observer, extend, job_of
from .method import SchemeLike, find
from .monitors import Monitor
from .schedule import times_to_save
from .solution import Accuracy, Solution

BUDGET = 5e9  # grid points times FFTs in one run to a tolerance; about a minute


@short_signature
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
    """Solve an equation from the time 0 to `t_end`.

    There are two ways to call it. With a `tolerance`, it chooses the scheme
    and the step, and estimates its error. With a step `tau` and a `scheme`, it
    takes just those steps, on the grid of the data.

    Parameters
    ----------
    equation : Cubic, Quadratic, QuadraticModulus or Semilinear
        The equation. Use `Semilinear` for one of your own.
    initial : Field
        The data at the time 0, such as ``lri.Field.from_function(grid, f)``.
    t_end : float
        The final time, which may be negative. The last step is shortened to
        end there exactly.
    tau : float, optional
        The step size, which is positive. Give either this or `tolerance`.
    scheme : str, Scheme, callable, TwoScale or SkipPeriods, optional
        The name of a built-in scheme, a scheme of your own, or one of the two
        methods. `Scheme` lists all names, and shows how to write a scheme.
        Common choices are "Strang" and "LawsonRK4" for any equation, "NRLI1"
        and "NRSLI2" for the cubic one, and "LI1" and "SLI2" for the quadratic
        ones. It is required with `tau`. With a tolerance, `solve` uses your
        scheme and chooses the step.
    tolerance : float, optional
        The largest absolute error that any saved state may have. It covers
        both the steps and the grid.
    norm : float, default 1
        The tolerance holds for ``Field.norm(norm)``. So the default is the H¹
        norm, and 0 is the L² norm.
    budget : float, default 5e9
        With a tolerance, the most work for one run, in grid points times FFTs.
        All runs together get about three times as much. The default lasts up
        to about a minute.
    save_at : array_like, default ()
        Further times at which to keep the state. The first and the last state
        are always kept. A time between two steps is reached by a separate
        short step, so saving never changes a run with a given step.
    observe : callable, optional
        ``observe(t, field)`` is called after every step. With a tolerance, the
        accepted run is repeated for it.
    backend : {"auto", "numpy", "tuned"}, optional
        "tuned" compiles the steps, and needs Numba and pyFFTW. "auto" does so
        if they are installed. The default is the environment variable
        ``LRI_BACKEND``, or else "auto".

    Returns
    -------
    Solution
        Its `final` is the last state, and `t` and `states` are all saved ones.
        After a solve to a tolerance, its `error` is the estimate.

    Raises
    ------
    ValueError
        If an argument is not valid, or if the scheme cannot solve the
        equation. The message names the argument. Also for more than 1e12
        steps, or more than 2 GiB of saved states.
    BlowUpError
        If the numerical solution grows beyond all bounds.
    ConvergenceError
        If the iteration of an implicit scheme does not converge.
    ToleranceError
        If the tolerance is out of reach. The message names the cause.

    Warns
    -----
    RuntimeWarning
        With a given step, once the energy or the mass is off by 10%, if the
        equation conserves it. A run can be inaccurate long before that. Also
        if a jump of a potential is too high for the grid.

    Notes
    -----
    The error of a solve to a tolerance is an estimate, and not a bound. It is
    the distance to the solution of the equation itself, whose data are the
    trigonometric polynomial that you gave. The states come back on your grid,
    so that grid must be fine enough to hold the solution. The manual's page
    "Solving to a tolerance" says what can fool the estimate.

    A solve that lasts more than three seconds shows a progress bar, unless the
    environment variable ``LRI_PROGRESS`` is 0. Ctrl-C stops it within a
    second, or after the current step. The `KeyboardInterrupt`, like the three
    errors of the solver above, holds the run so far as its attribute
    `solution`. If you did not catch it, that is ``sys.last_value.solution``.
    `resume` continues such a run.

    Examples
    --------
    Solve to a tolerance. The soliton ``exp(it) √2 sech(x)`` checks it.

    >>> import numpy as np
    >>> import lri
    >>> grid = lri.Grid(256, length=50)
    >>> phi = lri.Field.from_function(grid, lambda x: 2**0.5 / np.cosh(x))
    >>> cubic = lri.Cubic(eps=1, focusing=True)
    >>> run = lri.solve(cubic, phi, t_end=1, tolerance=1e-6)
    >>> (run.final - np.exp(1j) * phi).norm(1) < run.error < 1e-6
    True

    Solve with a given step, and save one more state.

    >>> run = lri.solve(cubic, phi, 1, tau=0.03, scheme="Strang", save_at=[0.5])
    >>> run.t
    array([0. , 0.5, 1. ])
    >>> run.values.shape
    (3, 256)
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


@short_signature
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
    """Continue a run to a later time, and keep its saved states.

    A run with a given step goes on as if it had never stopped. A run to a
    tolerance is solved again from its data, since the longer time may need
    smaller steps from the start. Its earlier states can then move within the
    tolerance.

    Parameters
    ----------
    run : Solution
        The run, from `solve`, from `Solution.load`, or from an exception.
    t_end : float
        The new final time.
    save_at : array_like, default ()
        Further times at which to keep the state, after the end of `run`.
    observe : callable, optional
        As in `solve`.
    backend : {"auto", "numpy", "tuned"}, optional
        As in `solve`.
    scheme : Scheme or callable, optional
        The run's scheme, if it is your own and the run was loaded. A file
        holds no code.
    equation : Semilinear, optional
        The run's equation, if it is your own and the run was loaded.
    budget : float, default 5e9
        As in `solve`.

    Returns
    -------
    Solution
        A new solution. `run` is not changed.

    Raises
    ------
    ValueError
        If the run has already passed `t_end`, or if the scheme or the equation
        is missing or is not that of the run. Code cannot be compared, so your
        own equation is taken on trust, and your own scheme by its name.
    SolverError
        As in `solve`.

    Examples
    --------
    >>> import lri
    >>> phi = lri.rough_data(lri.Grid(64), theta=2)
    >>> run = lri.solve(lri.Cubic(0.25), phi, 1, tau=0.03, scheme="NRLI1")
    >>> lri.resume(run, t_end=2).t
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
