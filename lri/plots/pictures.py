"""Pictures of a field, and of a solution in space and time."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ..problem.field import Field
from ..problem.grid import Grid
from ..solver.solution import Solution
from .layout import legend
from .styles import COLOURS, ink

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FLAT = 1e-9  # a modulus that varies by less than this share varies by rounding


def parts(field: Field) -> list[NDArray[Any]]:
    """The modulus, the real part and the imaginary part, as `draw_wave` orders its lines."""
    w = field.values
    return [np.abs(w), w.real, w.imag]


def plane(field: Field) -> NDArray[Any]:
    """The modulus with a row for each y; in three dimensions, on the middle plane of z."""
    modulus = np.abs(field.values)
    return (modulus[..., modulus.shape[2] // 2] if modulus.ndim == 3 else modulus).T


def draw_wave(ax: "Axes", field: Field) -> list[Any]:
    """Draw the `parts` of a field in one dimension, and return their lines."""
    x = field.grid.x
    modulus, real, imaginary = parts(field)
    lines = ax.plot(x, modulus, color=ink(), linewidth=1.3, label="$|w|$", zorder=3)
    lines += ax.plot(x, real, color=COLOURS[0], linewidth=1, label="Re $w$")
    lines += ax.plot(x, imaginary, color=COLOURS[1], linewidth=1, label="Im $w$")
    ax.set(xlabel="$x$")
    legend(ax)
    return lines


def draw_plane(ax: "Axes", field: Field) -> Any:
    """Draw the `plane` of a field in two or three dimensions, and return its mesh."""
    grid = field.grid
    label = "$|w|$"
    if grid.ndim == 3:
        label += f" at $z = {grid.x[2][0, 0, grid.shape[2] // 2]:.2g}$"
    if 1 / 2 <= grid.lengths[0] / grid.lengths[1] <= 2:
        ax.set_aspect("equal")
    return _image(ax, _cell_edges(grid, 0), _cell_edges(grid, 1), plane(field), "$y$", label)


def draw_history(ax: "Axes", run: Solution) -> None:
    """Draw the modulus over space and time; as curves, if only the ends of the run were saved."""
    moduli = [np.abs(w.values) for w in run.states]
    if len(moduli) <= 2:
        for t, modulus, colour in zip(run.t, moduli, COLOURS, strict=False):
            ax.plot(run.grid.x, modulus, color=colour, label=f"$t$ = {t:.4g}")
        ax.update_datalim([(0, 0)])  # or the rounding errors of a plane wave would fill the axes
        ax.set(xlabel="$x$", ylabel="$|w|$")
        legend(ax)
        return
    # A state fills the times that are nearer to it than to another, and none outside the run.
    t = run.t
    time_edges = np.concatenate([t[:1], (t[:-1] + t[1:]) / 2, t[-1:]])
    _image(ax, _cell_edges(run.grid, 0), time_edges, moduli, "$t$", "$|w|$")


def _cell_edges(grid: Grid, axis: int) -> NDArray[Any]:
    n = grid.shape[axis]
    return grid.lengths[axis] * ((np.arange(n + 1) - 0.5) / n - 0.5)


def _image(ax: "Axes", x_edges: Any, y_edges: Any, z: Any, ylabel: str, label: str) -> Any:
    mesh = ax.pcolormesh(x_edges, y_edges, z, cmap="viridis", rasterized=True)
    if np.ptp(z) <= FLAT * np.max(z):
        mesh.set_clim(0, 1.5 * np.max(z) or 1)
    ax.set(xlabel="$x$", ylabel=ylabel)
    ax.figure.colorbar(mesh, ax=ax, label=label)
    return mesh
