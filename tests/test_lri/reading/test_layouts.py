"""Tables that are not one wave: several snapshots, or a row for each point of a mesh."""

from pathlib import Path

import numpy as np
import pytest

import lri

X = lri.Grid(64).x
PULSES = [np.exp(-((X - 0.2 * j - 0.1) ** 2) + 1j * j * X) for j in range(5)]
WAVES = [np.exp(1j * (X - 0.3 * j)) + 0.3 * np.sin(2 * X + j) for j in range(5)]


def load(blocks, separator, pattern="{u.real:.8e} {u.imag:.8e}"):
    rows = ([pattern.format(x=x, u=u) for x, u in zip(X, block, strict=False)] for block in blocks)
    Path("u.dat").write_text(separator.join(map("\n".join, rows)) + "\n")
    return lri.load_data("u.dat")


@pytest.mark.parametrize("separator", ["\n\n", "\n\n\n", "\n# next time\n", "\r\n \r\n"])
@pytest.mark.parametrize("frames", [PULSES, WAVES, WAVES[:2], [*PULSES[:2], PULSES[2][:21]]])
def test_snapshots_are_not_quietly_read_as_one_wave(frames, separator):
    with pytest.warns(UserWarning, match="blocks of 64 rows.*lines 1 to 64"):
        load(frames, separator)


@pytest.mark.parametrize("separator", ["\n", "\n\n"])
def test_snapshots_with_positions_are_refused(separator):
    with pytest.raises(ValueError, match="starts again there.*snapshots"):
        load(WAVES, separator, "{x:.8e} {u.real:.8e} {u.imag:.8e}")


@pytest.mark.parametrize("cuts", [[7], [32], [5, 40], range(8, 64, 8), range(1, 64)])
@pytest.mark.parametrize("wave", [PULSES[1], WAVES[1], np.sin(X)], ids=["pulse", "wave", "sine"])
def test_stray_blank_lines_are_ignored(wave, cuts):
    np.testing.assert_allclose(load(np.split(wave, cuts), "\n\n").values, wave, atol=1e-7)


@pytest.mark.parametrize("shape", [(16, 12), (4, 6, 5)])
@pytest.mark.parametrize("order", ["C", "F"])
@pytest.mark.parametrize("values", [1, 2])
def test_a_row_for_each_point_is_refused(shape, order, values):
    points = lri.Grid(shape).x
    u = np.exp(1j * sum(points))
    table = np.column_stack([a.ravel(order) for a in (*points, *[u.real, u.imag][:values])])
    np.savetxt("u.txt", table, fmt="%.5f")
    np.savetxt("u.csv", table, delimiter=",", header=",".join("xyzab"[: table.shape[1]]))
    np.save("u.npy", table)
    np.save("rows.npy", table.T)
    for name in "u.txt", "u.csv", "u.npy", "rows.npy":
        for grid in None, lri.Grid(shape), lri.Grid(table.shape):
            with pytest.raises(ValueError, match="points of a mesh") as refusal:
                lri.load_data(name, grid)
            assert f"reshape({shape})" in str(refusal.value)


def test_a_column_of_times_is_not_quietly_read_as_the_real_part():
    np.savetxt("u.dat", np.c_[np.repeat([0, 0.5, 1], 64), np.concatenate(PULSES[:3]).real])
    with pytest.warns(UserWarning, match="3 blocks of 64 equal numbers.*time"):
        lri.load_data("u.dat")


def test_coordinates_in_an_array_are_not_read_as_values():
    x, y = lri.Grid((16, 12)).x
    u, table = WAVES[1], np.stack([x, y, np.cos(x), np.sin(y)], -1)
    indexed = np.c_[np.arange(192), table.reshape(-1, 4)]
    for array in np.c_[X, u.real, u.imag, abs(u)], table, np.moveaxis(table, -1, 0), indexed:
        np.save("u.npy", array)
        with pytest.raises(ValueError, match="ambiguous|points of a mesh"):
            lri.load_data("u.npy")
