"""Recognise from a trace that f(w) = g w, with a real g that depends on w only through |w|.

The flow of such an f rotates the phase at the rate g. NumPy has to test that at every step, which
would make the compiled flow twice as slow. The trace can show it once, for all states.
"""

from typing import Any

import numpy as np

from ...problem import traceable
from .tracing import Traced

# The operations that give a multiple of w, if just the arguments that are marked True are such.
KEEP_THE_FORM = {
    ("negative", True),
    ("add", True, True),
    ("subtract", True, True),
    ("multiply", True, False),
    ("multiply", False, True),
    ("divide", True, False),
}


@traceable.phase_rate.register
def _phase_rate(change: Traced, w: Traced) -> Traced | None:
    """Return g if `change` was computed as g w, and otherwise None.

    The operations that lead from w to `change` are recorded again, with 1 in place of w.
    """
    trace, last = w.trace, change.with_sign(False).number
    factors: dict[int, Any] = {w.number: 1.0}  # for each node that is a multiple of w
    for number in range(w.number + 1, last + 1):
        operation, arguments, *_ = trace.nodes[number]
        multiples = [argument in factors for argument in arguments]
        if (operation, *multiples) in KEEP_THE_FORM:
            values = [factors.get(n, Traced(trace, n, False)) for n in arguments]
            factors[number] = getattr(np, operation)(*values)
        elif any(multiples) and operation not in ("absolute", "abs2"):
            return None
    if last not in factors:
        return None
    rate = trace.lift(factors[last])
    return rate if rate.node.kind == "f" else None
