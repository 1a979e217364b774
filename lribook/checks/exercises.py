"""The exercises that have a check, and the mark that an answer to one gets."""

import math
from typing import Any, NamedTuple

from .judging import Report

BLANK, WRONG, RIGHT = VERDICTS = ("blank", "wrong", "right")  # from the worst to the best
Mark = dict[str, Any]  # plain data, as it is written to a JSON file


class Exercise(NamedTuple):
    """The reader completes `function`, whose starter has this many `gaps`, to do the `task`."""

    number: str
    function: str
    task: str
    gaps: int

    def mark(self, verdict: str, message: str, distance: float = math.nan) -> Mark:
        return {
            "number": self.number,
            "function": self.function,
            "verdict": verdict,
            "distance": distance if math.isfinite(distance) else None,
            "message": message,
        }

    def mark_from(self, report: Report) -> Mark:
        """An answer is blank as long as none of its gaps is filled."""
        verdict = RIGHT if report.passed else BLANK if report.gaps >= self.gaps else WRONG
        return self.mark(verdict, report.verdict, report.distance)


EXERCISES = [
    Exercise("1.2", "coefficients", "coefficients", 1),
    Exercise("1.3", "twist", "twisted variable", 1),
    Exercise("1.4", "my_euler", "twisted Euler", 2),
    Exercise("2.1", "square_flow", "square flow", 1),
    Exercise("2.2", "my_lie", "Lie", 2),
    Exercise("3.1", "increment", "square increment", 3),
    Exercise("3.4", "kdv", "KdV", 2),
    Exercise("4.3", "extrapolate", "extrapolation", 1),
    Exercise("4.4", "swept", "sweeps", 3),
    Exercise("5.2", "resonances", "modulus resonances", 2),
    Exercise("6.2", "multiplier", "multiplier", 1),
    Exercise("6.3", "my_os18", "OS18", 4),
    Exercise("6.4", "real_os18", "real OS18", 1),
    Exercise("7.1", "resonant_flow", "resonant flow", 1),
    Exercise("7.2", "my_nrli1", "NRLI1", 4),
    Exercise("8.1", "geometric_sum", "geometric sum", 2),
    Exercise("9.2", "weight", "NRSLI2 weight", 2),
    Exercise("9.4", "cheap", "one sweep", 2),
    Exercise("13.2", "my_skip", "skipped periods", 2),
]

# The mark of each exercise that this process has checked, by its number.
first_marks: dict[str, Mark] = {}


def remember(function: str, task: str, report: Report) -> None:
    """Keep the first check of an exercise. In a chapter, the second is that of the solution."""
    for exercise in EXERCISES:
        if (exercise.function, exercise.task) == (function, task):
            first_marks.setdefault(exercise.number, exercise.mark_from(report))
