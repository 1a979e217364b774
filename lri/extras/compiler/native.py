"""Compile the passes with Numba, keep them on disk, and call them and FFTW from one loop."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from typing import Any

import numba
from llvmlite import ir
from numba import complex128, float64, intp, types
from numba.extending import intrinsic

from ...problem.checks import Array
from . import operations
from .passes import AGAIN, NEXT

PASS = intp(
    types.CPointer(types.CPointer(complex128)), types.CPointer(types.CPointer(float64)), intp
)
IS_FFT = -1  # in place of the row to go back to: the function is FFTW's
IN_NUMPY = 0  # in place of a function's address: the caller has to do this row


@cache
def compile_pass(source: str) -> Any:
    """Compile a pass to a C function, whose ``address`` is valid for the rest of the process."""
    # Numba keys its cache by a function's file and name, and drops it when that file changes. So
    # the pass is named by a hash of its source, and is attributed to the file of its formulas.
    names = dict(vars(operations))
    exec(compile(source, operations.__file__, "exec"), names)
    names["run"].__qualname__ = "pass_" + hashlib.sha256(source.encode()).hexdigest()[:24]
    return _cached(partial(numba.cfunc, PASS, **operations.OPTIONS), names["run"])


@cache
def compile_driver() -> Callable[..., tuple[int, int, int]]:
    """Compile `_drive`. It releases the GIL while it runs."""
    return _cached(partial(numba.njit, (intp[:, ::1], *[intp] * 4), nogil=True), _drive)


def _cached(compiler: Callable[..., Any], function: Callable[..., Any]) -> Any:
    """Compile `function` with Numba's disk cache.

    A damaged cache is written again. If it cannot be written, the function is compiled without it.
    """
    with suppress(Exception):  # a damaged pickle can raise anything
        return compiler(cache=True)(function)
    with suppress(Exception):
        numba.njit(cache=True)(function).recompile()  # this only empties its cache
        return compiler(cache=True)(function)
    return compiler()(function)


def _drive(rows: Array, steps: int, step: int, row: int, later_start: int) -> tuple[int, int, int]:
    """Call the functions in `rows` in order, once for each step, from a given `step` and `row`.

    A row holds a function's address, its three arguments, and the row to go back to for `AGAIN`.
    Each further step begins at the row `later_start`.

    Return the step and the row that were reached, and the number of FFTs on the way. The loop ends
    early if a pass returns `STOP`, or if a row needs NumPy.
    """
    ffts = 0
    while step < steps:
        while row < len(rows):
            if rows[row, 0] == IN_NUMPY:
                return step, row, ffts
            result = _call(rows[row, 0], rows[row, 1], rows[row, 2], rows[row, 3])
            if rows[row, 4] == IS_FFT:
                row, ffts = row + 1, ffts + 1
            elif result == NEXT:
                row += 1
            elif result == AGAIN:
                row = rows[row, 4]
            else:
                return step, row, ffts
        step, row = step + 1, later_start
    return step, row, ffts


def _call_by_address(typing_context: Any, address: Any, a: Any, b: Any, c: Any) -> Any:
    """Call a C function of three pointers or sizes. Numba cannot cache a call through ctypes."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        word = arguments[0].type
        kind = ir.FunctionType(word, [word] * 3)
        return builder.call(builder.inttoptr(arguments[0], kind.as_pointer()), arguments[1:])

    return intp(address, a, b, c), generate


_call: Any = intrinsic(_call_by_address)
