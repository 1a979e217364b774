"""The animation of a solution."""

import io
import os
from base64 import b64encode
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..problem.public import short_signature
from ..solver.files import atomic
from ..solver.solution import Solution
from .layout import subplots
from .pictures import draw_plane, draw_wave, modulus

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from PIL.Image import Image

FRAME_MILLISECONDS = 100
MOST_FRAMES = 120  # twelve seconds; more frames would make a notebook large and slow


@dataclass(frozen=True)
class Animation:
    """An animation whose frame k is `figure` after ``draw(k)``. A notebook plays it as a GIF."""

    figure: "Figure"
    draw: Callable[[int], Any]
    frames: int

    def images(self, dpi: float = 100) -> Iterator["Image"]:
        """The frames, as Pillow images with `dpi` pixels per inch."""
        from matplotlib.backends.backend_agg import FigureCanvasAgg
        from PIL import Image

        canvas = FigureCanvasAgg(self.figure)
        self.figure.set_dpi(dpi)
        for k in range(self.frames):
            self.draw(k)
            canvas.draw()
            self.figure.set_layout_engine("none")  # later frames keep the layout of the first
            yield Image.fromarray(np.array(canvas.buffer_rgba()))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a GIF at `path`. A failed write leaves an older file untouched."""
        if Path(path).suffix.lower() != ".gif":
            raise ValueError(f"an animation is saved as a GIF: path={str(path)!r} must end in .gif")
        with atomic(path) as file:
            file.write(self._gif)

    @cached_property
    def _gif(self) -> bytes:
        first, *rest = map(_on_white_in_256_colours, self.images())
        file = io.BytesIO()
        first.save(
            file, "GIF", save_all=True, append_images=rest, duration=FRAME_MILLISECONDS, loop=0
        )
        return file.getvalue()

    def _repr_html_(self) -> str:
        source = f"data:image/gif;base64,{b64encode(self._gif).decode()}"
        return f'<img src="{source}" alt="A film of the solution as time goes on">'

    def __repr__(self) -> str:
        return f"<Animation of {self.frames} frames>"


def _on_white_in_256_colours(image: "Image") -> "Image":
    """Convert a frame for a GIF, which has a palette and no partial transparency."""
    from PIL import Image

    background = Image.new("RGB", image.size, "white")
    background.paste(image, mask=image)
    return background.quantize(method=Image.Quantize.MAXCOVERAGE)


@short_signature
def animate(run: Solution) -> Animation:
    """Animate the saved states of a solution.

    In one dimension, it shows the modulus and the real and imaginary parts. In
    two it shows the modulus, and in three the modulus on the middle plane of
    z. All frames have the same scale.

    Parameters
    ----------
    run : Solution
        Each saved state is a frame. Of more than 120 states, 120 evenly spaced
        ones are shown.

    Returns
    -------
    Animation
        It plays in a notebook, and its ``save("name.gif")`` writes a GIF.

    Raises
    ------
    ValueError
        If `run` is not a solution.

    Examples
    --------
    >>> import lri
    >>> phi = lri.rough_data(lri.Grid(32), theta=3)
    >>> run = lri.solve(lri.Cubic(0.5), phi, 1, 0.05, "NRLI1", save_at=[0.2, 0.5])
    >>> lri.animate(run)
    <Animation of 4 frames>
    """
    import matplotlib.pyplot as plt

    if not isinstance(run, Solution):
        raise ValueError(f"run must be what lri.solve returns, got run={run!r}")
    saved = len(run.t)
    shown = np.linspace(0, saved - 1, min(saved, MOST_FRAMES)).round().astype(int)
    top = max(modulus(run.states[k]).max() for k in shown) or 1
    figure, (ax,) = subplots()
    plt.close(figure)  # or a notebook would show a still picture beside the animation

    if run.grid.ndim == 1:
        draw_wave(ax, run.states[0])
        ax.set_ylim(-1.05 * top, 1.05 * top)
    else:
        mesh = draw_plane(ax, run.states[0])
        mesh.set_clim(0, top)

    def draw(frame: int) -> None:
        ax.set_title(f"t = {run.t[shown[frame]]:.4g}")
        state = run.states[shown[frame]]
        if run.grid.ndim == 1:
            w = state.values
            for line, part in zip(ax.lines, (abs(w), w.real, w.imag), strict=False):
                line.set_ydata(part)
        else:
            mesh.set_array(modulus(state))

    return Animation(figure, draw, len(shown))
