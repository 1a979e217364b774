"""A figure as a PNG file that the site can fit to a dark theme and to a phone.

The picture is transparent, and all its text and lines of no colour are in `INK`. A note inside
the file says where its panels can be cut apart, what each shows, and which live figure it stands in
for. A build also keeps the figure itself, for the PDF.
"""

import base64
import io
import json
import pickle
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from string import ascii_lowercase
from typing import Any

from PIL import Image, ImageSequence, PngImagePlugin

from lri.plots import Animation
from lri.plots.animation import FRAME_MILLISECONDS
from lri.plots.styles import COLOURS

INK = "#24292f"
STILL_DPI, FILM_DPI = 150, 100
PIXELS_PER_INCH = 108  # on a screen that has room: text is then nearly as large as the prose
MARGIN = 6  # pixels
KEY = "lribook"
LETTER = "panel-letter"  # the id of the texts (a), (b), …
Box = tuple[int, int, int, int]  # left, top, right, bottom


@dataclass(frozen=True)
class Picture:
    """One frame or many, the `width` to show them at, the box of each panel, and a live figure.

    `texts` say what each panel shows, for those who cannot see it.
    """

    frames: Sequence[Image.Image]
    width: int
    panels: Sequence[Box]
    live: str = ""
    texts: Sequence[str] = ()

    def to_png(self) -> bytes:
        note = PngImagePlugin.PngInfo()
        note.add_text(KEY, json.dumps({k: v for k, v in vars(self).items() if k != "frames"}))
        return png(self.frames, pnginfo=note)

    @staticmethod
    def from_png(data: bytes) -> "Picture | None":
        """What `to_png` wrote; None for any other file."""
        if not data.startswith(b"\x89PNG"):
            return None
        image = Image.open(io.BytesIO(data))
        if KEY not in image.info:
            return None
        note = json.loads(image.info[KEY])
        return Picture([frame.convert("RGBA") for frame in ImageSequence.Iterator(image)], **note)


def png(frames: Sequence[Image.Image], **options: Any) -> bytes:
    """A PNG file, animated if there are several frames."""
    first, *rest = frames
    if rest:
        options |= {"save_all": True, "append_images": rest, "duration": FRAME_MILLISECONDS}
    file = io.BytesIO()
    first.save(file, "PNG", compress_level=3, **options)
    return file.getvalue()


def use_the_books_style() -> None:
    """Make Matplotlib draw in `INK` and `COLOURS`, and keep frames and legends quiet."""
    import matplotlib

    inked = ("text.color", "axes.edgecolor", "axes.labelcolor", "xtick.color", "ytick.color")
    style: Any = dict.fromkeys([*inked, "grid.color", "patch.edgecolor"], INK) | {
        "axes.prop_cycle": f"cycler(color={list(COLOURS)})",
        "axes.spines.right": False,
        "axes.spines.top": False,
        "axes.titlesize": "medium",
        "font.size": 10.5,
        "grid.alpha": 0.12,
        "legend.fontsize": 10,
        "legend.frameon": False,
        "legend.title_fontsize": 9.5,
    }
    matplotlib.rcParams.update(style)


def render(what: Any, live: str = "") -> Picture:
    """The picture of a Matplotlib figure, or of an animation."""
    if isinstance(what, Animation):
        film, dpi = what, FILM_DPI
    else:
        film, dpi = Animation(what, lambda k: None, 1), STILL_DPI
    figure: Any = film.figure
    label_panels(figure)
    for drawn in [figure, *figure.axes]:
        drawn.patch.set_alpha(0)
    frames = list(film.images(dpi))
    width = round(PIXELS_PER_INCH * figure.get_figwidth())
    panels = _panels(figure, frames[0].size)
    texts = [" ".join(map(_described, _axes_in(figure, box))) for box in panels]
    return Picture(frames, width, _trimmed(panels, frames), live, texts)


def label_panels(figure: Any) -> None:
    """Write (a), (b), … at the panels, row by row, if there are several.

    The text refers to panels by these letters, since a narrow screen stacks them.
    """
    first_axes: dict[tuple[int, int], Any] = {}
    for ax in figure.axes:
        if cell := _cell(ax):
            first_axes.setdefault(cell, ax)
    if len(first_axes) < 2 or figure.findobj(lambda artist: artist.get_gid() == LETTER):
        return
    for letter, cell in zip(ascii_lowercase, sorted(first_axes), strict=False):
        first_axes[cell].annotate(
            f"({letter})",
            xy=(0, 1),
            xycoords="axes fraction",
            xytext=(-14, 8),  # above the tick labels, and clear of the title
            textcoords="offset points",
            horizontalalignment="right",
            fontweight="bold",
            gid=LETTER,
        )


def _cell(ax: Any) -> tuple[int, int] | None:
    """The row and the column of the panel that holds `ax`; None if it is in no grid."""
    if place := ax.get_subplotspec():
        place = place.get_topmost_subplotspec()
        return place.rowspan.start, place.colspan.start
    return None


def _axes_in(figure: Any, box: Box) -> list[Any]:
    left, top, right, bottom = box
    centres = {ax: ax.bbox.get_points().mean(axis=0) for ax in figure.axes}
    return [
        ax
        for ax, (x, y) in centres.items()
        if left <= x < right and top <= figure.bbox.height - y < bottom
        if ax.get_label() != "<colorbar>"
    ]


def _described(ax: Any) -> str:
    """The panel's letter, and then the title, the axes and the legend, in sentences."""
    x, y, legend = ax.get_xlabel(), ax.get_ylabel(), ax.get_legend()
    bars = [art.colorbar.ax for art in (*ax.images, *ax.collections) if art.colorbar]
    if bars:
        drawn = f"A map in colour of {bars[0].get_ylabel() or 'a value'} over {x} and {y}"
    else:
        drawn = f"A plot of {y or 'values'} against {x}"
    entries = "; ".join(text.get_text() for text in legend.get_texts()) if legend else ""
    sentences = (ax.get_title(), x and drawn, entries and f"Legend: {entries}")
    letter = [text.get_text() for text in ax.texts if text.get_gid() == LETTER]
    return " ".join(letter + [f"{sentence}." for sentence in sentences if sentence])


def for_print(what: Any) -> dict[str, str]:
    """Metadata for the picture of `what`, from which the PDF gets a vector drawing.

    Pickling a figure takes a tenth of the time of drawing it again, so a build that makes no PDF
    pays little. A figure that cannot be pickled is printed from its picture.
    """
    try:
        pickled = pickle.dumps(what.figure)
    except (pickle.PicklingError, AttributeError, TypeError):
        return {}
    return {KEY: base64.b64encode(zlib.compress(pickled, 1)).decode()}


def _trimmed(panels: Sequence[Box], frames: Sequence[Image.Image]) -> list[Box]:
    """The panels without the blank above and below them, which axes of a fixed shape leave."""
    drawn = [box for frame in frames if (box := frame.getbbox())]
    highest = min((top for _, top, _, _ in drawn), default=0) - MARGIN
    lowest = max((bottom for _, _, _, bottom in drawn), default=frames[0].height) + MARGIN
    return [
        (left, max(top, highest), right, min(bottom, lowest)) for left, top, right, bottom in panels
    ]


def _panels(figure: Any, size: tuple[int, int]) -> list[Box]:
    """The boxes of the panels, row by row; one box, if they cannot be read apart."""
    from matplotlib.transforms import Bbox

    width, height = size
    whole = [(0, 0, width, height)]
    extents: dict[tuple[int, int], Bbox] = {}
    for ax in figure.axes:
        if cell := _cell(ax):
            bars = [art.colorbar.ax for art in (*ax.images, *ax.collections) if art.colorbar]
            boxes = [part.get_tightbbox() for part in (ax, *bars)]
            extents[cell] = Bbox.union(boxes + ([extents[cell]] if cell in extents else []))
    if figure.legends or figure.texts or all(column == 0 for _, column in extents):
        return whole

    lefts = _cuts([(column, box.x0, box.x1) for (_, column), box in extents.items()], width)
    tops = _cuts([(row, height - b.y1, height - b.y0) for (row, _), b in extents.items()], height)
    if lefts is None or tops is None:
        return whole
    return [(lefts[c], tops[r], lefts[c + 1], tops[r + 1]) for r, c in sorted(extents)]


def _cuts(spans: Sequence[tuple[int, float, float]], size: int) -> list[int] | None:
    """The edges of rows or columns, from each (index, start, end); None if they overlap."""
    cuts = [0]
    for k in range(1, max(index for index, _, _ in spans) + 1):
        before = max((end for index, _, end in spans if index < k), default=0)
        after = min(start for index, start, _ in spans if index >= k)
        if before > after:
            return None
        cuts.append(round((before + after) / 2))
    return [*cuts, size]
