"""What a solve raises when it cannot continue."""

from typing import Any


class SolverError(RuntimeError):
    """A solve stopped early, or missed its tolerance.

    This is the base class of `BlowUpError`, `ConvergenceError` and
    `ToleranceError`. Bad arguments raise a `ValueError` instead.

    Attributes
    ----------
    t : float
        The time that the solve reached.
    solution : Solution
        The run up to that time.

    Examples
    --------
    The solution of this problem is i/(1 - t), which blows up at t = 1.

    >>> import lri
    >>> phi = lri.Field.from_function(lri.Grid(8), lambda x: 1j)
    >>> try:
    ...     lri.solve(lri.Quadratic(1), phi, 2, tau=0.3, scheme="Strang")
    ... except lri.SolverError as error:
    ...     print(error.solution.t)
    [0.  0.9]
    """

    t: float
    solution: Any


class BlowUpError(SolverError):
    """The numerical solution grew beyond all bounds.

    A run has blown up when its L² norm passes 1e8 times the initial one, or
    1e8 if that is larger. A splitting also stops if its nonlinear flow meets a
    pole. The cause may be the step or the equation: if ever smaller steps all
    stop at the same time, the cause is likely to be the equation.

    Examples
    --------
    >>> import lri
    >>> phi = lri.Field.from_function(lri.Grid(8), lambda x: 1j)
    >>> lri.solve(lri.Quadratic(1), phi, 2, tau=0.3, scheme="Strang")
    Traceback (most recent call last):
    lri.problem.errors.BlowUpError: Strang stopped at t = 0.9: ...
    """


class ConvergenceError(SolverError):
    """The fixed-point iteration of an implicit scheme did not converge.

    The step is too long for the size of the solution. `SkipPeriods` also
    raises this error if one of its auxiliary runs fails.

    Examples
    --------
    >>> import lri
    >>> phi = 10 * lri.rough_data(lri.Grid(8), theta=2)
    >>> lri.solve(lri.Cubic(1), phi, 1, tau=0.5, scheme="NRSLI2")
    Traceback (most recent call last):
    lri.problem.errors.ConvergenceError: NRSLI2 stopped at t = 0: ...
    """


class ToleranceError(SolverError):
    """A solve did not reach its tolerance.

    The message names the cause, and says what to change. The causes are the
    scale of the data, rounding errors, a dispersion that amplifies, a jump in
    f, a grid on which the solution does not fit, and the budget. The attribute
    `solution` is the best run that was made.

    Examples
    --------
    Eight modes cannot hold this solution.

    >>> import lri
    >>> phi = lri.rough_data(lri.Grid(8), theta=2)
    >>> try:
    ...     run = lri.solve(lri.Cubic(1), phi, t_end=1, tolerance=1e-4)
    ... except lri.ToleranceError as error:
    ...     run = error.solution
    >>> run.error > 1e-4
    True
    """
