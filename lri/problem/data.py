"""Initial data: the paper's random fields."""

import numpy as np

from .checks import integer, real
from .field import Field
from .grid import Grid, mode_index


def rough_data(grid: Grid, theta: float, seed: int = 0) -> Field:
    r"""The paper's random data :math:`\hat w_l = \max(1, |l|)^{-\theta} U_l`.

    The :math:`U_l` are uniform on the square with corners 0 and 1 + i. The field lies in
    :math:`H^s` for :math:`s < \theta - d/2`. For one seed, a finer grid extends a coarser one.

    >>> coarse, fine = lri.Grid(16), lri.Grid(64)
    >>> (lri.rough_data(fine, 2).resample(coarse) - lri.rough_data(coarse, 2)).norm()
    0.0
    """
    theta, seed = real("theta", theta), integer("seed", seed, 0)
    modes = mode_index(grid)
    bracket = np.sqrt(np.maximum(1, sum(l**2 for l in modes)))
    if -theta * np.log10(bracket.max()) > 150:  # the squares of the coefficients would pass 1e300
        raise ValueError(f"theta={theta} makes the coefficients overflow on {grid}")
    # Each row has its own random stream, and samples go to the modes in the order 0, 1, -1, 2, -2,
    # and so on. So the sample of a mode does not depend on the size of the grid.
    samples = np.empty(grid.shape, complex)
    for row in np.ndindex(grid.shape[:-1]):
        samples[row] = np.random.default_rng([seed, *row]).random(2 * grid.shape[-1]).view(complex)
    order = tuple(np.where(l > 0, 2 * l - 1, -2 * l) for l in modes)
    return Field.from_coefficients(grid, bracket**-theta * samples[order])
