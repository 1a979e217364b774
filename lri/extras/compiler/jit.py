"""`jit`, by which a user asks for compilation, and the checks that such code gets."""

import warnings
from collections.abc import Callable
from copy import copy
from dataclasses import replace
from functools import partial, update_wrapper
from typing import Any

import numpy as np

from ...problem.checks import Array
from ...problem.equations import Equation
from ...problem.traceable import Untraceable, size
from ...schemes.catalogue import Scheme
from ...solver.backends import marks
from ...solver.steppers import States, Stepper

AGREEMENT = 1e-11  # relative to the state; far above round-off, and far below a step's change
DISTURBANCE = 1e-14  # relative to the state too


def jit(code: Any) -> Any:
    """Return the same scheme or equation, marked to be compiled like the built-in ones.

    `code` is a function of ``(ops, tau)``, a `Scheme`, or an equation. Its functions must be pure:
    they are called with a symbolic state when a run starts, and not at every step. Code that
    cannot be compiled gives one `RuntimeWarning`, and runs as it would without `jit`. Without
    Numba and pyFFTW, or with ``backend="numpy"``, `jit` changes nothing.

    >>> @lri.jit
    ... def lawson_euler(ops, tau):
    ...     E = ops.E(tau)
    ...     return lambda w: E * (w + tau * ops.nonlinearity(w))
    >>> trap = lri.jit(lri.Semilinear(lambda w, x: (x**2 + abs(w) ** 2) * w))
    >>> phi = lri.Field.from_function(lri.Grid(64, length=16), lambda x: np.exp(-(x**2) / 2))
    >>> round(lri.solve(trap, phi, t_end=1, tau=1e-4, scheme=lawson_euler).final.norm(), 2)
    0.33
    """
    if isinstance(code, Scheme | Equation) and code.built_in:
        return code
    if isinstance(code, Scheme):
        return replace(code, build=jit(code.build))
    if isinstance(code, Equation):
        marked: Any = copy(code)
    elif callable(code) and not (isinstance(code, type) and issubclass(code, Equation)):
        marked = update_wrapper(partial(code), code, updated=())
        marked.__name__ = getattr(code, "__name__", type(code).__name__)
    else:
        raise ValueError(
            "jit takes a function of (ops, tau), a Scheme, or an equation like lri.Semilinear(f); "
            f"got {code!r}. Built-in schemes are compiled already, and in a method such as "
            "lri.SkipPeriods(scheme), jit goes around the scheme"
        )
    vars(marked)["jit_warnings"] = set()  # the mark: those that this code has had
    return marked


def compile_and_compare(
    compiled: Callable[[], Any], plain: Callable[[], Stepper], states: States, t: float
) -> Stepper:
    """The `compiled` stepper of a user's code, if its step from `states` is the `plain` one's."""
    definition = plain()

    def step(start: States) -> Array:
        return definition.advance(start, t, 1).states[-1]

    first = definition.advance(states, t, 1)  # wrong code raises its usual errors here
    if first.failure:
        return plain()
    expected = first.states[-1]
    step(first.states)  # code that stores earlier states now has another one
    try:
        if not np.array_equal(step(states), expected):
            raise Untraceable("random numbers or a memory of earlier calls, and so is not pure")
        stepper = compiled()
        gap = size(stepper.advance(states, t, 1).states[-1] - expected)
    except Untraceable as error:
        reason = f"it uses {error}"
    except Exception as error:  # the symbolic state, or Numba, lacks something else
        reason = f"compiling it raises {error!r:.300}"
    else:
        # An unstable step amplifies rounding errors beyond any fixed bound, so measure that too.
        if stepper.fell_back:
            reason = "its first step needs NumPy, as it does for a flow that has no formula"
        elif gap <= AGREEMENT * size(expected) or gap <= size(step(_disturbed(states)) - expected):
            return stepper
        else:
            reason = "its first compiled step differs from NumPy's"
    warn_uncompiled(definition.scheme, definition.ops.equation, reason)
    return plain()


def _disturbed(states: States) -> States:
    """The states, changed in every mode by a hundred times their rounding errors."""
    noise = np.random.default_rng(0).normal(size=states[0].shape)
    return tuple(w + DISTURBANCE * size(w) / size(noise) * noise for w in states)


def warn_uncompiled(scheme: Scheme, equation: Equation, reason: str) -> None:
    """Warn once for each reason, however many runs a study or a tolerance makes."""
    given = [mark for mark in marks(scheme, equation) if mark is not None]
    if not any(reason in mark for mark in given):
        message = f"lri.jit: {scheme} for {equation} runs uncompiled, since {reason}"
        warnings.warn(message, RuntimeWarning, stacklevel=1)
    if given:
        given[0].add(reason)
