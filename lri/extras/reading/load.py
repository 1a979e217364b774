"""From a file to a field."""

import warnings
from collections.abc import Sequence
from os import PathLike
from pathlib import Path

import numpy as np

from ...problem.checks import Array
from ...problem.field import Field
from ...problem.grid import MAX_POINTS, Grid
from . import end_point, matlab, text
from .columns import Table, split, stated
from .positions import Positions

TEXT = (".csv", ".tsv", ".txt", ".dat")
BINARY = (".npy", ".mat")


def load_data(
    path: str | PathLike[str],
    grid: Grid | None = None,
    *,
    variable: str | None = None,
    columns: str | Sequence[str | None] | None = None,
) -> Field:
    """Read values at equally spaced points from a table of text, a ``.npy`` or a ``.mat`` file.

    Without `grid`, the samples define one. Its period is that of the column x, or else 2π.
    `variable` names an array in a ``.mat`` file, as ``"u"``, ``"sol.u"`` or ``"u(:,1)"``. `columns`
    says what each column holds, where the file leaves that open: ``"x"``, ``"re"``, ``"im"``,
    ``"u"`` for real or complex values, or ``"-"`` for one to skip.

    >>> with open("wave.csv", "w") as file:
    ...     print("x;u", "0;1", "0,5;2", "1;3", "1,5;4", sep="\\n", file=file)
    >>> wave = lri.load_data("wave.csv")
    >>> wave.grid.x, wave.values.real
    (array([-1. , -0.5,  0. ,  0.5]), array([3., 4., 1., 2.]))
    """
    path = Path(path).expanduser()
    roles = None if columns is None else stated(columns)
    if grid is not None and not isinstance(grid, Grid):
        raise ValueError(f"grid must be an lri.Grid, got grid={grid!r}")
    try:
        table = _read(path, grid, variable, roles)
        x, u = split(table, roles)
        if x is not None:
            return _at_positions(x.real, u, table.lines, grid)
        if grid is None:
            grid = Grid(u.shape)
            _check_ends(path, u)
        return Field.from_values(grid, u)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def _read(path: Path, grid: Grid | None, variable: str | None, roles: list[str] | None) -> Table:
    suffix = path.suffix.lower()
    if suffix not in TEXT + BINARY:
        raise ValueError(f"its name must end in one of {', '.join(TEXT + BINARY)}")
    if suffix == ".mat":
        return _from_array(matlab.read_variable(path, variable), grid, roles)
    if variable is not None:
        raise ValueError(f"only a .mat file has variables, got variable={variable!r}")
    if suffix == ".npy":
        return _from_array(_read_npy(path), grid, roles)
    table = text.read_table(path, len(roles) if roles else None)
    columns = map(table.numbers, range(len(table.columns)))
    if grid and grid.ndim == 2 and not roles:
        return Table([np.column_stack(list(columns))])
    if len(table.lines) <= 3 < len(table.columns) and not table.names:  # vectors written as rows
        return Table(list(np.column_stack(list(columns))))
    return table


def _read_npy(path: Path) -> Array:
    try:
        array = np.lib.format.open_memmap(path, mode="r")  # its size is known before it is read
    except OSError:
        raise
    except Exception as error:  # NumPy raises many kinds of error on a damaged file
        raise ValueError(f"it is not a readable .npy file: {error}") from None
    if array.size > 3 * MAX_POINTS:
        raise ValueError(f"its shape {array.shape} is beyond the limit of 2**24 points")
    types = [array.dtype[name] for name in array.dtype.names or ()] or [array.dtype]
    if array.size < 2 or any(dtype.kind not in "biufc" for dtype in types):
        raise ValueError("it holds no array of numbers")
    return array


def _from_array(array: Array, grid: Grid | None, roles: list[str] | None) -> Table:
    """An array is one field, unless its last or its first axis runs over columns."""
    if not (grid and grid.shape == array.shape):
        array = array.squeeze()
    if names := array.dtype.names:
        return Table([_column(array[name]) for name in names], names)
    if roles and len(roles) > 1:
        axis = 0 if array.shape[-1] != len(roles) else -1
        if array.ndim == 1 or array.shape[axis] != len(roles):
            raise ValueError(f"its shape {array.shape} has no axis for columns={tuple(roles)}")
        return Table([_column(part) for part in np.moveaxis(array, axis, 0)])
    narrow = min(array.shape[0], array.shape[-1])
    looks_like_columns = narrow == 2 or (narrow == 3 and array.ndim == 2)
    if (
        looks_like_columns
        and max(array.shape) > 3
        and not roles
        and (not grid or grid.ndim != array.ndim)
    ):
        choices = '("re", "im") or ("x", "u")' if narrow == 2 else '("x", "re", "im")'
        raise ValueError(
            f"its shape {array.shape} is ambiguous. If it holds columns, such as real and "
            f"imaginary parts, choose columns={choices}. For one field of that shape, "
            'choose columns=("u",)'
        )
    return Table([_column(array)])


def _column(array: Array) -> Array:
    if not np.isfinite(array).all():
        where = np.argwhere(~np.isfinite(array))[0].tolist()
        raise ValueError(f"values must be finite, but the entry {where} is {array[tuple(where)]}")
    return np.array(array, dtype=complex)


def _check_ends(path: Path, u: Array) -> None:
    """Without positions, only the values can show a repeated end point."""
    for axis, n in enumerate(u.shape):
        ends = end_point.judge(np.moveaxis(u, axis, 0))
        remedy = (
            f"drop the last sample{f' of axis {axis}' if u.ndim > 1 else ''}, add a column "
            f"x, or call load_data with grid=lri.Grid({Grid(u.shape).n}) to keep it"
        )
        if ends == "repeated" or (ends == "mirrored" and n % 2):
            raise ValueError(f"it seems to have a repeated end point: {remedy}")
        if ends == "mirrored":
            warnings.warn(
                f"{path}: its ends are equal, and are read as the centres of two cells. "
                f"If they are a repeated end point, {remedy}",
                stacklevel=3,
            )


def _at_positions(x: Array, u: Array, lines: Sequence[int], grid: Grid | None) -> Field:
    if u.ndim > 1:
        raise ValueError(f"a column x needs samples in one dimension, not {u.shape}")
    order = slice(None, None, 1 if x[0] < x[-1] else -1)
    positions = Positions(x[order], lines[order])
    values = u[order]
    n = len(values)
    if not (grid and grid.shape == (n,)) and end_point.is_repeated(values, positions):
        n -= 1
    period = positions.length(n)[1]
    if grid is None:
        grid = Grid(n, period)
    elif grid.shape != (n,) or not positions.fits(grid.length, n):
        raise ValueError(f"it has {n} points on the period {period:.12g}, but grid={grid}")
    return Field.from_values(grid, positions.on_grid(values[:n], grid.length))
