"""Many independent solves: from the cache if they are there, otherwise in parallel."""

import math
from collections.abc import Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from importlib.util import find_spec
from pathlib import Path

from ..solver.backends import Setting, backend_name, marks
from ..solver.method import SchemeLike
from ..solver.monitors import Progress, progress_wanted
from ..solver.workers import job_count as job_count
from . import cache
from .tasks import Result, Task


@dataclass(frozen=True)
class Options:
    """The keywords that every study and `reference` take."""

    norm: float = 1
    reference_tau: float | None = None
    reference_scheme: SchemeLike | None = None
    max_reference_steps: int = 1_000_000
    jobs: int | None = None
    progress: bool | None = None
    backend: str | None = None
    cache: bool = True


def run_all(tasks: Sequence[Task], options: Options, label: str) -> dict[Task, Result]:
    """Solve each task once, the longest first, and store each as soon as it is done."""
    setting = Setting(backend_name(options.backend), shared=True)
    jobs = job_count(options.jobs)
    paths = {task: _entry(task, setting) if options.cache else None for task in tasks}
    done = {task: Result(task, run) for task, path in paths.items() if (run := cache.read(path))}
    todo = sorted((task for task in paths if task not in done), key=lambda task: -task.steps)
    if not todo:
        return done
    total, steps = sum(task.steps for task in todo), 0
    with closing(Progress(label, total, progress_wanted(options.progress), at_once=True)) as bar:
        bar.update(0)
        for k, result in _solved(todo, setting, jobs):
            done[todo[k]] = result._replace(task=todo[k])
            if not result.failure:
                cache.write(paths[todo[k]], result.run)
            bar.update(steps := steps + todo[k].steps)
    if any(paths.values()):
        cache.trim()
    return done


def _entry(task: Task, setting: Setting) -> Path | None:
    """The task's file in the cache."""
    problem = task.problem
    if not (task.scheme.built_in and problem.equation.built_in):
        return None  # a user's code can depend on anything, so no key would be safe
    key = problem.equation, problem.initial.grid, problem.times, task.scheme, task.tau, setting
    return cache.entry(repr(key).encode() + problem.initial.coefficients.tobytes())


def _solved(tasks: list[Task], setting: Setting, jobs: int) -> Iterable[tuple[int, Result]]:
    """The number and the result of each task, in any order."""
    if jobs == 1 or not find_spec("joblib"):
        return (_numbered(k, task, setting) for k, task in enumerate(tasks))
    from joblib import Parallel, delayed, parallel

    _compile_here(tasks, setting)
    backend, configured = parallel.get_active_backend()
    pool = Parallel(
        n_jobs=configured if jobs == -1 and configured else jobs,
        return_as="generator_unordered" if backend.supports_return_generator else "list",
        batch_size=1,
        max_nbytes=None,
    )
    return pool(delayed(_numbered)(k, task, setting) for k, task in enumerate(tasks))


def _compile_here(tasks: list[Task], setting: Setting) -> None:
    """Take one step of the code that `lri.jit` has marked, so that it warns here, and only once.

    The workers then find its compiled loops on disk.
    """
    for task in {task.scheme: task for task in tasks}.values():
        scheme, problem = task.effort.scheme, task.problem
        if any(mark is not None for mark in marks(scheme, problem.equation)):
            end = min(math.copysign(task.tau, problem.times[-1]), problem.times[-1], key=abs)
            Task(replace(problem, times=(end,)), scheme, abs(end) or task.tau).solve(setting)


def _numbered(number: int, task: Task, setting: Setting) -> tuple[int, Result]:
    return number, task.solve(setting)
