"""The period, the places of the samples, and a repeated end point."""

import re

import numpy as np
import pytest

import lri

PI = np.pi
off_centre = pytest.mark.filterwarnings("ignore:.*a grid is centred on the origin")


def table(x, u, fmt="%.18e", **options):
    np.savetxt("t.csv", np.c_[x, np.real(u), np.imag(u)], fmt=fmt, delimiter=",")
    return lri.load_data("t.csv", **options)


def array(values):
    np.save("a.npy", values)
    return lri.load_data("a.npy")


def centres(n):
    return -PI + 2 * PI * (np.arange(n) + 0.5) / n


@off_centre
@pytest.mark.parametrize("fmt", ["%.18e", "%g", "%.4f", "%.3f"])
@pytest.mark.parametrize("period", [2 * PI, 20, 8 * PI])
@pytest.mark.parametrize("n", [16, 45, 256])
def test_samples_keep_their_positions(fmt, period, n):
    def wave(x):
        return np.exp(2j * PI * x / period) + np.sin(4 * PI * x / period)

    for start in (0, -period / 2, period / (2 * n), 1.234):
        for count, order in ((n, 1), (n + 1, 1), (n, -1)):
            x = (start + period * np.arange(count) / n)[::order]
            field = table(x, wave(x), fmt)
            assert field.grid == lri.Grid(n, period)
            error = np.abs(field.values - wave(field.grid.x)).max()
            assert error < (1e-12 if fmt == "%.18e" else 3e-3)


@pytest.mark.parametrize(
    ("x", "n", "period"),
    [
        (np.linspace(-10, 10, 201), 200, 20),
        (np.linspace(-10, 10, 256), 255, 20),
        (np.linspace(-10, 10, 255, endpoint=False), 255, 20),
        (np.arange(-9.95, 10, 0.1), 200, 20),
        (0.2 * np.arange(-128, 128), 256, 51.2),
        (np.arange(-32, 33), 64, 64),
    ],
)
@pytest.mark.parametrize("fmt", ["%.18e", "%.4f"])
def test_the_positions_decide_for_a_pulse(x, n, period, fmt):
    assert table(x, np.exp(1j * x) / np.cosh(x), fmt).grid == lri.Grid(n, period)


@off_centre
def test_periods_near_two_pi():
    x = lri.Grid(128).x.astype("f4").astype(float)
    assert table(x, np.exp(1j * x)).grid == lri.Grid(128)
    x = np.arange(63) / 10
    assert table(x, x**2, "%g").grid == lri.Grid(63, 6.3)


@pytest.mark.parametrize("start", [0, -60, 10.5, -27])
@pytest.mark.parametrize("grid", [None, lri.Grid(64, 60)])
def test_a_warning_says_where_the_positions_now_lie(start, grid):
    x = start + 60 * np.arange(64) / 64
    with pytest.warns(UserWarning, match="now lies at") as warned:
        field = table(x, np.exp(-((x - start - 35) ** 2) / 16), grid=grid)
    formula = re.search("write (.*) for the file's x", str(warned[0].message))[1]
    files_x = eval(formula, {"x": field.grid.x})
    np.testing.assert_allclose(field.values, np.exp(-((files_x - start - 35) ** 2) / 16), atol=1e-9)
    assert warned[0].filename == __file__


def test_real_samples_between_the_points_stay_real():
    assert np.abs(table(centres(32), np.arange(32) < 7).values.imag).max() < 1e-15


@pytest.mark.parametrize("missing", [1, 20, 62])
@pytest.mark.parametrize("x", [np.arange(64), lri.Grid(64).x])
def test_a_missing_row(x, missing):
    x = np.delete(x, missing)
    with pytest.raises(ValueError, match=f"not equally spaced: at line {missing + 1} "):
        table(x, np.cos(x), "%.3g")


@off_centre
def test_positions_must_agree_with_a_given_grid():
    x = np.linspace(0, 2 * PI, 17)
    grid = lri.Grid(16, dealias=True)
    assert table(x, np.sin(x), "%.5f", grid=grid).grid == grid
    with pytest.raises(ValueError, match="16 points on the period 6.28"):
        table(x, np.sin(x), grid=lri.Grid(16, 6))
    with pytest.raises(ValueError, match="values at this repeated end point differ"):
        table(x, x)


@pytest.mark.parametrize("dtype", ["f4", "f8"])
@pytest.mark.parametrize("n", [17, 64, 257, 4097])
@pytest.mark.parametrize(
    "f", [np.cos, np.sin, lambda x: np.exp(3j * x), lambda x: np.exp(np.cos(x)) + 5]
)
def test_a_repeated_end_point_at_the_precision_of_the_data(dtype, n, f):
    with pytest.raises(ValueError, match="repeated end point"):
        array(f(np.linspace(-PI, PI, n, dtype=dtype)))
    for x in (centres(n), lri.Grid(n).x):
        values = f(x.astype(dtype))
        np.testing.assert_allclose(array(values).values, values, atol=1e-13)


def test_ends_in_text_and_in_two_dimensions():
    np.savetxt("u.txt", np.cos(np.linspace(-PI, PI, 65)), fmt="%.4f")
    with pytest.raises(ValueError, match="repeated end point"):
        lri.load_data("u.txt")
    np.savetxt("u.txt", np.cos(centres(64)), fmt="%.4f")
    assert lri.load_data("u.txt").grid.n == 64
    closed = np.exp(1j * np.linspace(-PI, PI, 33, dtype="f4"))
    with pytest.raises(ValueError, match="last sample of axis 1"):
        array(np.outer(np.cos(centres(16)), closed))
    assert array(np.outer(np.cos(centres(16)), closed[:-1])).grid.n == (16, 32)


def test_ends_that_cannot_be_told():
    assert array(np.abs(lri.Grid(64).x) < 1).grid.n == 64
    with pytest.warns(UserWarning, match="centres of two cells"):
        assert array(1 / np.cosh(centres(64))).grid.n == 64
    with pytest.raises(ValueError, match="repeated end point"):
        array(1 / np.cosh(np.linspace(-PI, PI, 65)))
