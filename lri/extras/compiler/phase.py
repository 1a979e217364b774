"""Recognise from a trace that f(w) = g w, with a real g that depends on w only through |w|.

The flow of such an f rotates the phase at the rate g. NumPy has to test that at every step, which
would make the compiled flow twice as slow. The trace can show it once, for all states.

The modulus must be written with ``abs``. With ``w.real**2 + w.imag**2``, the test stays.
"""

from typing import Any

import numpy as np

from ...problem import traceable
from .tracing import Traced

# Each entry is an operation and, for each of its arguments, whether that is a multiple of w.
GIVES_A_MULTIPLE = {
    ("negative", True),
    ("add", True, True),
    ("subtract", True, True),
    ("multiply", True, False),
    ("multiply", False, True),
    ("divide", True, False),
}


@traceable.phase_rate.register
def _phase_rate(change: Traced, w: Traced) -> Traced | None:
    """Return g if `change` was computed as g w with such a g, and otherwise None.

    Each operation on multiples of w is repeated on their factors.
    """
    trace, last = w.trace, change.with_sign(False).number
    factors: dict[int, Any] = {w.number: 1.0}  # for each node that is a multiple of w
    for number in range(w.number + 1, last + 1):
        operation, arguments, *_ = trace.nodes[number]
        multiples = [argument in factors for argument in arguments]
        if (operation, *multiples) in GIVES_A_MULTIPLE:
            values = [factors.get(n, Traced(trace, n, False)) for n in arguments]
            factors[number] = getattr(np, operation)(*values)
        elif any(multiples) and operation not in ("absolute", "abs2"):
            return None  # this operation could depend on the phase of w
    if last not in factors:
        return None
    rate = trace.lift(factors[last])
    return rate if rate.node.kind == "f" else None
