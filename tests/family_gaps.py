"""Seeded problems with a feature that every run could miss, so that all runs agree and are wrong.

The exact solution may not fit on the grid of the data. A refusal is then right, but its estimate
must still cover the true error. No solution here uses `lri.solve`.
"""

from functools import cache
from itertools import pairwise

import numpy as np
from family_own import Problem, by_formula
from scipy.integrate import solve_ivp
from scipy.linalg import eigh

import lri

SAVED = 0.37  # the family saves the state at this fraction of the time


def wave(grid, rng):
    return lri.Field.from_function(grid, lambda x: 1 + rng.uniform(0, 0.4) * np.cos(x + 1))


def by_ode(f, phi, points, longest_step=np.inf, jumps=()):
    """DOP853 for the twisted variable on so many `points`. It starts again at the `jumps` of f."""
    fine = lri.Grid(points, phi.grid.length)
    x, k2 = np.fft.fftshift(fine.x), fine.k2

    def slope(t, v, first, last):
        E = np.exp(-1j * t * k2)
        w = np.fft.ifft(E * v, norm="forward")
        return -1j * np.fft.fft(f(w, x, t=np.clip(t, first, last)), norm="forward") / E

    @cache
    def solution(t):
        v = phi.resample(fine).coefficients
        for span in pairwise([0, *(jump for jump in jumps if abs(jump) < abs(t)), t]):
            inside = np.sort(span) + np.array([1e-15, -1e-15])
            accuracy = {"rtol": 1e-13, "atol": 1e-15, "max_step": longest_step}
            v = solve_ivp(slope, span, v, "DOP853", args=tuple(inside), **accuracy).y[:, -1]
        return lri.Field.from_coefficients(fine, np.exp(-1j * t * k2) * v)

    return solution


def by_eigenvectors(V, phi, dispersion=np.square):
    """The solution of the linear equation with the potential `V`, on the grid of that field."""
    fine = V.grid
    symbol = dispersion(2 * np.pi / fine.length * fine.modes)

    @cache
    def eigenpairs():
        return eigh(V.coefficients[fine.modes[:, None] - fine.modes] + np.diag(symbol))

    def solution(t):
        levels, vectors = eigenpairs()
        weights = np.exp(-1j * t * levels) * (vectors.conj().T @ phi.resample(fine).coefficients)
        return lri.Field.from_coefficients(fine, vectors @ weights)

    return solution


def resonant_square(rng):
    """Three modes fill the fourth corner of their square, which lies twice as far out."""
    grid, fine, eps = lri.Grid((32, 32)), lri.Grid((48, 48)), 1e-4
    a, heights = rng.integers(5, 11), [*rng.uniform(0.5, 1, 3), 0j]
    corners = [a, 0, a, 2 * a], [a, 0, -a, 0]

    def slope(_, z):  # the resonant terms; the others change the solution by about ε²
        opposite = 2 * np.roll(z, 1) * np.roll(z, -1) * np.roll(z, 2).conj()
        return -1j * eps**2 * ((2 * sum(abs(z) ** 2) - abs(z) ** 2) * z + opposite)

    def solution(t):
        c = np.zeros(fine.shape, complex)
        c[corners] = solve_ivp(slope, (0, t), heights, rtol=1e-11, atol=1e-12).y[:, -1]
        return lri.Field.from_coefficients(fine, np.exp(-1j * t * fine.k2) * c)

    t_end = round(rng.uniform(0.1, 0.3) / eps**2, -2)  # so that the phases t k² are exact
    return Problem(lri.Cubic(eps), solution(0).resample(grid), t_end, 1e-3, 0, solution)


def driven_mode(rng):
    """f drives a mode beyond the grid at its own frequency, and has stronger modes before it."""
    mode, phase, lattice = rng.integers(11, 25), rng.uniform(0, 6), rng.choice([0, 0.02])

    def f(w, x, *, t):
        drive = 0.02 * np.cos(mode * x) * np.cos(mode**2 * t + phase)
        return (drive + lattice * np.cos(9 * x)) * w

    phi = wave(lri.Grid(16), rng)
    return Problem(lri.Semilinear(f), phi, 1, 10 ** -rng.uniform(1.7, 2.7), 0, by_ode(f, phi, 96))


def fine_lattice(rng):
    """The potential has a mode that lies beyond twice the grid, as a function or as a `Field`."""
    mode, height = rng.choice([20, 30, 40, 47, 60]), rng.uniform(1, 5)
    phi, fine = wave(lri.Grid(16), rng), lri.Grid(320)

    def V(x):
        return np.cos(x) + height * np.sin(mode * x)

    sampled = lri.Field.from_function(fine, V)
    solution = by_eigenvectors(sampled, phi)
    equation = lri.Semilinear(potential=[V, sampled][rng.integers(2)])
    return Problem(equation, phi, 2, 10 ** -rng.uniform(1, 3), int(rng.integers(2)), solution)


def thin_barrier(rng):
    """Halfway through its run, a packet crosses a barrier in f that lies between the points."""
    where, width = rng.uniform(-0.5, 0.5), rng.uniform(0.02, 0.04)

    def f(w, x):
        return 0.02 / width * np.exp(-(((x - where) / width) ** 2)) * w

    phi = lri.Field.from_function(lri.Grid(96, 30), lambda x: np.exp(-((x + 8) ** 2) / 4 + 5j * x))
    solution = by_eigenvectors(lri.Field.from_function(lri.Grid(1536, 30), lambda x: f(1, x)), phi)
    return Problem(lri.jit(lri.Semilinear(f)), phi, 2, 1e-3, 0, solution)


def brief_pulse(rng):
    """A pulse lasts a 150th to a 300th of the run, perhaps on top of a slow drive."""
    when, width, slow = rng.uniform(1, 9), rng.uniform(0.02, 0.04), rng.integers(2)

    def f(w, x, *, t):
        pulse = 0.05 * np.cos(x) * np.exp(-(((t - when) / width) ** 2))
        return (slow * np.sin(0.3 * t) + pulse) * w

    phi = wave(lri.Grid(16), rng)
    solution = by_ode(f, phi, 32, longest_step=0.01)
    return Problem(lri.Semilinear(f), phi, 10, 10 ** -rng.uniform(3, 5), 1, solution)


def switched(rng):
    """f jumps at the start, at the saved time, and at the end. Either side may own each jump."""
    t_end, a = rng.choice([-1, 1]) * rng.uniform(0.5, 2), rng.uniform(1, 3)
    times, side = np.abs([0, SAVED * t_end, t_end]), rng.choice(["left", "right"])

    def f(w, x, *, t):
        return ([5, a, -1, 5][np.searchsorted(times, abs(t), side)] * np.cos(x) + abs(w) ** 2) * w

    phi = wave(lri.Grid(24), rng)
    solution = by_ode(f, phi, 64, jumps=[SAVED * t_end])
    return Problem(lri.Semilinear(f), phi, t_end, 10 ** -rng.uniform(4, 6), 0, solution)


def unsaved_jump(rng):
    """Every run moves the jump to one of its own times, and two runs can move it equally far."""
    when = rng.uniform(0.1, 0.9)

    def f(w, x, *, t):
        return (0.3 * (t > when) * np.cos(x) + np.sin(9 * t)) * w

    phi = wave(lri.Grid(16), rng)
    solution = by_ode(f, phi, 32, jumps=[when])
    return Problem(lri.Semilinear(f), phi, 1, 10 ** -rng.uniform(2.5, 3.5), 0, solution)


def ramp(rng):
    """The cubic term is switched on along a line or a sine, which ends in a kink of some order."""
    end, shape = (
        rng.uniform(0.03, 0.35),
        [lambda s: s, lambda s: np.sin(np.pi / 2 * s) ** 2][rng.integers(2)],
    )
    equation = lri.Semilinear(lambda w, x, *, t: shape(np.minimum(t / end, 1)) * abs(w) ** 2 * w)
    phi, solution = by_formula(
        lri.Grid(16), lambda t, x: np.exp(1j * (x - 2 * t + min(t, end) / 2))
    )
    return Problem(lri.jit(equation), phi, 1, 10 ** -rng.uniform(6, 8), 1, solution)


def saturation(rng):
    """A tiny wave grows at the rate r, and levels off quickly, near the saved time."""
    r, when = rng.uniform(2, 12), rng.uniform(2, 15)
    middle = when / r * rng.uniform(0.9, 1.1)

    def formula(t, x):
        return np.exp(1j * (x - t)) / (1 + np.exp(4 * r * (middle - t))) ** 0.25

    equation = lri.jit(lri.Semilinear(lambda w, x: 1j * r * (1 - abs(w) ** 4) * w))
    phi, solution = by_formula(lri.Grid(8), formula)
    return Problem(equation, phi, when / r / SAVED, 10 ** -rng.uniform(2, 8), 0, solution)


def fine_patch(rng):
    """A fine lattice covers a part of the period, and slowly reflects a wave.

    A standing wave has a node beside it, and then hardly changes its frequency.
    """
    mode, height, width = rng.integers(50, 90), rng.uniform(5, 10), rng.uniform(0.1, 0.4)
    waves = [lambda x: np.exp(1j * x), lambda x: np.sin(x + width)]
    phi = lri.Field.from_function(lri.Grid(16), waves[rng.integers(2)])

    def V(x):
        return height * np.cos(mode * x) * np.exp((np.cos(x) - 1) / width**2)

    solution = by_eigenvectors(lri.Field.from_function(lri.Grid(320), V), phi)
    return Problem(lri.Semilinear(potential=V), phi, rng.uniform(5, 20), 0.1, 0, solution)


KINDS = [resonant_square, driven_mode, fine_lattice, thin_barrier, brief_pulse, switched]
KINDS += [unsaved_jump, ramp, saturation, fine_patch]
