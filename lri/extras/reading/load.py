"""Turn a file of samples into a field."""

import math
import warnings
from collections.abc import Sequence
from os import PathLike
from pathlib import Path

import numpy as np

from ...problem.checks import Array
from ...problem.field import Field
from ...problem.grid import MAX_POINTS, Grid, check_grid
from ...problem.public import short_signature
from .columns import Column, positions_and_values, stated_roles
from .end_point import compare_ends, is_repeated
from .layouts import check_blocks, check_times, refuse_mesh
from .matlab import read_variable
from .positions import Positions, is_equally_spaced
from .text import read_table

MOST_VECTORS = 3  # x, the real part and the imaginary part
MOST_COLUMNS = 8  # a wider array is never taken for a table


@short_signature
def load_data(
    path: str | PathLike[str],
    grid: Grid | None = None,
    *,
    variable: str | None = None,
    columns: str | Sequence[str | None] | None = None,
) -> Field:
    r"""Read a field from a file of samples.

    The samples are real or complex values at equally spaced points of one
    period. The manual's page "Data files" lists the formats.

    Parameters
    ----------
    path : str or path-like
        A table of text (``.csv``, ``.tsv``, ``.txt`` or ``.dat``), a NumPy
        ``.npy`` file, or a MATLAB ``.mat`` file.
    grid : Grid, optional
        The grid of the samples. By default they define one, whose period is
        that of the column x, or else 2π.
    variable : str, optional
        The array to read from a ``.mat`` file, such as "u", "sol.u" or
        "u(:,1)". It is needed if the file holds several.
    columns : str or sequence of str, optional
        What each column holds: "x", "re", "im", "u" for real or complex
        values, or "-" for a column to skip. By default the header decides, or
        else the numbers.

    Returns
    -------
    Field

    Raises
    ------
    OSError
        If the file cannot be opened.
    ValueError
        If it does not hold one wave, or can be read in several ways. The
        message says how to choose.

    Warns
    -----
    UserWarning
        If a second reading is possible but unlikely, or if the positions of
        the file are moved by a period to fit the grid.

    Examples
    --------
    >>> import lri
    >>> with open("wave.csv", "w") as file:
    ...     print("x,u", "-1,1", "-0.5,2", "0,3", "0.5,4", sep="\n", file=file)
    >>> wave = lri.load_data("wave.csv")
    >>> wave.grid.x, wave.values.real
    (array([-1. , -0.5,  0. ,  0.5]), array([1., 2., 3., 4.]))
    """
    path = Path(path).expanduser()
    roles = [] if columns is None else stated_roles(columns)
    if grid is not None:
        check_grid(grid)
    try:
        table = _read(path, grid, variable, roles)
        x, u = positions_and_values(table, roles)
        if x is not None:
            field = _at_positions(x.real, u, table[0].lines, grid)
            _check_origin(path, x.real, field.grid)
            return field
        check_times(path, u)
        check_blocks(path, u, table[0].lines)
        if grid is None:
            grid = Grid(u.shape)
            _check_ends(path, u)
        return Field.from_values(grid, u)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def _read(path: Path, grid: Grid | None, variable: str | None, roles: list[str]) -> list[Column]:
    """Return the columns of the file. A field in two or three dimensions is a single column."""
    suffix = path.suffix.lower()
    if suffix == ".mat":
        return _array_columns(read_variable(path, variable), grid, roles)
    if variable is not None:
        raise ValueError(f"only a .mat file has variables, got variable={variable!r}")
    if suffix == ".npy":
        return _array_columns(_read_npy(path), grid, roles)
    if suffix not in (".csv", ".tsv", ".txt", ".dat"):
        raise ValueError("its name must end in one of .csv, .tsv, .txt, .dat, .npy, .mat")
    table = read_table(path, len(roles))
    if not roles:
        refuse_mesh([column.values for column in table])
    is_matrix = grid and grid.ndim == 2 and not roles
    has_header = any(column.heading for column in table)
    has_vectors_as_rows = len(table[0].lines) <= MOST_VECTORS < len(table) and not has_header
    if is_matrix or has_vectors_as_rows:
        matrix = np.column_stack([column.checked() for column in table])
        return [Column(matrix)] if is_matrix else list(map(Column, matrix))
    return table


def _read_npy(path: Path) -> Array:
    """Map a ``.npy`` file into memory, so that its size is checked before it is read."""
    try:
        array = np.lib.format.open_memmap(path, mode="r")
    except OSError:
        raise
    except Exception as error:  # NumPy raises many kinds of error on a damaged file
        raise ValueError(f"it is not a readable .npy file: {error}") from None
    if array.size > MOST_VECTORS * MAX_POINTS:
        raise ValueError(f"its shape {array.shape} is beyond the limit of 2**24 points")
    return array


def _array_columns(array: Array, grid: Grid | None, roles: list[str]) -> list[Column]:
    """Split an array into its named parts, or along its last or first axis into the `roles`.

    Any other array is one field. It is refused if it could as well be a table.
    """
    if not (grid and grid.shape == array.shape):
        array = array.squeeze()
    if array.dtype.names:
        return [Column(_as_complex(array[name]), name) for name in array.dtype.names]
    array, shape = _as_complex(array), array.shape
    if len(roles) > 1:
        if shape[-1] == len(roles):
            array = np.moveaxis(array, -1, 0)
        if array.ndim == 1 or len(array) != len(roles):
            raise ValueError(f"its shape {shape} has no axis for columns={tuple(roles)}")
        return list(map(Column, array))
    if not roles:
        refuse_mesh(array.reshape(-1, shape[-1]).T)
        refuse_mesh(array.reshape(shape[0], -1))
    narrow = min(shape[0], shape[-1])
    is_like_table = (narrow == 2 or (narrow == 3 and array.ndim == 2)) and max(shape) > MOST_VECTORS
    if array.ndim == 2 and narrow <= MOST_COLUMNS < max(shape):  # it is one if it begins with x
        is_like_table |= is_equally_spaced(array[0] if shape[0] == narrow else array[:, 0])
    if is_like_table and not roles and not (grid and grid.ndim == array.ndim):
        raise ValueError(
            f"its shape {shape} is ambiguous. If it holds columns, name them, as in "
            'columns=("re", "im"), ("x", "u") or ("x", "re", "im"). For one field of that shape, '
            'choose columns=("u",)'
        )
    return [Column(array)]


def _as_complex(array: Array) -> Array:
    """Return a complex copy of `array`, which must hold two or more numbers."""
    if array.size < 2 or array.dtype.kind not in "biufc":
        raise ValueError("it holds no array of numbers")
    return np.array(array, dtype=complex)


def _check_ends(path: Path, u: Array) -> None:
    """Refuse samples without positions if they repeat their end point, and warn if they may.

    Mirrored samples are refused if their number is odd, since most grids are even.
    """
    for axis, n in enumerate(u.shape):
        ends = compare_ends(np.moveaxis(u, axis, 0))
        remedy = (
            f"drop the last sample of axis {axis}, add a column x, or call load_data with "
            f"grid=lri.Grid({u.shape}) to keep it"
        )
        if ends == "repeated" or (ends == "mirrored" and n % 2):
            raise ValueError(f"it seems to have a repeated end point: {remedy}")
        if ends == "mirrored":
            warnings.warn(
                f"{path}: its ends are equal, and are read as the centres of two cells. "
                f"If they are a repeated end point, {remedy}",
                stacklevel=3,
            )


def _check_origin(path: Path, x: Array, grid: Grid) -> None:
    """Warn if the positions `x` lie outside the grid by more than a step, and so have moved."""
    length = grid.length
    if np.abs(x).max() > length / 2 + length / grid.n:
        start, far = x.min(), x[np.abs(x).argmax()]
        files_x = f"(x {-start:+.6g}) % {length:.6g} {start:+.6g}" if start else f"x % {length:.6g}"
        warnings.warn(
            f"{path}: its x runs from {start:.6g} to {x.max():.6g}, but a grid is centred on the "
            f"origin, and runs from {-length / 2:.6g} to {length / 2:.6g}. Each sample keeps its x "
            f"modulo the period, so x = {far:.6g} now lies at {math.remainder(far, length):.6g}. "
            f"In a potential or in f, write {files_x} for the file's x. Or centre the file's x, "
            "which avoids this warning",
            stacklevel=3,
        )


def _at_positions(x: Array, u: Array, lines: Sequence[int], grid: Grid | None) -> Field:
    """Return the field with the values `u` at `x`. For text, `lines` has the line of each row."""
    n = len(u)
    if u.ndim > 1 or n < 2:
        raise ValueError(f"a column x needs two or more samples in one dimension, not {u.shape}")
    if not is_equally_spaced(x):
        steps = np.diff(x)
        usual = np.median(steps)
        k = np.abs(steps - usual).argmax() + 1
        where = f"line {lines[k]}" if lines else f"row {k + 1}"
        advice = "If it is not x, say what each column holds with columns="
        if x[k] == x[0]:
            advice = "It starts again there: if the file holds several snapshots, keep only one"
        raise ValueError(
            f"the column that is taken for x is not equally spaced: at {where} it goes from "
            f"{x[k - 1]:.10g} to {x[k]:.10g}, but the usual step is {usual:.10g}. {advice}"
        )
    if x[0] > x[-1]:
        x, u = np.flip(x), np.flip(u)
    positions = Positions(x)
    if not (grid and grid.n == n) and is_repeated(u, positions):
        n -= 1
    _, period = positions.length(n)
    if grid is None:
        grid = Grid(n, period)
    elif grid.n != n or not positions.fits(grid.length, n):
        raise ValueError(f"it has {n} points on the period {period:.12g}, but grid={grid}")
    return positions.to_field(u[:n], grid)
