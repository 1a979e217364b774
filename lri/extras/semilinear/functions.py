"""Calling a reader's functions, with errors that name them."""

import inspect
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...problem.checks import Array

Function = Callable[..., ArrayLike]


def keyword_t(function: Any) -> inspect.Parameter | None:
    with suppress(TypeError, ValueError):  # it is no function, or a compiled one
        t = inspect.signature(function).parameters.get("t")
        return t if t and t.kind is t.KEYWORD_ONLY else None
    return None


class Checked:
    """A reader's function, with errors that name it. It gives a value at each of the `points`."""

    def __init__(
        self, name: str, function: Function, names: list[str], points: Any, **t: float
    ) -> None:
        self.function, self.points = function, points
        self.call = f"{name}({', '.join(names)})"
        try:
            with suppress(ValueError):  # a compiled function may have no signature
                inspect.signature(function).bind(*names, **t)
        except TypeError as error:
            hint = ". For the time, add `*, t`" if name == "f" and "'t'" in str(error) else ""
            message = f"on this grid, {name} must take the arguments {self.call}: {error}{hint}"
            raise ValueError(message) from None

    def __call__(self, *arguments: Any, **t: float) -> Array:
        shape = self.points[0].shape
        try:
            returned = self.function(*arguments, **t)
        except (TypeError, ValueError, IndexError) as error:
            if "truth value" in str(error) or "scalars" in str(error):
                advice = "Use np.where for if, and NumPy's functions for math's"
                raise ValueError(f"{self.call} must take arrays ({error}). {advice}") from error
            if "broadcast" not in str(error) and "boolean index" not in str(error):
                raise
            raise ValueError(
                f"{self.call} fails on arrays of shape {shape} ({str(error).strip()}). It is also "
                "called on finer grids than yours, so it cannot hold an array of your grid. "
                "Compute that from its arguments, as in lambda w, x: x**2 * w, or pass samples of "
                "a potential as potential=lri.Field.from_values(grid, V)"
            ) from error
        result = np.asarray(returned)
        if result.dtype.kind not in "biufc" or result.shape not in (shape, ()):
            got = "None" if returned is None else f"{result.dtype} of shape {result.shape}"
            raise ValueError(f"{self.call} must return numbers of shape {shape}, got {got}")
        return result.astype(complex) if result.shape else np.full(shape, result, complex)

    def finite(self, result: Array, when: str = "") -> Array:
        """Tell a singular function, such as w/x, from a solution that blows up."""
        if not np.isfinite(result).all():
            index = tuple(np.argwhere(~np.isfinite(result))[0])
            where = ", ".join(f"{x[index]:.4g}" for x in self.points)
            raise ValueError(f"{self.call} is {result[index]} at the point ({where}){when}")
        return result


def checked_f(
    function: Function, x: tuple[Array, ...], timed: bool
) -> Callable[[Array, float], Array]:
    checked = Checked("f", function, ["w", *"xyz"[: len(x)]], x, **({"t": 0} if timed else {}))
    first: list[Array] = []  # the first state, for which f must be finite at all times

    def f(w: Array, now: float) -> Array:
        time = {"t": now} if timed else {}
        if not isinstance(w, np.ndarray):  # the compiler's symbolic state has no values to check
            return function(w.copy(), *x, **time)
        result = checked(w.copy(), *x, **time)  # it may work in place
        if not first or (timed and not np.isfinite(result).all()):
            first[:] = first or [w.copy()]
            if np.abs(first[0]).max() < 1e30:
                checked.finite(checked(first[0].copy(), *x, **time), f", t={now:.4g}" * timed)
        return result

    return f


def checked_flow(function: Function, x: tuple[Array, ...]) -> Callable[[Array, float], Array]:
    checked = Checked("flow", function, ["w", "t", *"xyz"[: len(x)]], x)
    tried = False

    def flow(w: Array, t: float) -> Array:
        nonlocal tried
        if not isinstance(w, np.ndarray):
            return function(w.copy(), t, *x)
        result = checked(w.copy(), t, *x)
        if not tried and not np.isfinite(result).all():  # a pole, unless a short flow fails too
            checked.finite(checked(w.copy(), 1e-12 * t, *x))
        tried = True
        return result

    return flow
