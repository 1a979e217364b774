"""Checks of the functions that a reader writes, in the page or in a notebook.

The page gets this folder without the rest of `lribook`, so it imports only NumPy and `lri`.
"""

from collections.abc import Callable
from typing import Any

import lri

from . import cubic, exercises, flows, further, quadratic
from .judging import Report, examine

TASKS = flows.TASKS | quadratic.TASKS | cubic.TASKS | further.TASKS


def check(function: Callable[..., Any], task: str) -> None:
    """Say whether `function` does the `task`, and what is wrong. A scheme is also measured."""
    if task not in TASKS:
        raise ValueError(f"there is no check {task!r}; there are {', '.join(TASKS)}")
    report = examine(function, TASKS[task])
    exercises.remember(getattr(function, "__name__", ""), task, report)
    show(report)


def show(report: Report) -> None:
    """The page puts its own function in the place of this one."""
    print(report.verdict, *report.measured, sep="\n")
    if report.studies:
        lri.plot(report.studies)
