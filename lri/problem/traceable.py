"""Branches, loops and a norm, in forms that the compiler can record.

The compiler calls a step with a symbolic state. That state has no values, so Python's ``if`` and
``while`` cannot test it. A step uses the functions here instead. For NumPy arrays they do the
obvious thing, and the compiler registers its own versions for the symbolic state.
"""

from collections.abc import Callable, Sequence
from functools import singledispatch
from typing import Any

import numpy as np

from .checks import Array


class Untraceable(BaseException):
    """The code does something to the state that the compiler cannot record.

    It is not an `Exception`, so ``except Exception`` in that code cannot catch it. Otherwise the
    handler would be recorded in place of the code.
    """


@singledispatch
def size(w: Any) -> float:
    """The Euclidean norm; of coefficients, the L² norm."""
    parts = np.ascontiguousarray(w, complex).reshape(-1).view(float)
    return float(np.einsum("i,i", parts, parts)) ** 0.5  # einsum starts no BLAS threads


@singledispatch
def rarely(condition: Any) -> bool:
    """Return `condition`. Compiled code assumes it false, and lets NumPy redo the step if not."""
    return bool(condition)


def usually(condition: Any) -> bool:
    """Return `condition`. Compiled code assumes it true, and lets NumPy redo the step if not."""
    return not rarely(np.logical_not(condition))


@singledispatch
def repeat(*values: Any, body: Callable[..., Sequence[Any]]) -> Sequence[Any]:
    """Repeat ``done, *values = body(*values)`` until `done`, and return the last values."""
    done, *latest = body(*values)
    while isinstance(done, bool | np.bool_):
        if done:
            return latest
        done, *latest = body(*latest)
    return repeat(*latest, body=body)  # the values have become symbolic: dispatch again


@singledispatch
def phase_rate(change: Any, w: Any) -> Any:
    """Return a real g(|w|) if `change` is known to be g w. Only the compiler can know that."""
    return None


@singledispatch
def in_numpy(w: Any, function: Callable[[Array], Array]) -> Array:
    """``function(w)``, an array of the same shape. Compiled code calls back into NumPy for it."""
    return function(w)
