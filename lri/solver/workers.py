"""How many processes and threads to use, so that the two never compete."""

import math
import os

from ..problem.checks import integer
from ..problem.grid import Grid

THREADED_POINTS = {1: 2**19, 2: 2**17, 3: 2**17}  # by dimension; on fewer, threads gain nothing
_IMPORTING_PROCESS = os.getpid()


def job_count(jobs: int | None) -> int:
    """How many processes to use: `jobs`, or else ``LRI_JOBS``; -1 stands for every core."""
    if jobs is None and (setting := os.environ.get("LRI_JOBS", "-1")) not in ("-1", ""):
        return integer("LRI_JOBS", int(setting) if setting.isdigit() else setting, 1)
    return -1 if jobs in (None, -1) else integer("jobs", jobs, 1)


def thread_count(grid: Grid) -> int:
    """Threads for the transforms of a solve: several only if it is large, and runs alone."""
    if math.prod(grid.shape) < THREADED_POINTS[grid.ndim]:
        return 1
    from multiprocessing import parent_process

    from joblib import cpu_count

    if parent_process() or os.getpid() != _IMPORTING_PROCESS:
        return 1  # a child process would hang in FFTW's inherited threads
    jobs = job_count(None)
    return cpu_count() if jobs == -1 else min(jobs, cpu_count())
