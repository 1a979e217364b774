"""The size of a figure, and the place of its legends."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ..problem.public import short_signature
from .styles import drawable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Sizes in inches. A panel is narrow enough for its labels to be read on a phone's screen.
SINGLE_WIDTH, PANEL_WIDTH, PANEL_HEIGHT = 4.8, 4.2, 3.3
LEGEND_DROP = 0.52  # from the axes down to a legend, past the tick labels and the axis label
RESIZABLE = "lri-panels"  # the id of a figure from `subplots`, which may grow to hold a legend


@short_signature
def subplots(columns: int = 1, rows: int = 1, share: str = "") -> tuple["Figure", list["Axes"]]:
    """Make a figure whose panels have the size of those of `lri.plot`.

    Parameters
    ----------
    columns : int, default 1
        The number of panels in a row.
    rows : int, default 1
        The number of rows.
    share : str, default ''
        The axes that the panels share: "x", "y" or "xy".

    Returns
    -------
    figure : matplotlib.figure.Figure
        The figure.
    axes : list of matplotlib.axes.Axes
        Its panels, row by row.

    Examples
    --------
    >>> import lribook
    >>> figure, (a, b) = lribook.subplots(2, share="y")
    """
    import matplotlib.pyplot as plt

    figure, _ = plt.subplots(
        rows,
        columns,
        figsize=(max(SINGLE_WIDTH, PANEL_WIDTH * columns), PANEL_HEIGHT * rows),
        sharex="x" in share,
        sharey="y" in share,
        layout="constrained",
    )
    figure.set_gid(RESIZABLE)
    for ax in figure.axes:  # shared axes keep their tick labels, so each panel can be read alone
        ax.tick_params(labelleft=True, labelbottom=True)
    return figure, figure.axes


@short_signature
def legend(ax: "Axes", entries: Sequence[tuple[Any, str]] | None = None, title: str = "") -> None:
    """Add a legend below a panel, where it covers nothing.

    The figure grows to hold it. In a figure that is not from `subplots`, the
    legend goes inside the panel instead.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The panel.
    entries : sequence of tuple, optional
        Pairs of an artist and its label. By default, all labelled artists.
    title : str, default ''
        The title of the legend.

    Examples
    --------
    >>> import lribook
    >>> figure, (ax,) = lribook.subplots()
    >>> lines = ax.plot([0, 1], label="mine")
    >>> lribook.legend(ax)
    """
    from matplotlib.lines import Line2D
    from matplotlib.transforms import blended_transform_factory, offset_copy

    if entries is None:
        entries = list(zip(*ax.get_legend_handles_labels(), strict=True))
    if not entries:
        return
    artists, labels = zip(*entries, strict=True)
    dashed = any(isinstance(artist, Line2D) and artist.is_dashed() for artist in artists)

    def draw(**options: Any) -> Any:
        box = ax.legend(
            artists,
            ["?"] * len(labels),
            title=title,
            columnspacing=1,
            handlelength=3.6 if dashed else 2,  # or a marker hides the dashes of a variant
            handletextpad=0.5,
            labelspacing=0.3,
            borderpad=0.2,
            **options,
        )
        # The labels are set afterwards, since Matplotlib 3.9 drops those that start with "_".
        for text, label in zip(box.texts, labels, strict=True):
            text.set_text(drawable(label))
        return box

    figure: Any = ax.figure
    place = ax.get_subplotspec()
    if figure.get_gid() != RESIZABLE or place is None:
        draw()
        return

    # Centre the legend in the column of its panel. Take the fewest lines, of at most four entries,
    # with which it fits into that column with a margin of 0.2 inches.
    rows, columns, panel, _ = place.get_topmost_subplotspec().get_geometry()
    below_axes = offset_copy(ax.transAxes, figure, y=-LEGEND_DROP)
    for lines in range(math.ceil(len(labels) / 4), len(labels) + 1):
        box = draw(
            ncols=math.ceil(len(labels) / lines),
            loc="upper center",
            bbox_to_anchor=((panel % columns + 0.5) / columns, 0),
            bbox_transform=blended_transform_factory(figure.transFigure, below_axes),
            borderaxespad=0,
            frameon=False,
        )
        width, height = box.get_window_extent().size / figure.dpi
        if width < figure.get_figwidth() / columns - 0.2:
            break
    figure.set_figheight(max(figure.get_figheight(), rows * (PANEL_HEIGHT + height)))
