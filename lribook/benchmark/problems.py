"""The problems on which methods race, with accurate solutions that owe nothing to the racers."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

import lri
from lri.problem.grid import even_fast_size
from lri.schemes.catalogue import SCHEMES
from lri.studies import batch, tasks

Run = Callable[[], lri.Field]
Settings = Iterator[tuple[str, Run]]  # ever more accurate runs of one method, with their labels


@dataclass(frozen=True)
class Problem:
    """The cubic equation up to t = 1/ε², to be solved with an error of `tolerance` in H^norm."""

    name: str
    eps: float
    phi: lri.Field
    tolerance: float
    norm: float = 1

    @property
    def equation(self) -> lri.Cubic:
        return lri.Cubic(self.eps)

    @property
    def t_end(self) -> float:
        return 1 / self.eps**2

    @cached_property
    def exact(self) -> lri.Field:
        """Splitting on a padded grid, with a step that meets no resonance of the data's modes."""
        grid = self.phi.grid
        highest = grid.k2[np.abs(self.phi.coefficients) > 1e-14].max()
        padded = self.phi.resample(lri.Grid(even_fast_size(1.25 * grid.n)))
        scheme, tau = "strang", 0.9 * np.pi / highest
        if self.tolerance < 1e-6 or tau > 1e-3:
            scheme, tau = "yoshida4", min(tau, 2e-4)
        problem = tasks.Problem(self.equation, padded, (self.t_end,))
        task = tasks.Task(problem, SCHEMES[scheme], tau)
        run = batch.run_all([task], batch.Options(jobs=1), "accurate solution")[task]  # is cached
        if run.failure:
            raise run.failure
        return run.run.final

    def error(self, final: lri.Field) -> float:
        return (final.resample(self.exact.grid) - self.exact).norm(self.norm)


def _cut(coefficients: np.ndarray, grid: lri.Grid) -> lri.Field:
    """Data that leave the grid some room: on 2048 modes, those up to 800."""
    return lri.Field.from_coefficients(grid, coefficients * (np.abs(grid.modes) <= grid.n / 2.56))


def rough(modes: int, eps: float, seed: int = 0, tolerance: float = 1e-4) -> Problem:
    grid = lri.Grid(modes)
    phi = _cut(lri.rough_data(grid, 2, seed).coefficients, grid)
    return Problem(f"θ = 2, ε = {eps:g}, seed {seed}", eps, phi, tolerance)


def step(modes: int, eps: float, seed: int = 0) -> Problem:
    """A step of height 2. With the seed 0 it covers half the torus, with others a random share."""
    grid = lri.Grid(modes)
    share = np.random.default_rng(seed).uniform(0.3, 0.7) if seed else 0.5
    phi = _cut(2 * share * np.sinc(share * grid.modes), grid)
    return Problem(f"step, ε = {eps:g}, seed {seed}", eps, phi, 1e-4, norm=0)


def smooth(modes: int, eps: float, tolerance: float = 1e-8) -> Problem:
    grid = lri.Grid(modes)
    coefficients = lri.rough_data(grid, 0).coefficients * np.exp(-np.abs(grid.modes))
    phi = lri.Field.from_coefficients(grid, coefficients)
    return Problem(f"smooth, ε = {eps:g}", eps, phi, tolerance)
