"""The resonances that exist only in two and three dimensions: rectangles of lattice points."""

import math

import numpy as np

from ..problem.checks import Array
from ..problem.grid import Grid
from ..problem.traceable import in_numpy
from .operators import Map, Operators

DEFAULT_MODES = {2: 4, 3: 2}  # by dimension; the chapter on dimensions measures the trade-off
MOST_MODES = {2: 26, 3: 9}  # with these, the sum needs up to 2 GB of memory


def rectangles(ops: Operators, weight: Array, L: int | None) -> Map | None:
    """Sum weight(l₁) w̄(l₁) w(l₂) w(l₃) over proper rectangles in [-L, L]^d."""
    L = cut_off(ops.grid, L)
    if L == 0:
        return None
    box, label = labels(ops.grid.ndim, L)
    count, weight = label.max() + 1, weight[box]

    def total(w: Array) -> Array:
        u = w[box]
        S = np.zeros(count, complex)  # for each label, the sum over its pairs
        np.add.at(S, label.ravel(), np.outer(u, u).ravel())
        opposite = weight * u.conj()
        missing = opposite * u
        flat = (2 * missing.sum() - missing) * u  # already in g₀ and h
        result = np.zeros(w.shape, complex)
        result[box] = np.einsum("ij,j", S[label], opposite) - flat
        return result

    return lambda w: in_numpy(w, total)  # the compiler cannot index by arrays


def labels(d: int, L: int) -> tuple[tuple[Array, ...], Array]:
    """The modes in [-L, L]^d, as an index, and a number for each pair (a, b).

    Two pairs have the same number if they agree in a + b and in |a|² + |b|².
    """
    modes = np.indices((2 * L + 1,) * d).reshape(d, -1) - L
    # Write |a|² and the components of a + L as the digits of one integer. In
    # the base 4L + 1, the sum of two such integers has no carry.
    code = np.polyval([np.sum(modes**2, axis=0), *(modes + L)], 4 * L + 1)
    return tuple(modes), np.add.outer(code, code)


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
    L = min(DEFAULT_MODES[grid.ndim], largest) if L is None else L
    if largest < L:
        raise ValueError(f"resonant_modes={L} is more than the {largest} that {grid} holds")
    if MOST_MODES[grid.ndim] < L:
        raise ValueError(
            f"resonant_modes={L} needs too much memory: the limit is {MOST_MODES[grid.ndim]}"
        )
    return L
