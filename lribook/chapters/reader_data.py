"""A reader's own data in a chapter, and the notes that say what was done to them."""

import math
import os
import re
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

import lri
from lri.problem.field import outer_part

NOTE = "lribook_note"  # the key in an output's metadata under which a rerun finds a note
CALLERS_FOLDER = "LRIBOOK_CALLERS_FOLDER"  # where the command was typed, if one runs the notebook
NEGLIGIBLE = 1e-10  # a smaller share that is cut off gets no note
PROBE_POINTS = 2**16  # a formula is sampled at so many, to see what it holds beyond the grid
SOURCE = re.compile(r"(.*?\.(?:csv|tsv|txt|dat|npy|mat))((?::[^:/\\]*)*)", re.IGNORECASE)
COLON = re.compile(r":(?![^(]*\))")  # but not that of u(:,1)


class ReaderData:
    """A function `formula`, or else the samples in `data_file`. False if there is neither."""

    def __init__(self, formula: Callable[..., ArrayLike] | None, data_file: str) -> None:
        self._formula = formula
        self._samples: Any = read_data_file(data_file) if data_file else None
        self._note = cache(_display)  # so that each note is shown once
        if formula and data_file:
            self._note("The formula is used, and `data_file` is not.")

    def __bool__(self) -> bool:
        return bool(self._formula or self._samples)

    def on(self, grid: lri.Grid) -> lri.Field:
        """The data on `grid`, with a note on the page if they lose something on the way."""
        if self._formula:
            sampled = lri.Field.from_function(grid, self._formula)
            factor = int((PROBE_POINTS / math.prod(grid.shape)) ** (1 / grid.ndim)) or 1
            finer = lri.Grid([n * factor + 1 for n in grid.shape], grid.lengths)
            with suppress(ValueError), np.errstate(all="ignore"):  # it may fit this grid only
                self._note_loss(lri.Field.from_function(finer, self._formula), grid, "is aliased")
            return sampled
        given = self._samples.grid
        if given.ndim != grid.ndim:
            raise ValueError(
                f"data_file holds samples of the shape {given.shape}, "
                f"but this experiment needs them in {grid.ndim}-D"
            )
        if given.lengths != grid.lengths:
            self._note(
                f"Your data have the period {_length(given)}. It is rescaled to {_length(grid)}, "
                "and the values stay as they are."
            )
        rescaled = lri.Grid(given.shape, grid.lengths)
        field = lri.Field.from_coefficients(rescaled, self._samples.coefficients)
        self._note_loss(field, grid, "is cut off")
        return field.interpolate(grid)

    def _note_loss(self, field: lri.Field, grid: lri.Grid, fate: str) -> None:
        held = [n // 2 * 2 + 1 for n in grid.shape]  # both of the modes ±n/2 count as held
        share = outer_part(field, held).norm() / (field.norm() or 1)
        if share > NEGLIGIBLE:
            size = " × ".join(map(str, grid.shape))
            self._note(
                f"On {size} modes, {100 * share:.3g}% of your data {fate}, measured in the L² norm."
            )


def read_data_file(data_file: str) -> lri.Field:
    """Read the samples that a chapter's parameter ``data_file`` names.

    Parameters
    ----------
    data_file : str
        The name of the file, and then its variable and its columns, each after
        a colon. Examples are "wave.csv:re,im" and "run.mat:sol.u(:,1)".

    Returns
    -------
    Field

    Raises
    ------
    OSError, ValueError
        As `lri.load_data` does. Its warnings are displayed as notes.

    Examples
    --------
    >>> import numpy as np
    >>> import lribook
    >>> np.savetxt("wave.txt", [[1, 0], [0, 1], [-1, 0], [0, -1]])
    >>> lribook.read_data_file("wave.txt:re,im").grid.n
    4
    """
    match = SOURCE.fullmatch(data_file)
    path, choices = (match[1], COLON.split(match[2])[1:]) if match else (data_file, [])
    if os.path.exists(typed := os.path.join(os.environ.get(CALLERS_FOLDER, ""), path)):
        path = path if os.path.exists(path) and os.path.samefile(path, typed) else typed
    variable = None
    if choices and path.lower().endswith(".mat") and "," not in choices[0].partition("(")[0]:
        variable = choices.pop(0).strip() or None
    try:
        with warnings.catch_warnings(record=True) as doubts:
            warnings.simplefilter("always", UserWarning)
            field = lri.load_data(path, variable=variable, columns=":".join(choices) or None)
    except ValueError as error:
        if "columns=" in str(error):
            example = ":".join(filter(None, [path, variable, "re,im"]))
        elif "variable=" in str(error):
            example = f"{path}:NAME"
        else:
            raise
        raise ValueError(
            f"{error}. In data_file, the choice follows a colon, as in {example}"
        ) from None
    for doubt in doubts:
        _display(f"{doubt.message}.")
    return field


def _display(note: str) -> None:
    from IPython.display import display

    display(
        {"text/markdown": f"**Note.** {note}", "text/plain": note}, raw=True, metadata={NOTE: note}
    )


def _length(grid: lri.Grid) -> str:
    return " × ".join(
        "2π" if side == 2 * math.pi else f"{side:.6g}" for side in np.ravel(grid.length)
    )
