"""`plot`, which gives a panel to each study, field or solution."""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..problem.field import Field
from ..problem.public import short_signature
from ..solver.solution import Solution
from ..studies.regularity import OrderStudy
from ..studies.study import Study
from .curves import EVERYWHERE, Fit
from .layout import subplots
from .pictures import draw_history, draw_plane, draw_wave
from .studies import COST_LABELS, draw_errors, draw_orders, draw_work_precision, vertical_label
from .styles import drawable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Plottable = Study | OrderStudy | Field | Solution


@short_signature
def plot(
    what: Plottable | Mapping[str, Plottable],
    *,
    x: str | None = None,
    guides: Sequence[float] | None = None,
    fit: Fit = EVERYWHERE,
    ax: "Axes | None" = None,
) -> "Figure":
    """Draw a study, a field or a solution with Matplotlib.

    Parameters
    ----------
    what : Study, OrderStudy, Field or Solution, or a dict of them
        What to draw. Each item of a dict gets a panel, with its key as the
        title. Panels of one kind share their vertical axis.
    x : {"ffts", "seconds"}, optional
        Draw the errors of a study against this cost, as a work-precision
        diagram. If only some schemes were compiled, a diagram against the time
        marks the uncompiled ones in its legend.
    guides : sequence of float, optional
        The slopes of the dotted guide lines in a study. By default, they are
        those of 1, 2 and 4 that are within 0.5 of a fitted slope.
    fit : tuple of float, default (-inf, inf)
        The lowest and the highest x through which the slopes in the legend are
        fitted.
    ax : matplotlib.axes.Axes, optional
        Your own axes, for a single panel. By default, a new figure is made.

    Returns
    -------
    matplotlib.figure.Figure
        A notebook shows it. A script calls its ``savefig``, or
        ``matplotlib.pyplot.show()``.

    Raises
    ------
    ValueError
        If `what` cannot be drawn, or if the other arguments do not suit it.

    Notes
    -----
    In a study, unresolved points are hollow, and failed points are crosses on
    the top edge. An ensemble is drawn as its mean, in a band from its smallest
    to its largest value.

    A solution in one dimension becomes a space-time picture of its saved
    states, or two curves if only its ends were saved. In more dimensions, its
    final state is drawn.

    Examples
    --------
    >>> import lri
    >>> phi = lri.rough_data(lri.Grid(32), theta=5)
    >>> study = lri.error_vs_tau(lri.Cubic(0.5), phi, 1, [0.02, 0.01], "Strang")
    >>> lri.plot(study).savefig("errors.png")
    """
    panels = what if isinstance(what, Mapping) else {"": what}
    if not panels or not all(isinstance(panel, Plottable) for panel in panels.values()):
        kinds = [type(panel).__name__ for panel in panels.values()]
        raise ValueError(f"what must be a Study, Field or Solution, or a dict of them; got {kinds}")
    if np.shape(fit) != (2,) or not fit[0] <= fit[1]:
        raise ValueError(f"fit must be a range (lowest, highest), got fit={fit!r}")
    if x is not None:
        if not isinstance(x, str) or x not in COST_LABELS:
            raise ValueError(f"x must be 'ffts', 'seconds' or None, got x={x!r}")
        if not all(isinstance(panel, Study) for panel in panels.values()):
            raise ValueError(f"x={x!r} needs a Study of errors, such as lri.error_vs_tau returns")
        if guides is not None or fit is not EVERYWHERE:
            raise ValueError(f"guides and fit do not go with x={x!r}, which draws no slopes")
    if ax is not None and len(panels) > 1:
        raise ValueError(f"ax takes one panel, got {len(panels)}")

    axes = _axes_for(panels.values()) if ax is None else [ax]
    for axis, (title, panel) in zip(axes, panels.items(), strict=True):
        if isinstance(panel, OrderStudy):
            draw_orders(axis, panel)
        elif isinstance(panel, Study) and x:
            draw_work_precision(axis, panel, x)
        elif isinstance(panel, Study):
            draw_errors(axis, panel, guides, fit)
        elif panel.grid.ndim > 1:
            draw_plane(axis, panel if isinstance(panel, Field) else panel.final)
        elif isinstance(panel, Field):
            draw_wave(axis, panel)
        else:
            draw_history(axis, panel)
        if title != "":
            axis.set_title(drawable(title))
    return axis.figure  # type: ignore[return-value]


def _axes_for(panels: Collection[Plottable]) -> list["Axes"]:
    """New axes for the panels, two to a row."""
    first, *others = map(_vertical_quantity, panels)
    share = "y" if first and set(others) == {first} else ""
    _, axes = subplots(min(len(panels), 2), math.ceil(len(panels) / 2), share)
    if len(axes) > len(panels):
        axes.pop().remove()
    return axes


def _vertical_quantity(panel: Plottable) -> str:
    """What the vertical axis of a panel measures; empty for an image, which never shares it."""
    if isinstance(panel, Study | OrderStudy):
        return vertical_label(panel)
    if panel.grid.ndim == 1 and (isinstance(panel, Field) or len(panel.states) <= 2):
        return "$w$"
    return ""
