"""What watches a run without changing it: a progress bar, and a look at what is conserved."""

import inspect
import os
import time
import warnings
from contextlib import suppress
from functools import cached_property
from importlib.util import find_spec
from typing import Any

import numpy as np

from ..problem.checks import Array
from ..problem.equations import Cubic
from ..problem.errors import SolverError
from ..problem.field import Field
from ..problem.invariants import conserved, potential_energy
from .backends import Setting
from .integrator import Integrator
from .loop import job_of
from .method import start
from .solution import Solution

PATIENCE = 3.0  # seconds before a bar appears
MAX_DRIFT = 0.1  # relative error of the energy or the mass


def progress_wanted(progress: bool | None = None) -> bool:
    """`progress`, or else what ``LRI_PROGRESS`` says."""
    return os.environ.get("LRI_PROGRESS") != "0" if progress is None else progress


class Progress:
    """A bar that appears once the work has lasted a few seconds, and goes when it is closed."""

    def __init__(self, label: str, total: float | None, shown: bool, at_once: bool = False) -> None:
        self.settings = {"desc": label, "total": total, "unit": "step"}
        self.due = time.monotonic() + (-1 if at_once else PATIENCE) if shown else np.inf
        self.bar: Any = None

    def update(self, done: float, note: str = "") -> None:
        if time.monotonic() > self.due:
            self.due = np.inf
            if find_spec("tqdm"):
                from tqdm import tqdm

                self.bar = tqdm(initial=done, leave=False, unit_scale=True, **self.settings)
        if self.bar is not None:
            self.bar.set_postfix_str(note, refresh=False)
            self.bar.update(done - self.bar.n)

    def close(self) -> None:
        if self.bar is not None:
            self.bar.close()


class Monitor(Progress):
    """For a run with a given step: its bar, and one warning if a conserved quantity drifts."""

    def __init__(self, run: Solution, t_end: float, setting: Setting) -> None:
        super().__init__(str(run.scheme), abs(t_end) / run.tau, progress_wanted())
        self.equation, self.scheme = run.equation, run.scheme
        self.job = job_of(run, t_end, setting)
        self.looked = float(run.t[-1])
        self.warned = False

    def __call__(self, integrator: Integrator, t: float) -> None:
        job, self.origin = self.job, integrator.origin
        self.update(abs(t) / job.tau)
        steps = max(256, 2**18 / self.origin.coefficients.size)  # so that looking costs under 2%
        due = t == job.t_end != self.looked or abs(t - self.looked) >= steps * job.tau
        if due and not self.warned:
            if violation := self._violation(t, integrator.latest):
                self._warn(self._earlier_violation(t) or violation)
            self.looked = t

    def _earlier_violation(self, t: float) -> str:
        """If the last look is long ago, repeat the run, and look more often."""
        if abs(self.looked) > 0.9 * abs(t):
            return ""
        integrator = start(self.scheme, self.job)
        with suppress(SolverError):
            for now in np.linspace(self.looked, t, 17)[1:-1].tolist():
                integrator.reach(now)
                if violation := self._violation(now, integrator.latest):
                    return violation
        return ""

    def _violation(self, t: float, w: Field) -> str:
        mass, _, size = self._first_sums
        more_mass, more_kinetic, _ = self._sums(w) - self._first_sums
        if abs(more_mass) <= MAX_DRIFT / 5 * mass and abs(more_kinetic) <= MAX_DRIFT / 5 * size:
            return ""  # little has moved, which needed no transform to see
        for name in self._names:
            error = abs(more_mass) / mass
            if name == "energy":  # which itself can be 0, so its parts give the scale
                potential, potential_size = self._potential
                change = more_kinetic + potential_energy(self.equation, w)[0] - potential
                rounding = 1e-12 * mass * np.abs(self._symbol).max()
                error = abs(change) / (size + potential_size + rounding)
            if error > MAX_DRIFT and name in conserved(self.equation, w, t):
                return f"the {name} is off by {error:.0%} at t = {t:.4g}"
        return ""

    def _sums(self, w: Field) -> Array:
        """The mass, the kinetic energy, and the size of that."""
        density = np.abs(w.coefficients) ** 2
        kinetic = self._symbol * density
        return np.array([density.sum(), kinetic.sum(), np.abs(kinetic).sum()])

    @cached_property
    def _symbol(self) -> Array:
        return self.equation.symbol(self.origin.grid).real

    @cached_property
    def _first_sums(self) -> Array:
        return self._sums(self.origin)

    @cached_property
    def _names(self) -> tuple[str, ...]:
        return conserved(self.equation, self.origin)

    @cached_property
    def _potential(self) -> tuple[float, float]:
        return potential_energy(self.equation, self.origin)

    def _warn(self, violation: str) -> None:
        self.warned = True
        remedy = "Take a smaller step"
        if self.equation.power_law is Cubic and self.scheme.name != "NRSLI2":
            remedy = "Use NRSLI2 or a smaller step"
        level, frame = 1, inspect.currentframe()  # name the first caller outside this package
        while frame and frame.f_globals.get("__name__", "").startswith("lri."):
            level, frame = level + 1, frame.f_back
        message = f"{self.scheme}: {violation}, so do not trust the run from about then. {remedy}, "
        warnings.warn(f"{message}or pass a tolerance in place of the step", RuntimeWarning, level)
