"""Checks of the functions that a reader writes, in the page or in a notebook.

The page gets this folder without the rest of `lribook`, so it imports only NumPy and `lri`.
"""

import os
from collections.abc import Callable
from typing import Any

import lri

from . import cubic, exercises, flows, further, quadratic
from .judging import Report, examine

TASKS = flows.TASKS | quadratic.TASKS | cubic.TASKS | further.TASKS
BLIND = "LRIBOOK_BLIND"  # ``lribook check`` sets this to 1, since it shows no pictures


def check(function: Callable[..., Any], task: str) -> None:
    """Print whether a function does one of the book's tasks.

    If it does not, this says what is wrong with its results. If the task is a
    scheme, its convergence is also measured and drawn.

    Parameters
    ----------
    function : callable
        The reader's answer.
    task : str
        The name of the task, as in the exercise.

    Raises
    ------
    ValueError
        If the task is unknown. The message lists all tasks.

    Examples
    --------
    >>> from lribook.checks import check
    >>> check(lambda w, t: w, "free flow")
    Not yet. ...
    """
    if task not in TASKS:
        raise ValueError(f"there is no check {task!r}; there are {', '.join(TASKS)}")
    report = examine(function, TASKS[task], measure=os.environ.get(BLIND) != "1")
    exercises.remember(getattr(function, "__name__", ""), task, report)
    show(report)


def mark(namespace: dict[str, Any], name: str, number: str) -> exercises.Mark:
    """Mark the function `name` as the answer to an exercise. The mark is empty if there is none.

    ``lribook check`` calls this from the cells that it adds to a reader's notebook.
    """
    if name not in namespace:
        return {}
    (exercise,) = [found for found in exercises.EXERCISES if found.number == number]
    report = examine(namespace[name], TASKS[exercise.task], measure=False, name=name)
    return exercise.mark_from(report)


def show(report: Report) -> None:
    """The page puts its own function in the place of this one."""
    print(report.verdict, *report.measured, sep="\n")
    if report.studies:
        lri.plot(report.studies)
