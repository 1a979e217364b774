"""Many independent solves: from the cache if they are there, otherwise in parallel."""

import platform
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass, fields, replace
from difflib import get_close_matches
from importlib.util import find_spec
from inspect import signature
from pathlib import Path
from typing import Any

import numpy as np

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


def checked_options(function: Callable, norm: float, options: dict[str, Any]) -> Options:
    """The options that `function` was given. A mistyped one is refused with the nearest name."""
    known = [field.name for field in fields(Options)]
    if unknown := [name for name in options if name not in known]:
        name = unknown[0]
        arguments = [*signature(function).parameters][:-1]  # without **options
        nearest = get_close_matches(name, arguments + known, n=1, cutoff=0.5)
        guess = f" Did you mean {nearest[0]!r}?" if nearest else ""
        raise TypeError(
            f"{function.__name__} has no option {name!r}.{guess} Its options are {', '.join(known)}"
        )
    return Options(norm, **options)


def run_all(
    tasks: Iterable[Task], options: Options, label: str, measured: bool = False
) -> dict[Task, Result]:
    """Solve each distinct task once, the longest first, and cache each as soon as it is done.

    If the runs are `measured`, their results have costs.
    """
    setting = Setting(backend_name(options.backend), shared=True)
    jobs = job_count(options.jobs)
    folder = options.cache and cache.usable_dir()
    paths = {
        task: folder and _entry(folder, task, setting, measured) for task in dict.fromkeys(tasks)
    }
    done = {
        task: stored for task, path in paths.items() if path and (stored := cache.read(path, task))
    }
    todo = sorted((task for task in paths if task not in done), key=lambda task: -task.steps)
    if not todo:
        return done
    total, steps = sum(task.steps for task in todo), 0
    with closing(Progress(label, total, progress_wanted(options.progress), at_once=True)) as bar:
        bar.update(0)
        for k, result in _solved(todo, setting, jobs, measured):
            task = todo[k]  # a worker returns a copy, which is not equal to it
            done[task] = result._replace(task=task)
            if (path := paths[task]) and not result.failure:
                cache.write(path, result)
            bar.update(steps := steps + task.steps)
    if any(paths.values()):
        cache.trim()
    return done


def _entry(folder: Path, task: Task, setting: Setting, measured: bool) -> Path | None:
    """The task's file in the cache, or None if it must not be cached.

    Times from different machines cannot be compared, so each machine has its own measured runs.
    """
    problem = task.problem
    if not (task.scheme.built_in and problem.equation.built_in):
        return None  # a user's code can depend on anything, so no key would be safe
    key = problem.equation, problem.initial.grid, problem.times, task.scheme, task.tau, setting
    machine = platform.node() if measured else None
    data = problem.initial.coefficients.tobytes()
    return cache.entry(folder, repr((*key, machine)).encode() + data)


def _solved(
    tasks: list[Task], setting: Setting, jobs: int, measured: bool
) -> Iterable[tuple[int, Result]]:
    """The number and the result of each task, in any order."""
    if jobs == 1 or not find_spec("joblib"):
        return (_numbered(k, task, setting, measured) for k, task in enumerate(tasks))
    from joblib import Parallel, delayed, parallel

    _compile_here(tasks, setting)
    backend, configured = parallel.get_active_backend()
    pool = Parallel(
        n_jobs=configured if jobs == -1 and configured else jobs,
        return_as="generator_unordered" if backend.supports_return_generator else "list",
        batch_size=1,
        max_nbytes=None,
    )
    return pool(delayed(_numbered)(k, task, setting, measured) for k, task in enumerate(tasks))


def _compile_here(tasks: list[Task], setting: Setting) -> None:
    """Take one step in this process with each scheme for which `lri.jit` has marked some code.

    Any warning is then given here, and only once. The workers find the compiled loops on disk.
    """
    for task in {task.scheme: task for task in tasks}.values():
        scheme, problem = task.effort.scheme, task.problem
        if any(mark is not None for mark in marks(scheme, problem.equation)):
            end = np.clip(problem.times[-1], -task.tau, task.tau).item()
            Task(replace(problem, times=(end,)), scheme, abs(end) or task.tau).solve(setting)


def _numbered(number: int, task: Task, setting: Setting, measured: bool) -> tuple[int, Result]:
    return number, task.measure(setting) if measured else task.solve(setting)
