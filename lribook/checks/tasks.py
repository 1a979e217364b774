"""A task for a reader's function: its trials, their right results, and the usual wrong ones."""

import inspect
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .convergence import Convergence

Slips = Collection[str]  # the names of the mistakes that a model is to make
Case = tuple[Any, ...]  # the arguments of one call
Function = Callable[..., Any]

NEGLIGIBLE = 1e-20  # a strength of the nonlinearity; not 0, since a right answer may divide by it
STEP_COUNTS: dict[str, Callable[[int], int]] = {
    "The result is that of one step too few.": lambda steps: steps - 1,
    "The result is that of one step too many.": lambda steps: steps + 1,
    "The result is that of a single step, whatever `steps` is.": lambda steps: 1,
}


@dataclass(frozen=True)
class Task:
    """`model` takes the slips, and then the arguments of the reader's function.

    The right result comes from `solver`, which calls `lri`, or else from the model. If there is
    a `convergence`, the function is a scheme, and its second argument is the strength of the
    nonlinearity.

    `mistakes` has a sentence for each slip. Different code can give the same wrong result, so the
    sentence says what is wrong with the result, and not which line causes it.
    """

    model: Function
    cases: Callable[[], list[Case]]
    mistakes: Mapping[str, str]
    solver: Function | None = None
    convergence: Convergence | None = None
    implicit: bool = False

    @property
    def tolerance(self) -> float:
        """Of the relative distance. The reader's iteration may stop sooner than that of `lri`."""
        return 1e-7 if self.implicit else 1e-10

    @cached_property
    def arguments(self) -> list[str]:
        """The names of the arguments of the reader's function."""
        return list(inspect.signature(self.model).parameters)[1:]

    def right(self, *case: Any) -> Any:
        return np.asarray(self.solver(*case) if self.solver else self.model((), *case))

    @cached_property
    def trials(self) -> list[tuple[Case, Any]]:
        """Each case with its right result."""
        return [(case, self.right(*case)) for case in self.cases()]

    @cached_property
    def wrong_results(self) -> dict[str, list[Any]]:
        """The results of all trials with each known mistake, by the sentence that describes it."""
        cases = self.cases()
        found = {
            sentence: [self.model([slip], *case) for case in cases]
            for slip, sentence in self.mistakes.items()
        }
        if "steps" in self.arguments:
            k = self.arguments.index("steps")
            for sentence, count in STEP_COUNTS.items():
                changed = [(*case[:k], count(case[k]), *case[k + 1 :]) for case in cases]
                found[sentence] = [self.model((), *case) for case in changed]
        return found
