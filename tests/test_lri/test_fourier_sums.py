"""One dealiased step against the sums that define it."""

import numpy as np
import pytest
from oracles import coarse_steps, fourier_sum, integral

import lri

TAU, EPS = 0.13, 0.4
GRIDS = [lri.Grid(8, dealias=True), lri.Grid(9, dealias=True), lri.Grid(6, 5.0, dealias=True)]


def k2(grid, l):
    return (2 * np.pi / grid.length) ** 2 * (l @ l)


def free(w, tau):
    modes = np.reshape(w.grid.modes, (w.grid.ndim, -1)).T
    return np.exp([-1j * tau * k2(w.grid, l) for l in modes]).reshape(w.grid.shape)


def quadratic(w, tau, sign):
    def weight(l, l1, l2):
        return integral(k2(w.grid, l) - k2(w.grid, l1) - sign * k2(w.grid, l2), tau)

    return -1j * EPS * fourier_sum(w, (1, sign), weight)


def cubic(w, tau, exact):
    """`exact(l, l1, l2, l3)` says which terms keep their own phase."""

    def weight(l, l1, l2, l3):
        phase = k2(w.grid, l) + k2(w.grid, l1) - k2(w.grid, l2) - k2(w.grid, l3)
        return integral(phase if exact(l, l1, l2, l3) else 2 * k2(w.grid, l1), tau)

    return -1j * EPS**2 * fourier_sum(w, (-1, 1, 1), weight)


def resonant(l, l1, l2, l3):
    return l @ l + l1 @ l1 == l2 @ l2 + l3 @ l3


def never(*_):
    return False


def step(equation, w, scheme, steps=1):
    return lri.solve(equation, w, steps * TAU, TAU, scheme).final


def same(a, b):
    np.testing.assert_allclose(a, b, rtol=0, atol=2e-13)


@pytest.fixture(params=GRIDS, ids=str)
def w(request):
    return lri.rough_data(request.param, 0.5, seed=3)


@pytest.mark.parametrize(("kind", "sign"), [(lri.Quadratic, 1), (lri.QuadraticModulus, -1)])
def test_li1_and_sli2(w, kind, sign):
    E, ahead = free(w, TAU), quadratic(w, TAU, sign)
    same(step(kind(EPS), w, "LI1").coefficients, E * (w.coefficients + ahead))
    z = step(kind(EPS), w, "SLI2")
    same(z.coefficients + quadratic(z, -TAU, sign) / 2, E * (w.coefficients + ahead / 2))


@pytest.mark.parametrize(("scheme", "exact"), [("OS18", never), ("NRLI1", resonant)])
@coarse_steps
def test_first_order_cubic(w, scheme, exact):
    expected = free(w, TAU) * (w.coefficients + cubic(w, TAU, exact))
    same(step(lri.Cubic(EPS), w, scheme).coefficients, expected)


@pytest.mark.parametrize(("scheme", "exact"), [("SOS18", never), ("NRSLI2", resonant)])
def test_compositions(w, scheme, exact):
    z = step(lri.Cubic(EPS), w, scheme)
    expected = free(w, TAU) * (w.coefficients + cubic(w, TAU / 2, exact))
    same(z.coefficients + cubic(z, -TAU / 2, exact), expected)


def test_enrsli2(w):
    first, E = step(lri.Cubic(EPS), w, "NRSLI2"), free(w, TAU)
    increments = cubic(first, TAU, resonant) - cubic(first, -TAU, resonant)
    expected = E * (E * w.coefficients + increments)
    same(step(lri.Cubic(EPS), w, "ENRSLI2", steps=2).coefficients, expected)


def test_midpoint(w):
    def weight(l, l1, l2, l3):
        scale = (2 * np.pi / w.grid.length) ** 2
        return integral(-2 * scale * l @ l1, TAU) + integral(2 * scale * l2 @ l3, TAU) - TAU

    v = step(lri.Cubic(EPS), w, "Midpoint").coefficients / free(w, TAU)
    middle = lri.Field.from_coefficients(w.grid, (v + w.coefficients) / 2)
    same(v, w.coefficients - 1j * EPS**2 * fourier_sum(middle, (-1, 1, 1), weight))


@pytest.mark.parametrize(
    ("shape", "L"), [((5, 5), 2), ((6, 5), 1), ((4, 4), 0), ((3, 3, 3), 1), ((7, 7, 6), 2)]
)
@coarse_steps
def test_the_resonant_sum_against_enumeration(shape, L):
    grid = lri.Grid(shape, length=4.0, dealias=True)
    w = lri.rough_data(grid, 1, seed=2)
    if np.prod(shape) > 30:  # a sparse field keeps the enumeration short
        inside = np.abs(grid.modes).max(axis=0) <= L
        kept = np.random.default_rng(0).random(shape) < np.where(inside, 0.2, 0.02)
        w = lri.Field.from_coefficients(grid, w.coefficients * kept)

    def exact(l, l1, l2, l3):
        flat = (l == l2).all() or (l == l3).all()
        return flat or (resonant(l, l1, l2, l3) and np.abs([l, l1, l2, l3]).max() <= L)

    expected = free(w, TAU) * (w.coefficients + cubic(w, TAU, exact))
    same(step(lri.Cubic(EPS), w, lri.NRLI1(resonant_modes=L)).coefficients, expected)
    verbatim = step(lri.Cubic(EPS), w, lri.NRLI1(resonant_modes=0)).coefficients
    assert (np.abs(verbatim - expected).max() > 1e-6) == (L > 0)


def test_phi1_for_tiny_arguments():
    z = 1j * np.array([0, 1e-300, 1e-17, 1e-9, 1e-5])
    np.testing.assert_allclose(lri.phi1(z), 1 + z / 2 + z**2 / 6 + z**3 / 24, rtol=1e-15)
