"""The times at which a run saves its state."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..problem.checks import reals
from ..problem.field import Field
from .solution import Solution

MAX_SAVED_BYTES = 2**31
FIELD_OVERHEAD = 512  # bytes that a field takes beyond its coefficients
SINGLE_PRECISION = 2e-7  # a time just outside the run may have been rounded to float32


def check_room(name: str, count: int, w: Field) -> None:
    """Refuse the argument `name` if `count` fields like `w` would take too much memory."""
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
    # A time within rounding of an end is that end. Times that were summed from increments have
    # gathered errors like the square root of their number.
    precision = np.finfo(wanted.dtype if wanted.dtype.kind == "f" else float).eps
    rounding = max(1e-11, 4 * float(precision) * math.sqrt(wanted.size))
    ends = sorted((now, t_end))
    times = {t_end}
    for t in set(reals("save_at", wanted)) - set(run.t.tolist()):
        inside = ends[0] < t < ends[1]
        margin = rounding if inside else max(rounding, SINGLE_PRECISION)
        if not any(math.isclose(t, end, rel_tol=margin) for end in ends):
            if not inside:
                raise ValueError(f"save_at={t} is not between {now} and t_end={t_end}")
            times.add(t)
    return sorted(times - {now}, key=abs)
