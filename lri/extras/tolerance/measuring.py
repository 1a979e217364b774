"""The error of a run, in named parts. These functions only read runs, and make none."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...problem.field import Field, outer_part, sobolev_weights
from ...studies.tasks import Result, distances
from .request import EPSILON, NOISE, Request

# One level of the step divides the error of a scheme at its full order by GAIN. It is irrational,
# so that the steps of two levels are in no simple ratio, and share no step-size resonance.
GAIN = math.exp(1.5)
LOWEST_GAIN = 1.25  # assumed even if the runs show less, or the estimate would be infinite
TRUSTED_GAIN = 2.5  # three runs can show a higher gain by accident
DOUBTFUL_GAIN = 1.75  # the limit after slow convergence, where it doubles the estimate
STEP_SAFETY = 1.5  # on the sum of all further changes, which three runs only suggest
ACCIDENT = 20  # two runs are hardly ever so many times closer to each other than to the solution
SAFETY = 2  # on what a finer grid or more periods change, of which there is only one sample
LEAST_ALLOWANCE = 0.05  # no run is refined to fit into less than this fraction of the tolerance
LEAST_TOLERANCE = 1e-12  # relative to the data; a smaller one is hardly ever met
BIAS = EPSILON / 4  # what an FFT and its multiplier may add to the norm, the same in every step


class Change(NamedTuple):
    """The `distance` of two runs whose steps are so many `levels` apart."""

    levels: int
    distance: float


def distance(request: Request, coarser: Result, finer: Result) -> float:
    """The largest distance of two runs at the times of the first. It is infinite if one failed."""
    return float(distances(coarser, finer, request.norm).max())


def observed_gain(before: Change, last: Change) -> float:
    """The factor q by which a level divides the error, according to three runs.

    If their errors fall like q^-level, the two changes are in the ratio (q^m - 1) / (1 - q^-n),
    where m and n are their levels.
    """
    q = np.linspace(LOWEST_GAIN, GAIN)
    ratios = (q**before.levels - 1) / (1 - q**-last.levels)
    return float(np.interp(before.distance / last.distance, ratios, q)) if last.distance else GAIN


def step_error(earlier: Sequence[Change], last: float) -> float:
    """The error of a run that differs by `last` from the one a level before it.

    It is the sum of the changes that all further levels would make, as a geometric series. The
    `earlier` changes are those between the runs with longer steps.

    Where an instability amplifies the errors, they fall erratically, and the last three runs can
    show a high gain by accident. So less is trusted if the three runs before showed a low one.
    """
    before = earlier[-1]
    if math.isinf(before.distance + last):
        return math.inf
    was_slow = len(earlier) > 1 and observed_gain(*earlier[-2:]) < TRUSTED_GAIN
    gain = min(observed_gain(before, Change(1, last)), DOUBTFUL_GAIN if was_slow else TRUSTED_GAIN)
    series = STEP_SAFETY * last / (gain - 1)
    # If the error has fallen faster than the order allows, the last two runs agree by accident.
    at_full_order = before.distance / GAIN ** (before.levels + 1)
    return max(series, min(at_full_order, ACCIDENT * last))


def error_parts(
    request: Request,
    earlier: Sequence[Change],
    run: Result,
    partly_refined: dict[str, Result],
    finest: Result,
    floors: dict[str, float],
) -> dict[str, float]:
    """The error of `finest`, which is one level finer than `run` in every parameter.

    The `earlier` changes lead from longer steps up to `run`. The `partly_refined` runs lead from
    `run` towards `finest`: each refines one more of the grid and the periods, and shows that part
    of the error. Without them, the whole change counts as an error of the step. No part is taken to
    be smaller than its entry in `floors`, which is what the runs could all have missed.
    """
    parts = {}
    for parameter, wider in partly_refined.items():
        parts[parameter] = SAFETY * distance(request, run, wider)
        run = wider
    parts["step"] = step_error(earlier, distance(request, run, finest))
    for name, error in floors.items():
        parts[name] = max(error, parts.get(name, 0))
    return parts | fixed_parts(request, finest)


def fixed_parts(request: Request, result: Result) -> dict[str, float]:
    """The parts of the error that no refinement shrinks."""
    return {
        "lost modes": lost_modes(request, result, request.grid.shape),
        "rounding": rounding_error(request, result),
        "potential": request.equation.defect(result.run.grid) * request.duration * request.size,
    }


def allowance(request: Request, result: Result) -> float:
    """How large the parts that refinement can shrink may be.

    That is what the other parts leave of the tolerance. If they leave nothing, the run need only
    be accurate enough to show that: to half of their excess, or to half the tolerance.
    """
    tolerance, parts = request.tolerance, fixed_parts(request, result)
    fixed = sum(parts.values())
    if fixed > tolerance:
        return max((fixed - tolerance) / 2, tolerance / 2, parts["rounding"])
    return max(tolerance - fixed, LEAST_ALLOWANCE * tolerance)


def lost_modes(request: Request, result: Result, shape: Sequence[int]) -> float:
    """The largest part of a saved state that does not fit on a grid of this `shape`."""
    states = map(result.by_time().get, request.times)
    return max((outer_part(w, shape).norm(request.norm) for w in states if w), default=0)


def growth(request: Request) -> float:
    """The largest factor by which the free flow multiplies a mode, and its rounding error."""
    return math.exp(np.clip((request.t_end * request.symbol.imag).max(), 0, 600))


def data_rounding(request: Request) -> float:
    """The rounding error of the data, which the norm weights with the highest wavenumber."""
    highest = sobolev_weights(request.grid, request.norm).max()
    return (NOISE * request.size + EPSILON * highest * request.phi.norm()) * growth(request)


def is_below_rounding(request: Request) -> bool:
    """Whether the tolerance is too small for any run."""
    return request.tolerance < max(2 * data_rounding(request), LEAST_TOLERANCE * request.size)


def rounding_error(request: Request, result: Result) -> float:
    """The rounding errors of a run, which two runs can share.

    They come from the data, from the phases of the free flow, and from a slow drift of the norm.
    The drift matters most in a long run, since a wave of another size has another frequency.
    """
    phi, effort = request.phi, result.task.effort
    turning = Field.from_coefficients(phi.grid, request.symbol.real * phi.coefficients)
    phases = EPSILON * effort.duration * turning.norm(request.norm)

    drift = BIAS * result.task.steps * effort.scheme.transforms
    if request.conserves_mass:
        drift = min(drift, abs(result.run.final.norm() / phi.norm() - 1))
    amplification = 1 + request.frequency_shift * request.duration / 2
    return data_rounding(request) + phases + drift * amplification * request.size
