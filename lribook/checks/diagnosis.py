"""What can be said with certainty about a function whose results are wrong.

A mistake is named only if it reproduces the function's results in every trial, up to rounding.
Otherwise the diagnosis is a measurement, and names no cause.
"""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from .tasks import Function, Task

THREE_DIGITS = 1e-3  # how well a factor must fit, since it is printed to three digits

# How a result can be related to the right one, as the end of the sentence "The result ...".
RELATIONS: dict[str, Callable[[Any], Any]] = {
    "has the wrong sign": np.negative,
    "is the conjugate of the right one": np.conj,
    "is the real part of the right one": np.real,
    "is N times too large, for N points": lambda right: right * right.size,
    "is N times too small, for N points": lambda right: right / right.size,
    "is the FFT of the right one": np.fft.fftn,
    "is the FFT of the right one, divided by N": lambda right: np.fft.fftn(right) / right.size,
}


def distance(result: Any, right: Any) -> float:
    """The relative distance. It is infinite if either array is not finite."""
    found = float(np.linalg.norm(result - right) / np.linalg.norm(right))
    return found if np.isfinite(found) else np.inf


def diagnose(task: Task, results: list[Any], call: Function) -> str:
    """Describe the `results` of the task's trials, of which at least one is finite and wrong.

    ``call(case, shape)`` makes a further trial. The description is empty if nothing is certain.
    """
    for sentence, wrong in task.wrong_results.items():
        if _agree(results, wrong, task.tolerance):
            return sentence
    if relation := _relation(results, [right for _, right in task.trials], task.tolerance):
        return f"The result {relation}."
    return _without_nonlinearity(task, results, call) if task.convergence else ""


def _agree(results: list[Any], expected: Iterable[Any], tolerance: float) -> bool:
    """Whether each result is the expected one. Where that overflows, the result must do so too."""
    for result, other in zip(results, expected, strict=True):
        size = float(np.linalg.norm(other))
        # A mistake may give 0. So the error is also compared with 1, the size of a right result.
        close = np.linalg.norm(result - other) <= tolerance * max(size, 1)
        if not (close if np.isfinite(size) else not np.isfinite(np.linalg.norm(result))):
            return False
    return True


def _relation(results: list[Any], rights: list[Any], tolerance: float) -> str:
    for words, change in RELATIONS.items():
        if _agree(results, [change(right) for right in rights], tolerance):
            return words
    return ""


def _without_nonlinearity(task: Task, results: list[Any], call: Function) -> str:
    """Repeat the trials of a scheme with a nonlinearity of the strength 0."""
    strength = task.arguments[1]
    cases = [(case[0], 0.0, *case[2:]) for case, _ in task.trials]
    free = [task.model((), *case) for case in cases]
    linear = [call(case, right.shape) for case, right in zip(cases, free, strict=True)]
    if not all(np.isfinite(result).all() for result in linear):
        return ""
    if all(map(np.array_equal, linear, results)):
        return f"The result does not depend on `{strength}`."
    if not _agree(linear, free, task.tolerance):
        for slip, sentence in task.mistakes.items():  # only those of the free flow can agree
            if _agree(linear, (task.model([slip], *case) for case in cases), task.tolerance):
                return sentence
        relation = _relation(linear, free, task.tolerance)
        return f"Even with {strength}=0, the result {relation or 'is wrong'}."

    first, right = task.trials[0]
    theirs, ours = results[0] - free[0], right - free[0]
    factor = np.vdot(ours, theirs) / np.vdot(ours, ours)
    sentence = f"With {strength}=0 the result is right."
    if abs(factor - 1) > 10 * THREE_DIGITS and distance(theirs, factor * ours) < THREE_DIGITS:
        values = [f"{name}={x:g}" for name, x in zip(task.arguments[1:], first[1:], strict=False)]
        sentence += (
            f" With {', '.join(values)}, the nonlinearity changes the result "
            f"{_in_digits(factor)} times as much as it should."
        )
    return sentence


def _in_digits(z: complex) -> str:
    if abs(z.imag) < THREE_DIGITS * abs(z):
        return f"{z.real:.3g}"
    return f"{z.imag:.3g}j" if abs(z.real) < THREE_DIGITS * abs(z) else f"({complex(z):.3g})"
