"""`SkipPeriods`: which periods are skipped, and how the times between them are reached."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import count

import numpy as np

from ..problem.checks import Array, integer
from ..problem.equations import TERMS, Equation
from ..problem.errors import ConvergenceError, SolverError
from ..problem.field import Field
from ..problem.grid import Grid
from ..problem.iterations import size
from ..problem.public import short_signature
from ..schemes import periods
from .fixed_step import MAX_STEPS
from .integrator import Integrator, Job, Restart
from .method import Effort, Method, SchemeLike, effort, lookup, start

REACH = 6.0  # the angle by which f may turn the solution in one piece
SHORTEST_PIECE = 2  # periods; if f is stronger than this allows, there is nothing to skip
SLOW_NODES = 26  # so many states usually determine all others of a piece, by interpolation
INTERPOLATION_ERROR = 1e-10  # relative; a state that may have a larger one is computed instead


@short_signature
@dataclass(frozen=True, init=False, repr=False)
class SkipPeriods(Method):
    """A multi-revolution method, for a weak nonlinearity and a long time.

    It crosses N periods of the free flow at the cost of a few. For each n in
    `periods` and for -n, it steps n periods with f multiplied by N/n. It then
    interpolates these results as a function of 1/n, at 1/N. Pass it to `solve`
    or to a study as the scheme. Chapter 13 of the book derives it.

    The step is the `tau` of the solve or a little less, so that a prime number
    of steps make one period.

    Parameters
    ----------
    scheme : str, Scheme, callable or TwoScale, default 'Strang'
        The scheme that steps the periods.
    periods : sequence of int, default (2, 4)
        The numbers of periods that are stepped. The default suits the long
        time of the paper, and no more. For a longer run, compare with larger
        numbers, or solve to a tolerance.
    resonant : bool, default True
        Whether the resonant flow is one more point of the interpolation. It is
        used only for the cubic equation in one dimension. In a study it can
        cause the same floor under the error as `TwoScale`.

    Raises
    ------
    ValueError
        If `periods` are not different positive integers.

    Notes
    -----
    The free flow must have a period. So the dispersion must be -Δ, f must not
    depend on the time, and the squares of the grid's sides must be in simple
    ratios. Also, f must be weak: the period times the rate ``|f(w)|/|w|`` must
    be below 3. Otherwise `solve` refuses the method.

    A run is cut into pieces, each as long as 6 divided by that rate. So the
    cost grows with the time multiplied by the strength of f. An observer sees
    the ends of the pieces. If a piece holds more than 26 saved times, the
    further ones are interpolated, unless that could change them by more than
    1e-10 of their norm.

    A side that is within rounding of a simple multiple of 2π counts as that
    multiple. So the phases are right even at t = 1e8.

    Examples
    --------
    >>> import lri
    >>> phi = lri.rough_data(lri.Grid(64), theta=2)
    >>> method = lri.SkipPeriods("Strang")
    >>> run = lri.solve(lri.Cubic(1e-3), phi, 1e6, tau=0.01, scheme=method)
    >>> round(run.final.norm() / phi.norm(), 6)
    1.0
    """

    periods: tuple[int, ...]
    resonant: bool

    def __init__(
        self,
        scheme: SchemeLike = "Strang",
        periods: Sequence[int] = (2, 4),
        *,
        resonant: bool = True,
    ) -> None:
        counts = sorted(integer("periods", n, 1) for n in np.ravel(periods).tolist())
        if not counts or len(set(counts)) < len(counts):
            raise ValueError(f"periods must be different numbers like (2, 4), got {periods!r}")
        inner = lookup(scheme)
        if isinstance(inner, SkipPeriods):
            raise ValueError(f"scheme={inner} cannot step a period: take one like 'Strang'")
        vars(self).update(scheme=inner, periods=tuple(counts), resonant=bool(resonant))

    def __repr__(self) -> str:
        periods = "" if self.periods == (2, 4) else f", periods={self.periods}"
        return f"SkipPeriods({self.scheme}{periods}{'' if self.resonant else ', resonant=False'})"

    @property
    def stepped(self) -> int:
        """The number of periods that are stepped for one skip."""
        return 2 * sum(self.periods)

    def refusal(self, equation: Equation, grid: Grid) -> str:
        if equation.period(grid):
            return self.scheme.refusal(equation, grid)
        terms = [TERMS[term] for term in sorted(equation.terms(grid) - {"potential"})]
        lengths = f"length={grid.length}, whose squares are in no simple ratio"
        return (
            f"needs a period of the free flow, and knows none with {' or '.join(terms) or lengths}"
        )

    def start(self, job: Job) -> Integrator:
        return Skipping(self, job)

    def effort(self, job: Job, saved: int) -> Effort:
        period = float(job.equation.period(job.initial.grid) or math.inf)
        total = abs(job.t_end) / period
        pieces = math.ceil(total / max(1, piece(job.equation, job.initial)))
        skips = pieces + min(saved - 1, 2 * SLOW_NODES * pieces)
        stepped = min(skips * self.stepped, total * saved) + saved / 2
        inner = effort(self.scheme, job)
        return inner._replace(duration=stepped * period, runs=skips * 2 * len(self.periods) + saved)


def piece(equation: Equation, w: Field) -> int:
    """The number of periods that one skip from `w` may cross; 0 without a period."""
    period = equation.period(w.grid)
    if period is None:
        return 0
    f = equation.at(w.grid.shape, w.grid.lengths).f
    size = w.norm() or 1
    here = np.sqrt(np.mean(np.abs(f(w.values, 0)) ** 2))
    anywhere = np.abs(f(np.full(w.grid.shape, size, complex), 0)).max()  # if f depends on x
    return int(min(REACH * size / (max(here, anywhere) * float(period) + 1e-300), 1e300))


def worth_skipping(equation: Equation, w: Field, t: float, least: int) -> bool:
    """Whether both the time `t` and a piece hold at `least` so many periods."""
    period = equation.period(w.grid)
    return period is not None and abs(t) >= least * period and piece(equation, w) >= least


def prime_from(least: float) -> int:
    """The first prime from `least` on, as a number of steps in a period.

    The phase of an interaction in one step is then a multiple of 2π only if that prime divides it.
    """
    numbers = count(max(2, math.ceil(least * (1 - 1e-12))))
    return next(n for n in numbers if all(n % k for k in range(2, math.isqrt(n) + 1)))


class Skipping(Integrator):
    """A whole step is a piece. Its length depends on the state alone, so a run can be resumed."""

    def __init__(self, method: SkipPeriods, job: Job) -> None:
        period = job.equation.period(job.initial.grid)
        assert period
        if piece(job.equation, job.initial) < SHORTEST_PIECE:
            raise ValueError(
                f"scheme={method} needs a weak f, but here f turns the solution by more than "
                f"{REACH / SHORTEST_PIECE:g} radians in one period. Pass {method.scheme} itself"
            )
        if not max(float(period), method.effort(job, 1).duration) / job.tau <= MAX_STEPS:
            raise ValueError(
                f"t_end={job.t_end} with tau={job.tau} is beyond the limit of 1e12 steps, even "
                "with skipping: its cost grows with t_end times the strength of f"
            )
        self.method = method
        self.period = -period if job.t_end < 0 else period
        self.job = job._replace(tau=float(period) / prime_from(period / job.tau), restart=None)
        self.origin = job.initial
        self._begin(job.restart or Restart(0, (job.initial,)))

    def _begin(self, restart: Restart) -> None:
        self.length = max(1, piece(self.job.equation, restart.states[0]))
        self.known = {0: restart.states[0]}  # by the periods since the restart
        self.restart, self.latest = restart, restart.states[0]

    @property
    def t(self) -> float:
        return float(self.restart.steps * self.period)

    def advance(self, t: float, single: bool = False) -> bool:
        if self._divide(t)[0] < self.length:
            return False
        self._begin(Restart(self.restart.steps + self.length, (self._skip(self.length),)))
        return True

    def state(self, t: float) -> Field:
        whole, rest = self._divide(t) if t != self.t else (0, 0.0)
        w = self._between(whole) if len(self.known) > SLOW_NODES else self._skip(whole)
        self.latest = self._run(self.job.equation, w, rest) if rest else w
        return self.latest

    def _divide(self, t: float) -> tuple[int, float]:
        """Whole periods since the restart, and the rest. In floats, t k² would have no digits."""
        whole, rest = divmod(Fraction(t), self.period)
        return whole - self.restart.steps, float(rest)

    def _run(self, equation: Equation, w: Field, t: float) -> Field:
        job = self.job._replace(equation=equation, initial=w, t_end=t)
        return start(self.method.scheme, job).reach(t)

    def _skip(self, N: int) -> Field:
        """The state N periods after the restart. A few periods are cheaper to step."""
        if N not in self.known:
            equation, w, t = self.job.equation, self.known[0], float(N * self.period)
            if self.method.stepped >= N:
                self.known[N] = self._run(equation, w, t)
            else:
                limit = None
                if self.method.resonant and equation.increments == "cubic" and w.grid.ndim == 1:
                    limit = periods.resonant_flow(w.coefficients, equation.strength, t)  # type: ignore[attr-defined]
                skipped = periods.skip(partial(self._after, w), N, self.method.periods, limit)
                self.known[N] = Field.from_coefficients(w.grid, skipped)
        return self.known[N]

    def _after(self, w: Field, n: int, factor: float) -> Array:
        try:
            return self._run(
                self.job.equation.scaled(factor), w, float(n * self.period)
            ).coefficients
        except SolverError as error:  # which says nothing about the true solution
            cause = f"{abs(n)} periods at {abs(factor):.3g} times the strength failed ({error})"
            raise ConvergenceError(f"{cause}: take larger periods") from error

    def _between(self, N: int) -> Field:
        """For many saved times: the states at whole periods are smooth in the slow time."""
        first = self.method.stepped + 1  # earlier states are stepped, and so have other errors
        last = min(self.length, self._divide(self.job.t_end)[0])
        if N in self.known or first > N or last - first < 4 * SLOW_NODES:
            return self._skip(N)
        fractions = np.sin(np.linspace(0, np.pi / 2, SLOW_NODES)) ** 2  # Chebyshev's points
        nodes = {round(first + (last - first) * fraction) for fraction in fractions}
        states = {float(n): self._skip(n).coefficients for n in nodes}
        w = periods.interpolate(states, N)
        # If the nearest node makes a difference, the states are not smooth enough, as near a pole.
        distant = sorted(states, key=lambda n: abs(n - N))[1:]
        change = w - periods.interpolate({n: states[n] for n in distant}, N)
        if size(change) > INTERPOLATION_ERROR * size(w):
            return self._skip(N)
        return Field.from_coefficients(self.origin.grid, w)
