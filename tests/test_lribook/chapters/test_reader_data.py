"""A reader's data on a chapter's grid, and what the page says about them."""

import numpy as np
import pytest
from scipy.io import savemat

import lri
from lribook.chapters import reader_data
from lribook.chapters.reader_data import ReaderData, read_data_file

GRID = lri.Grid(32)
W = lri.rough_data(GRID, 2)
PARTS = np.c_[W.values.real, W.values.imag]


@pytest.fixture
def notes(monkeypatch):
    said = []
    monkeypatch.setattr(reader_data, "_display", said.append)
    return said


def saved(values):
    np.save("u.npy", values)
    return ReaderData(None, "u.npy")


@pytest.mark.parametrize(
    "data_file",
    ["🌊:1.npy:re,im", "a.MAT:sol.parts:Re, Im", "a.MAT:sol.u", "a.MAT:film(:,2)", "b.mat:re,im",
     "c.txt:-,u"],
)  # fmt: skip
def test_choices_follow_the_name(data_file):
    np.save("🌊:1.npy", PARTS)
    film = np.outer(W.values, [0, 1, 2])
    savemat("a.MAT", {"sol": {"u": W.values, "parts": PARTS}, "film": film}, appendmat=False)
    savemat("b.mat", {"parts": PARTS})
    np.savetxt("c.txt", np.c_[W.values**2, W.values])
    assert (read_data_file(data_file) - W).norm() < 1e-15


def test_an_error_says_how_to_choose_in_data_file():
    savemat("a.mat", {"parts": PARTS, "x": GRID.x})
    with pytest.raises(ValueError, match=r"\['parts', 'x'\].*as in a.mat:NAME$"):
        read_data_file("a.mat")
    with pytest.raises(ValueError, match="ambiguous.*as in a.mat:parts:re,im$"):
        read_data_file("a.mat:parts")


@pytest.mark.parametrize("n", [16, 33, 64, 128])
def test_real_samples_stay_real(notes, n):
    box = np.arange(64) < 21
    values = saved(box).on(lri.Grid(n)).values
    assert np.abs(values.imag).max() < 1e-15
    assert bool(notes) == (n < 64)
    if n >= 64:
        np.testing.assert_allclose(values[:: n // 64], box, atol=1e-14)


def test_what_is_cut_off_is_said_once(notes):
    x, y = lri.Grid((16, 128)).x
    data = saved(4 * np.exp(1j * x) + 3 * np.exp(40j * y))
    for _ in range(2):
        assert data.on(lri.Grid((32, 32))).norm() == pytest.approx(4)
    assert notes == ["On 32 × 32 modes, 60% of your data is cut off, measured in the L² norm."]
    with pytest.raises(ValueError, match="needs them in 1-D"):
        data.on(GRID)


@pytest.mark.parametrize("mode", [17, 40, 64, 65, 200])
def test_a_formula_that_the_grid_cannot_hold(notes, mode):
    assert ReaderData(np.cos, "").on(GRID).norm() == pytest.approx(0.5**0.5) and not notes
    ReaderData(lambda x: np.exp(1j * mode * x), "").on(GRID)
    assert "100% of your data is aliased" in notes[0]


def test_another_period_is_rescaled(notes):
    x = np.arange(20) / 2
    np.savetxt("u.csv", np.c_[x, np.sin(np.pi * x / 5)])
    np.testing.assert_allclose(
        ReaderData(None, "u.csv").on(GRID).values, np.sin(GRID.x), atol=1e-14
    )
    moved, rescaled = notes
    assert "x = 9.5 now lies at -0.5" in moved and "period 10. It is rescaled to 2π" in rescaled
