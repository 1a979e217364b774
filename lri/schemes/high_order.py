"""Two schemes of high order, for smooth problems. Each is a table of published coefficients."""

from functools import cached_property, reduce
from operator import add
from typing import Any

import numpy as np

from ..problem.checks import Array
from ..problem.errors import ConvergenceError
from ..problem.traceable import size
from .operators import Map, Operators

# The method S10 of Blanes and Moan (2002): the shares of a step for the two flows.
_A = [0.0502627644003922, 0.413514300428344, 0.0450798897943977, -0.188054853819569]
_A += [0.54196067845078]
_B = [0.148816447901042, -0.132385865767784, 0.067307604692185, 0.432666402578175]
FREE = [*_A, 1 - 2 * sum(_A), *_A[::-1]]
NONLINEAR = [*_B, 1 / 2 - sum(_B), 1 / 2 - sum(_B), *_B[::-1]]


def blanes_moan6(ops: Operators, tau: float) -> Map:
    """Ten nonlinear flows between eleven free flows: a splitting of order six."""
    E = {a: ops.E(a * tau) for a in set(FREE)}

    def step(w: Array) -> Array:
        for a, b in zip(FREE, NONLINEAR, strict=False):
            w = ops.flow(E[a] * w, b * tau)
        return E[FREE[-1]] * w

    return step


# The Runge–Kutta method of order eight in Hairer's DOP853, as SciPy tabulates it: the weights of
# the earlier slopes in each stage, and last those of the whole step.
TABLEAU: list[list[float]] = [
    [],
    [0.05260015195876773],
    [0.0197250569845379, 0.0591751709536137],
    [0.02958758547680685, 0, 0.08876275643042054],
    [0.2413651341592667, 0, -0.8845494793282861, 0.924834003261792],
    [0.037037037037037035, 0, 0, 0.17082860872947386, 0.12546768756682242],
    [0.037109375, 0, 0, 0.17025221101954405, 0.06021653898045596, -0.017578125],
    [0.03709200011850479, 0, 0, 0.17038392571223998, 0.10726203044637328, -0.015319437748624402,
     0.008273789163814023],
    [0.6241109587160757, 0, 0, -3.3608926294469414, -0.868219346841726, 27.59209969944671,
     20.154067550477894, -43.48988418106996],
    [0.47766253643826434, 0, 0, -2.4881146199716677, -0.590290826836843, 21.230051448181193,
     15.279233632882423, -33.28821096898486, -0.020331201708508627],
    [-0.9371424300859873, 0, 0, 5.186372428844064, 1.0914373489967295, -8.149787010746927,
     -18.52006565999696, 22.739487099350505, 2.4936055526796523, -3.0467644718982196],
    [2.273310147516538, 0, 0, -10.53449546673725, -2.0008720582248625, -17.9589318631188,
     27.94888452941996, -2.8589982771350235, -8.87285693353063, 12.360567175794303,
     0.6433927460157636],
    [0.054293734116568765, 0, 0, 0, 0, 4.450312892752409, 1.8915178993145003, -5.801203960010585,
     0.3111643669578199, -0.1521609496625161, 0.20136540080403034, 0.04471061572777259],
]  # fmt: skip
ERROR = [  # the same for its distance from an embedded step of order five
    0.01312004499419488, 0, 0, 0, 0, -1.2251564463762044, -0.4957589496572502, 1.6643771824549864,
    -0.35032884874997366, 0.3341791187130175, 0.08192320648511571, -0.022355307863886294,
]  # fmt: skip
NODES = [*map(sum, TABLEAU[:-2]), 1]
MOST_DAMPING = 36  # in a step, as an exponent; the twisted variable has to undo it


class LawsonRK8:
    """That method for the variable that is twisted from the beginning of each step."""

    def __init__(self, ops: Operators, tau: float) -> None:
        if np.abs(tau * ops.symbol.imag).max() > MOST_DAMPING:
            raise ConvergenceError("it cannot undo so much damping in a step, but LawsonRK4 can")
        self.N, self.E = ops.nonlinearity, [ops.E(c * tau) for c in NODES]
        self.back = [tau / E for E in self.E]

    @cached_property
    def _rows(self) -> Array:
        """Room for the slopes. NumPy sums them fastest as the rows of one array."""
        return np.empty((len(NODES), *self.E[0].shape), complex)

    def __call__(self, w: Array) -> Array:
        self.k: Any = self._rows if isinstance(w, np.ndarray) else {}  # the slopes, times τ
        for i, E in enumerate(self.E):
            self.k[i] = self.back[i] * self.N(E * (w + self.sum(TABLEAU[i]) if i else w))
        return self.E[-1] * (w + self.sum(TABLEAU[-1]))

    def error(self) -> float:
        """The distance of the latest step from the embedded one."""
        return size(self.sum(ERROR))

    def sum(self, weights: list[float]) -> Array:
        """A combination of the slopes of the latest step."""
        if isinstance(self.k, dict):  # the compiler's symbolic arrays
            return reduce(add, (a * self.k[j] for j, a in enumerate(weights) if a))
        slopes = self.k[: len(weights)].view(float)
        return np.einsum("j,j...", np.array(weights, float), slopes).view(complex)
