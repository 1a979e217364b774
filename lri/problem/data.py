"""Random initial data: the paper's, and those with a given Sobolev regularity."""

import numpy as np

from .checks import Array, integer, real
from .field import Field
from .grid import Grid, check_grid, mode_index
from .public import short_signature


@short_signature
def rough_data(grid: Grid, theta: float, seed: int = 0) -> Field:
    """Make the random initial data of the paper.

    The Fourier coefficient of the mode l is ``max(1, |l|)**(-theta) U``, where
    U is uniform on the square with the corners 0 and 1 + i. In d dimensions,
    the field lies in the Sobolev space Hˢ for s < theta - d/2.

    Parameters
    ----------
    grid : Grid
        The grid of the field.
    theta : float
        The rate at which the coefficients decay. A smaller value gives rougher
        data.
    seed : int, default 0
        The seed of the random numbers. For one seed, the data on a finer grid
        extend those on a coarser one.

    Returns
    -------
    Field

    Raises
    ------
    ValueError
        If `seed` is negative, or if the coefficients would overflow.

    Notes
    -----
    U has the mean (1 + i)/2, so all samples share one peak at x = 0. An
    ensemble of these data is one fixed singularity plus noise. The
    coefficients of `sobolev_data` have the mean zero instead.

    Examples
    --------
    >>> import lri
    >>> coarse = lri.rough_data(lri.Grid(16), theta=2)
    >>> fine = lri.rough_data(lri.Grid(64), theta=2)
    >>> (fine.resample(coarse.grid) - coarse).norm()
    0.0
    """
    check_grid(grid)
    decay = _decay(grid, real("theta", theta), f"{theta=}")
    return Field.from_coefficients(grid, decay * _samples(grid, seed))


@short_signature
def sobolev_data(grid: Grid, s: float, seed: int = 0) -> Field:
    """Make random initial data with `s` derivatives in L².

    In d dimensions, the Fourier coefficient of the mode l is proportional to
    ``max(1, |l|)**(-s - d/2) U``, where U is uniform on the square with the
    corners ±(1 + i). The field is scaled to the L² norm 1.

    Parameters
    ----------
    grid : Grid
        The grid of the field.
    s : float
        The regularity. As the grid is refined, the Hʳ norm stays bounded for r
        < s, and grows logarithmically for r = s.
    seed : int, default 0
        The seed of the random numbers. For one seed, the data on a finer grid
        extend those on a coarser one, up to the scaling.

    Returns
    -------
    Field

    Raises
    ------
    ValueError
        If `seed` is negative, or if the coefficients would overflow.

    Examples
    --------
    >>> import lri
    >>> phi = lri.sobolev_data(lri.Grid(256), s=0.5, seed=3)
    >>> round(phi.norm(), 12)
    1.0
    """
    check_grid(grid)
    centred = 2 * _samples(grid, seed) - (1 + 1j)
    w = Field.from_coefficients(grid, _decay(grid, real("s", s) + grid.ndim / 2, f"{s=}") * centred)
    return w / w.norm()


def _decay(grid: Grid, power: float, argument: str) -> Array:
    """max(1, |l|)^(-power). An error names the `argument` from which the power comes."""
    bracket = np.sqrt(np.maximum(1, sum(l**2 for l in mode_index(grid))))
    if -power * np.log10(bracket.max()) > 150:  # the squares of the coefficients would pass 1e300
        raise ValueError(f"{argument} makes the coefficients overflow on {grid}")
    return bracket**-power


def _samples(grid: Grid, seed: int) -> Array:
    """A random number for each mode, uniform on the square with corners 0 and 1 + i.

    Each row has its own random stream, and samples go to the modes in the order 0, 1, -1, 2, -2,
    and so on. So the sample of a mode does not depend on the size of the grid.
    """
    seed = integer("seed", seed, 0)
    samples = np.empty(grid.shape, complex)
    for row in np.ndindex(grid.shape[:-1]):
        samples[row] = np.random.default_rng([seed, *row]).random(2 * grid.shape[-1]).view(complex)
    return samples[tuple(np.where(l > 0, 2 * l - 1, -2 * l) for l in mode_index(grid))]
