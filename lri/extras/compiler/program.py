"""A traced step, compiled and given its memory."""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ...problem.checks import Array
from ...problem.meter import count_transforms
from . import fftw, native, passes, source
from .tracing import Node, Trace


class Call(NamedTuple):
    """A pass or an operation on a whole array, with the nodes whose memory it works on."""

    function: int | str  # the address of a pass, or else the name of the operation
    table: list[int]
    back: int = native.IS_FFT  # the call to go back to, if a pass asks for that


class Compiled(NamedTuple):
    """The part of a program that does not depend on its constants, nor on the size of the grid."""

    nodes: tuple[Node, ...]  # with their layout
    calls: list[Call]  # of one step
    owners: dict[int, int]  # of the nodes' memory
    later_start: int  # 1 if each step does the call 0 for the next one, and otherwise 0


@lru_cache(256)
def compile_nodes(nodes: tuple[Node, ...]) -> Compiled:
    """Divide the nodes of a trace into passes, and compile each."""
    nodes = passes.lay_out(nodes)
    divided = passes.divide(nodes)
    owners = passes.share_memory(nodes, divided)
    calls: list[Call] = []
    starts = []  # the first call of each pass
    last = passes.pass_to_overlap(nodes, divided)
    for here in divided:
        starts.append(len(calls))
        text, table = source.write(nodes, [here, divided[0]] if here is last else [here], owners)
        calls.append(Call(native.compile_pass(text).address, table, starts[here.back]))
        calls += [Call(nodes[n].operation, [*nodes[n].arguments, n]) for n in here.calls]
    return Compiled(nodes, calls, owners, 1 if last else 0)


class Program:
    """The compiled step of one run, as the table of `rows` that the driver in `native` executes.

    Each program has its own arrays, so solves in different threads share no memory.
    """

    def __init__(self, trace: Trace, planning: fftw.Planning) -> None:
        self.functions = trace.functions
        self.nodes, self.calls, self.owners, self.later_start = compile_nodes(tuple(trace.nodes))
        self.arrays = {
            n: _allocate(self.nodes[n], trace.shape, trace.constants.pop(n, 0))
            for n in set(self.owners.values())
        }
        self.plans = fftw.plans(trace.shape, planning)
        self.drive, self.points = native.compile_driver(), trace.sign.size

        addresses = {number: self.memory(number).ctypes.data for number in self.owners}
        self.tables = []  # kept alive, since the rows point into them
        rows = []
        for function, numbers, back in self.calls:
            table = np.array([addresses[n] for n in numbers], np.intp)
            self.tables.append(table)
            if function == "numpy":
                row = [native.IN_NUMPY, 0, 0, 0]
            elif isinstance(function, str):
                row = [self.plans.execute, getattr(self.plans, function), *table]
            else:
                row = [function, table.ctypes.data, table.ctypes.data, self.points]
            rows.append([*row, back])
        self.rows = np.array(rows, np.intp)

    def memory(self, number: int) -> Array:
        """The array of a node. A node that the step never uses gets a dummy scalar."""
        return self.arrays[self.owners[number]] if number in self.owners else np.zeros(())

    def run(self, steps: int) -> int:
        """Take `steps` steps, and return how many were completed before one stopped."""
        step = row = 0
        while True:
            step, row, ffts = self.drive(self.rows, steps, step, row, self.later_start)
            count_transforms(ffts * self.points, compiled=True)
            if step == steps or self.calls[row].function != "numpy":
                return step
            argument, result = self.calls[row].table
            self.memory(result)[...] = self.functions[result](self.memory(argument))
            row += 1


def _allocate(node: Node, shape: tuple[int, ...], value: Any) -> Array:
    """The memory of a node, filled with its `value`."""
    if node.is_split:
        array = fftw.aligned((2, math.prod(shape) + source.GAP), float)
        parts = array[:, : -source.GAP].reshape(2, *shape)  # a view
        parts[0], parts[1] = value.real, value.imag
        return array
    dtype = complex if node.kind == "c" else float
    array = fftw.aligned(shape, dtype) if node.is_array else np.zeros((), dtype)
    array[...] = value
    return array
