"""`TwoScale`: fixed steps for the low modes, and the formula that adds the high ones."""

from dataclasses import dataclass

import numpy as np

from ..problem.checks import integer
from ..problem.equations import Cubic, Equation
from ..problem.errors import BlowUpError
from ..problem.field import Field, adopt
from ..problem.grid import MAX_POINTS, Grid, even_fast_size
from ..problem.public import short_signature
from ..schemes import twoscale
from ..schemes.catalogue import Scheme
from ..schemes.operators import Operators
from .fixed_step import FixedStepIntegrator
from .integrator import Integrator, Job
from .method import Effort, Method, SchemeLike, find

NOT_IN_2D = (
    "in more, a high mode k is resonant with every pair of low modes whose difference is "
    "orthogonal to k"
)


@short_signature
@dataclass(frozen=True, init=False, repr=False)
class TwoScale(Method):
    """The two-scale method, for rough data of the cubic equation in 1-D.

    It takes steps only for the low modes, on a grid of about four times
    `active_modes` points. The high modes follow from a formula. Pass it to
    `solve` or to a study as the scheme. Chapter 12 of the book derives it.

    The `tau` of the solve is the step of the low modes. Keep it below π/k²,
    where k is the wavenumber of the mode ``2 * active_modes``.

    Parameters
    ----------
    active_modes : int
        The highest mode that is stepped.
    scheme : str, Scheme or callable, default 'Strang'
        The scheme for the low modes.

    Raises
    ------
    ValueError
        If `active_modes` is not a positive integer, or if `scheme` cannot
        solve the cubic equation.

    Notes
    -----
    The method approximates the equation itself, and not its products on the
    grid. So in a study, resample the data to a finer grid, or use a dealiased
    one. Otherwise the aliasing of the reference shows as a floor under the
    error.

    Each saved or observed state costs ten FFTs of twice the grid's size. An
    observer sees every step, and so takes away the method's gain. Use
    `save_at` instead.

    Examples
    --------
    >>> import lri
    >>> phi = lri.rough_data(lri.Grid(2048), theta=2)
    >>> method = lri.TwoScale(active_modes=24)
    >>> run = lri.solve(lri.Cubic(0.25), phi, 16, tau=0.001, scheme=method)
    >>> round(run.final.norm() / phi.norm(), 5)
    1.0
    """

    active_modes: int
    scheme: Scheme

    def __init__(self, active_modes: int, scheme: SchemeLike = "Strang") -> None:
        K = integer("active_modes", active_modes, 1)
        if 4 * K > MAX_POINTS:
            raise ValueError(f"active_modes={K} needs a grid beyond the limit of 2**24 points")
        inner = find(scheme, Cubic(1), Grid(1))
        if not isinstance(inner, Scheme):
            raise ValueError(f"scheme={inner} cannot step the low modes: take one like 'Strang'")
        vars(self).update(active_modes=K, scheme=inner)

    def __repr__(self) -> str:
        inner = "" if self.scheme.name == "Strang" else f", scheme={self.scheme}"
        return f"TwoScale(active_modes={self.active_modes}{inner})"

    def refusal(self, equation: Equation, grid: Grid) -> str:
        if equation.increments != "cubic":
            return (
                "is for another equation: it rests on the resonances of Cubic, "
                "which only turn the phase of a high mode"
            )
        return f"exists in one dimension only: {NOT_IN_2D}" if grid.ndim > 1 else ""

    def start(self, job: Job) -> Integrator:
        return TwoScaleIntegrator(self, job)

    def effort(self, job: Job, saved: int) -> Effort:
        return Effort(self.scheme, even_fast_size(4 * self.active_modes), abs(job.t_end))


class TwoScaleIntegrator(FixedStepIntegrator):
    """Steps the low modes on a small grid, and adds the high ones when a state is asked for."""

    def __init__(self, method: TwoScale, job: Job) -> None:
        K, phi = method.active_modes, job.initial
        super().__init__(method.scheme, job._replace(initial=twoscale.low_data(phi, K)))
        self.whole_grid = phi.grid
        ops = Operators(job.equation, Grid(phi.grid.n, phi.grid.length, dealias=True))
        self.whole = twoscale.TwoScaleSolution(ops, phi, K, twoscale.correction(ops, K))

    def state(self, t: float) -> Field:
        w = self.whole(t, super().state(t))
        if not np.isfinite(w).all():
            raise BlowUpError("the correction of the high modes is not finite")
        return adopt(self.whole_grid, w)


def resolving_step(grid: Grid, K: int) -> float:
    """The longest step for which τk² ≤ π on the small grid, so that no step resonance occurs."""
    highest = even_fast_size(4 * K) / 2 * 2 * np.pi / grid.length
    return np.pi / highest**2
