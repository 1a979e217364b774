"""`Study`, the result of a convergence study: errors, observed orders and costs."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..problem.checks import Array
from ..problem.public import short_signature
from ..solver.method import SchemeLike
from . import tables
from .tasks import COSTS

SHARE = 0.05  # a point is resolved if the error of its reference is under this share of its own


@short_signature
@dataclass(frozen=True, eq=False, repr=False)
class Study(tables.Printable):
    """The result of a convergence study: errors, observed orders and costs.

    `error_vs_tau`, `error_vs_eps`, `error_vs_time` and `error_vs_n` return
    one. It prints as a table, and `plot` draws it. Its dicts have an entry for
    each scheme, by the scheme's name.

    Attributes
    ----------
    parameter : str
        What was varied: "tau", "eps", "t" or "n".
    x : ndarray
        The values of that parameter. Each is a point of the study.
    errors : dict of ndarray
        The error of each scheme at each point. It is NaN where a run failed.
    norm : float
        The order r of the Sobolev norm of the errors.
    reference_error : ndarray
        The estimated error of the reference at each point.
    reference_tau : ndarray
        The step of the reference at each point.
    failures : dict of str
        The message of each failed run, as ``failures[name, x]``.
    members : tuple of Study
        For an ensemble, the study of each of its members.

    Notes
    -----
    The errors of an ensemble are the geometric mean over its members, and its
    costs are their mean. Its reference error is the worst of theirs. A point
    fails, or is unresolved, if it does so for any member.

    Only `error_vs_n` measures the error of the grid. The table of another
    study warns if the outer third of the modes holds more than 1% of the norm
    of the data or of the solution.

    The costs leave out the set-up, which is the call of the scheme's function,
    compiling, and FFTW's planning. The set-up includes one trial step, in
    which `lri` looks for FFTs that it cannot count. So your scheme is built
    and called once more than in a plain solve.

    Examples
    --------
    >>> import lri
    >>> phi = lri.rough_data(lri.Grid(32), theta=5)
    >>> study = lri.error_vs_tau(lri.Cubic(0.5), phi, 1, [0.02, 0.01], "Strang")
    >>> study.orders["Strang"].round(), study.ffts["Strang"]
    (array([2.]), array([100., 200.]))
    """

    parameter: str
    x: Array
    errors: dict[str, Array]
    norm: float
    reference_error: Array
    reference_tau: Array
    failures: dict[tuple[str, float], str]
    longest: float = np.inf  # a larger x is a step longer than the run
    grid_warning: str = ""  # why the data are too rough for their grid, if they are
    members: tuple["Study", ...] = ()
    costs: dict[str, Array] | None = None  # for each scheme, a row of `COSTS` for each point
    _internal = ("costs", "grid_warning", "longest")

    @property
    def samples(self) -> dict[str, Array]:
        """Like `errors`, but with a row for each member of the ensemble."""
        members = self.members or [self]
        return {name: np.array([one.errors[name] for one in members]) for name in self.errors}

    @property
    def ffts(self) -> dict[str, Array]:
        """The number of FFTs that each scheme took for each point.

        One FFT is a transform of the whole grid, with its padding if it is
        dealiased. Smaller transforms, such as those of `TwoScale`, count in
        proportion to their points. A compiled step may make fewer than its
        definition, since it computes a repeated expression only once.

        Other work is not counted. In two and three dimensions, the resonant
        sum of `NRLI1` and its relatives can cost more than their FFTs, so
        compare these schemes by `seconds`.

        The number is NaN if the run failed, or if your code calls the FFTs of
        NumPy, SciPy or pyFFTW itself.
        """
        return self._cost("ffts")

    @property
    def seconds(self) -> dict[str, Array]:
        """The processor time that each scheme took for each point.

        It is the time of the thread that takes the steps, and NaN if the run
        failed. Each time is measured once, so times below a millisecond are
        rough. A shortened last step is not compiled, and adds a little. A run
        from the cache keeps the time that it took on this machine. On a
        cluster, the times are those of its workers.
        """
        return self._cost("seconds")

    @property
    def compiled(self) -> dict[str, bool]:
        """Whether the steps of each scheme were compiled; see `jit`."""
        return {name: any(flags > 0) for name, flags in self._cost("compiled").items()}

    def _cost(self, kind: str) -> dict[str, Array]:
        if self.costs is None:
            return {name: np.full(len(self.x), np.nan) for name in self.errors}
        return {name: rows[:, COSTS.index(kind)] for name, rows in self.costs.items()}

    def _name(self, scheme: SchemeLike) -> str:
        wanted = str(getattr(scheme, "__name__", scheme))
        for name in (wanted, *self.errors):
            if name in self.errors and name.lower() == wanted.lower():
                return name
        raise ValueError(f"scheme={wanted!r} is not in this study of {', '.join(self.errors)}")

    def resolved(self, scheme: SchemeLike) -> Array:
        """Say at which points the reference is accurate enough for a scheme.

        A point is resolved if the error of the reference is under 5% of the
        scheme's. Other points have an asterisk in the table, are hollow in a
        plot, and stay out of the slopes.

        Parameters
        ----------
        scheme : str, Scheme or callable
            One of the schemes of the study.

        Returns
        -------
        ndarray of bool

        Raises
        ------
        ValueError
            If the scheme is not in the study.
        """
        if self.members:
            return np.all([member.resolved(scheme) for member in self.members], axis=0)
        return self.reference_error < SHARE * self.errors[self._name(scheme)]

    def _usable(self, scheme: SchemeLike) -> Array:
        """The points from which an order may be taken."""
        return self.resolved(scheme) & (self.x <= self.longest)

    def slope(self, scheme: SchemeLike, lowest: float = 0, highest: float = np.inf) -> float:
        """Fit the slope of log(error) against log(x) for a scheme.

        The fit uses the resolved points. It leaves out a step that is longer
        than the run. One unstable run can dominate the fit, so also look at
        `orders`.

        Parameters
        ----------
        scheme : str, Scheme or callable
            One of the schemes of the study.
        lowest : float, default 0
            The smallest x to use. For negative times, pass ``-inf``.
        highest : float, default inf
            The largest x to use.

        Returns
        -------
        float
            The slope, or NaN if there are fewer than two points.

        Raises
        ------
        ValueError
            If the scheme is not in the study.
        """
        used = self._usable(scheme) & (lowest <= self.x) & (self.x <= highest)
        if len(set(self.x[used])) < 2:
            return np.nan
        errors = self.errors[self._name(scheme)]
        return float(np.polyfit(np.log(np.abs(self.x[used])), np.log(errors[used]), 1)[0])

    @property
    def slopes(self) -> dict[str, float]:
        """The `slope` of each scheme through all its resolved points."""
        return {name: self.slope(name, -np.inf) for name in self.errors}

    @property
    def orders(self) -> dict[str, Array]:
        """The observed order of each scheme between neighbouring points.

        The order p stands for an error like ``x**p``, or like ``n**(-p)`` for
        the size of a grid. It is NaN unless both points are resolved.
        """
        gaps = np.diff(np.log(np.abs(self.x))) * (-1 if self.parameter == "n" else 1)
        gaps[gaps == 0] = np.nan
        return {
            name: np.diff(np.log(np.where(self._usable(name), errors, np.nan))) / gaps
            for name, errors in self.errors.items()
        }

    def to_latex(self) -> str:
        """Return the errors and their orders as a LaTeX ``tabular``.

        It needs no LaTeX package. Steps like 1/50 are written as fractions.
        Special characters in a name are escaped, and Greek letters and raised
        or lowered digits become their commands.

        Returns
        -------
        str
            The table, after its title and its notes as comments.
        """
        number = tables.latex_number
        columns = [[tables.SYMBOLS[self.parameter], *tables.latex_values(self.x)]]
        for name, orders in self.orders.items():
            columns.append(["error", *self._cells(name, lambda error: number(error, ".2e"))])
            columns.append(["order", "", *(number(p, "z.2f") for p in orders)])
        return tables.latex(self._captions(), list(self.errors), columns)

    def to_csv(self, path: str | os.PathLike[str], *, extended: bool = False) -> None:
        """Write a CSV file, with a row for each scheme and point.

        Each row has the status "ok", "unresolved" or "failed". A missing
        number is an empty cell. A name that a spreadsheet would run as a
        formula gets an apostrophe in front.

        Parameters
        ----------
        path : str or path-like
            The name of the file.
        extended : bool, default False
            Whether a row also has the order from the point before it, the
            FFTs, the seconds, and the error of each member.

        Raises
        ------
        OSError
            If it cannot be written. An older file is then left as it was.
        """
        header = ["scheme", self.parameter, "error", "norm", "reference_error", "reference_tau"]
        header += ["status", "message"]
        if extended:
            header += ["order", "ffts", "seconds"]
            header += [f"error_{k}" for k in range(len(self.members))]
        rows: list[tuple] = []
        for name, errors in self.errors.items():
            statuses, messages = self._statuses(name)
            columns = [[name] * len(self.x), self.x, errors, [self.norm] * len(self.x)]
            columns += [self.reference_error, self.reference_tau, statuses, messages]
            if extended:
                columns += [[np.nan, *self.orders[name]], self.ffts[name], self.seconds[name]]
                columns += [member.errors[name] for member in self.members]
            rows += zip(*columns, strict=True)
        tables.write_csv(path, header, rows)

    def _statuses(self, name: str) -> tuple[list[str], list[str]]:
        """The status of each point of a scheme, and its message."""
        statuses, messages = [], []
        for x, resolved in zip(self.x, self.resolved(name), strict=True):
            failure = self.failures.get((name, x))
            statuses.append("failed" if failure else "ok" if resolved else "unresolved")
            too_long = "the step is longer than the run" if x > self.longest else ""
            messages.append(failure or too_long)
        return statuses, messages

    def _cells(self, name: str, number: tables.Format) -> list[str]:
        """The errors of a scheme for a table. An unresolved one has an asterisk."""
        return [
            "failed" if math.isnan(error) else number(error) + ("" if resolved else "*")
            for error, resolved in zip(self.errors[name], self.resolved(name), strict=True)
        ]

    def _columns(self) -> list[list[str]]:
        columns = [[self.parameter, *(f"{x:.6g}" for x in self.x), "slope"]]
        for name, slope in self.slopes.items():
            columns.append([name, *self._cells(name, "{:.2e}".format), tables.order(slope)])
        return columns

    def _captions(self) -> list[str]:
        counted = "in space and in time" if self.parameter == "n" else "in time, not in space"
        norm = tables.norm_name(self.norm)
        lines = [f"{norm} error against {self.parameter}: the error {counted}"]
        if len(self.members) > 1:
            lines.append(f"Geometric means over an ensemble of {len(self.members)}")
        if any((np.isfinite(e) & ~self.resolved(name)).any() for name, e in self.errors.items()):
            lines.append("* unresolved: the reference's own error may exceed 5% of it")
        if self.x.max() > self.longest:
            lines.append(f"Steps longer than the run, {self.longest:.6g}, stay out of the slopes")
        if self.failures:
            lines.append("The reason for each failure is in .failures")
        if self.grid_warning:
            lines.append(f"Warning: the data are too rough for their grid. {self.grid_warning}")
        return lines


def combine(members: Sequence[Study]) -> Study:
    """The study of an ensemble, from those of its `members`."""
    names, count = list(members[0].errors), len(members)
    failures: dict[tuple[str, float], str] = {}
    for k, member in enumerate(members):
        for point, message in member.failures.items():
            failures.setdefault(point, f"member {k}: {message}")
    costs = [member.costs for member in members if member.costs]
    return replace(
        members[0],
        errors={
            name: np.prod([member.errors[name] ** (1 / count) for member in members], axis=0)
            for name in names
        },
        reference_error=np.max([member.reference_error for member in members], axis=0),
        reference_tau=np.max([member.reference_tau for member in members], axis=0),
        failures=failures,
        grid_warning=next((one.grid_warning for one in members if one.grid_warning), ""),
        members=tuple(members),
        costs={name: np.mean([cost[name] for cost in costs], axis=0) for name in names},
    )
