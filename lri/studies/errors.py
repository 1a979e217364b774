"""Studies of the error against the step, against ε, against time and against the grid."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from inspect import isclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..problem.checks import integer, real, reals
from ..problem.equations import Equation
from ..problem.field import Field, check_field
from ..problem.grid import resized
from ..problem.public import short_signature
from ..solver.fixed_step import MAX_STEPS
from .batch import Options, checked_options
from .comparison import Point, Schemes, compare
from .study import Study, combine
from .tasks import Problem

Data = Field | Iterable[Field]  # the initial data, or an ensemble of them


@short_signature
def error_vs_tau(
    equation: Equation,
    initial: Data,
    t_end: float,
    taus: ArrayLike,
    schemes: Schemes,
    *,
    norm: float = 1,
    **options: Any,
) -> Study:
    """Measure the error of schemes against the step size.

    Each run is compared with a reference solution, which is refined until its
    own error is under 5% of the smallest error. The reference has the grid of
    the data, so the errors are those of the time steps alone.

    Parameters
    ----------
    equation : Cubic, Quadratic, QuadraticModulus or Semilinear
        The equation.
    initial : Field or list of Field
        The data at the time 0. A list is an ensemble on one grid. Each of its
        members gets its own reference.
    t_end : float
        The time at which the errors are measured.
    taus : array_like
        The step sizes.
    schemes : str, Scheme or callable, or a list of them
        The schemes to compare: built-in ones by their names, your own, or
        methods. See `Scheme`.
    norm : float, default 1
        Errors are measured by ``Field.norm(norm)``. So the default is the H¹
        norm, and 0 is the L² norm.
    **options
        ``reference_scheme=None``, ``reference_tau=None``,
        ``max_reference_steps=1000000``, ``jobs=None``, ``progress=None``,
        ``backend=None`` and ``cache=True``. `reference` explains them.

    Returns
    -------
    Study
        It prints as a table, and `plot` draws it. A run that fails is recorded
        in it, and raises no error.

    Raises
    ------
    ValueError
        If an argument is not valid, or if a scheme cannot solve the equation.
    TypeError
        If an option is unknown.

    Examples
    --------
    >>> import lri
    >>> phi = lri.rough_data(lri.Grid(32), theta=5)
    >>> taus, schemes = [0.02, 0.01, 0.005], ["NRLI1", "NRSLI2"]
    >>> study = lri.error_vs_tau(lri.Cubic(0.5), phi, 1, taus, schemes)
    >>> {name: round(slope) for name, slope in study.slopes.items()}
    {'NRLI1': 1, 'NRSLI2': 2}
    """
    points = partial(points_in_tau, equation, t_end, taus)
    return _study("tau", initial, points, schemes, checked_options(error_vs_tau, norm, options))


def points_in_tau(equation: Equation, t_end: float, taus: ArrayLike, phi: Field) -> list[Point]:
    """A point for each step."""
    t_end = real("t_end", t_end)
    problem = Problem(equation, phi, (t_end,))
    return [Point(tau, problem, tau, t_end) for tau in reals("taus", taus, positive=True)]


@short_signature
def error_vs_eps(
    equation: Equation | type[Equation],
    initial: Data,
    epsilons: ArrayLike,
    tau: float,
    schemes: Schemes,
    *,
    T: float = 1,
    norm: float = 1,
    **options: Any,
) -> Study:
    """Measure the error of schemes at the long time, against ε.

    The long time is T/ε² for the cubic equation, and T/ε for the quadratic
    ones. As in `error_vs_tau`, the errors are those of the time steps alone.

    Parameters
    ----------
    equation : type or equation
        A class such as ``lri.Cubic``. Or an equation such as
        ``lri.Cubic(1, focusing=True)``, whose `eps` is then replaced.
    initial : Field or list of Field
        The data at the time 0. A list is an ensemble on one grid. Each of its
        members gets its own reference.
    epsilons : array_like
        The values of ε.
    tau : float
        The step size.
    schemes : str, Scheme or callable, or a list of them
        The schemes to compare: built-in ones by their names, your own, or
        methods. See `Scheme`.
    T : float, default 1
        The factor of the long time.
    norm : float, default 1
        Errors are measured by ``Field.norm(norm)``. So the default is the H¹
        norm, and 0 is the L² norm.
    **options
        ``reference_scheme=None``, ``reference_tau=None``,
        ``max_reference_steps=1000000``, ``jobs=None``, ``progress=None``,
        ``backend=None`` and ``cache=True``. `reference` explains them.

    Returns
    -------
    Study
        It prints as a table, and `plot` draws it. A run that fails is recorded
        in it, and raises no error.

    Raises
    ------
    ValueError
        If an argument is not valid, or if a scheme cannot solve the equation.
        Also for a `Semilinear`, which has no ε.
    TypeError
        If an option is unknown.

    Examples
    --------
    >>> import lri
    >>> phi = lri.rough_data(lri.Grid(32), theta=5)
    >>> study = lri.error_vs_eps(lri.Cubic, phi, [1 / 4, 1 / 8], 0.05, "NRLI1")
    >>> round(study.slope("NRLI1"))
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

    def point(eps: float, phi: Field) -> Point:
        scaled = with_eps(eps=eps)
        rate = eps**scaled.long_time_power
        if not abs(T) < MAX_STEPS * tau * rate:
            raise ValueError(
                f"eps={eps} (ε) in epsilons makes the long time more than 1e12 steps of tau={tau}"
            )
        return Point(eps, Problem(scaled, phi, (T / rate,)), tau, T / rate)

    x = reals("epsilons", epsilons, positive=True)
    settings = checked_options(error_vs_eps, norm, options)
    return _study("eps", initial, lambda phi: [point(eps, phi) for eps in x], schemes, settings)


@short_signature
def error_vs_time(
    equation: Equation,
    initial: Data,
    times: ArrayLike,
    tau: float,
    schemes: Schemes,
    *,
    norm: float = 1,
    **options: Any,
) -> Study:
    """Measure the error of schemes against the time, along one run of each.

    As in `error_vs_tau`, the errors are those of the time steps alone. The
    cost of a point is that of the run up to it, with the short steps that
    reach the earlier times.

    Parameters
    ----------
    equation : Cubic, Quadratic, QuadraticModulus or Semilinear
        The equation.
    initial : Field or list of Field
        The data at the time 0. A list is an ensemble on one grid. Each of its
        members gets its own reference.
    times : array_like
        The times at which the errors are measured, all of one sign. The time 0
        is left out.
    tau : float
        The step size.
    schemes : str, Scheme or callable, or a list of them
        The schemes to compare: built-in ones by their names, your own, or
        methods. See `Scheme`.
    norm : float, default 1
        Errors are measured by ``Field.norm(norm)``. So the default is the H¹
        norm, and 0 is the L² norm.
    **options
        ``reference_scheme=None``, ``reference_tau=None``,
        ``max_reference_steps=1000000``, ``jobs=None``, ``progress=None``,
        ``backend=None`` and ``cache=True``. `reference` explains them.

    Returns
    -------
    Study
        It prints as a table, and `plot` draws it. A run that fails is recorded
        in it, and raises no error.

    Raises
    ------
    ValueError
        If an argument is not valid, or if a scheme cannot solve the equation.
    TypeError
        If an option is unknown.

    Examples
    --------
    >>> import lri
    >>> phi = lri.rough_data(lri.Grid(32), theta=5)
    >>> study = lri.error_vs_time(lri.Quadratic(0.1), phi, [0, 1, 2], 0.05, "LI1")
    >>> study.x, study.errors["LI1"].shape
    (array([1., 2.]), (2,))
    """
    x = sorted(set(reals("times", times)) - {0}, key=abs)
    if x and min(x) < 0 < max(x):
        raise ValueError(f"times must all have one sign, got {min(x)} and {max(x)}")
    tau = real("tau", tau, positive=True)

    def points(phi: Field) -> list[Point]:
        problem = Problem(equation, phi, tuple(x))
        return [Point(t, problem, tau, t) for t in x]

    return _study("t", initial, points, schemes, checked_options(error_vs_time, norm, options))


@short_signature
def error_vs_n(
    equation: Equation,
    initial: Data,
    t_end: float,
    sizes: ArrayLike,
    tau: float,
    schemes: Schemes,
    *,
    norm: float = 1,
    **options: Any,
) -> Study:
    """Measure the error of schemes against the number of modes.

    The data are cut to each size. The reference starts from the uncut data, on
    a grid that is finer than every size. The errors include those of the step,
    so they level off where `tau` is too long.

    Parameters
    ----------
    equation : Cubic, Quadratic, QuadraticModulus or Semilinear
        The equation.
    initial : Field or list of Field
        The data at the time 0. A list is an ensemble on one grid. Each of its
        members gets its own reference.
    t_end : float
        The time at which the errors are measured.
    sizes : array_like of int
        The numbers of points, each along every axis.
    tau : float
        The step size.
    schemes : str, Scheme or callable, or a list of them
        The schemes to compare: built-in ones by their names, your own, or
        methods. See `Scheme`.
    norm : float, default 1
        Errors are measured by ``Field.norm(norm)``. So the default is the H¹
        norm, and 0 is the L² norm.
    **options
        ``reference_scheme=None``, ``reference_tau=None``,
        ``max_reference_steps=1000000``, ``jobs=None``, ``progress=None``,
        ``backend=None`` and ``cache=True``. `reference` explains them.

    Returns
    -------
    Study
        It prints as a table, and `plot` draws it. A run that fails is recorded
        in it, and raises no error.

    Raises
    ------
    ValueError
        If an argument is not valid, or if a scheme cannot solve the equation.
        Also if a size is larger than the grid of the data.
    TypeError
        If an option is unknown.

    Notes
    -----
    Make rough data on a grid that is at least eight times as fine as the
    largest size. The data lack the modes beyond their grid, so the errors of
    the largest sizes come out too small. The printed table warns of that if
    the outer third of the data's modes has a norm above a quarter of the
    smallest error.

    The reference is solved on the grid of the data, or on twice the largest
    size if that is finer. That run is repeated on a grid 1.5 times as fine,
    and the change is added to the error of the reference.

    Examples
    --------
    >>> import lri
    >>> phi, sizes = lri.sobolev_data(lri.Grid(256), s=2), [8, 16, 32]
    >>> study = lri.error_vs_n(lri.Cubic(1), phi, 0.1, sizes, 1e-3, "Lie", norm=0)
    >>> round(study.slope("Lie"))
    -2
    """
    x = [integer("sizes", n, 1) for n in np.ravel(sizes).tolist()]
    t_end, tau = real("t_end", t_end), real("tau", tau, positive=True)

    def points(phi: Field) -> list[Point]:
        grid, largest = phi.grid, max(x, default=1)
        if largest > min(grid.shape):
            raise ValueError(
                f"the size {largest} in sizes is beyond the grid of the data, n={grid.n}: "
                "make the data on a finer grid, or resample them"
            )

        def on(shape: list[int]) -> Problem:
            return Problem(equation, phi.resample(resized(grid, shape)), (t_end,))

        finer = on([max(n, 2 * largest) for n in grid.shape])
        return [Point(n, on([n] * grid.ndim), tau, t_end, finer, phi) for n in x]

    return _study("n", initial, points, schemes, checked_options(error_vs_n, norm, options))


def _study(
    parameter: str,
    initial: Data,
    points: Callable[[Field], list[Point]],
    schemes: Schemes,
    options: Options,
) -> Study:
    """The study of the `points` of one field, or of those of each member of an ensemble."""
    members = _members(initial)
    studies = compare(parameter, list(map(points, members)), schemes, options)
    return studies[0] if isinstance(initial, Field) else combine(studies)


def _members(initial: Any) -> list[Field]:
    """The fields in the argument `initial`, which must have one grid."""
    is_array = isinstance(initial, np.ndarray) and initial.dtype != object
    if is_array or not isinstance(initial, Iterable):
        check_field(initial)
        return [initial]
    members = list(initial)
    if not members:
        raise ValueError("initial is an empty ensemble: it needs at least one Field")
    for k, phi in enumerate(members):
        check_field(phi, f"initial[{k}]")
        if phi.grid != members[0].grid:
            raise ValueError(
                f"the members of an ensemble must have one grid, but initial[{k}] is on "
                f"{phi.grid}, and initial[0] on {members[0].grid}"
            )
    return members
