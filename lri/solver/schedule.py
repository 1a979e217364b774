"""The times at which a run saves its state."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..problem.checks import reals
from ..problem.field import Field
from .solution import Solution

MAX_SAVED_BYTES = 2**31
FIELD_OVERHEAD = 512  # bytes


def check_room(name: str, count: int, w: Field) -> None:
    if count * (w.coefficients.nbytes + FIELD_OVERHEAD) > MAX_SAVED_BYTES:
        raise ValueError(
            f"{name} asks for {count} states, which on {w.grid} is beyond the limit of "
            "2 GiB of saved states: save fewer, or use observe"
        )


def times_to_save(run: Solution, t_end: float, save_at: ArrayLike) -> list[float]:
    """The times beyond the end of `run` that are to be saved, in order, with `t_end` last."""
    now = float(run.t[-1])
    if now and (t_end < now if now > 0 else t_end > now):
        raise ValueError(f"t_end={t_end} lies behind the time {now} that the run has reached")
    wanted = np.asarray(save_at)
    check_room("save_at", wanted.size + len(run.t) + 1, run.final)
    digits = np.finfo(wanted.dtype if wanted.dtype.kind == "f" else float).eps
    rounding = max(1e-11, 4 * float(digits) * math.sqrt(wanted.size))  # also of summed times
    saved = set(run.t.tolist())
    times = {t_end}
    for t in reals("save_at", wanted):
        ends = (now, t_end)
        if t in saved or any(math.isclose(t, end, rel_tol=rounding) for end in ends):
            continue
        if min(ends) < t < max(ends):
            times.add(t)
        elif not any(math.isclose(t, end, rel_tol=2e-7) for end in ends):  # of single precision
            raise ValueError(f"save_at={t} is not between {now} and t_end={t_end}")
    return sorted(times - {now}, key=abs)
