"""Equations that are added as the contributor's guide says, against formulas and SciPy."""

import doctest
import shutil
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from commands import python
from scipy.integrate import solve_ivp

import lri
from lri.problem.equations import Equation, Pointwise, PowerLaw

GUIDE = Path(__file__).parents[2] / "book" / "contributing.md"
GRID = lri.Grid(16)
W = lri.Field.from_function(GRID, lambda x: 0.7 * np.exp(1j * x) + 0.5 * np.exp(-2j * x))


def by_scipy(symbol, f, w, t_end):
    """DOP853 for the twisted variable, with products on the grid."""
    multiplier = symbol(np.fft.fftfreq(w.grid.n, 1 / w.grid.n))

    def slope(t, v):
        E = np.exp(-1j * t * multiplier)
        return -1j * np.fft.fft(f(np.fft.ifft(E * v))) / E

    v = solve_ivp(slope, (0, t_end), np.fft.fft(w.values), "DOP853", rtol=1e-11, atol=1e-11).y
    values = np.fft.ifft(np.exp(-1j * t_end * multiplier) * v[:, -1])
    return lri.Field.from_values(w.grid, values)


def weak(w, now=0):
    return 1e-3 * abs(w) ** 2 * w


class Fractional(Equation):
    def at(self, shape, lengths):
        return Pointwise(weak, None)

    def symbol(self, grid):
        return grid.k2**0.75


class FractionalCubic(lri.Cubic):
    symbol = Fractional.symbol


class Quartic(Fractional):
    """The symbol k⁴ has the same period as k²."""

    def symbol(self, grid):
        return grid.k2**2

    def period(self, grid):
        return lri.Cubic(1).period(grid)


@pytest.mark.parametrize("equation", [Fractional(), FractionalCubic(1e-3**0.5)], ids=["own", "sub"])
def test_a_weak_f_with_another_symbol_is_not_skipped_with_the_laplacians_period(equation):
    w = W.resample(lri.Grid(32))
    run = lri.solve(equation, w, 300, tolerance=1e-4)
    exact = by_scipy(lambda k: abs(k) ** 1.5, weak, w, 300)
    assert (run.final - exact).norm(1) <= run.error <= 1e-4
    for scheme in lri.SkipPeriods("Strang"), "ExpEuler", "NRSLI2", lri.TwoScale(4):
        with pytest.raises(ValueError, match="its own dispersion|another equation"):
            lri.solve(equation, w, 300, 0.1, scheme)


def test_skipping_keeps_the_symbol_of_an_equation_that_declares_its_period():
    w = W.resample(lri.Grid(6))
    run = lri.solve(Quartic(), w, 130, 0.01, lri.SkipPeriods("LawsonRK4"))
    assert (run.final - by_scipy(lambda k: k**4, weak, w, 130)).norm() < 1e-6


@dataclass(frozen=True)
class Power(PowerLaw):
    exponent: int = 4

    @property
    def degree(self):
        return self.exponent + 1

    def f(self, w):
        return abs(self.eps * w) ** self.exponent * w


def test_a_quintic_study_over_eps_has_the_true_errors_at_the_long_time():
    study = lri.error_vs_eps(Power, W, [1, 0.7], 0.02, "Strang", T=0.5)
    for eps, error in zip(study.x, study.errors["Strang"], strict=True):
        t_end = 0.5 / eps**4
        exact = by_scipy(np.square, lambda u, eps=eps: eps**4 * abs(u) ** 4 * u, W, t_end)
        true = (lri.solve(Power(eps), W, t_end, 0.02, "Strang").final - exact).norm(1)
        assert error == pytest.approx(true, rel=0.05)


def test_a_subclass_without_a_degree_keeps_the_long_time_of_its_parent():
    class Saturable(lri.Cubic):
        def f(self, w):
            return self.strength * w / (1 + abs(w) ** 2)

    over_eps = lri.error_vs_eps(Saturable, W, 0.5, 0.1, "Lie")
    over_tau = lri.error_vs_tau(Saturable(0.5), W, 4, 0.1, "Lie")
    assert over_eps.errors["Lie"] == pytest.approx(over_tau.errors["Lie"])


BUILT_IN = """
import sys; sys.path.insert(0, sys.argv[1])
import lri, numpy as np
from lri.problem.equations import Quintic
wave = lri.Field.from_function(lri.Grid(8), lambda x: np.exp(1j * x))
lri.solve(Quintic(0.1), wave, 5e3, 0.01, lri.SkipPeriods("Strang")).save("run.npz")
run = lri.resume(lri.Solution.load("run.npz"), 1e4)
print(run.equation, (run.final - np.exp(-10001j) * wave).norm() < 1e-6)
run = lri.solve(Quintic(0.5), wave, 16, tolerance=1e-6)
print((run.final - np.exp(-17j) * wave).norm(1) < 1e-6)
lri.error_vs_eps(Quintic, wave, [0.8], 0.1, "LawsonRK4")
print(any(lri.cache_dir().iterdir()))
"""


def test_the_guides_equation_as_a_part_of_the_module(tmp_path):
    examples = doctest.DocTestParser().get_examples(GUIDE.read_text(encoding="utf-8"))
    (source,) = (example.source for example in examples if "class Quintic" in example.source)
    shutil.copytree(Path(lri.__file__).parent, "lri", ignore=shutil.ignore_patterns("__pycache__"))
    with open("lri/problem/equations.py", "a", encoding="utf-8") as module:
        module.write(source)
    done = python("-c", BUILT_IN, str(tmp_path), LRI_CACHE=str(tmp_path / "cache"))
    assert (done.stdout, done.stderr) == ("Quintic(eps=0.1) True\nTrue\nTrue\n", "")
