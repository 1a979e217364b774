"""The resonances that exist only in two and three dimensions: rectangles of lattice points."""

import math
from typing import Any

import numpy as np

from ..problem.checks import Array
from ..problem.grid import MAX_POINTS, Grid, mode_index, next_fast_len
from ..problem.traceable import in_numpy
from .operators import Map, Operators

DEFAULT_MODES = {2: 4, 3: 2}  # by dimension; the chapter on dimensions measures the trade-off


def rectangles(ops: Operators, weight: Array, L: int | None) -> Map | None:
    """Sum weight(l₁) w̄(l₁) w(l₂) w(l₃) over proper rectangles in [-L, L]^d."""
    d = ops.grid.ndim
    L = cut_off(ops.grid, L)
    if L == 0:
        return None
    box, shape, E = averaging(d, L)  # E[j] is the free flow for the time s_j
    low = mode_index(box)
    padded: Any = (slice(None), *low)

    def values(u: Array) -> Array:
        """The values of E_s u, for each of the times s."""
        spectra = np.zeros((len(E), *shape), complex)
        spectra[padded] = E * u
        return ops.fft.synthesis(spectra, d)

    def total(w: Array) -> Array:
        u = w[low]
        product = values(u) ** 2 * values(weight[low].conj() * u).conj()
        G = E.conj() * ops.fft.analysis(product, d)[padded]
        missing = weight[low] * np.abs(u) ** 2
        flat = (2 * np.sum(missing) - missing) * u  # already in g₀ and h
        result = np.zeros_like(w)
        result[low] = np.mean(G, axis=0) - flat
        return result

    return lambda w: in_numpy(w, total)  # the compiler has no batched FFTs


def averaging(d: int, L: int) -> tuple[Grid, tuple[int, ...], Array]:
    """The low modes, a shape for their products, and the free flows."""
    box = Grid((2 * L + 1,) * d)
    shape = (next_fast_len(4 * L + 1, (2, 5)),) * d  # in FFTW, 20² is twice as fast as 18²
    Q = d * L**2 + 1
    s = np.pi * np.arange(Q) / Q
    return box, shape, np.exp(-1j * np.multiply.outer(s, box.k2))


def cut_off(grid: Grid, L: int | None) -> int:
    """The cut-off that `L` stands for on this grid, if the sum exists there."""
    if grid.ndim == 1 or L == 0:
        return 0
    if not math.isclose(min(grid.lengths), max(grid.lengths), rel_tol=1e-14):
        raise ValueError(
            f"the resonant sum needs equal sides, got length={grid.length}: it averages over the "
            "period that the free flow has on a square or a cube. Pass the scheme "
            "with resonant_modes=0, as in lri.NRLI1(resonant_modes=0), to do without the sum"
        )
    largest = (min(grid.shape) - 1) // 2
    L = min(DEFAULT_MODES[grid.ndim], largest) if L is None else L
    if largest < L:
        raise ValueError(f"resonant_modes={L} is more than the {largest} that {grid} holds")
    if (grid.ndim * L**2 + 1) * (4 * L + 1) ** grid.ndim > MAX_POINTS:
        raise ValueError(f"resonant_modes={L} needs transforms beyond the limit of 2**24 points")
    return L
