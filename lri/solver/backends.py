"""The choice between the NumPy path and the tuned one."""

import os
import warnings
from functools import cache, partial
from importlib import import_module
from importlib.util import find_spec
from typing import NamedTuple

from ..problem.equations import Equation
from ..problem.grid import Grid
from ..schemes.catalogue import Scheme
from ..schemes.operators import Operators
from .steppers import States, Stepper
from .workers import thread_count

SWITCHED_OFF = "NUMBA_DISABLE_JIT is set"
ONE_UNMARKED = "the scheme and the equation are both your own, and only one is inside lri.jit"
PADDED = "the compiler has no zero padding for a dealiased grid"


class Setting(NamedTuple):
    """How a run uses the machine."""

    backend: str | None = None
    shared: bool = False  # it is one of many at a time, and gets no threads
    brief: bool = False  # no time goes into finding the fastest transforms


def backend_name(backend: str | None) -> str:
    """Which path the argument `backend` selects."""
    name = backend or os.environ.get("LRI_BACKEND") or "auto"
    if name not in ("auto", "numpy", "tuned"):
        raise ValueError(f"backend must be 'auto', 'numpy' or 'tuned', got backend={name!r}")
    if name == "numpy":
        return name
    installed = find_spec("lri.extras") and find_spec("numba") and find_spec("pyfftw")
    fault = _import_fault() if installed else "they are not installed"
    fault = fault or import_module("lri.extras.compiler.fftw").fault()
    if fault is None:
        return "tuned"
    if name == "tuned":
        raise ValueError(
            f"backend='tuned' needs Numba and pyFFTW, but {fault}. "
            'In a clone of lri, pip install ".[fast]" adds them'
        )
    if installed and fault != SWITCHED_OFF:
        _say_once(f"lri takes its slower NumPy path: Numba and pyFFTW are installed, but {fault}")
    return "numpy"


def marks(scheme: Scheme, equation: Equation) -> list[set[str] | None]:
    """The mark of each of the two that is a user's code.

    It is None without `jit`. Otherwise it holds the warnings given so far, and so is empty as long
    as the code has compiled.
    """
    parts = (scheme, scheme.build), (equation, equation)
    return [getattr(code, "jit_warnings", None) for part, code in parts if not part.built_in]


class Backend:
    """Makes the steppers for an equation on a grid, on the path that the `setting` selects."""

    def __init__(self, equation: Equation, grid: Grid, setting: Setting) -> None:
        self.tuned = None
        fft = None
        if backend_name(setting.backend) == "tuned":
            self.tuned = import_module("lri.extras.compiler.stepper")
            threads = 1 if setting.shared else thread_count(grid)
            self.planning = self.tuned.Planning(threads, measure=not setting.brief)
            fft = self.tuned.PlannedFFT(self.planning)
        self.ops = Operators(equation, grid, fft)

    def compiles(self, scheme: Scheme) -> bool:
        """Whether the steps of `scheme` can be expected to run in a compiled loop."""
        marked_and_never_failed = all(mark == set() for mark in marks(scheme, self.ops.equation))
        return bool(self.tuned) and not self.ops.grid.dealias and marked_and_never_failed

    def stepper(
        self, scheme: Scheme, tau: float, limit: float, states: States, t: float
    ) -> Stepper:
        """Steps from the `states` at the time `t`; compiled if all code is built in or marked."""
        arguments = scheme, self.ops, tau, limit
        found = marks(scheme, self.ops.equation)
        if self.tuned and None not in found and not self.ops.grid.dealias:
            compiled = partial(self.tuned.CompiledStepper, *arguments, self.planning)
            if not found:
                return compiled()
            return self.tuned.compile_and_compare(compiled, partial(Stepper, *arguments), states, t)
        if self.tuned and any(mark is not None for mark in found):
            self.tuned.warn_uncompiled(
                scheme, self.ops.equation, ONE_UNMARKED if None in found else PADDED
            )
        return Stepper(*arguments)


@cache
def _import_fault() -> str | None:
    try:
        numba = import_module("numba")
        import_module("pyfftw")
    except Exception as error:  # a broken binary package can raise anything
        return f"importing them fails ({type(error).__name__}: {error})"
    return SWITCHED_OFF if numba.config.DISABLE_JIT else None


@cache
def _say_once(message: str) -> None:
    warnings.warn(message, RuntimeWarning, stacklevel=1)
