"""Independent answers: the defining sums term by term, and an ODE solver. No scheme of lri."""

import itertools

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import lri
from lri.schemes.catalogue import SCHEMES

QUADRATIC = ["Lie", "Strang", "LI1", "SLI2", "ExpEuler", "LawsonRK4"]
CUBIC = ["Lie", "Strang", "OS18", "NRLI1", "NRSLI2", "ENRSLI2", "SOS18", "BS22", "Midpoint"]
CUBIC += ["ExpEuler", "LawsonRK4", "Yoshida4", "BlanesMoan6", "LawsonRK8", "FilteredLie"]
CASES = [(kind, s) for kind in (lri.Quadratic, lri.QuadraticModulus) for s in QUADRATIC]
CASES += [(lri.Cubic, s) for s in CUBIC]
ORDER = {"Lie": 1, "LI1": 1, "OS18": 1, "NRLI1": 1, "ExpEuler": 1, "LawsonRK4": 4, "Yoshida4": 4}
ORDER |= {"BlanesMoan6": 6, "LawsonRK8": 8, "FilteredLie": 1}
ONE_DIMENSIONAL = [scheme.name for scheme in SCHEMES.values() if scheme.only_1d]

# For a test whose steps are so long that a run is expected to warn of its energy or its mass.
coarse_steps = pytest.mark.filterwarnings("ignore:.* is off by .*:RuntimeWarning")


def smooth(grid):
    def f(x):
        x = 2 * np.pi / grid.length * x
        return 0.5 + 0.3j + np.cos(x) / (2 + np.sin(x)) + 0.2j * np.sin(2 * x)

    return lri.Field.from_function(grid, f)


def order(steps, errors):
    return np.polyfit(np.log(steps), np.log(errors), 1)[0]


def integral(phase, tau):
    """The integral of exp(i s phase) over [0, tau]."""
    return tau if abs(phase) < 1e-12 else (np.exp(1j * tau * phase) - 1) / (1j * phase)


def fourier_sum(w, signs, weight):
    """Sum weight(l, l1, ...) w(l1) ... over l = ±l1 ± ...; a minus sign conjugates its factor."""
    modes = np.reshape(w.grid.modes, (w.grid.ndim, -1)).T
    index = {tuple(l): k for k, l in enumerate(modes.tolist())}
    a, total = w.coefficients.ravel(), np.zeros(len(modes), complex)
    for ks in itertools.product(np.flatnonzero(a), repeat=len(signs)):
        l = sum(sign * modes[k] for sign, k in zip(signs, ks, strict=True))
        if (target := index.get(tuple(l.tolist()))) is not None:
            factors = [a[k] if s > 0 else a[k].conjugate() for s, k in zip(signs, ks, strict=True)]
            total[target] += weight(l, *(modes[k] for k in ks)) * np.prod(factors)
    return total.reshape(w.grid.shape)


def ode_solution(equation, w, t_end):
    """The equation with products on the grid, solved by DOP853."""
    grid, eps = w.grid, equation.eps
    sides = zip(grid.shape, grid.lengths, strict=True)
    k2 = sum(k**2 for k in np.ix_(*(2 * np.pi * np.fft.fftfreq(n, a / n) for n, a in sides)))
    sign = -1 if getattr(equation, "focusing", False) else 1
    f = {
        lri.Quadratic: lambda u: eps * u**2,
        lri.QuadraticModulus: lambda u: eps * abs(u) ** 2,
        lri.Cubic: lambda u: sign * eps**2 * abs(u) ** 2 * u,
    }[type(equation)]

    def slope(t, y):
        u = y.reshape(grid.shape)
        return -1j * (np.fft.ifftn(k2 * np.fft.fftn(u)) + f(u)).ravel()

    stable = 1 / k2.max()  # longer steps let errors of the size of the tolerance into high modes
    accuracy = {"rtol": 1e-13, "atol": 1e-13, "max_step": stable}
    run = solve_ivp(slope, (0, t_end), w.values.ravel(), "DOP853", **accuracy)
    return lri.Field.from_values(grid, run.y[:, -1].reshape(grid.shape))
