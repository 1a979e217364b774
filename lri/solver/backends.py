"""The choice between the NumPy path and the tuned path, which compiles the steps."""

import os
import warnings
from functools import cache
from importlib.util import find_spec
from typing import NamedTuple

from ..problem.equations import Equation
from ..problem.grid import Grid
from ..schemes.catalogue import Scheme
from ..schemes.operators import Operators
from .steppers import StageOperators, States, Stepper
from .workers import thread_count

FFT_OVERHEAD = 32  # in a compiled step, calling an FFT costs as much as so many more points
NOT_INSTALLED = "they are not installed"
SWITCHED_OFF = "NUMBA_DISABLE_JIT is set"


class Setting(NamedTuple):
    """How a run uses the machine."""

    backend: str | None = None
    shared: bool = False  # other runs share the cores, so this one starts no threads
    brief: bool = False  # the run is too short to repay FFTW's search for its fastest plan


def backend_name(backend: str | None) -> str:
    """The path that the argument `backend` selects: "numpy" or "tuned"."""
    name = backend or os.environ.get("LRI_BACKEND") or "auto"
    if name not in ("auto", "numpy", "tuned"):
        raise ValueError(f"backend must be 'auto', 'numpy' or 'tuned', got backend={name!r}")
    if name == "numpy":
        return name
    if not (fault := _import_fault()):
        from ..extras.compiler import fftw

        fault = fftw.fault()
    if not fault:
        return "tuned"
    if name == "tuned":
        raise ValueError(
            f"backend='tuned' needs Numba and pyFFTW, but {fault}. "
            'In a clone of lri, pip install ".[fast]" adds them'
        )
    if fault not in (NOT_INSTALLED, SWITCHED_OFF):
        _warn_once(f"lri takes its slower NumPy path: Numba and pyFFTW are installed, but {fault}")
    return "numpy"


def marks(scheme: Scheme, equation: Equation) -> list[set[str] | None]:
    """The `jit_warnings` of the scheme and of the equation, leaving out those that are built in.

    An entry is None for code without `lri.jit`, and empty for code that has always compiled.
    """
    return [part.jit_warnings for part in (scheme, equation) if not part.built_in]


class Backend:
    """Makes the steppers for an equation on a grid, on the path that the `setting` selects."""

    def __init__(self, equation: Equation, grid: Grid, setting: Setting) -> None:
        self.planning = fft = None  # FFTW's options and transforms, on the tuned path
        if backend_name(setting.backend) == "tuned":
            from ..extras.compiler.fftw import PlannedFFT, Planning

            self.planning = Planning(1 if setting.shared else thread_count(grid), not setting.brief)
            fft = PlannedFFT(self.planning)
        operators = StageOperators if "time" in equation.pointwise_terms() else Operators
        self.ops = operators(equation, grid, fft)

    def compiles(self, scheme: Scheme) -> bool:
        """Whether the steps of `scheme` can be expected to run in a compiled loop."""
        allowed = all(mark == set() for mark in marks(scheme, self.ops.equation))
        return allowed and self.planning is not None and not self.ops.grid.dealias

    def stepper(
        self, scheme: Scheme, tau: float, limit: float, states: States, t: float
    ) -> Stepper:
        """A stepper, compiled if possible. A user's code is tried on `states` at the time `t`."""
        arguments = scheme, self.ops, tau, limit
        if self.planning is None:
            return Stepper(*arguments)
        from ..extras.compiler.stepper import choose_stepper

        return choose_stepper(arguments, self.planning, states, t)


@cache
def _import_fault() -> str | None:
    """Why the compiler cannot be imported, or None if it can."""
    if not all(map(find_spec, ("lri.extras", "numba", "pyfftw"))):
        return NOT_INSTALLED
    try:
        import numba
        import pyfftw  # noqa: F401
    except Exception as error:  # a broken binary package can raise anything
        return f"importing them raises {error!r}"
    return SWITCHED_OFF if numba.config.DISABLE_JIT else None  # type: ignore[attr-defined]


@cache
def _warn_once(message: str) -> None:
    warnings.warn(message, RuntimeWarning, stacklevel=1)
