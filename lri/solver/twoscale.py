"""`TwoScale`: fixed steps for the low modes, and the formula that adds the high ones."""

from dataclasses import dataclass

import numpy as np

from ..problem.checks import integer
from ..problem.equations import Cubic, Equation
from ..problem.errors import BlowUpError
from ..problem.field import Field, adopt
from ..problem.grid import MAX_POINTS, Grid, even_fast_size
from ..schemes import twoscale
from ..schemes.catalogue import Scheme
from ..schemes.operators import Operators
from .fixed_step import FixedStepIntegrator
from .integrator import Integrator, Job
from .method import Effort, Method, SchemeLike, find

NOT_IN_2D = (
    "there a high mode k has the phase 2 k·m = 0 with every low beat m orthogonal to it, "
    "so it feels more than the mean"
)


@dataclass(frozen=True, init=False, repr=False)
class TwoScale(Method):
    """Step only the modes up to `active_modes`, with `scheme`, and turn the others by a formula.

    It is for the cubic equation in one dimension. The step `tau` of a solve is that of the low
    modes, on about 4K points; keep it below π/k² for the wavenumber k of the mode 2K.

    >>> phi = lri.rough_data(lri.Grid(2048), theta=2)
    >>> lri.solve(lri.Cubic(0.25), phi, 16, 0.001, lri.TwoScale(active_modes=24)).scheme
    TwoScale(active_modes=24)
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
