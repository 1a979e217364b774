"""The schemes by name, and what each of them declares."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import KW_ONLY, dataclass, replace
from inspect import signature
from itertools import accumulate
from typing import Any

import numpy as np

from ..problem.checks import Array, integer, reals
from ..problem.equations import TERMS, Cubic, Equation, Quadratic, QuadraticModulus
from ..problem.grid import Grid
from ..problem.public import Public, short_signature
from . import high_order, paper, rivals
from .operators import Operators

Step = Callable[..., Array]


@short_signature
@dataclass(frozen=True, eq=False, repr=False)
class Scheme(Public):
    """A time-stepping scheme, with its name and its properties.

    A scheme is defined by a function of ``(ops, tau)``. It gets the tools in
    `Operators` and the step size, computes its multipliers once, and returns
    one step. The step takes an array of Fourier coefficients, and returns the
    next.

    You can pass such a function to `solve` and to the studies as it is. Wrap
    it in this class to give it another name, or to declare one of the
    properties below. The built-in schemes are listed under Notes.

    Parameters
    ----------
    name : str
        The label of the scheme in tables and figures.
    build : callable
        The function of ``(ops, tau)`` that returns the step.
    terms : tuple of str, default ()
        The terms of a `Semilinear` for which the scheme is valid: "potential",
        "dispersion", "damping" (a dispersion whose imaginary part depends on
        the mode), and "time". An equation with any other term is refused,
        since the scheme may assume that the linear part is -Δ. A scheme that
        uses only ``ops.E`` and ``ops.nonlinearity`` can declare all four. But
        leave out "damping" if a stage goes back in time.
    nodes : tuple of float, default ()
        The times of the step's calls of ``ops.nonlinearity`` and ``ops.flow``,
        in the order of the calls and as fractions of the step. The term "time"
        needs them. Inside ``ops.fixed_point``, count the calls of one
        iteration. In a two-step scheme, a call for the previous state has the
        node -1. The nodes are taken on trust, so check the order with a study.
    order : int, default 1
        The classical order. A solve to a tolerance uses it to choose its
        steps. The studies measure the order, and ignore this number.
    transforms : int, default 4
        The FFTs in a typical step. A solve uses this number to plan its work.
        The studies count the FFTs, and ignore it.
    memory : int, default 1
        2 for a two-step scheme, which is called as ``step(previous, w)``.
    starter : str, Scheme or callable, optional
        The one-step scheme that takes the first step of a two-step scheme, and
        any step that is shortened. It must be valid for the equation too.

    Other Parameters
    ----------------
    resonant_modes : int, optional
        The option of `NRLI1`. Set it by calling that scheme.
    sweeps : int, optional
        The option of `NRSLI2`. Set it by calling that scheme.
    options : tuple of str, default ()
        Which of `resonant_modes` and `sweeps` a built-in scheme accepts. This
        argument and the next three are not for your own schemes, and may
        change.
    equations : tuple of type, optional
        The equations for which a built-in scheme was derived.
    only_1d : str, default ''
        Why a built-in scheme exists in one dimension only, if it does.
    filtered : bool, default False
        Whether a built-in scheme damps the interactions of modes with τk² > 1.
        A reference that uses it is then also compared with Strang splitting.

    Raises
    ------
    ValueError
        If `name` is not text, if a term is unknown, or if only one of `memory`
        and `starter` is given.

    Notes
    -----
    Pass a built-in scheme by its name, in any letter case. The last column is
    the chapter of the book that introduces it, and Chapter 14 says which to
    choose. A scheme that cannot solve an equation refuses it, and names those
    that can.

    =========== ===== ========= ================================= =======
    name        order equations kind                              chapter
    =========== ===== ========= ================================= =======
    Lie         1     all       splitting, free flow first        2
    Strang      2     all       splitting, free flow outside      2
    Yoshida4    4     all       splitting                         14
    BlanesMoan6 6     all       splitting, ten stages             14
    FilteredLie 1     all       splitting, drops τk² > 1          15
    ExpEuler    1     all       exponential Euler method          14
    LawsonRK4   4     all       integrating factor                14
    LawsonRK8   8     all       integrating factor with DOP853    14
    LI1         1     quadratic low-regularity, 1-D               3
    SLI2        2     quadratic low-regularity, implicit, 1-D     4
    OS18        1     cubic     low-regularity                    6
    NRLI1       1     cubic     non-resonant                      7
    NRSLI2      2     cubic     non-resonant, implicit            9
    ENRSLI2     2     cubic     non-resonant, two steps           10
    SOS18       2     cubic     low-regularity, implicit          14
    BS22        2     cubic     low-regularity                    14
    Midpoint    2     cubic     low-regularity, implicit, 1-D     14
    =========== ===== ========= ================================= =======

    Some of them have further limits:

    - ExpEuler and FilteredLie refuse an equation with its own dispersion.
    - Yoshida4 and BlanesMoan6 refuse damping that depends on the mode, since
      some of their stages go back in time.
    - On rough data, the modes that FilteredLie drops hold most of the energy.
      A solve then warns that the energy is off.
    - On a long run, LawsonRK8 can become unstable unless τk² < π on the whole
      grid. It stops with an error if a step damps a mode by more than the
      factor exp(36).

    Examples
    --------
    This is the explicit midpoint rule with an integrating factor.

    >>> import lri
    >>> def lawson_midpoint(ops, tau):
    ...     half, N = ops.E(tau / 2), ops.nonlinearity
    ...     def step(w):
    ...         middle = half * (w + tau / 2 * N(w))
    ...         return half * (half * w + tau * N(middle))
    ...     return step

    A study measures its order, here beside that of a built-in scheme.

    >>> phi = lri.sobolev_data(lri.Grid(32), s=6)
    >>> schemes = [lawson_midpoint, "Lie"]
    >>> study = lri.error_vs_tau(lri.Cubic(1), phi, 1, [0.01, 0.005], schemes)
    >>> {name: round(slope) for name, slope in study.slopes.items()}
    {'lawson_midpoint': 2, 'Lie': 1}

    With these declarations, it also solves a `Semilinear`.

    >>> terms = ("potential", "dispersion", "damping", "time")
    >>> mine = lri.Scheme("mine", lawson_midpoint, terms=terms, nodes=(0, 0.5))
    >>> trap = lri.Semilinear(potential=lambda x: x**2)
    >>> lri.solve(trap, phi, t_end=1, tau=0.01, scheme=mine).scheme
    mine

    An implicit scheme uses ``ops.fixed_point``, and a two-step scheme declares
    its memory and its starter.

    >>> def implicit_midpoint(ops, tau):
    ...     half, N = ops.E(tau / 2), ops.nonlinearity
    ...     def step(w):
    ...         v = half * w
    ...         middle = ops.fixed_point(lambda z: v + tau / 2 * N(z), v)
    ...         return half * (2 * middle - v)
    ...     return step
    >>> def two_steps(ops, tau):
    ...     E, N = ops.E(tau), ops.nonlinearity
    ...     return lambda previous, w: E * (E * previous + 2 * tau * N(w))
    >>> leapfrog = lri.Scheme("leapfrog", two_steps, memory=2, starter="Strang")
    >>> schemes = [implicit_midpoint, leapfrog]
    >>> study = lri.error_vs_tau(lri.Cubic(1), phi, 1, [0.01, 0.005], schemes)
    >>> {name: round(slope) for name, slope in study.slopes.items()}
    {'implicit_midpoint': 2, 'leapfrog': 2}
    """

    name: str
    build: Callable[..., Step] | None
    _: KW_ONLY
    resonant_modes: int | None = None
    sweeps: int | None = None
    # The declarations below are all that the rest of the module knows of a scheme.
    options: tuple[str, ...] = ()
    equations: tuple[type[Equation], ...] | None = None
    terms: tuple[str, ...] = ()
    nodes: tuple[float, ...] = ()
    only_1d: str = ""
    order: int = 1
    transforms: int = 4
    memory: int = 1
    starter: "Scheme | None" = None
    filtered: bool = False
    _internal = ("built_in", "definition", "jit_warnings", "refusal", "settings")

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise ValueError(f"the name of a scheme must be text, got name={self.name!r}")
        if not set(self.terms) <= set(TERMS):
            raise ValueError(f"terms must be a tuple of {tuple(TERMS)}, got terms={self.terms!r}")
        vars(self)["nodes"] = tuple(reals("nodes", self.nodes))
        if self.memory != (2 if self.starter else 1):
            raise ValueError(
                "a two-step scheme needs both memory=2 and a starter, such as starter='Strang'; "
                f"got memory={self.memory!r} and starter={self.starter}"
            )
        if self.starter:
            vars(self)["starter"] = as_scheme(self.starter)

    def __call__(self, *, resonant_modes: int | None = None, sweeps: int | None = None) -> "Scheme":
        scheme = self
        if resonant_modes is not None:
            scheme = replace(scheme, resonant_modes=integer("resonant_modes", resonant_modes, 0))
        if sweeps is not None:
            count = integer("sweeps", sweeps, 1)
            scheme = replace(scheme, sweeps=count, transforms=3 * (1 + count))
        if not scheme.settings.keys() <= set(self.options):
            raise ValueError(
                f"there is no {scheme}: resonant_modes is for NRLI1, NRSLI2 and ENRSLI2, and "
                "sweeps is for NRSLI2"
            )
        return scheme

    @property
    def settings(self) -> dict[str, int]:
        """The options that are set."""
        values = {"resonant_modes": self.resonant_modes, "sweeps": self.sweeps}
        return {name: value for name, value in values.items() if value is not None}

    def __repr__(self) -> str:
        arguments = ", ".join(f"{name}={value}" for name, value in self.settings.items())
        return f"{self.name}({arguments})" if arguments else self.name

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scheme) and (repr(self), self.build) == (repr(other), other.build)

    def __hash__(self) -> int:
        return hash(repr(self))

    @property
    def built_in(self) -> bool:
        """Whether it holds no code of a user's."""
        listed = SCHEMES.get(self.name.lower())
        return listed is not None and (listed.name, listed.build) == (self.name, self.build)

    @property
    def jit_warnings(self) -> set[str] | None:
        """None, unless `lri.jit` has marked the scheme. Then it holds the warnings given so far."""
        return getattr(self.build, "jit_warnings", None)

    def refusal(self, equation: Equation, grid: Grid) -> str:
        """Why it cannot solve this problem, as the end of a sentence; empty if it can."""
        if self.equations and equation.increments not in [e.increments for e in self.equations]:
            kinds = " and ".join(kind.__name__ for kind in self.equations)
            return f"is for another equation: it was derived for {kinds}"
        if lacking := sorted(equation.terms(grid) - set(self.terms)):
            arguments = f"terms={tuple(lacking)}{', nodes=...' if 'time' in lacking else ''}"
            way = f" unless it is declared as lri.Scheme(name, build, {arguments})"
            what = " or ".join(TERMS[term] for term in lacking)
            return f"does not serve an equation with {what}{'' if self.built_in else way}"
        if self.only_1d and grid.ndim > 1:
            return f"exists in one dimension only: {self.only_1d}"
        if self.starter and (fault := self.starter.refusal(equation, grid)):
            return f"has the starter {self.starter}, which {fault}"
        return ""

    def definition(self, ops: Operators, tau: float) -> Any:
        """What `build` returns, with the options applied."""
        if self.build is None:
            raise ValueError(f"a file does not hold the code of {self.name}: pass it as scheme")
        options = [] if self.resonant_modes is None else [self.resonant_modes]
        if self.sweeps:
            ops = copy(ops)
            ops.sweeps = self.sweeps
        return self.build(ops, tau, *options)

    def step(self, ops: Operators, tau: float) -> Step:
        """Return the function that takes one step.

        Parameters
        ----------
        ops : Operators
            The equation and the grid.
        tau : float
            The step size.

        Returns
        -------
        callable
            ``step(w)`` maps Fourier coefficients to those one step later. A
            two-step scheme is called as ``step(previous, w)``.
        """
        step = self.definition(ops, tau)
        if self.built_in:
            return step
        try:
            with suppress(ValueError):  # a compiled function may have no signature
                signature(step, follow_wrapped=False).bind(*range(self.memory))
        except TypeError as error:
            raise ValueError(
                f"scheme {self.name} must return a function of the coefficients: it is called "
                f"with (ops, tau), and returns step(w). Here: {error}. A two-step scheme returns "
                "step(previous, w), and is declared as lri.Scheme(name, build, memory=2, "
                "starter=...)"
            ) from None

        def guarded(*states: Array) -> Array:  # a user's step may work in place
            w = step(*(state.copy() for state in states))
            if np.shape(w) != ops.grid.shape:
                raise ValueError(
                    f"a step of {self.name} must return shape {ops.grid.shape}, got {np.shape(w)}"
                )
            return np.array(w, dtype=complex, order="C")

        return guarded


def as_scheme(scheme: Any) -> Scheme:
    """The `Scheme` for a user's function, or for the name of a built-in scheme."""
    if isinstance(scheme, Scheme):
        return scheme
    if callable(scheme):
        return Scheme(getattr(scheme, "__name__", type(scheme).__name__), scheme)
    if str(scheme).lower() not in SCHEMES:
        names = ", ".join(known.name for known in SCHEMES.values())
        raise ValueError(
            f"scheme={scheme!r} is unknown; there are {names}, "
            "and the methods lri.TwoScale(active_modes=K) and lri.SkipPeriods(scheme)"
        )
    return SCHEMES[str(scheme).lower()]


NO_FFT_FORM = (
    "it divides by the phase 2 l₁·l₂, which does not factor in more dimensions, "
    "so its sum has no FFT form"
)
QUADRATIC: dict[str, Any] = {"equations": (Quadratic, QuadraticModulus), "only_1d": NO_FFT_FORM}
CUBIC: dict[str, Any] = {"equations": (Cubic,), "filtered": True}
# A splitting of high order has free flows backwards in time, which would turn damping into growth.
UNDAMPED = ("potential", "dispersion", "time")


def _general(
    name: str, build: Any, order: int, nodes: Sequence[float], terms: Any = tuple(TERMS)
) -> Scheme:
    """A scheme that needs only the free flow and f. Each of its `nodes` costs two FFTs."""
    return Scheme(
        name, build, order=order, transforms=2 * len(nodes), nodes=tuple(nodes), terms=terms
    )


NRLI1 = Scheme("NRLI1", paper.nrli1, transforms=3, options=("resonant_modes",), **CUBIC)
NRSLI2 = Scheme(
    "NRSLI2", paper.nrsli2, order=2, transforms=15, options=("resonant_modes", "sweeps"), **CUBIC
)
ENRSLI2 = replace(NRLI1, name="ENRSLI2", build=paper.enrsli2, order=2, memory=2, starter=NRSLI2)
_A = rivals.YOSHIDA / 2
SCHEMES = {
    scheme.name.lower(): scheme
    for scheme in (
        _general("Lie", paper.lie, order=1, nodes=[1]),
        _general("Strang", paper.strang, order=2, nodes=[0.5]),
        Scheme("LI1", paper.li1, transforms=4, **QUADRATIC),
        Scheme("SLI2", paper.sli2, order=2, transforms=20, **QUADRATIC),
        Scheme("OS18", paper.os18, transforms=3, **CUBIC),
        NRLI1,
        NRSLI2,
        ENRSLI2,
        Scheme("SOS18", rivals.sos18, order=2, transforms=15, **CUBIC),
        Scheme("BS22", rivals.bs22, order=2, transforms=6, **CUBIC),
        Scheme("Midpoint", rivals.midpoint, order=2, transforms=80, only_1d=NO_FFT_FORM, **CUBIC),
        _general("ExpEuler", rivals.exponential_euler, 1, nodes=[0], terms=("potential", "time")),
        _general("LawsonRK4", rivals.lawson_rk4, order=4, nodes=[0, 0.5, 0.5, 1]),
        _general("Yoshida4", rivals.yoshida4, order=4, nodes=[_A, 0.5, 1 - _A], terms=UNDAMPED),
        _general(
            "BlanesMoan6",
            high_order.blanes_moan6,
            order=6,
            nodes=list(accumulate(high_order.FREE[:-1])),
            terms=UNDAMPED,
        ),
        _general("LawsonRK8", high_order.LawsonRK8, order=8, nodes=high_order.NODES),
        _general("FilteredLie", rivals.filtered_lie, 1, nodes=[0], terms=("potential", "time")),
    )
}

# Three schemes are public names, so each has its own text for `help`.
vars(NRLI1)["__doc__"] = """The paper's non-resonant scheme of the first order, for `Cubic`.

Pass it to `solve` as it is, or by its name. Call it to set its option.
Chapter 7 of the book derives it.

Parameters
----------
resonant_modes : int, optional
    In two and three dimensions, the sum over the resonant interactions is
    cut off at this mode; see Chapter 11 of the book. The default is 4 in two
    dimensions and 2 in three, and the limits are 26 and 9. With 0, the formula
    of one dimension is used as it is.

Returns
-------
Scheme
    The scheme with this option.

Raises
------
ValueError
    If the option is not a valid integer.

Examples
--------
>>> import lri
>>> phi = lri.rough_data(lri.Grid((16, 16)), theta=3)
>>> scheme = lri.NRLI1(resonant_modes=5)
>>> lri.solve(lri.Cubic(0.1), phi, 1, tau=0.05, scheme=scheme).scheme
NRLI1(resonant_modes=5)
"""

vars(NRSLI2)["__doc__"] = """The paper's non-resonant scheme of the second order, for `Cubic`.

It is symmetric and implicit. Pass it to `solve` as it is, or by its name.
Call it to set its options. Chapter 9 of the book derives it.

Parameters
----------
resonant_modes : int, optional
    As for `NRLI1`.
sweeps : int, optional
    A fixed number of fixed-point iterations in each step. That makes the
    scheme explicit, but it is then no longer symmetric. By default, the
    iteration goes on to round-off.

Returns
-------
Scheme
    The scheme with these options.

Raises
------
ValueError
    If an option is not a valid integer.

Examples
--------
>>> import lri
>>> phi = lri.rough_data(lri.Grid(64), theta=3)
>>> scheme = lri.NRSLI2(sweeps=1)
>>> lri.solve(lri.Cubic(0.5), phi, 1, tau=0.05, scheme=scheme).scheme
NRSLI2(sweeps=1)
"""

vars(ENRSLI2)["__doc__"] = """An explicit two-step variant of `NRSLI2`, which is not in the paper.

Pass it to `solve` as it is, or by its name. Call it to set its option.
Chapter 10 of the book derives it.

Parameters
----------
resonant_modes : int, optional
    As for `NRLI1`.

Returns
-------
Scheme
    The scheme with this option.

Raises
------
ValueError
    If the option is not a valid integer.

Examples
--------
>>> import lri
>>> phi = lri.rough_data(lri.Grid(64), theta=3)
>>> lri.solve(lri.Cubic(0.5), phi, 1, tau=0.05, scheme=lri.ENRSLI2).scheme
ENRSLI2
"""
