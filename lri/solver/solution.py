"""The result of a solve."""

import json
import os
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ..problem.checks import Array, frozen, integer, real
from ..problem.equations import Equation
from ..problem.field import Field, edge_share
from ..problem.grid import Grid
from ..problem.public import Public, short_signature
from . import storage
from .files import atomic
from .integrator import Restart
from .method import Solver, describe, restore


@dataclass(frozen=True)
class Accuracy:
    """The arguments of a solve to a tolerance, and its estimated `error` if confirmed."""

    tolerance: float
    norm: float
    scheme_given: bool
    error: float | None


@short_signature
@dataclass(frozen=True, eq=False, repr=False)
class Solution(Public):
    """The result of `solve`: the states at the saved times.

    Draw it with `plot` or `animate`, and continue it with `resume`.

    Attributes
    ----------
    t : ndarray
        The saved times, from 0 to the final time.
    states : tuple of Field
        The state at each of these times.
    equation : Cubic, Quadratic, QuadraticModulus or Semilinear
        The equation that was solved.
    scheme : Scheme, TwoScale or SkipPeriods
        The scheme that you gave, or the one that a solve to a tolerance chose.
        That may also be ``Graded(LawsonRK8)``, which is LawsonRK8 with
        variable steps. You can pass it to `solve` again.
    tau : float
        The step size. Of variable steps, it is the first and longest.

    Examples
    --------
    >>> import lri
    >>> phi = lri.rough_data(lri.Grid(64), theta=2)
    >>> run = lri.solve(lri.Cubic(0.25), phi, 1, tau=0.05, scheme="NRLI1")
    >>> run.save("run.npz")
    >>> loaded = lri.Solution.load("run.npz")
    >>> loaded.t, (loaded.final - run.final).norm()
    (array([0., 1.]), 0.0)
    """

    equation: Equation
    scheme: Solver
    tau: float
    t: Array
    states: tuple[Field, ...]
    restart: Restart
    accuracy: Accuracy | None = None
    _internal = ("accuracy", "at_start", "restart")

    @staticmethod
    def at_start(
        equation: Equation,
        scheme: Solver,
        tau: float,
        initial: Field,
        accuracy: Accuracy | None = None,
    ) -> "Solution":
        """A run that has taken no step yet."""
        times, states = frozen(np.zeros(1)), (initial,)
        return Solution(equation, scheme, tau, times, states, Restart(0, states), accuracy)

    @property
    def final(self) -> Field:
        """The last state, as a `Field`."""
        return self.states[-1]

    @property
    def grid(self) -> Grid:
        """The grid of the states."""
        return self.final.grid

    @property
    def values(self) -> Array:
        """The complex values at ``grid.x``, with a row for each saved time."""
        return np.array([w.values for w in self.states])

    @property
    def error(self) -> float | None:
        """The estimated error of the worst saved state, in the solve's norm.

        It is None after a run with a given step. It can also be None in the
        solution of an exception.
        """
        return self.accuracy.error if self.accuracy else None

    @property
    def edge_share(self) -> float:
        """The largest share of a state's L² norm in the outer third of the modes.

        Unless it is well below the relative accuracy that you need, the grid
        is too coarse.
        """
        return max(edge_share(w) for w in self.states)

    def __repr__(self) -> str:
        text = f"Solution of {self.equation} by {self.scheme}, tau={self.tau}, to t={self.t[-1]}"
        if self.error is not None:
            text += f", estimated error {self.error:.1e}"
        elif (share := edge_share(self.final)) > 0.01:
            text += f", with {share:.0%} of its norm at the grid's edge"
        return f"<{text}>"

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the solution to one NumPy ``.npz`` file.

        Every later release can read it. Of an equation or a scheme of your
        own, the file holds only the name.

        Parameters
        ----------
        path : str or path-like
            The name of the file.

        Raises
        ------
        OSError
            If it cannot be written. An older file is then left as it was.
        """
        with atomic(path) as file:
            np.savez(file, **self._archive())

    def _archive(self) -> dict[str, Any]:
        """The entries of the file."""
        header = {
            "format": storage.FORMAT,
            "version": storage.VERSION,
            "equation": storage.describe_equation(self.equation),
            "grid": storage.describe_grid(self.grid),
            "scheme": describe(self.scheme),
            "tau": self.tau,
            "steps": self.restart.steps,
            "restart_grid": storage.describe_grid(self.restart.states[0].grid),
            "accuracy": self.accuracy and asdict(self.accuracy),
        }
        states = [w.coefficients for w in self.states]
        restart = [w.coefficients for w in self.restart.states]
        return {"header": json.dumps(header), "t": self.t, "states": states, "restart": restart}

    @staticmethod
    def load(path: str | os.PathLike[str]) -> "Solution":
        """Read a file that `save` wrote. Nothing in it is unpickled.

        Parameters
        ----------
        path : str or path-like
            The name of the file.

        Returns
        -------
        Solution

        Raises
        ------
        OSError
            If the file cannot be opened.
        ValueError
            If it is damaged, holds no solution, or is from a newer release.
        """
        with storage.opened(path) as (header, archive):
            return Solution._from_archive(header, archive)

    @staticmethod
    def _from_archive(header: storage.Header, archive: Any) -> "Solution":
        """The solution in an opened file."""
        states = _fields(header["grid"], archive["states"])
        latest = _fields(header["restart_grid"], archive["restart"])
        t = frozen(archive["t"])
        if t.shape != (len(states),) or not states or len(latest) not in (1, 2):
            raise ValueError("its times and states do not match")
        return Solution(
            storage.restore_equation(**header["equation"]),
            restore(**header["scheme"]),
            real("tau", header["tau"], positive=True),
            t,
            states,
            Restart(integer("steps", header["steps"], 0), latest),
            Accuracy(**header["accuracy"]) if header["accuracy"] else None,
        )


def _fields(grid: dict[str, Any], rows: Array) -> tuple[Field, ...]:
    restored = Grid(**grid)
    return tuple(Field.from_coefficients(restored, w) for w in rows)
