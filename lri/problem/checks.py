"""Checks of arguments, so that every error names the argument and its value."""

from numbers import Integral, Real
from sys import float_info
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
LARGEST: Any = float_info.max


def real(name: str, value: Any, *, positive: bool = False) -> float:
    """Return `value` as a finite float."""
    if isinstance(value, np.ndarray | np.generic) and value.size == 1:
        value = value.item()
    if isinstance(value, bool) or not (isinstance(value, Real) and abs(value) <= LARGEST):
        raise ValueError(f"{name} must be a finite real number, got {name}={value!r}")
    if positive and value <= 0:
        raise ValueError(f"{name} must be positive, got {name}={value!r}")
    return float(value)


def reals(name: str, values: ArrayLike, *, positive: bool = False) -> list[float]:
    """Return one number, or several, as a list of finite floats."""
    return [real(name, value, positive=positive) for value in np.ravel(values).tolist()]


def unmasked(values: Any) -> Any:
    """Replace the masked entries of an array, or of a list of rows, by NaN.

    `np.array` would drop the mask, and so turn missing data into ordinary numbers.
    """
    if isinstance(values, list | tuple) and any(hasattr(row, "mask") for row in values):
        values = np.ma.array(values)
    if hasattr(values, "mask") and np.ma.is_masked(values):
        return values.astype(complex).filled(np.nan)
    return values


def integer(name: str, value: Any, least: int) -> int:
    """Return `value` as an int that is no smaller than `least`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise ValueError(f"{name} must be an integer of at least {least}, got {name}={value!r}")
    return int(value)


def frozen(array: Array) -> Array:
    """Make `array` read-only. Return a view, since a view cannot be made writeable again."""
    array.flags.writeable = False
    return array.view()
