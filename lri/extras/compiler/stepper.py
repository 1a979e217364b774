"""Many steps in one compiled call. Whatever is unusual is left to the definition."""

import numpy as np

from ...problem.traceable import size, usually
from ...schemes.catalogue import Scheme
from ...schemes.operators import Operators
from ...solver.steppers import States, Stepper, StepsTaken
from .fftw import PlannedFFT as PlannedFFT
from .fftw import Planning
from .jit import compile_and_compare as compile_and_compare
from .jit import warn_uncompiled as warn_uncompiled
from .program import Program
from .tracing import Node, Trace

CHUNK = 2**21  # points times transforms in one call: some thousandths of a second


class CompiledStepper(Stepper):
    """A step that blows up, meets a pole or does not converge stops the compiled loop.

    The definition then takes that step again, and either raises the error or copes with it.
    """

    def __init__(
        self, scheme: Scheme, ops: Operators, tau: float, limit: float, planning: Planning
    ) -> None:
        super().__init__(scheme, ops, tau, limit)
        trace = self._trace()
        self.sign = trace.sign
        self.program = Program(trace, planning)
        self.fell_back = False  # whether the definition took the latest step
        steps = CHUNK / (scheme.transforms * (self.sign.size + 32))
        # On a large grid a call takes more steps, to spread the cost of copying the state.
        self.chunk = int(max(1, steps, min(4 * steps, 64)))

    def _trace(self) -> Trace:
        """Record one step. Its variables keep their values from each step to the next."""
        trace = Trace(self.ops.grid)
        t, n, error = (trace.add(Node("variable")) for _ in range(3))
        array = Node("variable", (), "c", True)
        states = [trace.add(array, signed=True) for _ in range(self.scheme.memory)]
        self.variables = [variable.number for variable in (t, n, error, *states)]

        # The checks around a user's step need values, so that step is built again without them.
        step = self.step if self.scheme.built_in else self.scheme.definition(self.ops, self.tau)
        self.set_clock(t, n)
        new = step(*map(np.copy, states))
        usually(size(new) < self.limit)  # this records a stop for a blow-up
        estimate = step.error() if hasattr(self.step, "error") else 0.0
        trace.assign([*states, n, error], [*states[1:], new, n + 1, estimate])
        return trace

    def advance(self, states: States, t: float, steps: int) -> StepsTaken:
        start, count, _, *arrays = map(self.program.memory, self.variables)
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

    def error(self) -> float:
        return super().error() if self.fell_back else float(self.program.memory(self.variables[2]))
