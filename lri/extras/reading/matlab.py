"""Read an array from a MATLAB file, by a name like ``u``, ``sol.u``, ``runs{2}`` or ``u(:,1)``."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from ...problem.checks import Array

LISTED = 20  # a message names at most so many variables


def read_variable(path: Path, variable: str | None) -> Array:
    """Return the array `variable`. It may be None if the file holds only one candidate."""
    from scipy.io import loadmat

    with path.open("rb") as file:
        try:
            content = loadmat(file)
        except Exception as error:  # SciPy raises many kinds of error on a damaged file
            raise ValueError(
                f"it is not a readable .mat file ({error}). If it is in the format 7.3, in one of "
                "Octave's own or in plain text, save it with -v7"
            ) from None
    arrays, objects = {}, []
    for top in content:
        for name, value in _flattened(top, content[top]):
            if type(value) is not np.ndarray:
                objects.append(name)
            elif value.dtype.kind in "biufc" and value.size > 1:
                arrays[name] = value

    if variable is None and len(arrays) == 1 and not objects:
        (variable,) = arrays
    if variable in arrays:
        return arrays[variable]
    indexed = re.fullmatch(r"(.+)\((.*)\)", str(variable).replace(" ", ""))
    if indexed and indexed[1] in arrays:
        return _slice(arrays[indexed[1]], indexed[2])
    others = f", and {objects[:LISTED]}, which are sparse, handles or objects" if objects else ""
    raise ValueError(f"it holds the arrays {[*arrays][:LISTED]}{others}; got variable={variable!r}")


def _slice(array: Array, subscripts: str) -> Array:
    """Index `array` by MATLAB's `subscripts`, such as ``:,1`` or ``end,:``."""
    words: dict[str, Any] = {":": slice(None), "end": -1}
    with suppress(KeyError, IndexError):
        index = tuple(
            int(word) - 1 if re.fullmatch(r"[1-9]\d*", word) else words[word]
            for word in subscripts.split(",")
        )
        if len(index) == array.ndim and array[index].size > 1:
            return array[index]
    raise ValueError(
        f"the array has the shape {array.shape}, so ({subscripts}) is no row, column or "
        "slice of it: give each axis a colon, end, or a number from 1"
    )


def _flattened(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """Yield all that `value` holds, through structs and cell arrays, with its name in MATLAB."""
    if value is None or name.startswith("__"):  # an empty struct, or SciPy's notes on the file
        return
    if type(value) is not np.ndarray or not value.dtype.hasobject:
        yield name, value
        return
    for k, element in enumerate(value.ravel(order="F"), start=1):
        if value.dtype.names:
            struct = name if value.size == 1 else f"{name}({k})"
            for field in value.dtype.names:
                yield from _flattened(f"{struct}.{field}", element[field])
        else:
            yield from _flattened(f"{name}{{{k}}}", element)
