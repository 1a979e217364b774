"""What a step may do beyond NumPy's functions, and still be compiled.

The compiler calls a step with a symbolic state, on which Python's ``if`` and ``while`` cannot
decide. It registers its own version of each function here for that state.
"""

from collections.abc import Callable, Sequence
from functools import singledispatch
from typing import Any

import numpy as np

from .checks import Array


class Untraceable(BaseException):
    """The code does something to the state that the compiler cannot record.

    It is no `Exception`, so that an ``except`` in that code does not catch it and go another way.
    """


@singledispatch
def size(w: Any) -> float:
    """The Euclidean norm; of coefficients, the L² norm."""
    parts = np.ascontiguousarray(w, complex).reshape(-1).view(float)
    return float(np.einsum("i,i", parts, parts)) ** 0.5  # einsum starts no BLAS threads


@singledispatch
def rarely(condition: Any) -> bool:
    """The `condition`. Compiled code assumes it false, and leaves the step to NumPy if it holds."""
    return bool(condition)


def usually(condition: Any) -> bool:
    """The `condition`, which compiled code assumes to be true."""
    return not rarely(np.logical_not(condition))


@singledispatch
def repeat(*values: Any, body: Callable[..., Sequence[Any]]) -> Sequence[Any]:
    """Repeat ``done, *values = body(*values)`` until `done`, and return the last values."""
    done, *latest = body(*values)
    while isinstance(done, bool | np.bool_):
        if done:
            return latest
        done, *latest = body(*latest)
    return repeat(*latest, body=body)  # only the first values did not depend on the state


@singledispatch
def in_numpy(w: Any, function: Callable[[Array], Array]) -> Array:
    """``function(w)``, an array of the same shape. Compiled code calls back into NumPy for it."""
    return function(w)
