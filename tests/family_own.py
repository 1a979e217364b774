"""Seeded problems with a potential, a dispersion or the time. No solution here uses `lri.solve`."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.integrate import solve_ivp
from scipy.linalg import eigh, toeplitz

import lri

EXACTLY = {"method": "DOP853", "rtol": 1e-13, "atol": 1e-14}


class Problem(NamedTuple):
    equation: lri.Semilinear
    phi: lri.Field
    t_end: float
    tolerance: float
    norm: float
    solution: Callable[[float], lri.Field]  # at a time, on a finer grid


def finer(grid, factor=2):
    return lri.Grid([factor * n for n in grid.shape], grid.lengths)


def by_formula(grid, formula):
    """The data and the solution, from ``formula(t, x, ...)``."""

    def at(t, grid):
        return lri.Field.from_function(grid, lambda *x: formula(t, *x))

    return at(0, grid), cache(lambda t: at(t, finer(grid)))


def carried(wave, stiffness, force):
    """A `wave` in the trap ``stiffness * x**2`` follows a classical particle if a `force` acts."""

    def slope(t, state):
        X, P, _ = state
        return 2 * P, force(t) - 2 * stiffness * X, P**2 - stiffness * X**2 + force(t) * X

    def formula(t, x):
        X, P, action = solve_ivp(slope, (0, t), [0, 0, 0], **EXACTLY).y[:, -1]
        return wave(t, x - X) * np.exp(1j * (P * (x - X) + action))

    return formula


def spreading(c, t, x):
    """The Gaussian under the dispersion c k²."""
    return np.exp(-(x**2) / (2 + 4j * c * t)) / np.sqrt(1 + 2j * c * t)


def shaken_trap(rng):
    a, omega = rng.uniform(0.5, 2), rng.choice([1, 2, 3, 12])
    equation = lri.Semilinear(
        lambda w, x, *, t: -a * np.sin(omega * t) * x * w, potential=lambda x: x**2
    )
    formula = carried(lambda t, x: np.exp(-(x**2) / 2 - 1j * t), 1, lambda t: a * np.sin(omega * t))
    phi, solution = by_formula(lri.Grid(96, 20), formula)
    t_end = rng.choice([-1, 1]) * rng.uniform(0.5, 2)
    return Problem(equation, phi, t_end, 10 ** -rng.uniform(3, 7), int(rng.integers(2)), solution)


def kicked_soliton(rng):
    """A force acts for a short while, perhaps between two steps."""
    when, brief = rng.uniform(0.2, 0.8), 10 ** -rng.uniform(0.7, 1.7)

    def force(t):
        return 0.3 / brief / np.cosh((t - when) / brief)

    equation = lri.Semilinear(lambda w, x, *, t: -(2 * abs(w) ** 2 + force(t) * x) * w)
    formula = carried(lambda t, x: np.exp(1j * t) / np.cosh(x), 0, force)
    phi, solution = by_formula(lri.Grid(256, 40), formula)
    return Problem(equation, phi, 1, 10 ** -rng.uniform(2.5, 5), 0, solution)


def third_order(rng):
    """A linear pulse, by its Fourier integral on the line."""
    beta, k = rng.uniform(-0.15, 0.15), np.linspace(-9, 9, 601)

    def formula(t, x):
        waves = np.exp(1j * np.outer(x, k) - k**2 / 2 - 1j * t * (k**2 + beta * k**3))
        return np.trapezoid(waves, k) / np.sqrt(2 * np.pi)

    phi, solution = by_formula(lri.Grid(256, 80), formula)
    equation = lri.Semilinear(dispersion=lambda k: k**2 + beta * k**3)
    return Problem(equation, phi, rng.uniform(-1, 1), 10 ** -rng.uniform(5, 9), 1, solution)


def anisotropy(rng):
    """A trap along x. Along y, a dispersion of either sign, which damps."""
    c, damping = rng.uniform(-0.6, 0.6), rng.uniform(0, 0.3)
    equation = lri.Semilinear(
        potential=lambda x, y: x**2, dispersion=lambda kx, ky: kx**2 + (c - 1j * damping) * ky**2
    )
    phi, solution = by_formula(
        lri.Grid((32, 48), (14, 20)),
        lambda t, x, y: x * np.exp(-(x**2) / 2 - 3j * t) * spreading(c - 1j * damping, t, y),
    )
    return Problem(equation, phi, rng.uniform(0.3, 1), 10 ** -rng.uniform(3, 5), 0, solution)


def galerkin(grid, edges, heights):
    """The matrix of the flow of -Δ + V over a time, where V has these `heights` between `edges`."""
    l, a, b = np.arange(grid.n)[:, None] / grid.length, edges[:-1], edges[1:]
    series = (b - a) / grid.length * np.sinc(l * (b - a)) * np.exp(-1j * np.pi * l * (a + b))
    order = np.argsort(np.argsort(grid.modes))
    matrix = toeplitz(series @ heights)[np.ix_(order, order)] + np.diag(grid.k2)
    levels, vectors = eigh(np.real_if_close(matrix))
    return lambda t: (vectors * np.exp(-1j * t * levels)) @ vectors.conj().T


def well(rng):
    """A packet meets a square well or a barrier."""
    height, half, speed = rng.choice([-10, -3, 5]), rng.uniform(0.2, 1), rng.uniform(1.5, 2.5)
    grid, fine = lri.Grid(256, 24), lri.Grid(768, 24)
    phi = lri.Field.from_function(grid, lambda x: np.exp(-((x + 5) ** 2) / 2 + 1j * speed * x))
    flow = cache(lambda: galerkin(fine, np.array([-half, half]), [height]))

    def solution(t):
        return lri.Field.from_coefficients(fine, flow()(t) @ phi.resample(fine).coefficients)

    equation = lri.Semilinear(potential=lambda x: height * (abs(x) < half))
    return Problem(equation, phi, rng.uniform(1, 2), 10 ** -rng.uniform(2, 3), 0, solution)


def random_steps(rng):
    """The cubic equation. Its solution alternates the matrix of the flow with the nonlinear one."""
    edges, heights = np.r_[-8, np.sort(rng.uniform(-8, 8, 63)), 8], rng.normal(0, 2, 64)
    grid, fine, steps = lri.Grid(192, 16), lri.Grid(384, 16), 2000
    phi = lri.Field.from_function(grid, lambda x: np.exp(-(x**2) / 2 + 1j * x))

    def solution(t):
        half, c = galerkin(fine, edges, heights)(t / steps / 2), phi.resample(fine).coefficients
        whole = half @ half
        c = half @ c
        for _ in range(steps):
            w = np.fft.ifft(c, norm="forward")
            c = whole @ np.fft.fft(np.exp(-1j * t / steps * abs(w) ** 2) * w, norm="forward")
        return lri.Field.from_coefficients(fine, half.conj().T @ c)

    equation = lri.Semilinear(
        lambda w, x: abs(w) ** 2 * w,
        potential=lambda x: heights[np.searchsorted(edges, x, "right") - 1],
    )
    return Problem(equation, phi, rng.uniform(-1, 1), 10 ** -rng.uniform(2, 3), 0, solution)


def all_terms(rng):
    """A lattice, a nonlinearity that changes, and a dispersion that is odd, fractional or damps."""
    a, omega = rng.uniform(0.5, 1.5), rng.uniform(1, 8)
    dispersion = [
        lambda k: k**2 + 0.05 * a * k**3,
        lambda k: abs(k) ** (0.5 + a),
        lambda k: (1 - 1j * a) * k**2 + 0.3j,
    ][rng.integers(3)]

    def f(w, x, *, t):
        return (np.cos(omega * t) * abs(w) ** 2 + t * np.sin(x)) * w

    def potential(x):
        return a * np.cos(2 * x + 1) - 0.1j

    phi = lri.Field.from_function(lri.Grid(48), lambda x: 0.5 * np.exp(np.cos(x) / 2 + 1j * x))
    fine = lri.Grid(72)
    x, symbol = np.fft.fftshift(fine.x), dispersion(fine.modes)

    def slope(t, c):
        w = np.fft.ifft(c, norm="forward")
        return -1j * (symbol * c + np.fft.fft(f(w, x, t=t) + potential(x) * w, norm="forward"))

    @cache
    def solution(t):
        stable = 1 / abs(symbol).max()  # longer steps let errors into the highest modes
        run = solve_ivp(slope, (0, t), phi.resample(fine).coefficients, max_step=stable, **EXACTLY)
        return lri.Field.from_coefficients(fine, run.y[:, -1])

    equation = lri.Semilinear(f, potential=potential, dispersion=dispersion)
    return Problem(equation, phi, rng.uniform(0.5, 1), 10 ** -rng.uniform(3, 7), 1, solution)


KINDS = [shaken_trap, kicked_soliton, third_order, anisotropy, well, random_steps, all_terms]


def problem(kind, seed):
    return kind(np.random.default_rng([100 + KINDS.index(kind), seed]))
