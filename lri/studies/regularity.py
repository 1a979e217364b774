"""The observed order of schemes against the regularity of the data."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..problem.checks import Array, reals
from ..problem.data import sobolev_data
from ..problem.equations import Equation
from ..problem.grid import Grid
from ..problem.public import short_signature
from . import tables
from .batch import checked_options
from .comparison import Schemes, compare
from .errors import points_in_tau
from .study import Study, combine


@short_signature
@dataclass(frozen=True, eq=False, repr=False)
class OrderStudy(tables.Printable):
    """The result of `order_vs_regularity`: observed orders in τ.

    It prints as a table, and `plot` draws it.

    Attributes
    ----------
    x : ndarray
        The regularities s.
    studies : tuple of Study
        The errors behind the orders: a study against τ for each regularity.
        Its members are the seeds.
    resolving_tau : float
        With a shorter step than this, any data look smooth on the grid. The
        table warns if such a step was used.

    Examples
    --------
    >>> import lri
    >>> cubic, grid, taus = lri.Cubic(1), lri.Grid(64), [0.02, 0.01]
    >>> study = lri.order_vs_regularity(cubic, grid, 1, [3, 4], taus, "Lie")
    >>> study.x, study.orders["Lie"].round()
    (array([3., 4.]), array([1., 1.]))
    """

    x: Array
    studies: tuple[Study, ...]
    resolving_tau: float
    parameter = "s"
    _internal = ("parameter",)

    @property
    def norm(self) -> float:
        """The order r of the Sobolev norm of the errors."""
        return self.studies[0].norm

    @property
    def orders(self) -> dict[str, Array]:
        """A dict with an array of orders for each scheme, by its name.

        Each order is the slope of the mean error against τ, for one
        regularity.
        """
        return _slopes(self.studies)

    @property
    def samples(self) -> dict[str, Array]:
        """Like `orders`, but with a row for each seed."""
        seeds = zip(*(study.members for study in self.studies), strict=True)
        rows = [_slopes(studies) for studies in seeds]
        return {name: np.array([row[name] for row in rows]) for name in rows[0]}

    def resolved(self, scheme: Any) -> Array:
        """Say for each regularity whether the order of `scheme` is complete.

        It is, if it was fitted through all steps, for all seeds.
        """
        return np.array([study._usable(scheme).all() for study in self.studies])

    def to_latex(self) -> str:
        """Return the orders as a LaTeX ``tabular``, like `Study.to_latex`."""
        columns = [[tables.SYMBOLS[self.parameter], *tables.latex_values(self.x)]]
        for name in self.orders:
            columns.append(["order", *self._cells(name, lambda p: tables.latex_number(p, "z.2f"))])
        return tables.latex(self._captions(), list(self.orders), columns)

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write a CSV file at `path`, with a row for each scheme and regularity.

        A row has the order of the mean error, and the order for each seed.
        """
        seeds = [f"order_{k}" for k in range(len(self.studies[0].members))]
        rows = []
        for name, orders in self.orders.items():
            columns = self.x, orders, self.resolved(name), *self.samples[name]
            for s, order, resolved, *samples in zip(*columns, strict=True):
                status = "ok" if resolved else "incomplete"
                rows.append([name, s, order, self.norm, status, *samples])
        tables.write_csv(path, ["scheme", "s", "order", "norm", "status", *seeds], rows)

    def _cells(self, name: str, number: tables.Format) -> list[str]:
        pairs = zip(self.orders[name], self.resolved(name), strict=True)
        return [number(order) + ("" if resolved else "*") for order, resolved in pairs]

    def _columns(self) -> list[list[str]]:
        columns = [[name, *self._cells(name, tables.order)] for name in self.orders]
        return [[self.parameter, *(f"{s:.6g}" for s in self.x)], *columns]

    def _captions(self) -> list[str]:
        norm, first = tables.norm_name(self.norm), self.studies[0]
        lines = [
            f"Order of the {norm} error against the regularity s: the error in time, not in space",
            f"The steps range from {first.x.max():.4g} to {first.x.min():.4g}, "
            f"with {len(first.members)} seed{'s' if len(first.members) > 1 else ''}",
        ]
        if not all(self.resolved(name).all() for name in self.orders):
            lines.append("* leaves out steps that failed, are unresolved or too long")
        rough = self.x[[bool(study.grid_warning) for study in self.studies]]
        if len(rough):
            lines.append(
                f"Warning: for s up to {rough.max():g}, the data are too rough for their grid. "
                "Check that a finer grid gives the same orders"
            )
        if first.x.min() < self.resolving_tau:
            lines.append(
                f"Warning: steps below {self.resolving_tau:.2g} resolve every mode of this grid, "
                "and show the orders of smooth data. Take a finer grid or longer steps"
            )
        return lines


def _slopes(studies: Sequence[Study]) -> dict[str, Array]:
    return {name: np.array([one.slope(name) for one in studies]) for name in studies[0].errors}


@short_signature
def order_vs_regularity(
    equation: Equation,
    grid: Grid,
    t_end: float,
    regularities: ArrayLike,
    taus: ArrayLike,
    schemes: Schemes,
    seeds: Sequence[int] = (0,),
    *,
    norm: float = 0,
    **options: Any,
) -> OrderStudy:
    """Measure the order of schemes against the regularity of the data.

    For each regularity s and each seed, this makes the study `error_vs_tau` on
    ``sobolev_data(grid, s, seed)``, and fits the order through its errors.

    Parameters
    ----------
    equation : Cubic, Quadratic, QuadraticModulus or Semilinear
        The equation.
    grid : Grid
        The grid of the data. With τk² < π on the whole grid, any data look
        smooth, so take a grid that is fine enough for the steps.
    t_end : float
        The time at which the errors are measured.
    regularities : array_like
        The values of s.
    taus : array_like
        The step sizes, at least two.
    schemes : str, Scheme or callable, or a list of them
        The schemes to compare: built-in ones by their names, your own, or
        methods. See `Scheme`.
    seeds : sequence of int, default (0,)
        The seeds of the random data. Several make an ensemble.
    norm : float, default 0
        Errors are measured by ``Field.norm(norm)``. Unlike in the other
        studies, the default is the L² norm.
    **options
        ``reference_scheme=None``, ``reference_tau=None``,
        ``max_reference_steps=1000000``, ``jobs=None``, ``progress=None``,
        ``backend=None`` and ``cache=True``. `reference` explains them.

    Returns
    -------
    OrderStudy
        It prints as a table, and `plot` draws it. A run that fails is recorded
        in it, and raises no error.

    Raises
    ------
    ValueError
        If an argument is not valid, or if a scheme cannot solve the equation.
    TypeError
        If an option is unknown.

    Examples
    --------
    For filtered Lie splitting, the theory gives the order min(s/2, 1).

    >>> import lri
    >>> cubic, grid, taus = lri.Cubic(1), lri.Grid(256), [0.04, 0.01, 0.0025]
    >>> name = "FilteredLie"
    >>> study = lri.order_vs_regularity(cubic, grid, 1, [0.5, 3], taus, name)
    >>> (4 * study.orders[name]).round() / 4
    array([0.25, 1.  ])
    """
    x = reals("regularities", regularities)
    if not x:
        raise ValueError(f"a study needs a value of s, got regularities={regularities!r}")
    if np.ndim(seeds) != 1 or not len(seeds):
        raise ValueError(f"seeds must be a list such as [0, 1, 2], or a range, got seeds={seeds!r}")
    if len(set(reals("taus", taus))) < 2:
        raise ValueError(f"an order needs two different steps or more, got taus={taus!r}")
    data = [sobolev_data(grid, s, seed) for s in x for seed in seeds]
    series = [points_in_tau(equation, t_end, taus, phi) for phi in data]
    members = compare("tau", series, schemes, checked_options(order_vs_regularity, norm, options))
    studies = [combine(members[k : k + len(seeds)]) for k in range(0, len(members), len(seeds))]
    # No phase of an interaction exceeds twice this, so no shorter step is resonant with any.
    fastest = np.ptp(equation.symbol(grid).real) or 1
    return OrderStudy(np.array(x), tuple(studies), math.pi / fastest)
