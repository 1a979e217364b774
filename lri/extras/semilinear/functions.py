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


def keyword_t(function: Any) -> inspect.Parameter | None:
    """Return the keyword-only parameter `t` of `function`, or None if it has none."""
    with suppress(TypeError, ValueError):  # it is no function, or a compiled one
        t = inspect.signature(function).parameters.get("t")
        return t if t and t.kind is t.KEYWORD_ONLY else None
    return None


class Checked:
    """A function of the user's that must return one number for each of the `points`.

    `name` and `names`, those of its positional arguments, are for error messages. `points` has an
    array for each coordinate. Give the keyword `t` if the function will be called with it.
    """

    def __init__(
        self, name: str, function: Function, names: Sequence[str], points: Any, **t: float
    ) -> None:
        """Refuse a function that cannot take these arguments."""
        self.function, self.names, self.points = function, names, points
        self.call = f"{name}({', '.join(names)})"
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
        except (TypeError, ValueError, IndexError) as error:
            ranges = ", ".join(map(_range_of, [*self.names, *t], [*arguments, *t.values()]))
            raise ValueError(
                f"{self.call} raised {error!r} for {ranges}. It is also called on finer grids "
                "than yours, so a table in it must cover that range, and it cannot hold an array "
                "of your grid; samples of a potential go in as lri.Field.from_values(grid, V). It "
                "gets whole arrays, so use np.where for if, and NumPy's functions for math's"
            ) from error
        result, shape = np.asarray(returned), self.points[0].shape
        if result.dtype.kind not in "biufc" or result.shape not in (shape, ()):
            got = "None" if returned is None else f"{result.dtype} of shape {result.shape}"
            raise ValueError(f"{self.call} must return numbers of shape {shape}, got {got}")
        return np.full(shape, result, complex)

    def finite(self, result: Array, when: str = "") -> Array:
        """Return `result`, or raise an error that names a point at which it is not finite."""
        if not np.isfinite(result).all():
            index = tuple(np.argwhere(~np.isfinite(result))[0])
            where = ", ".join(f"{x[index]:.4g}" for x in self.points)
            raise ValueError(f"{self.call} is {result[index]} at the point ({where}){when}")
        return result


def _range_of(name: str, values: Array | float) -> str:
    """Describe the range of an argument for an error message, or that of its modulus if complex."""
    if np.iscomplexobj(values):
        name, values = f"|{name}|", np.abs(values)
    return f"{name} in [{np.min(values):.6g}, {np.max(values):.6g}]"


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
