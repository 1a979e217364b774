"""The time loop of every run with a given step."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..problem.checks import frozen
from ..problem.errors import SolverError
from ..problem.field import Field
from .backends import Setting
from .fixed_step import SAME_TIME, same_time
from .integrator import Integrator, Job
from .method import start
from .solution import Solution

Observer = Callable[[float, Field], object]
Report = Callable[[Integrator, float], None]  # is called every few steps, and at the saved times


def job_of(run: Solution, t_end: float, setting: Setting) -> Job:
    """The job that continues `run` to `t_end`."""
    restart = run.restart if run.restart.steps else None
    return Job(run.equation, run.states[0], t_end, run.tau, setting, restart)


def extend(
    run: Solution,
    times: Sequence[float],
    setting: Setting,
    observe: Observer | None = None,
    report: Report = lambda integrator, t: None,
) -> Solution:
    """Continue `run` with its step and its scheme, and save the states at the `times`.

    `observe` sees the solution after every step. A `SolverError` or a `KeyboardInterrupt` is
    raised again with the run so far as its attribute `solution`.
    """
    saved = dict(zip(run.t.tolist(), run.states, strict=True))
    t_end = times[-1] if times else float(run.t[-1])
    integrator = None

    def so_far() -> Solution:
        if integrator is None:
            return run
        if abs(integrator.t) > max(map(abs, saved)) * (1 + SAME_TIME):  # it stopped early
            with suppress(SolverError):
                saved[integrator.t] = integrator.state(integrator.t)
        t, states = frozen(np.array(list(saved))), tuple(saved.values())
        return replace(run, t=t, states=states, restart=integrator.restart)

    try:
        with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
            integrator = start(run.scheme, job_of(run, t_end, setting))
            for t in times:
                while integrator.advance(t, single=observe is not None):
                    report(integrator, integrator.t)
                    if observe is not None:
                        now = t if same_time(t, integrator.t) else integrator.t
                        observe(now, integrator.state(now))
                saved[t] = integrator.state(t)
                report(integrator, t)
            if observe is not None and times and not same_time(t_end, integrator.t):
                observe(t_end, saved[t_end])
        return so_far()
    except KeyboardInterrupt as interrupt:
        vars(interrupt)["solution"] = so_far()
        raise
    except SolverError as error:
        if not hasattr(error, "solution"):  # one from a solve inside the observer has its own
            error.solution = so_far()
            error.t = float(error.solution.t[-1])
            error.args = (
                f"{run.scheme} stopped at t = {error.t:.6g}: {error}. Try a smaller tau than "
                f"{run.tau:g}; if it stops at the same time, the solution itself blows up: lower "
                "t_end, or the strength of f",
            )
        raise
