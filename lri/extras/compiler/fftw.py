"""FFTW's transforms. pyFFTW plans them, under the lock that it shares with its other users."""

import ctypes
import math
import os
import threading
from functools import cache, lru_cache, partial
from typing import Any, NamedTuple

import pyfftw
from numba.core.compiler_lock import global_compiler_lock

from ...problem.checks import Array
from ...problem.meter import count_transforms
from ...problem.transforms import FFT
from .tracing import Traced

PLANNING_SECONDS = 0.5  # for each shape and direction; FFTW remembers its choice within a process
STUCK_SECONDS = 3  # a plan of two points that takes this long is waiting for a lock
PLANNER = threading.RLock()


class Planning(NamedTuple):
    """FFTW's options. With `measure`, it times several algorithms once, and keeps the fastest."""

    threads: int = 1
    measure: bool = True


def aligned(shape: int | tuple[int, ...], dtype: type = complex) -> Array:
    """Zeros that are aligned to 64 bytes, which is enough for any of FFTW's vector instructions."""
    return pyfftw.zeros_aligned(shape, dtype, n=64)


def _plan(shape: tuple[int, ...], ndim: int, operation: str, planning: Planning) -> Any:
    """Plan the "forward" or "inverse" transform over the last `ndim` axes, between two arrays."""
    with PLANNER:
        return pyfftw.FFTW(
            pyfftw.empty_aligned(shape, complex, n=64),
            pyfftw.empty_aligned(shape, complex, n=64),
            range(-ndim, 0),
            "FFTW_FORWARD" if operation == "forward" else "FFTW_BACKWARD",
            ["FFTW_MEASURE" if planning.measure else "FFTW_ESTIMATE"],
            planning.threads,
            PLANNING_SECONDS,
        )


class PlannedFFT(FFT):
    """The transforms of one solve, with their own buffers. Those of a `Traced` are recorded."""

    def __init__(self, planning: Planning) -> None:
        self.plan = cache(partial(_plan, planning=planning))

    def synthesis(self, a: Any, ndim: int) -> Any:
        return self._transform(a, ndim, "inverse").copy()

    def analysis(self, a: Any, ndim: int) -> Any:
        sums = self._transform(a, ndim, "forward")
        return sums * (1 / math.prod(sums.shape[-ndim:]))

    def _transform(self, a: Any, ndim: int, operation: str) -> Any:
        """The transform without normalisation, in a buffer that the next call overwrites."""
        if isinstance(a, Traced):
            return a.whole_array(operation)
        plan = self.plan(a.shape, ndim, operation)
        plan.input_array[...] = a
        plan.execute()
        count_transforms(a.size)
        return plan.output_array


class Plans(NamedTuple):
    """The addresses of ``fftw_execute_dft`` and of the two plans of a shape.

    They are valid as long as pyFFTW's objects in `owners` exist.
    """

    execute: int
    forward: int
    inverse: int
    owners: list[Any]


def plans(shape: tuple[int, ...], planning: Planning) -> Plans:
    """Plans for any two aligned arrays. They keep their input, and threads can share them."""
    # Only small plans are kept between solves, so that the 32 of them take at most 16 MB.
    plan = _recent_plan if math.prod(shape) <= 2**13 else _plan
    owners = [plan(shape, len(shape), way, planning) for way in ("forward", "inverse")]
    forward, inverse = map(_fields, owners)
    return Plans(forward["execute"], forward["plan"], inverse["plan"], owners)


_recent_plan = lru_cache(32)(_plan)


def _fields(plan: Any) -> dict[str, int]:
    """The first fields of a ``pyfftw.FFTW``, as the file pyfftw.pxd declares them to extensions."""
    names = "methods", "planner", "execute", "destroy", "threads", "plan", "source", "data"
    words = ctypes.cast(id(plan) + object.__basicsize__, ctypes.POINTER(ctypes.c_size_t))
    return {name: words[k] for k, name in enumerate(names)}


@cache
def fault() -> str | None:
    """The reason why FFTW cannot be used in this process, or None if it can.

    A tiny plan tests two things. It never finishes if the process was forked while pyFFTW's lock
    was held, so it is made in a thread. And `_fields` must find the address of its input array.
    """
    made: list[Any] = []
    arrays = aligned(2), aligned(2)
    probe = threading.Thread(target=lambda: made.append(pyfftw.FFTW(*arrays)), daemon=True)
    with PLANNER:
        probe.start()
        probe.join(STUCK_SECONDS)
        if os.getpid() == _IMPORTING_PROCESS and threading.active_count() > 2:
            probe.join()  # the thread that holds pyFFTW's lock is alive, and will release it
    if not made:
        return "this process was forked while other code held pyFFTW's lock"
    known = _fields(made[0])["data"] == arrays[0].ctypes.data
    return None if known else f"lri cannot find the plans of pyFFTW {pyfftw.__version__}"


_IMPORTING_PROCESS = os.getpid()
if hasattr(os, "register_at_fork"):  # a fork waits until no thread of ours plans or compiles
    os.register_at_fork(after_in_child=fault.cache_clear)
    for lock in PLANNER, global_compiler_lock:
        os.register_at_fork(
            before=lock.acquire, after_in_parent=lock.release, after_in_child=lock.release
        )
