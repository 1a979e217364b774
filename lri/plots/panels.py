"""`plot`, which gives a panel to each study, field or solution."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..problem.field import Field
from ..solver.solution import Solution
from ..studies.errors import Study
from .curves import EVERYWHERE, Curve, Fit, draw_curves
from .layout import subplots
from .pictures import draw_history, draw_plane, draw_wave
from .styles import COLOURS, DASHES, drawable, scheme_in, style

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

SYMBOLS = {"tau": r"$\tau$", "eps": r"$\varepsilon$", "t": "$t$"}
Plottable = Study | Field | Solution


def plot(
    what: Plottable | Mapping[str, Plottable],
    *,
    guides: Sequence[float] | None = None,
    fit: Fit = EVERYWHERE,
    ax: "Axes | None" = None,
) -> "Figure":
    """Draw a study, a field or a solution; or a panel for each item of a dict of them.

    A study is drawn with the slope of each scheme, fitted over the range ``fit=(lowest, highest)``.
    Dotted guide lines have the slopes `guides`; by default, those of 1, 2 and 4 that are within
    0.5 of a fitted slope. Unresolved points are hollow, and failed points are crosses on the top
    edge.

    A solution in one dimension becomes a space-time picture of its saved states, or two curves if
    only its ends were saved. In more dimensions, its final state is drawn.

    Panels of one kind share their vertical axis. A single panel can be drawn into your own
    Matplotlib axes `ax`. The figure is returned.

    >>> figure = lri.plot(lri.rough_data(lri.Grid(64), theta=2))
    >>> figure.axes[0].get_xlabel()
    '$x$'
    """
    panels = what if isinstance(what, Mapping) else {"": what}
    if not panels or not all(isinstance(panel, Plottable) for panel in panels.values()):
        raise ValueError(f"what must be a Study, Field or Solution, or a dict of them: {what!r}")
    if np.shape(fit) != (2,) or not fit[0] <= fit[1]:
        raise ValueError(f"fit must be a range (lowest, highest), got fit={fit!r}")
    if ax is not None and len(panels) > 1:
        raise ValueError(f"ax takes one panel, got {len(panels)}")

    axes = _axes_for(panels.values()) if ax is None else [ax]
    for axis, (title, panel) in zip(axes, panels.items(), strict=True):
        if isinstance(panel, Study):
            _draw_study(axis, panel, guides, fit)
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
    if isinstance(panel, Study):
        return f"$H^{{{panel.norm:g}}}$ error"
    if panel.grid.ndim == 1 and (isinstance(panel, Field) or len(panel.states) <= 2):
        return "$w$"
    return ""


def _draw_study(ax: "Axes", study: Study, guides: Sequence[float] | None, fit: Fit) -> None:
    """Draw the errors on log-log axes. Time gets a linear axis, and slopes only with `guides`."""
    in_time = study.parameter == "t"
    order = np.argsort(study.x)
    curves = []
    for name, look in _looks(study.errors).items():
        errors = study.errors[name][order]
        failed = np.isnan(errors)
        unresolved = ~study.resolved(name)[order] & ~failed
        slope = math.nan if in_time and not guides else study.slope(name, *fit)
        curves.append(Curve(name, study.x[order], errors, look, slope, unresolved, failed))
    if guides is None:
        guides = [p for p in (1, 2, 4) if any(abs(curve.slope - p) < 0.5 for curve in curves)]
    draw_curves(
        ax,
        curves,
        xlabel=SYMBOLS[study.parameter],
        ylabel=_vertical_quantity(study),
        log="y" if in_time else "xy",
        guides=guides,
        fit=fit,
    )


def _looks(names: Collection[str]) -> dict[str, dict[str, Any]]:
    """The `style` of each scheme, changed where two in one panel would look alike.

    A user's scheme gets the least used colour, and each line the least used dashes of its colour.
    If there is a tie, the scheme keeps its own style.
    """
    looks = {name: style(name) for name in names}
    dashes: dict[str, list[Any]] = defaultdict(list)  # of the lines so far, by colour
    for name, look in looks.items():
        if not scheme_in(name):
            look["color"] = min(look["color"], *COLOURS, key=lambda colour: len(dashes[colour]))
        used = dashes[look["color"]]
        look["linestyle"] = min(look["linestyle"], *DASHES, "-", key=used.count)
        used.append(look["linestyle"])
    return looks
