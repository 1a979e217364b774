"""Divide a trace into passes over the arrays, and give each stored value a place in memory.

Operations on single entries are fused into one loop. An FFT or a sum needs all entries, so what
uses its result has to wait for a later pass. A value is computed in the first pass that needs it,
and is stored only if a later one needs it too.
"""

from collections import defaultdict
from typing import Any

from .operations import FORMULAS
from .tracing import Node

WHOLE_ARRAY = ("forward", "inverse", "numpy")
NEXT, AGAIN, STOP = range(3)  # a pass returns one of these: go on, iterate again, or give up


class Pass:
    """One loop over the entries, and the calls that follow it. Nodes are given by their numbers."""

    def __init__(self) -> None:
        self.reads: list[int] = []  # from memory
        self.computes: list[int] = []  # in this order
        self.writes: dict[int, int] = {}  # {target: value}; the target is the value or a variable
        self.sums: list[int] = []
        self.exits: dict[int, int] = {}  # {condition: what the pass returns if it holds}
        self.back = 0  # the pass to go back to for `AGAIN`
        self.calls: list[int] = []  # the operations on whole arrays


def divide(nodes: tuple[Node, ...]) -> list[Pass]:
    """Return the passes of a step, each with what it reads, computes and writes."""
    passes = _place_effects(nodes)
    computed_in: dict[int, Pass] = {}  # where each fused operation is computed

    def need(number: int, here: Pass) -> None:
        """Make a value available in the pass `here`: compute it there, or read it from memory."""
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
        """Make the pass that computes a value write it. All other values are in memory anyway."""
        if number in computed_in:
            computed_in[number].writes[number] = number

    for here in passes:
        for number in [*here.writes.values(), *here.sums, *here.exits]:
            need(number, here)
        for call in here.calls:
            (argument,) = nodes[call].arguments
            need(argument, here)
            store(argument)
    return passes


def _place_effects(nodes: tuple[Node, ...]) -> list[Pass]:
    """Put each sum, call, assignment and exit into the earliest pass in which it can be done."""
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
            passes[k].exits[node.arguments[0]] = STOP
        elif node.operation == "assign":
            # A variable may change only after the last use of its old value. For an array, that
            # is in the last pass with a sum or a call; a pass of scalars alone may still follow.
            k = max(k, last_sum_or_call if node.is_array else last)
            passes[k].writes.update(zip(node.arguments[::2], node.arguments[1::2], strict=True))
        elif node.operation == "loop":
            earliest = last + 1
            open_iterations.append(earliest)
        elif node.operation == "while":
            k = max(k, last)
            passes[k].exits[node.arguments[0]] = AGAIN
            passes[k].back = open_iterations.pop()
            earliest = k + 1
        ready.append(k)
    return [passes[k] for k in range(max(passes) + 1)]


def pass_to_overlap(nodes: tuple[Node, ...], passes: list[Pass]) -> Pass | None:
    """The last pass over the arrays, if its loop can also do the first pass of the next step.

    That saves a loop in each step. The first pass must have no sum and must not use the time, since
    a sum is stored, and the time advances, only after a loop. And no FFT or other call may follow
    the last pass, since it could reuse the memory that holds the results of the first.
    """
    first = passes[0]
    scalars = [nodes[n] for n in [*first.reads, *first.writes] if not nodes[n].is_array]
    *_, last = (one for one in passes if any(nodes[n].is_array for n in [*one.reads, *one.writes]))
    return None if last.calls or any(node.operation != "constant" for node in scalars) else last


def lay_out(nodes: tuple[Node, ...]) -> tuple[Node, ...]:
    """Mark the complex arrays that are stored as two real ones, which vectorises much better.

    Those that FFTW or NumPy sees have to keep the real and the imaginary parts interleaved.
    """
    interleaved = set()
    for number, node in enumerate(nodes):
        if node.operation in ("variable", *WHOLE_ARRAY):
            interleaved |= {number, *node.arguments}
    return tuple(
        node._replace(is_split=node.kind == "c" and node.is_array and number not in interleaved)
        for number, node in enumerate(nodes)
    )


def share_memory(nodes: tuple[Node, ...], passes: list[Pass]) -> dict[int, int]:
    """For each stored node, the node that owns its memory.

    An array takes over the memory that became free last, which keeps the work in the processor's
    cache. Constants, variables and scalars always have their own.
    """
    # Pass k reads at the time 3k, writes at 3k+1, and calls at 3k+2.
    first_use: dict[int, int] = {}
    last_use: dict[int, int] = {}
    for k, here in enumerate(passes):
        transformed = [nodes[call].arguments[0] for call in here.calls]
        uses = here.reads, here.writes, transformed + here.calls
        for time, numbers in enumerate(uses, start=3 * k):
            for number in numbers:
                first_use.setdefault(number, time)
                last_use[number] = time
        for number, first in first_use.items():
            if first < 3 * here.back <= last_use[number]:
                last_use[number] = time  # an iteration needs its inputs until its last pass ends

    owners = {}
    busy: dict[Any, dict[int, int]] = defaultdict(dict)  # by layout, {owner: its last use so far}
    for number, first in first_use.items():
        node = nodes[number]
        owners[number] = number
        if node.is_array and node.operation not in ("constant", "variable"):
            alike = busy[node.kind, node.is_split]
            free = [owner for owner in alike if alike[owner] < first]
            owners[number] = max(free, key=alike.__getitem__, default=number)
            alike[owners[number]] = last_use[number]
    return owners
