"""Notice a table that is not one wave: it holds several snapshots, or the points of a mesh."""

import math
import warnings
from collections.abc import Sequence
from itertools import product
from pathlib import Path

import numpy as np

from ...problem.checks import Array

SHORTEST_BLOCK = 4  # rows; with fewer between the blank lines, a file is only widely spaced
CLEAR_JUMP = 2  # a joint that is so many times rougher than the others is no part of the wave


def _equal_blocks(starts: Array, rows: int) -> list[int]:
    """The lengths of the blocks that begin at 0 and at these `starts`, if they are equal.

    A shorter last block is left out, as it may be from a program that was stopped. The result is
    empty if there are no two such blocks.
    """
    lengths = np.diff([0, *starts, rows]).tolist()
    if lengths[-1] < lengths[0]:
        lengths.pop()
    return lengths if len(lengths) > 1 and min(lengths) == max(lengths) >= SHORTEST_BLOCK else []


def check_times(path: Path, u: Array) -> None:
    """Warn if the real part of the values `u` looks like the time of several snapshots."""
    steps = np.diff(u.real.ravel())
    lengths = _equal_blocks(np.flatnonzero(steps) + 1, u.size)
    if lengths and steps.min() >= 0 and u.imag.any():
        warnings.warn(
            f"{path}: what is read as the real part rises in {len(lengths)} blocks of {lengths[0]} "
            "equal numbers. If it is the time of snapshots, keep only one, without that column",
            stacklevel=3,
        )


def check_blocks(path: Path, u: Array, lines: Sequence[int]) -> None:
    """Warn if the values `u`, which stand on these `lines`, look like several snapshots.

    They do if they form blocks of equal length. But they are one wave if each block leads on to the
    next far more smoothly than back to its own start.
    """
    starts = np.flatnonzero(np.diff(lines) > 1) + 1
    if not (lengths := _equal_blocks(starts, len(lines))):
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
            f"one, such as the lines {lines[0]} to {lines[lengths[0] - 1]}. If they are the rows "
            "of a field in two dimensions, save that as .npy",
            stacklevel=3,
        )


def refuse_mesh(columns: Sequence[Array] | Array) -> None:
    """Refuse a table whose first two or three columns list each point of a mesh once.

    An index may stand before them.
    """
    for first, ndim in product((0, 1), (2, 3)):
        if len(columns) <= first + ndim:
            continue
        coordinates = np.real(columns[first : first + ndim])
        shape = tuple(len(np.unique(x)) for x in coordinates)
        rows = coordinates.shape[1]
        if min(shape) > 1 and math.prod(shape) == rows == np.unique(coordinates, axis=1).shape[1]:
            raise ValueError(
                f"it begins with {ndim} coordinates of the points of a mesh, and such a table is "
                "not read. Sort the points by the first coordinate, then by the next, and save "
                f"their values.reshape({shape}) as .npy. If one coordinate is the time, keep only "
                "the points of one time, and leave it out"
            )
