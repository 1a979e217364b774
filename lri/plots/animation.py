"""A solution as a film."""

import io
import os
from base64 import b64encode
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..solver.files import atomic
from ..solver.solution import Solution
from .layout import subplots
from .pictures import draw_plane, draw_wave, parts, plane

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from PIL.Image import Image

MOST_FRAMES = 120
FRAME_MILLISECONDS = 100


@dataclass(frozen=True, repr=False)
class Animation:
    """A film whose frame k is `figure` after ``draw(k)``. A notebook plays it as a GIF."""

    figure: "Figure"
    draw: Callable[[int], Any]
    frames: int

    def images(self, dpi: float = 100) -> Iterator["Image"]:
        """The frames, as Pillow's images."""
        from matplotlib.backends.backend_agg import FigureCanvasAgg
        from PIL import Image

        canvas = FigureCanvasAgg(self.figure)
        self.figure.set_dpi(dpi)
        for k in range(self.frames):
            self.draw(k)
            canvas.draw()
            self.figure.set_layout_engine("none")  # from the first frame on, the axes stand still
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
    from PIL import Image

    ground = Image.new("RGB", image.size, "white")
    ground.paste(image, mask=image)
    return ground.quantize(method=Image.Quantize.MAXCOVERAGE)


def animate(run: Solution) -> Animation:
    """A film of the saved states of a run: it plays in a notebook, and ``.save`` writes a GIF.

    It shows the wave in one dimension, its modulus in two, and that on the middle plane of z in
    three, on one scale throughout. Each state is a frame, up to 120 that are evenly spread.

    >>> phi = lri.rough_data(lri.Grid(32), theta=3)
    >>> lri.animate(lri.solve(lri.Cubic(0.5), phi, 1, 0.05, "NRLI1", save_at=[0.25, 0.5]))
    <Animation of 4 frames>
    """
    import matplotlib.pyplot as plt

    if not isinstance(run, Solution):
        raise ValueError(f"run must be what lri.solve returns, got run={run!r}")
    saved = len(run.states)
    shown = np.linspace(0, saved - 1, min(saved, MOST_FRAMES)).round().astype(int)
    states = [run.states[k] for k in shown]
    figure, (ax,) = subplots()
    plt.close(figure)  # or a notebook would show a still picture beside the film

    if run.grid.ndim == 1:
        lines = draw_wave(ax, states[0])
        top = 1.05 * max(np.abs(w.values).max() for w in states) or 1
        ax.set_ylim(-top, top)
    else:
        mesh = draw_plane(ax, states[0])
        mesh.set_clim(0, max(plane(w).max() for w in states) or 1)

    def draw(k: int) -> None:
        ax.set_title(f"t = {run.t[shown[k]]:.4g}")
        if run.grid.ndim == 1:
            for line, part in zip(lines, parts(states[k]), strict=True):
                line.set_ydata(part)
        else:
            mesh.set_array(plane(states[k]))

    return Animation(figure, draw, len(states))
