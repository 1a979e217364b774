"""Call the functions that the user gave to `Semilinear`, with errors that name them."""

import inspect
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...problem.checks import Array

Function = Callable[..., ArrayLike]

HUGE_STATE = 1e30  # on larger data even a polynomial f may overflow, through no fault of its own
SHORT_STEP = 1e-12  # as a fraction of a step: too short for the solution to blow up


def argument_t(function: Any) -> inspect.Parameter | None:
    """Return the parameter `t` of `function`, or None if it has none."""
    with suppress(TypeError, ValueError):  # it has no signature
        return inspect.signature(function).parameters.get("t")
    return None


class Checked:
    """A function of the user's that must return one number for each of the `points`.

    `name` and `names`, those of its positional arguments, are for error messages. `points` has an
    array for each coordinate, and these are the last of the positional arguments. Give the keyword
    `t` if the function will be called with it.
    """

    def __init__(
        self, name: str, function: Function, names: Sequence[str], points: Any, **t: float
    ) -> None:
        """Refuse a function that cannot take these arguments."""
        self.function, self.points = function, points
        self.call = f"{name}({', '.join(names)})"
        # Other errors in a function of the state pass unchanged, so that it can stop a run.
        self.explained = (TypeError, ValueError, LookupError) if "w" in names else Exception
        try:
            with suppress(ValueError):  # a compiled function may have no signature
                inspect.signature(function).bind(*names, **t)
        except TypeError as error:
            hint = ". For the time, add `*, t`" if name == "f" and "'t'" in str(error) else ""
            message = f"on this grid, {name} must take the arguments {self.call}: {error}{hint}"
            raise ValueError(message) from None

    def __call__(self, *arguments: Any, **t: float) -> Array:
        """Call the function, and return a complex array in the shape of the points."""
        try:
            returned = self.function(*arguments, **t)
        except self.explained as error:
            raise ValueError(
                f"{self.call} raised {error!r}. It must take whole arrays: use np.where for if, "
                f"and NumPy's functions for math's. {self._range()}. So a table in it must cover "
                "that range, and it cannot hold an array of your grid: pass samples of a potential "
                "as potential=lri.Field.from_values(grid, V)"
            ) from error
        result, shape = np.asarray(returned), self.points[0].shape
        if result.dtype.kind not in "biufc" or result.shape not in (shape, ()):
            got = "None" if returned is None else f"{result.dtype} of shape {result.shape}"
            raise ValueError(f"{self.call} must return numbers of shape {shape}, got {got}")
        return np.full(shape, result, complex)

    def finite(self, result: Array, when: str = "") -> Array:
        """Return `result`, or raise an error that names a point at which it is not finite."""
        bad = ~np.isfinite(result)
        if bad.any():
            where = ", ".join(f"{x[bad][0]:.4g}" for x in self.points)
            raise ValueError(
                f"{self.call} is {result[bad][0]} at the point ({where}){when}. {self._range()}"
            )
        return result

    def _range(self) -> str:
        """Say how far the points reach, since a user may expect only those of their own grid."""
        box = " × ".join(f"[{x.min():.6g}, {x.max():.6g}]" for x in self.points)
        return f"It is also called on finer grids than yours, and this call had points in {box}"


def checked_f(
    function: Function, x: tuple[Array, ...], timed: bool
) -> Callable[[Array, float], Array]:
    """Return the user's f on the points `x`, as a function of the state and the time.

    A result that is not finite can mean that f is singular, like w/x, or that the solution blows
    up. So f is blamed only if it is not finite for the first state that it was given. If it is
    `timed`, that is checked again at each time at which its result is not finite.
    """
    checked = Checked("f", function, ["w", *"xyz"[: len(x)]], x, **({"t": 0} if timed else {}))
    first_state = None

    def f(w: Array, now: float) -> Array:
        """Evaluate f on a copy of `w`, since the user's function may work in place."""
        nonlocal first_state
        time = {"t": now} if timed else {}
        if not isinstance(w, np.ndarray):  # the compiler's symbolic state has no values to check
            return function(w.copy(), *x, **time)
        result = checked(w.copy(), *x, **time)
        if first_state is None:
            first_state = w.copy()
        elif not timed or np.isfinite(result).all():
            return result
        if np.abs(first_state).max() < HUGE_STATE:
            when = f", t={now:.4g}" if timed else ""
            when += ", and w is 0 at some points" if 0 in first_state else ""
            checked.finite(checked(first_state.copy(), *x, **time), when)
        return result

    return f


def checked_flow(function: Function, x: tuple[Array, ...]) -> Callable[[Array, float], Array]:
    """Return the user's flow on the points `x`, as a function of the state and the step.

    If its first result is not finite, the solution may have blown up within the step. So the
    flow is blamed only if a very short step fails too.
    """
    checked = Checked("flow", function, ["w", "t", *"xyz"[: len(x)]], x)
    is_first_call = True

    def flow(w: Array, t: float) -> Array:
        """Evaluate the flow on a copy of `w`, since the user's function may work in place."""
        nonlocal is_first_call
        if not isinstance(w, np.ndarray):  # the compiler's symbolic state
            return function(w.copy(), t, *x)
        result = checked(w.copy(), t, *x)
        if is_first_call and not np.isfinite(result).all():
            checked.finite(checked(w.copy(), SHORT_STEP * t, *x))
        is_first_call = False
        return result

    return flow
