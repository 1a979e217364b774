"""Pictures of a field, and of a solution in space and time."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..problem.checks import Array
from ..problem.field import Field
from ..problem.grid import Grid
from ..solver.solution import Solution
from .layout import legend
from .styles import COLOURS, ink

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FLAT = 1e-9  # a smaller relative variation of the modulus is rounding error, and gets one colour


def modulus(field: Field) -> Array:
    """|w| as it is drawn: with a row for each y, and in three dimensions on the middle z-plane."""
    values = abs(field.values).T
    return values[len(values) // 2] if values.ndim == 3 else values


def draw_wave(ax: "Axes", field: Field) -> None:
    """Draw the modulus, the real part and the imaginary part of a field in one dimension."""
    x, w = field.grid.x, field.values
    ax.plot(x, abs(w), color=ink(), linewidth=1.3, label="$|w|$", zorder=3)
    ax.plot(x, w.real, COLOURS[0], linewidth=1, label="Re $w$")
    ax.plot(x, w.imag, COLOURS[1], linewidth=1, label="Im $w$")
    ax.set_xlabel("$x$")
    legend(ax)


def draw_plane(ax: "Axes", field: Field) -> Any:
    """Draw the `modulus` of a field in two or three dimensions, and return Matplotlib's mesh."""
    grid = field.grid
    label = "$|w|$"
    if grid.ndim == 3:
        label += f" at $z = {grid.x[2][0, 0, grid.shape[2] // 2]:.2g}$"
    if 0.5 <= grid.lengths[0] / grid.lengths[1] <= 2:  # a longer box would become a thin strip
        ax.set_aspect("equal")
    return _image(ax, grid, _cell_edges(grid, 1), modulus(field), "$y$", label)


def draw_history(ax: "Axes", run: Solution) -> None:
    """Draw the modulus over space and time; as curves, if only the ends of the run were saved."""
    t, moduli = run.t, abs(run.values)
    if len(t) > 2:
        # Each state is shown at the times that are nearest to it, but not outside the run.
        time_edges = np.r_[t[0], (t[:-1] + t[1:]) / 2, t[-1]]
        _image(ax, run.grid, time_edges, moduli, "$t$", "$|w|$")
        return
    for time, values, colour in zip(t, moduli, COLOURS, strict=False):
        ax.plot(run.grid.x, values, colour, label=f"$t$ = {time:.4g}")
    ax.update_datalim([(0, 0)])  # or the rounding errors of a plane wave would fill the axes
    ax.set(xlabel="$x$", ylabel="$|w|$")
    legend(ax)


def _cell_edges(grid: Grid, axis: int) -> Array:
    """The edges of the cells that are centred at the grid points."""
    n = grid.shape[axis]
    return grid.lengths[axis] * ((np.arange(n + 1) - 0.5) / n - 0.5)


def _image(ax: "Axes", grid: Grid, y_edges: Array, z: Array, ylabel: str, label: str) -> Any:
    """Draw `z` in colours over x and a second coordinate, with a colour bar named `label`."""
    mesh = ax.pcolormesh(_cell_edges(grid, 0), y_edges, z, cmap="viridis", rasterized=True)
    if np.ptp(z) <= FLAT * z.max():
        mesh.set_clim(0, 1.5 * z.max() or 1)
    ax.set(xlabel="$x$", ylabel=ylabel)
    ax.figure.colorbar(mesh, label=label)
    return mesh
