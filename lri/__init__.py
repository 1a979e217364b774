"""Low-regularity integrators for nonlinear Schrödinger equations on the torus.

The names in `__all__` are the public interface. The submodules are there to be read.
"""

from . import _moved
from .methods.periods import SkipPeriods
from .methods.twoscale import TwoScale
from .plots import animate, plot, style
from .problem.data import rough_data
from .problem.equations import Cubic, Quadratic, QuadraticModulus
from .problem.errors import BlowUpError, ConvergenceError, SolverError, ToleranceError
from .problem.field import Field
from .problem.grid import Grid
from .problem.semilinear import Semilinear
from .reading.load import load_data
from .refinement.cache import cache_dir, clear_cache
from .runs.solution import Solution
from .schemes.catalogue import ENRSLI2, NRLI1, NRSLI2, Scheme
from .schemes.operators import Operators, phi1
from .solving import resume, solve
from .stepping.jit import jit
from .studies.errors import Study, error_vs_eps, error_vs_tau, error_vs_time
from .studies.references import Reference, reference

__all__ = [
    "ENRSLI2", "NRLI1", "NRSLI2", "BlowUpError", "ConvergenceError", "Cubic", "Field", "Grid",
    "Operators", "Quadratic", "QuadraticModulus", "Reference", "Scheme", "Semilinear",
    "SkipPeriods", "Solution", "SolverError", "Study", "ToleranceError", "TwoScale", "animate",
    "cache_dir", "clear_cache", "error_vs_eps", "error_vs_tau", "error_vs_time", "jit",
    "load_data", "phi1", "plot", "reference", "resume", "rough_data", "solve", "style",
]  # fmt: skip

_moved.keep_old_paths()
