"""Many steps in one compiled call, and the checks that a user's code must pass to be compiled."""

import warnings
from dataclasses import dataclass

import numpy as np

from ...problem.checks import Array
from ...problem.traceable import Untraceable, size, usually
from ...schemes.catalogue import Scheme
from ...schemes.operators import Operators
from ...solver.backends import FFT_OVERHEAD, marks
from ...solver.steppers import States, Stepper, StepsTaken
from . import phase  # noqa: F401, registers its function for symbolic states
from .fftw import Planning
from .program import Program
from .tracing import Node, Trace

CHUNK = 2**21  # points times FFTs in one compiled call, which then lasts some milliseconds
# A user's compiled step must agree with NumPy's to this share of the state. That is far above
# rounding, and far below the change in a step.
AGREEMENT = 1e-11
DISTURBANCE = 1e-14  # a hundred rounding errors, relative to the state

Arguments = tuple[Scheme, Operators, float, float]  # those of a `Stepper`


@dataclass(eq=False)
class CompiledStepper(Stepper):
    """Takes its steps in a compiled loop, which handles no errors.

    A step that blows up, meets a pole or does not converge stops the loop. NumPy then takes that
    step again, and either raises the error or completes the step.
    """

    planning: Planning
    fell_back = False  # whether NumPy took the latest step

    def __post_init__(self) -> None:
        super().__post_init__()
        trace = self._trace()
        self.sign = trace.sign
        self.program = Program(trace, self.planning)
        steps = CHUNK / (self.scheme.transforms * (self.sign.size + FFT_OVERHEAD))
        # On a large grid a call takes more steps, to spread the cost of copying the state.
        self.chunk = int(max(1, steps, min(4 * steps, 64)))

    def _trace(self) -> Trace:
        """Record one step. Its variables keep their values from each step to the next."""
        trace = Trace(self.ops.grid)
        t, n = trace.add(Node("variable")), trace.add(Node("variable"))
        array = Node("variable", (), "c", True)
        states = [trace.add(array, signed=True) for _ in range(self.scheme.memory)]
        self.variables = [variable.number for variable in (t, n, *states)]

        # The checks around a user's step need values, so that step is built again without them.
        step = self.step if self.scheme.built_in else self.scheme.definition(self.ops, self.tau)
        self.set_stage_times(t, n)
        new = step(*map(np.copy, states))
        usually(size(new) < self.limit)  # this records a stop for a blow-up
        trace.assign([*states, n], [*states[1:], new, n + 1])
        return trace

    def advance(self, states: States, t: float, steps: int) -> StepsTaken:
        start, count, *arrays = map(self.program.memory, self.variables)
        start[...], count[...] = t, 0
        for array, w in zip(arrays, states, strict=True):
            np.multiply(self.sign, w, out=array)
        done = self.program.run(steps)
        self.fell_back = done == 0
        if self.fell_back:
            return super().advance(states, t, 1)
        if done < steps:  # the step that stopped has overwritten the state, so go only so far
            return self.advance(states, t, done)
        return StepsTaken(done, tuple(self.sign * array for array in arrays))


def choose_stepper(arguments: Arguments, planning: Planning, states: States, t: float) -> Stepper:
    """A compiled stepper if all code is built in, or is marked by `lri.jit` and passes a trial.

    Otherwise it is NumPy's. Marked code then gets one warning for each reason, however many runs
    a study or a solve to a tolerance makes.
    """
    scheme, ops, *_ = arguments
    found = marks(scheme, ops.equation)
    if None in found:
        reason = "the scheme and the equation are both your own, and only one is inside lri.jit"
    elif ops.grid.dealias:
        reason = "the compiler has no zero padding for a dealiased grid"
    elif not found:
        return CompiledStepper(*arguments, planning)
    else:
        outcome = _trial(arguments, planning, states, t)
        if isinstance(outcome, Stepper):
            return outcome
        reason = outcome
    given = [mark for mark in found if mark is not None]
    if given and reason not in set().union(*given):
        message = f"lri.jit: {scheme} for {ops.equation} runs uncompiled, since {reason}"
        warnings.warn(message, RuntimeWarning, stacklevel=1)
        given[0].add(reason)
    return Stepper(*arguments)


def _trial(arguments: Arguments, planning: Planning, states: States, t: float) -> Stepper | str:
    """Compare one compiled step from `states` with NumPy's.

    Return the stepper to use, or the reason why the code cannot be compiled.
    """
    plain = Stepper(*arguments)

    def step(stepper: Stepper, start: States) -> Array:
        return stepper.advance(start, t, 1).states[-1]

    _, after, failure = plain.advance(states, t, 1)  # wrong code raises its usual errors here
    if failure:  # the run will report it
        return Stepper(*arguments)
    expected = after[-1]
    step(plain, after)  # code that stores earlier states now has another one
    if not np.array_equal(step(plain, states), expected):
        return "it uses random numbers or a memory of earlier calls, and so is not pure"
    try:
        compiled = CompiledStepper(*arguments, planning)
        gap = size(step(compiled, states) - expected)
    except Untraceable as error:
        return f"it uses {error}"
    except Exception as error:  # the symbolic state, or Numba, lacks something else
        return f"compiling it raises {error!r:.300}"
    if compiled.fell_back:
        return "its first step needs NumPy, as it does for a flow that has no formula"
    # An unstable step amplifies rounding errors beyond any fixed bound, so measure that too.
    if gap <= AGREEMENT * size(expected) or gap <= size(step(plain, _disturbed(states)) - expected):
        return compiled
    return "its first compiled step differs from NumPy's"


def _disturbed(states: States) -> States:
    """The states, changed in every mode by random numbers of the relative size `DISTURBANCE`."""
    noise = np.random.default_rng(0).normal(size=states[0].shape)
    return tuple(w + DISTURBANCE * size(w) / size(noise) * noise for w in states)
