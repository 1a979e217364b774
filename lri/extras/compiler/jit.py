"""`jit`, which marks a user's code for compilation. `stepper` compiles and checks that code."""

from copy import copy
from dataclasses import replace
from functools import partial, update_wrapper
from typing import Any

from ...problem.equations import Equation
from ...problem.public import short_signature
from ...schemes.catalogue import Scheme


class MarkedFunction(partial):
    """A copy of a function, to hold the mark. joblib would drop the attributes of a `partial`."""


@short_signature
def jit(code: Any) -> Any:
    """Compile a scheme or an equation of your own.

    The built-in schemes and equations are always compiled. Your own code is
    called from Python at every step, which is several times slower, unless you
    pass it through this function. If the scheme and the equation are both
    yours, both need it. Without Numba and pyFFTW, or with ``backend="numpy"``,
    it changes nothing.

    Parameters
    ----------
    code : callable, Scheme or Semilinear
        A function of ``(ops, tau)``, a scheme, or an equation. Its functions
        must be pure: their results must depend on their arguments alone.

    Returns
    -------
    callable, Scheme or Semilinear
        A copy that serves wherever the original did. It is compiled at its
        first use, which takes a few seconds. Compiled steps all have one size,
        so a solve to a tolerance may choose another method for the copy.

    Raises
    ------
    ValueError
        If `code` is none of these.

    Notes
    -----
    When a run starts, the compiler calls the step with a symbolic state, and
    records what happens to that state. Everything else, such as ``ops.E(tau)``
    or a function of x, is computed once by NumPy, and may use any code.

    On the state, the compiler can record:

    - arithmetic, powers, ``abs``, ``conj``, ``.real`` and ``.imag``;
    - NumPy's roots, exponentials, logarithms, trigonometric and hyperbolic
      functions, ``floor``, ``ceil``, ``rint``, ``sinc`` and ``angle``;
    - comparisons, ``np.where``, ``np.minimum``, ``np.maximum`` and
      ``np.clip``;
    - ``np.sum``, ``np.mean``, ``np.vdot`` and ``np.linalg.norm`` of the whole
      array;
    - reading one entry, as in ``w[0]``, and setting entries to one number, as
      in ``w[mask] = 0``;
    - changes in place to an array that comes from the state, as in ``w *= E``;
    - the tools of `Operators`, and x and t in f.

    It cannot record:

    - ``if`` and ``while``; use ``np.where`` and ``ops.fixed_point``;
    - ``np.fft``, and the functions of ``math`` and SciPy;
    - ``max``, ``min``, sorting, sums along one axis, and other slices;
    - ``+`` on two truth values; use ``|``, or multiply one of them by 1.0;
    - setting an entry of a boolean array;
    - ``.astype``, and other types than double precision and booleans;
    - changes in place to ``.real``, ``.imag`` or a constant array;
    - the padding of a dealiased grid, and a nonlinear flow that needs the ODE
      solver.

    Code that cannot be recorded runs uncompiled, after one `RuntimeWarning`
    that names the cause. Later solves with the same object do not repeat that
    warning.

    The first compiled step of each run is compared with NumPy's, and is not
    used if they differ by more than round-off. That notices most code that is
    not pure, such as a random number or a stored earlier state. **It cannot
    notice code that behaves differently only later.** Examples are a counter
    that filters every tenth step, a global variable that changes, and a branch
    on ``isinstance(t, float)``. Integers are compiled as real numbers, so a
    fraction that is later assigned to an entry of an integer array is not
    truncated as it is in NumPy.

    Examples
    --------
    >>> import numpy as np
    >>> import lri
    >>> @lri.jit
    ... def lawson_euler(ops, tau):
    ...     E = ops.E(tau)
    ...     return lambda w: E * (w + tau * ops.nonlinearity(w))
    >>> trap = lri.jit(lri.Semilinear(lambda w, x: (x**2 + abs(w) ** 2) * w))
    >>> grid = lri.Grid(64, length=16)
    >>> phi = lri.Field.from_function(grid, lambda x: np.exp(-(x**2) / 2))
    >>> run = lri.solve(trap, phi, t_end=1, tau=1e-4, scheme=lawson_euler)
    >>> round(run.final.norm() / phi.norm(), 2)
    1.0
    """
    if isinstance(code, Scheme | Equation) and code.built_in:
        return code
    if isinstance(code, Scheme):
        return replace(code, build=jit(code.build))
    if isinstance(code, Equation):
        marked: Any = copy(code)
    elif callable(code) and not (isinstance(code, type) and issubclass(code, Equation)):
        marked = update_wrapper(MarkedFunction(code), code, updated=())
        marked.__name__ = getattr(code, "__name__", type(code).__name__)
    else:
        raise ValueError(
            "jit takes a function of (ops, tau), a Scheme, or an equation like lri.Semilinear(f); "
            f"got {code!r}. Built-in schemes are compiled already, and in a method such as "
            "lri.SkipPeriods(scheme), jit goes around the scheme"
        )
    vars(marked)["jit_warnings"] = set()  # the reasons for which it has run uncompiled
    return marked
