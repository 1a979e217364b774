"""Low-regularity integrators for nonlinear Schrödinger equations on the torus.

It accompanies a book on the paper of Feng, Maierhofer and Schratz,
arXiv:2302.00383. Each name below has its own help, such as
``help(lri.solve)``.

To state a problem
    `Grid` and `Field`; the data `rough_data`, `sobolev_data` and
    `load_data`; the equations `Cubic`, `Quadratic` and `QuadraticModulus`,
    and `Semilinear` for your own.
To solve it
    `solve`, to a tolerance or with a given step, and `resume`. Both return
    a `Solution`. `Scheme` lists the built-in schemes, and `TwoScale` and
    `SkipPeriods` are methods for rough data and long times.
To write a scheme
    `Scheme` shows how, `Operators` and `phi1` are the tools, and `jit`
    compiles it.
To test a scheme
    `error_vs_tau`, `error_vs_n`, `error_vs_eps`, `error_vs_time` and
    `order_vs_regularity`. `reference` explains their options.
To draw a result
    `plot` and `animate`.

Examples
--------
>>> import lri
>>> phi = lri.rough_data(lri.Grid(256), theta=2)
>>> run = lri.solve(lri.Cubic(eps=0.25), phi, t_end=1, tolerance=1e-3)
>>> run.error < 1e-3
True
"""

# The names in `__all__` are the public interface. The submodules are there to be read:
#
#   problem   grids, fields, and the paper's equations
#   schemes   the mathematics that the book prints
#   solver    one run, from `solve` to the `Solution` and its file
#   studies   convergence studies, and the refinement loop behind their references
#   plots     figures
#   extras    optional parts; the five above work without them

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._moved import MOVED
from .plots import animate, plot, style
from .problem.data import rough_data, sobolev_data
from .problem.equations import Cubic, Quadratic, QuadraticModulus
from .problem.errors import BlowUpError, ConvergenceError, SolverError, ToleranceError
from .problem.field import Field
from .problem.grid import Grid
from .schemes.catalogue import ENRSLI2, NRLI1, NRSLI2, Scheme
from .schemes.operators import Operators, phi1
from .solver.periods import SkipPeriods
from .solver.solution import Solution
from .solver.solving import resume, solve
from .solver.twoscale import TwoScale
from .studies.cache import cache_dir, clear_cache
from .studies.errors import error_vs_eps, error_vs_n, error_vs_tau, error_vs_time
from .studies.references import Reference, reference
from .studies.regularity import OrderStudy, order_vs_regularity
from .studies.study import Study

if TYPE_CHECKING:
    from .extras.compiler.jit import jit
    from .extras.reading.load import load_data
    from .extras.semilinear.equation import Semilinear

__all__ = [
    "ENRSLI2", "NRLI1", "NRSLI2", "BlowUpError", "ConvergenceError", "Cubic", "Field", "Grid",
    "Operators", "OrderStudy", "Quadratic", "QuadraticModulus", "Reference", "Scheme", "Semilinear",
    "SkipPeriods", "Solution", "SolverError", "Study", "ToleranceError", "TwoScale", "animate",
    "cache_dir", "clear_cache", "error_vs_eps", "error_vs_n", "error_vs_tau", "error_vs_time",
    "jit", "load_data", "order_vs_regularity", "phi1", "plot", "reference", "resume", "rough_data",
    "sobolev_data", "solve", "style",
]  # fmt: skip

_EXTRAS = {
    "jit": "lri.extras.compiler.jit",
    "load_data": "lri.extras.reading.load",
    "Semilinear": "lri.extras.semilinear.equation",
}


def __getattr__(name: str) -> Any:
    """Import an extra, or a submodule under its old name, at its first use."""
    if name in _EXTRAS:
        return getattr(import_module(_EXTRAS[name]), name)
    if f"lri.{name}" in MOVED:
        return import_module(f"lri.{name}")
    raise AttributeError(f"module 'lri' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
