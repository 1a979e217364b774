"""Numbers in a MATLAB file, by a name such as ``u``, ``sol.u``, ``runs{2}`` or ``u(:,1)``."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from ...problem.checks import Array

LISTED = 20  # a message names at most so many variables


def read_variable(path: Path, variable: str | None) -> Array:
    """The array `variable`, which may be left out if the file holds nothing else that could be."""
    tops = {name: value for name, value in _load(path).items() if not name.startswith("__")}
    found = {name: leaf for top in tops.items() for name, leaf in _leaves(*top)}
    objects = [name for name, leaf in found.items() if type(leaf) is not np.ndarray]
    numeric = (name for name in found if name not in objects and found[name].dtype.kind in "biufc")
    arrays = [name for name in numeric if found[name].size > 1]
    if variable is None and len(arrays) == 1 and not objects:
        variable = arrays[0]
    if variable in arrays:
        return found[variable]
    part = re.fullmatch(r"(.+)\((.*)\)", str(variable).replace(" ", ""))
    if part and part[1] in arrays:
        return _part(found[part[1]], part[2].split(","))
    others = f", and {objects[:LISTED]}, which are sparse, handles or objects" if objects else ""
    raise ValueError(f"it holds the arrays {arrays[:LISTED]}{others}; got variable={variable!r}")


def _part(array: Array, subscripts: list[str]) -> Array:
    words: dict[str, Any] = {":": slice(None), "end": -1}
    with suppress(KeyError, IndexError):
        index = tuple(int(s) - 1 if re.fullmatch(r"[1-9]\d*", s) else words[s] for s in subscripts)
        if len(index) == array.ndim and array[index].size > 1:
            return array[index]
    raise ValueError(
        f"the array has the shape {array.shape}, so ({','.join(subscripts)}) is no row, column or "
        "slice of it: give each axis a colon, end, or a number from 1"
    )


def _load(path: Path) -> dict[str, Any]:
    from scipy.io import loadmat

    with path.open("rb") as file:
        try:
            return loadmat(file)
        except Exception as error:  # SciPy raises many kinds of error on a damaged file
            raise ValueError(
                f"it is not a readable .mat file ({error}). If it is in the format 7.3, in one of "
                "Octave's own or in plain text, save it with -v7"
            ) from None


def _leaves(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """What structs and cell arrays hold, by the names that MATLAB would use."""
    if type(value) is np.ndarray and value.dtype.names:
        for k, struct in enumerate(value.ravel(order="F"), start=1):
            prefix = name if value.size == 1 else f"{name}({k})"
            for field in value.dtype.names:
                yield from _leaves(f"{prefix}.{field}", struct[field])
    elif type(value) is np.ndarray and value.dtype == object:
        for k, cell in enumerate(value.ravel(order="F"), start=1):
            yield from _leaves(f"{name}{{{k}}}", cell)
    elif value is not None:
        yield name, value
