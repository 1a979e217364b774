"""`plot`, which gives a panel to each study, field or solution."""

import math
from collections.abc import Mapping, Sequence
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

    A study gets its slopes, fitted over the range ``fit=(lowest, highest)``, and guide lines of
    the slopes `guides`: by default, those of 1, 2 and 4 that some scheme is near. Unresolved
    points are hollow, and failed points are crosses on the top edge. A solution in one dimension
    becomes a space-time picture of its saved states, or two curves if only its ends were saved;
    in more dimensions, its final state is drawn. Panels of one kind share their vertical axis.

    >>> figure = lri.plot(lri.rough_data(lri.Grid(64), theta=2))
    >>> figure.axes[0].get_xlabel()
    '$x$'
    """
    panels = dict(what) if isinstance(what, Mapping) else {"": what}
    if not panels or not all(isinstance(panel, Plottable) for panel in panels.values()):
        raise ValueError(f"what must be a Study, Field or Solution, or a dict of them: {what!r}")
    if np.shape(fit) != (2,) or not fit[0] <= fit[1]:
        raise ValueError(f"fit must be a range (lowest, highest), got fit={fit!r}")
    if ax is not None and len(panels) > 1:
        raise ValueError(f"ax takes one panel, got {len(panels)}")

    axes = _axes_for(list(panels.values())) if ax is None else [ax]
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
    figure: Any = axes[0].figure
    return figure


def _axes_for(panels: Sequence[Plottable]) -> list["Axes"]:
    """Two panels to a row."""
    heights = {_height_means(panel) for panel in panels}
    share = "y" if len(heights) == 1 and None not in heights else ""
    _, axes = subplots(min(len(panels), 2), math.ceil(len(panels) / 2), share)
    for spare in axes[len(panels) :]:
        spare.remove()
    return axes[: len(panels)]


def _height_means(panel: Plottable) -> str | None:
    """What the vertical axis of a panel measures; None for an image."""
    if isinstance(panel, Study):
        return f"$H^{{{panel.norm:g}}}$ error"
    if panel.grid.ndim == 1 and (isinstance(panel, Field) or len(panel.states) <= 2):
        return "$w$"
    return None


def _draw_study(ax: "Axes", study: Study, guides: Sequence[float] | None, fit: Fit) -> None:
    in_time = study.parameter == "t"
    order = np.argsort(study.x)
    curves = []
    for name, look in _looks(list(study.errors)).items():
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
        ylabel=str(_height_means(study)),
        log="y" if in_time else "xy",
        guides=guides,
        fit=fit,
    )


def _looks(names: Sequence[str]) -> dict[str, dict[str, Any]]:
    """The style of each scheme. Those that would look alike differ while choices are left."""
    looks: dict[str, dict[str, Any]] = {}
    for name in names:
        look = style(name)
        taken = {other["color"] for other in looks.values()}
        if scheme_in(name) is None and look["color"] in taken:
            look["color"] = next((c for c in COLOURS if c not in taken), look["color"])
        dashes = [other["linestyle"] for other in looks.values() if other["color"] == look["color"]]
        look["linestyle"] = next((d for d in (look["linestyle"], *DASHES) if d not in dashes), "-")
        looks[name] = look
    return looks
