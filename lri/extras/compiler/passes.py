"""Divide a trace into passes over the arrays, and give each stored value a place in memory.

Operations on single entries are fused into one loop. An FFT or a sum needs all entries, so what
uses its result has to wait for a later pass. A value is computed in the first pass that needs it,
and is stored only if a later one needs it too.
"""

from collections import defaultdict
from dataclasses import dataclass, field

from .operations import FORMULAS
from .tracing import Node

WHOLE_ARRAY = ("forward", "inverse", "numpy")


@dataclass
class Pass:
    """One loop over the entries, and the calls that follow it. All are numbers of nodes."""

    reads: list[int] = field(default_factory=list)  # from memory
    computes: list[int] = field(default_factory=list)
    writes: dict[int, int] = field(default_factory=dict)  # to a node from itself, or to a variable
    sums: list[int] = field(default_factory=list)
    stops: list[int] = field(default_factory=list)  # conditions under which NumPy takes the step
    until: tuple[int, ...] = ()  # a condition; unless it holds, go back to the pass `back`
    back: int = 0
    calls: list[int] = field(default_factory=list)  # the operations on whole arrays


def divide(nodes: tuple[Node, ...]) -> list[Pass]:
    """The passes of a step."""
    passes = _place_effects(nodes)
    computed_in: dict[int, Pass] = {}  # where each fused operation is computed

    def need(number: int, here: Pass) -> None:
        node = nodes[number]
        if number not in computed_in and node.operation in FORMULAS:
            for argument in node.arguments:
                need(argument, here)
            here.computes.append(number)
            computed_in[number] = here
        elif computed_in.get(number) is not here and number not in here.reads:
            store(number)
            here.reads.append(number)

    def store(number: int) -> None:
        if number in computed_in:
            computed_in[number].writes[number] = number

    for here in passes:
        terms = [nodes[number].arguments[0] for number in here.sums + here.calls]
        for number in [*here.writes.values(), *terms, *here.stops, *here.until]:
            need(number, here)
        for call in here.calls:
            store(nodes[call].arguments[0])
    return passes


def _place_effects(nodes: tuple[Node, ...]) -> list[Pass]:
    """Put each operation that is not fused into the earliest pass in which it can be done."""
    passes: dict[int, Pass] = defaultdict(Pass)
    ready: list[int] = []  # for each node, the first pass that can use its result
    earliest = 0  # nothing moves across the beginning or the end of an iteration
    last_sum_or_call = 0
    open_iterations = []
    for number, node in enumerate(nodes):
        k = max([earliest, *(ready[argument] for argument in node.arguments)])
        last = max(passes, default=0)
        if node.operation in ("sum", *WHOLE_ARRAY):
            (passes[k].sums if node.operation == "sum" else passes[k].calls).append(number)
            last_sum_or_call = max(last_sum_or_call, k)
            k += 1
        elif node.operation == "stop":
            passes[k].stops.extend(node.arguments)
        elif node.operation == "assign":
            # A variable may change only after the last use of its old value. For an array, that
            # is in the last pass with a sum or a call; a pass of scalars alone may still follow.
            k = max(k, last_sum_or_call if node.is_array else last)
            passes[k].writes.update(zip(node.arguments[::2], node.arguments[1::2], strict=True))
        elif node.operation == "loop":
            earliest = last + 1
            open_iterations.append(earliest)
        elif node.operation == "until":
            k = max(k, last)
            passes[k].until, passes[k].back = node.arguments, open_iterations.pop()
            earliest = k + 1
        ready.append(k)
    return [passes[k] for k in range(max(passes) + 1)]


def lay_out(nodes: tuple[Node, ...]) -> tuple[Node, ...]:
    """Mark the complex arrays that are stored as two real ones, which vectorises much better.

    Those that FFTW or NumPy sees have to keep the real and the imaginary parts interleaved.
    """
    seen = set()
    for number, node in enumerate(nodes):
        if node.operation in ("variable", *WHOLE_ARRAY):
            seen |= {number, *node.arguments}
    return tuple(
        node._replace(is_split=node.kind == "c" and node.is_array and number not in seen)
        for number, node in enumerate(nodes)
    )


def share_memory(nodes: tuple[Node, ...], passes: list[Pass]) -> dict[int, int]:
    """For each stored node, the node whose memory it uses: an earlier one that is no longer needed.

    That keeps the work in the processor's cache. Constants, variables and scalars share nothing.
    """
    # Pass k reads at the time 3k, writes at 3k+1, and calls at 3k+2.
    first_use: dict[int, int] = {}
    last_use: dict[int, int] = {}
    for k, here in enumerate(passes):
        transformed = [nodes[call].arguments[0] for call in here.calls]
        uses = here.reads, [*here.writes, *here.sums], transformed + here.calls
        for time, numbers in enumerate(uses, start=3 * k):
            for number in numbers:
                first_use.setdefault(number, time)
                last_use[number] = time
        if here.until:  # what an iteration takes from outside must last to its end
            last_use |= {
                n: 3 * k + 2 for n in first_use if first_use[n] < 3 * here.back <= last_use[n]
            }

    owners = {number: number for number in first_use}
    latest: dict[int, int] = {}  # for each array, the latest value in it
    for number in first_use:
        node = nodes[number]
        if node.is_array and node.operation not in ("constant", "variable"):
            free = [n for n, value in latest.items() if last_use[value] < first_use[number]]
            layout = node.kind, node.is_split
            fitting = (n for n in free if (nodes[n].kind, nodes[n].is_split) == layout)
            owners[number] = next(fitting, number)
            latest[owners[number]] = number
    return owners
