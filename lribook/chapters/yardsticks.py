"""What the chapters measure a scheme against, and a solve that may stop early."""

import warnings
from typing import Any

import numpy as np

import lri
from lri.problem.public import short_signature
from lri.schemes.operators import Map


def exact_step(equation: Any, w: lri.Field, tau: float) -> lri.Field:
    """Solve accurately over one short step, to measure a local error.

    It takes 100 steps of LawsonRK4, which is enough on a small grid.

    Parameters
    ----------
    equation : Cubic, Quadratic, QuadraticModulus or Semilinear
        The equation.
    w : Field
        The state at the start.
    tau : float
        The length of the step, which is positive.

    Returns
    -------
    Field

    Examples
    --------
    >>> import numpy as np
    >>> import lri, lribook
    >>> w = lri.Field.from_function(lri.Grid(8), lambda x: 1)
    >>> (lribook.exact_step(lri.Cubic(1), w, 0.1) - np.exp(-0.1j) * w).norm() < 1e-12
    True
    """
    return lri.solve(equation, w, tau, tau / 100, "LawsonRK4").final


@short_signature
def exact_increment(ops: lri.Operators, tau: float) -> Map:
    """Return the Duhamel integral of one step, with the twisted state frozen.

    Low-regularity schemes approximate this integral. Here it is computed by a
    Gauss rule that resolves every phase of the grid.

    Parameters
    ----------
    ops : Operators
        The equation and the grid.
    tau : float
        The length of the step.

    Returns
    -------
    callable
        It maps Fourier coefficients to those of the integral.

    Examples
    --------
    >>> import numpy as np
    >>> import lri, lribook
    >>> w = lri.Field.from_function(lri.Grid(8), lambda x: 1).coefficients
    >>> ops = lri.Operators(lri.Cubic(1), lri.Grid(8))
    >>> np.allclose(lribook.exact_increment(ops, 0.1)(w), -0.1j * w)
    True
    """
    nodes, weights = np.polynomial.legendre.leggauss(12 + int(abs(tau) * ops.grid.k2.max()))
    rule = list(zip(tau / 2 * weights, map(ops.E, tau * (1 + nodes) / 2), strict=True))
    return lambda w: np.sum([b * E.conj() * ops.nonlinearity(E * w) for b, E in rule], axis=0)


def solve_or_stop(*args: Any, **options: Any) -> lri.Solution:
    """Call `lri.solve` for a run that is meant to be unstable.

    It gives no warning of the energy or the mass, unless the caller has its
    own filter for that warning.

    Parameters
    ----------
    *args, **options
        The arguments of `lri.solve`.

    Returns
    -------
    Solution
        If the run fails, this is the solution up to the time that it reached.

    Examples
    --------
    >>> import lri, lribook
    >>> phi = lri.Field.from_function(lri.Grid(8), lambda x: 1j)
    >>> lribook.solve_or_stop(lri.Quadratic(1), phi, 2, 0.3, "Strang").t
    array([0. , 0.9])
    """
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*do not trust the run", RuntimeWarning, append=True)
        try:
            return lri.solve(*args, **options)
        except lri.SolverError as error:
            return error.solution
