"""A potential's values on a grid, against Fourier series that are known."""

import re
import tracemalloc

import numpy as np
import pytest
from scipy.interpolate import interp1d
from scipy.linalg import expm
from scipy.optimize import brentq
from scipy.special import j1

import lri
from lri.extras.semilinear.potentials import Potential
from lri.problem.grid import mesh

L = 10.0
EDGES = np.r_[-5, np.sort(np.random.default_rng(0).uniform(-5, 5, 63)), 5]
PACKET = lri.Field.from_function(lri.Grid(64, L), lambda x: np.exp(-2 * x**2))
HEIGHTS = np.random.default_rng(1).normal(size=64)


def box(l, a, b):
    return (b - a) / L * np.sinc(l * (b - a) / L) * np.exp(-1j * np.pi * l * (a + b) / L)


def disc(l, m):
    k = 2 * np.pi / L * np.hypot(l, m) + 1e-30
    return 2 * np.pi / L**2 * j1(k) / k


def ball(l, m, n):
    k = 2 * np.pi / L * np.sqrt(l**2 + m**2 + n**2) + 1e-4
    return 4 * np.pi / L**3 * (np.sin(k) - k * np.cos(k)) / k**3


@pytest.mark.parametrize(
    ("V", "series", "shape", "bound"),
    [
        (lambda x: (2 - 1j) * (abs(x) < 1), lambda l: (2 - 1j) * box(l, -1, 1), (35,), 1e-13),
        (
            lambda x: HEIGHTS[np.searchsorted(EDGES, x, "right") - 1],
            lambda l: box(l[:, None], EDGES[:-1], EDGES[1:]) @ HEIGHTS,
            (4096,),
            1e-12,
        ),
        (lambda x, y: x**2 + y**2 < 1, disc, (32, 24), 1e-5),
        (lambda x, y: y > 0.3, lambda l, m: (l == 0) * box(m, 0.3, 5), (300, 8), 1e-4),
        (lambda x, y, z: x**2 + y**2 + z**2 < 1, ball, (12, 12, 12), 1e-2),
    ],
    ids=["well", "steps", "disc", "half", "ball"],
)
def test_a_function_gives_the_values_of_its_series(V, series, shape, bound):
    grid, potential = lri.Grid(shape, L), Potential(V)
    potential.limits_gain = False
    fine = [np.arange(1 - n, n) for n in shape]
    coefficients = np.zeros([2 * n for n in shape], complex)
    coefficients[np.ix_(*fine)] = series(*np.ix_(*fine))
    field = lri.Field.from_coefficients(lri.Grid(coefficients.shape, L), coefficients)
    values = potential.values(shape, grid.lengths)
    error = np.sqrt(np.mean(abs(values - Potential(field).values(shape, grid.lengths)) ** 2))
    assert error < 2 * potential.error(shape, grid.lengths) + 1e-10
    assert potential.error(shape, grid.lengths) < bound
    assert values.mean() == pytest.approx(coefficients.flat[0], abs=bound)


def test_a_well_acts_as_its_galerkin_matrix():
    grid = lri.Grid(256, L)
    w = lri.Field.from_function(grid, lambda x: np.exp(-((x - 1) ** 2) * 2 + 3j * x))
    values = Potential(lambda x: abs(x) < 1).values(grid.shape, grid.lengths)
    product = lri.Field.from_values(grid, values * w.values).coefficients
    exact = box(grid.modes[:, None] - grid.modes, -1, 1) @ w.coefficients
    assert abs(product - exact)[abs(grid.modes) < 8].max() < 1e-9
    assert values.dtype == float


@pytest.mark.parametrize("shape", [(128,), (128, 96)])
def test_the_kink_of_a_trap_stays_at_the_edge(shape):
    points = mesh(shape, (L,) * len(shape))
    values = Potential(lambda *x: sum(s**2 for s in x)).values(shape, (L,) * len(shape))
    inside = np.max(np.abs(points), axis=0) < L / 4
    assert abs(values - sum(s**2 for s in points))[inside].max() < 1e-11


@pytest.mark.parametrize("n", [6, 7])
def test_a_field_keeps_its_values_and_stays_real(n):
    samples = np.random.default_rng(2).normal(size=(n, 4))
    potential = Potential(lri.Field.from_values(lri.Grid((n, 4), L), samples))
    assert potential.values((n, 4), (L, L)) == pytest.approx(samples)
    finer = potential.values((2 * n, 8), (L, L))
    assert finer.dtype == float and finer[::2, ::2] == pytest.approx(samples)


@pytest.mark.parametrize(
    ("shape", "cells", "diameter", "loss"),
    [
        ((35,), 1024, 1 / 9000, 1e-9),
        ((20_000,), 2500, 1 / 20_000, 1e-9),
        ((24, 24), 16, 1 / 100, 0.151),
        ((24, 24), 16, 4 / 100, 0.0021),
        ((160, 160), 20, 1.25 / 160, 0.151),
        ((8, 8, 8), 4, 1 / 20, 0.6),
        ((40, 40, 40), 5, 1.5 / 40, 0.6),
    ],
)
def test_a_feature_of_the_size_in_the_manual_is_found(shape, cells, diameter, loss):
    """The first centre is that of a cell, where the samples are farthest apart."""
    d = len(shape)
    volume = [1, np.pi / 4, np.pi / 6][d - 1] * diameter**d
    for centre in np.full(d, 1.5 / cells - 0.5), np.random.default_rng(d).uniform(-0.4, 0.4, d):
        feature = Potential(
            lambda *x, c=centre: np.linalg.norm(x - c[:, None], axis=0) < diameter / 2
        )
        assert feature.values(shape, (1.0,) * d).mean() == pytest.approx(volume, rel=loss)


def table_of(points, kind):
    """A function that is known only between the ends of `points`, and fails outside them."""

    def by_hand(s):
        if s.max() > points.max():
            raise RuntimeError("outside the table")
        return s**2

    return {
        "SciPy": interp1d(points, points**2),
        "index": lambda s: points[np.searchsorted(points, s)] ** 2,
        "by hand": by_hand,
        "NaN": interp1d(points, points**2, bounds_error=False),
    }[kind]


@pytest.mark.parametrize("kind", ["SciPy", "index", "by hand", "NaN"])
@pytest.mark.parametrize("term", ["potential", "dispersion"])
def test_a_table_that_covers_only_the_grid(term, kind):
    grid = lri.Grid(32)
    points = grid.x if term == "potential" else np.arange(-16.0, 17)
    equation = lri.Semilinear(**{term: table_of(points, kind)})
    with pytest.raises(ValueError, match=f"{term}.*also called on finer grids") as refusal:
        lri.solve(equation, lri.rough_data(grid, 6), 1, tolerance=1e-6)
    reached = float(re.search(r"points in \[\S+, (\S+)\]", str(refusal.value))[1])
    assert reached == pytest.approx(np.pi, abs=1e-5) if term == "potential" else reached > 16


def test_noise_is_known_for_what_it_is():
    noise = Potential(lambda x: np.sin(1e15 * x))
    assert noise.error((64,), (L,)) > 1e-3


@pytest.mark.parametrize(
    ("V", "cause"),
    [
        (lambda x, y: x, "missing a required argument"),
        (lambda x: np.ones(8), r"shape \(8,\)"),
        (lambda x: x * np.ones(8), "Field.from_values"),
        (lambda x: 1 if x > 0 else 0, "np.where"),
        (lambda x: None, "got None"),
        (lambda x: np.sqrt(x), r"nan.* at the point \(-5\)"),
        (lambda x: 1 / x, r"inf.* at the point \(0\)"),
        (np.ones(8), "Field.from_values"),
        (lri.Field.from_values(lri.Grid(2), [1, 2]), "periods"),
    ],
)
def test_a_bad_potential_is_named(V, cause):
    with pytest.raises(ValueError, match=f"potential.*{cause}"):
        Potential(V).values((8,), (L,))


@pytest.mark.parametrize(
    ("V", "shape"),
    [
        (lambda x: 12.0 * (abs(x - 0.2 * abs(x).max()) < 0.5), 64),
        (lambda x: -1j * (x > 0.9 * x.max()), 64),
        (lambda x: np.exp(-((x - x.mean()) ** 2)), 64),
        (lambda x: x**2 / np.max(x**2), 64),
        (lambda x: (abs(x) < 0.5) / (x[1] - x[0]), 64),
        (lambda x: np.cos(np.arange(len(x))), 64),
        (lambda x: np.random.default_rng(len(x)).normal(size=x.shape), 64),
        (lambda x, y: np.cos(np.pi * y / y.min()), (8, 8)),
    ],
)
def test_a_potential_must_act_point_by_point(V, shape):
    w = lri.rough_data(lri.Grid(shape, L), 4)
    with pytest.raises(ValueError, match="potential must act point by point"):
        lri.solve(lri.Semilinear(potential=V), w, 0.01, 0.01, "Strang")


def test_for_a_tolerance_so_must_a_dispersion():
    equation = lri.Semilinear(dispersion=lambda k: k**2 - 1j * (k / k.max()) ** 8)
    w = lri.rough_data(lri.Grid(16), 2)
    assert lri.solve(equation, w, 1, 0.5, "Strang").final.norm() < w.norm()
    with pytest.raises(ValueError, match="dispersion that acts point by point"):
        lri.solve(equation, w, 1, tolerance=1e-3)


@pytest.mark.filterwarnings("ignore:the potential changes by")
@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize(
    ("grid", "V"),
    [
        (lri.Grid(64, L), lambda x: -1500j * (abs(x) > 4)),
        (lri.Grid(63, L), lambda x: x**2 - 30j * (abs(x) > 0.1)),
        (lri.Grid((24, 16), L), lambda x, y: -300j * (x**2 + y**2 > 9)),
        (lri.Grid(32, L, dealias=True), lambda x: -300j * (abs(x) > 4)),
    ],
)
def test_an_absorber_never_adds_mass(grid, V, direction):
    """The wave is the one that would grow fastest, since it sits at the largest overshoot."""
    potential = V if direction > 0 else lambda *x: np.conj(V(*x))
    rates = Potential(V)
    rates.limits_gain = False
    rates = rates.values(grid.shape, grid.lengths).imag
    w = lri.Field.from_values(grid, rates == rates.max())
    times = direction * np.linspace(0, 0.002, 9)
    equation = lri.Semilinear(potential=potential)
    run = lri.solve(equation, w, times[-1], 0.00025, "Strang", save_at=times)
    assert np.diff([w.norm() for w in run.states]).max() < 1e-15


def test_a_weak_pump_does_not_let_an_absorber_overshoot():
    pumped = Potential(lambda x: 1e-3j * np.exp(-(x**2)) - 1500j * (abs(x) > 4))
    assert pumped.values((64,), (L,)).imag.max() <= 2e-3


def test_a_smooth_gain_is_left_as_it_is():
    coarse, fine = lri.Grid(6), lri.Grid(64)
    V = lri.Field.from_function(coarse, lambda x: 1j * np.sin(x + 0.4))
    values = Potential(V).values(fine.shape, fine.lengths)
    np.testing.assert_allclose(values, 1j * np.sin(fine.x + 0.4), atol=1e-14)


def test_an_absorber_without_gain_keeps_its_integral_and_its_place():
    grid = lri.Grid(128, L)
    values = Potential(lambda x: -1j * (abs(x - 1.03) < 2)).values(grid.shape, grid.lengths)
    series = lri.Field.from_values(grid, values).coefficients[:3]
    np.testing.assert_allclose(series, -1j * box(np.arange(3), -0.97, 3.03), atol=1e-4)


def test_a_tolerance_is_met_with_an_absorber():
    grid = lri.Grid(256, L)
    w = lri.Field.from_function(grid, lambda x: np.exp(-(x**2) + 2j * x))
    equation = lri.Semilinear(potential=lambda x: -5j * (abs(x - 2.5) < 1))
    run = lri.solve(equation, w, 0.2, tolerance=2e-5, norm=0, budget=1e8)
    matrix = -5 * box(grid.modes[:, None] - grid.modes, 1.5, 3.5) - 1j * np.diag(grid.k2)
    exact = expm(0.2 * matrix) @ w.coefficients
    assert np.linalg.norm(run.final.coefficients - exact) < run.error


def ground_state(grid, a, height):
    """That of the square well |x| < a, and its frequency."""
    q = brentq(lambda q: q * a + np.arcsin(q / np.sqrt(height)) - np.pi / 2, 0, np.sqrt(height))
    tail = np.exp(-np.sqrt(height - q**2) * np.maximum(abs(grid.x) - a, 0))
    return lri.Field.from_values(grid, np.cos(q * np.clip(grid.x, -a, a)) * tail), q**2


@pytest.mark.filterwarnings("ignore:.* is off by")
@pytest.mark.parametrize("a", [2, 2.05, 2.1])
@pytest.mark.parametrize("height", [300, 1e4])
@pytest.mark.parametrize("floor", ["walls", "well"])
def test_a_wall_that_is_too_high_for_the_grid_gets_a_warning(a, height, floor):
    w, frequency = ground_state(lri.Grid(64, L), a, height)
    shift = height if floor == "well" else 0

    def V(x):
        return height * (abs(x) > a) - shift

    with pytest.warns(RuntimeWarning, match="potential changes by") as warned:
        lri.solve(lri.Semilinear(potential=V), w, 1e-3, 2e-5, "Strang")
    assert [warning.filename for warning in warned if "potential" in str(warning)] == [__file__]
    samples = lri.Semilinear(potential=lri.Field.from_function(w.grid, V))
    run = lri.solve(samples, w, 0.2, 5e-5, "Strang")
    assert (run.final - np.exp(-0.2j * (frequency - shift)) * w).norm() < 0.1 * w.norm()


@pytest.mark.parametrize("points", [1, 2, 4, 8])
@pytest.mark.parametrize("height", [5, 1e4])
def test_a_wall_is_compared_with_the_frequencies_of_its_own_axis(points, height):
    w = lri.Field.from_function(lri.Grid((64, points), L), lambda x, y: np.exp(-2 * x**2))
    wall = lri.Semilinear(potential=lambda x, y: height * (abs(x) > 2.05))
    assert bool(wall.caution(w)) == (height > 5)


@pytest.mark.parametrize("centre", [1.5, 4.5], ids=["before the wall", "behind it"])
def test_a_deep_dip_does_not_hide_a_wall(centre):
    def V(x):
        return 1e4 * (abs(abs(x) - 3) < 0.5) - 900 * np.exp(-16 * (x - centre) ** 2)

    assert re.search(r"near \(-?[23]\.[3-6]", lri.Semilinear(potential=V).caution(PACKET))


@pytest.mark.parametrize(
    "V",
    [
        lambda x: 80.0 * (abs(x) > 2),
        lambda x: x**8,
        lambda x: 30 * x,
        lambda x: 1e4 * np.cos(2 * np.pi * x),
        lambda x: -1500j * np.maximum(abs(x) / 2 - 1.5, 0) ** 4,
    ],
    ids=["low wall", "steep trap", "slope", "deep lattice", "smooth absorber"],
)
def test_other_potentials_get_none(V):
    assert not lri.Semilinear(potential=V).caution(PACKET)


@pytest.mark.parametrize("V", [lambda x: abs(x) < 1.01, lambda x: np.sin(1e5 * x)])
def test_a_potential_on_a_large_grid_takes_at_most_forty_states(V):
    w = lri.rough_data(lri.Grid(2**17, L), 4)
    tracemalloc.start()
    try:
        lri.solve(lri.Semilinear(potential=V), w, 1e-6, 1e-6, "Strang", backend="numpy")
        assert tracemalloc.get_traced_memory()[1] < 40 * w.coefficients.nbytes
    finally:
        tracemalloc.stop()
