"""Notice a table that is not one wave: it holds several snapshots, or the points of a mesh."""

import math
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ...problem.checks import Array

SHORTEST_BLOCK = 4  # rows; with fewer between the blank lines, a file is only widely spaced
CLEAR_JUMP = 2  # a joint that is so many times rougher than the others is no part of the wave


def check_blocks(path: Path, u: Array, lines: Sequence[int]) -> None:
    """Warn if the values `u`, which stand on these `lines`, look like several snapshots.

    They do if they form blocks of equal length. The last may be shorter, as from a program that
    was stopped. But they are one wave if each block leads on to the next far more smoothly than
    back to its own start.
    """
    starts = np.flatnonzero(np.diff(lines) > 1) + 1
    lengths = np.diff([0, *starts, len(lines)]).tolist()
    if lengths[-1] < lengths[0]:
        lengths.pop()
    if len(lengths) < 2 or not min(lengths) == max(lengths) >= SHORTEST_BLOCK:
        return

    def roughness(following: Array) -> float:
        """The largest third difference where the blocks are continued by these rows."""
        return np.abs(np.diff(u[np.c_[starts - 2, starts - 1, following, following + 1]], 3)).max()

    starts = starts[: len(lengths) - 1]
    usual = np.abs(np.diff(u, 3)).mean()
    if lines[-1] - lines[0] == len(lines) and CLEAR_JUMP * usual > u.std():
        return  # there is one line without data, and the values are too rough to suggest a reason
    if roughness(starts - lengths[0]) <= CLEAR_JUMP * max(roughness(starts), usual):
        warnings.warn(
            f"{path}: blank lines or comments divide it into {len(lengths)} blocks of "
            f"{lengths[0]} rows, which are read as one long wave. If they are snapshots, keep only "
            f"one, such as the lines {lines[0]} to {lines[lengths[0] - 1]}",
            stacklevel=3,
        )


def refuse_mesh(columns: Sequence[Array] | Array) -> None:
    """Refuse a table whose first two or three columns list each point of a mesh once."""
    for ndim in (2, 3):
        if len(columns) <= ndim:
            return
        coordinates = np.real(columns[:ndim])
        shape = tuple(len(np.unique(x)) for x in coordinates)
        rows = coordinates.shape[1]
        if min(shape) > 1 and math.prod(shape) == rows == np.unique(coordinates, axis=1).shape[1]:
            raise ValueError(
                f"it begins with {ndim} coordinates of the points of a mesh, and such a table is "
                "not read. Sort the points by the first coordinate, then by the next, and save "
                f"their values.reshape({shape}) as .npy. If one coordinate is the time, keep only "
                "the points of one time, and leave it out"
            )
