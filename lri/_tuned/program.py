"""A traced step, compiled and given its memory."""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..problem.checks import Array
from . import fftw, native, passes, source
from .tracing import Node, Trace


class Call(NamedTuple):
    """A pass or a transform, with the nodes whose memory it works on."""

    function: int | str  # the address of a pass, or else "forward" or "inverse"
    table: list[int]
    back: int = native.NO_RESULT  # the call to go back to, if a pass asks for that
    in_numpy: tuple[int, ...] = ()  # the nodes that NumPy computes after a pass


@lru_cache(256)
def compile_nodes(nodes: tuple[Node, ...]) -> tuple[tuple[Node, ...], list[Call], dict[int, int]]:
    """The nodes with their layout, the calls of a step, and whose memory each stored node uses."""
    nodes = passes.lay_out(nodes)
    divided = passes.divide(nodes)
    owners = passes.share_memory(nodes, divided)
    calls: list[Call] = []
    starts = []  # the first call of each pass
    for here in divided:
        starts.append(len(calls))
        text, table = source.write(nodes, here, owners)
        in_numpy = tuple(n for n in here.calls if nodes[n].operation == "numpy")
        if table or in_numpy:
            function = native.compile_pass(text).address
            calls.append(Call(function, table, starts[here.back], in_numpy))
        for number in here.calls:
            if number not in in_numpy:
                table = [owners[nodes[number].arguments[0]], owners[number]]
                calls.append(Call(nodes[number].operation, table))
    return nodes, calls, owners


class Program:
    """Each has its own arrays, so solves in different threads do not meet."""

    def __init__(self, trace: Trace, planning: fftw.Planning) -> None:
        self.functions = trace.functions
        self.nodes, self.calls, self.owners = compile_nodes(tuple(trace.nodes))
        self.arrays = {
            n: _allocate(self.nodes[n], trace.shape, trace.constants.pop(n, 0))
            for n in set(self.owners.values())
        }
        self.plans = fftw.plans(trace.shape, planning)

        addresses = {number: array.ctypes.data for number, array in self.arrays.items()}
        self.tables = [np.array([addresses[n] for n in call.table], np.intp) for call in self.calls]
        rows = []
        for call, table in zip(self.calls, self.tables, strict=True):
            if isinstance(call.function, str):
                row = self.plans.execute, getattr(self.plans, call.function), *table
            else:
                row = call.function, table.ctypes.data, table.ctypes.data, math.prod(trace.shape)
            rows.append([*row, call.back])
        self.rows = np.array(rows, np.intp)

    def memory(self, number: int) -> Array:
        """The array of a node. One that the step never uses gets a spare number."""
        return self.arrays[self.owners[number]] if number in self.owners else np.zeros(())

    def run(self, steps: int) -> int:
        """Take `steps` steps, and return how many were completed before one stopped."""
        step, row, result = native.compile_driver()(self.rows, steps, 0, 0)
        while result == source.CALL_NUMPY:
            for number in self.calls[row].in_numpy:
                argument = self.memory(self.nodes[number].arguments[0])
                self.memory(number)[...] = self.functions[number](argument)
            step, row, result = native.compile_driver()(self.rows, steps, step, row + 1)
        return step


def _allocate(node: Node, shape: tuple[int, ...], value: Any) -> Array:
    """The memory of a node, filled with its `value`."""
    if node.is_split:
        array = fftw.aligned((2, math.prod(shape) + source.GAP), float)
        for row, part in zip(array, (value.real, value.imag), strict=True):
            row[: -source.GAP].reshape(shape)[...] = part
        return array
    dtype = complex if node.kind == "c" else float
    array = fftw.aligned(shape, dtype) if node.is_array else np.zeros((), dtype)
    array[...] = value
    return array
