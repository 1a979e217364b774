"""The error for a tolerance that was not reached. It names the largest part of the estimate."""

from ...problem.errors import BlowUpError, SolverError, ToleranceError
from ...solver.solution import Solution
from ...studies.refinement import Estimate
from ...studies.tasks import Result
from . import measuring
from .request import padded
from .runner import Runner

LARGE = 100  # a factor that is worth naming

CAUSES = {
    "rounding": (
        "rounding errors add up to more, or grow in this solution, and more steps would only add "
        "round-off. Raise tolerance, or shorten t_end"
    ),
    "method": (
        "as its step shrinks, the scheme converges to another solution than the equation's. Raise "
        "active_modes or periods if it has them, or leave out scheme="
    ),
    "potential": (
        "the Fourier series of the potential is not known so accurately. Pass it as a Field"
    ),
}


def failure_error(runner: Runner, estimate: Estimate, run: Solution) -> SolverError:
    """The error to raise. `run` is the best that was found, and `estimate` belongs to it."""
    request = runner.request
    error: SolverError
    if estimate.obstacle == "blow-up" and measuring.growth(request) < LARGE:
        error = BlowUpError(
            f"the solution blows up near t = {run.t[-1]:.4g}, or at least grows very fast or very "
            "large: ever smaller steps all stop there"
        )
    else:
        how_good = "no estimate" if run.error is None else f"the estimated error {run.error:.1e}"
        if run.t[-1] != request.t_end:
            how_good = f"states up to t = {run.t[-1]:.4g} only"
        error = ToleranceError(
            f"tolerance={request.tolerance:g} was not reached in H^{request.norm:g}: "
            f"{_cause(runner, estimate)}. The best run, by {run.scheme} with {how_good}, "
            "is in .solution"
        )
    error.solution, error.t = run, float(run.t[-1])
    return error


def _cause(runner: Runner, estimate: Estimate) -> str:
    request = runner.request
    if measuring.is_below_rounding(request) or estimate.obstacle == "blow-up":
        if (growth := measuring.growth(request)) > LARGE:
            return (
                f"the dispersion multiplies a mode, and its round-off, by {growth:.0e}. Forwards "
                "in time, a negative imaginary part damps, and a positive one amplifies"
            )
        steep = request.size > LARGE * request.phi.norm()
        return (
            f"the data have the norm {request.size:.1e}, so this asks for a relative error of "
            f"{request.tolerance / request.size:.0e}, which is near or below the round-off. "
            + ("Try norm=0, or rescale x" if steep else "Raise tolerance, or rescale w")
        )
    parts = estimate.parts
    if estimate.is_final:  # refinement has done its share, so another part is to blame
        parts = {name: part for name, part in parts.items() if name not in estimate.refinable}
    largest = estimate.obstacle or max(parts, key=parts.__getitem__)
    if largest == "lost modes":
        return (
            f"the solution does not fit on {request.phi.grid}, which lacks modes of the norm "
            f"{parts[largest]:.1e}. Resample the data to a grid with "
            f"n={_size_that_fits(runner, estimate.result)}"
        )
    if largest in CAUSES:
        return CAUSES[largest]
    if runner.has_jump:
        return (
            "f has a jump in x, or a feature that is far too fine for the grid. Smooth a jump, as "
            "with tanh, or take a finer grid. If the term does not depend on the time, pass it as "
            "lri.Semilinear(f, potential=V), whose Fourier series is computed accurately"
        )
    if not runner.timeline.is_smooth:
        return (
            "f has a jump in time, or a kink. Add the time of each to save_at, since a jump or a "
            "kink at a saved time is stepped across exactly"
        )
    return (
        f"a run that is fine enough would pass the budget of {runner.budget:.0e} points times "
        "transforms. Raise tolerance or budget, or take a weaker norm"
    )


def _size_that_fits(runner: Runner, result: Result) -> int | tuple[int, ...]:
    """The first padded size that holds the run. If only its own grid does, twice that size."""
    request, own = runner.request, result.run.grid.shape
    shape = request.grid.shape
    while measuring.lost_modes(request, result, shape) > request.tolerance / 4:
        shape = padded(shape)
    if shape >= own:
        shape = padded(own, 2)
    return shape[0] if len(shape) == 1 else shape
