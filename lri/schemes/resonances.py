"""The resonances that exist only in two and three dimensions; see Proposition 11.1 of the book.

The modes l₁, l₂ and l₃ feed the mode l resonantly if the pairs (l, l₁) and (l₂, l₃) are the
diagonals of a rectangle. That is *flat* if one of its sides has the length 0, and otherwise
*proper*. `NonResonantIncrement` has a formula for the flat ones, and gets the others from here.
"""

import math

import numpy as np

from ..problem.checks import Array
from ..problem.grid import Grid
from ..problem.traceable import in_numpy
from .operators import Map, Operators

DEFAULT_CUT_OFF = {2: 4, 3: 2}  # by dimension; the chapter on dimensions measures the trade-off
MAX_CUT_OFF = {2: 26, 3: 9}  # with these, the sum needs gigabytes of memory


def rectangles(ops: Operators, weight: Array, L: int | None) -> Map | None:
    """Return the sum over the proper rectangles in [-L, L]^d, as a map of w.

    At the mode l, it sums weight(l₁) w̄(l₁) w(l₂) w(l₃). For L = 0, and in
    one dimension, there is nothing to sum, and the result is None.
    """
    L = cut_off(ops.grid, L)
    if L == 0:
        return None
    box, label = labels(ops.grid.ndim, L)
    largest, weight = label.max(), weight[box]

    def total(w: Array) -> Array:
        low = w[box]
        S = np.zeros(largest + 1, complex)  # for each label, the sum over its pairs
        np.add.at(S, label.ravel(), np.outer(low, low).ravel())
        opposite = weight * low.conj()  # the corner l₁
        missing = opposite * low
        flat = (2 * missing.sum() - missing) * low  # 2 g₀ w - h, within the box
        result = np.zeros(w.shape, complex)
        result[box] = np.einsum("ij,j", S[label], opposite) - flat
        return result

    return lambda w: in_numpy(w, total)  # the compiler cannot index by arrays


def labels(d: int, L: int) -> tuple[tuple[Array, ...], Array]:
    """The modes in [-L, L]^d, and a matrix with an integer for each pair (a, b).

    Two pairs have the same integer exactly if they agree in a + b and in
    |a|² + |b|², that is, if they are the diagonals of a rectangle. The modes
    serve as an index, since NumPy counts a negative one from the end.
    """
    modes = np.indices((2 * L + 1,) * d).reshape(d, -1) - L
    # Take the position of (|a|², a + L) in a flattened array. This array has
    # room for the sum of two such indices, so their positions add up too.
    shape = 2 * d * L**2 + 1, *[4 * L + 1] * d
    position = np.ravel_multi_index((np.sum(modes**2, 0), *(modes + L)), shape)
    return tuple(modes), np.add.outer(position, position)


def cut_off(grid: Grid, L: int | None) -> int:
    """The cut-off that `L` stands for on this grid, if the sum exists there."""
    if grid.ndim == 1 or L == 0:
        return 0
    if not math.isclose(min(grid.lengths), max(grid.lengths), rel_tol=1e-14):
        raise ValueError(
            f"the resonant sum needs equal sides, got length={grid.length}: it finds the "
            "resonances of a square or a cube. Pass the scheme with resonant_modes=0, as in "
            "lri.NRLI1(resonant_modes=0), to do without the sum"
        )
    largest = (min(grid.shape) - 1) // 2
    L = min(DEFAULT_CUT_OFF[grid.ndim], largest) if L is None else L
    if largest < L:
        raise ValueError(f"resonant_modes={L} is more than the {largest} that {grid} holds")
    if MAX_CUT_OFF[grid.ndim] < L:
        raise ValueError(
            f"resonant_modes={L} needs too much memory: the limit is {MAX_CUT_OFF[grid.ndim]}"
        )
    return L
