"""Figures of measurements that are not studies, drawn by the code behind `lri.plot`."""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lri.plots.curves import EVERYWHERE, Curve, Fit, draw_curves
from lri.plots.layout import subplots
from lri.plots.styles import COLOURS, distinct_styles, drawable, scheme_in
from lri.problem.public import short_signature

MARKERS = ("o", "s", "^", "D", "v", "P", "X")


@short_signature
def slope(x: ArrayLike, y: ArrayLike) -> float:
    """Fit the slope of log y against log x, by least squares.

    Parameters
    ----------
    x, y : array_like
        The points.

    Returns
    -------
    float
        The slope. It is NaN unless all points are positive and finite, and
        there are two different x.

    Examples
    --------
    >>> import lribook
    >>> round(lribook.slope([1, 2, 4], [3, 12, 48]), 12)
    2.0
    """
    x, y = np.asarray(x, float), np.asarray(y, float)
    if len(set(x)) < 2 or not all((x > 0) & (y > 0) & np.isfinite(x + y)):
        return math.nan
    return float(np.polyfit(np.log(x), np.log(y), 1)[0])


@short_signature
def curves(
    x: ArrayLike,
    lines: Mapping[str, ArrayLike],
    xlabel: str,
    ylabel: str,
    *,
    log: str = "xy",
    guides: Sequence[float] = (),
    fit: Fit = EVERYWHERE,
    unresolved: Mapping[str, ArrayLike] | None = None,
    title: str = "",
    ax: Any = None,
) -> Any:
    """Draw curves of your own numbers, in the style of `lri.plot`.

    Parameters
    ----------
    x : array_like
        The horizontal coordinates.
    lines : dict of array_like
        The values of each curve, by its label. A label that starts with the
        name of a scheme gets that scheme's style. A short curve ends early.
    xlabel, ylabel : str
        The labels of the axes.
    log : str, default 'xy'
        The axes that are logarithmic.
    guides : sequence of float, default ()
        The slopes of dotted guide lines. If there are any, each label also
        gets the slope of its curve.
    fit : tuple of float, default (-inf, inf)
        The range of x over which those slopes are fitted.
    unresolved : dict of array_like, optional
        For a label, which of its points are drawn hollow, and are not fitted.
    title : str, default ''
        The title of the panel.
    ax : matplotlib.axes.Axes, optional
        The axes to draw into. By default, a new figure is made.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import lribook
    >>> figure = lribook.curves([1, 2], {"mine": [1, 4]}, "τ", "error", guides=[2])
    >>> figure.axes[0].get_yscale()
    'log'
    """
    ax = ax or subplots()[1][0]
    of_schemes = distinct_styles([label for label in lines if scheme_in(str(label))])
    colours, markers, drawn = cycle(COLOURS), cycle(MARKERS), []
    for label, values in lines.items():
        look = of_schemes.get(label) or {
            "color": next(colours),
            "marker": next(markers),
            "markersize": 4.5,
        }
        y = np.asarray(values, float)
        along = np.asarray(x, float)[: len(y)]
        hollow = np.full(len(y), (unresolved or {}).get(label, False), bool)
        used = (fit[0] <= along) & (along <= fit[1]) & ~hollow
        fitted = slope(along[used], y[used]) if len(guides) else math.nan
        drawn.append(Curve(str(label), along, y, look, fitted, hollow))
    draw_curves(ax, drawn, xlabel=xlabel, ylabel=ylabel, log=log, guides=guides, fit=fit)
    ax.set_title(drawable(title))
    return ax.figure


@short_signature
def powers(
    errors: Callable[[float, float], Mapping[str, float]],
    in_eps: Sequence[float],
    in_tau: Sequence[float],
    *,
    epsilons: Sequence[float] = (1 / 4, 1 / 8, 1 / 16, 1 / 32),
    taus: Sequence[float] = (0.04, 0.02, 0.01, 0.005),
) -> tuple[Any, dict[str, tuple[float, float]]]:
    """Draw local errors against ε and against τ, and fit their powers.

    The first panel has τ = 0.02, and the second has ε = 0.2.

    Parameters
    ----------
    errors : callable
        ``errors(eps, tau)`` returns a dict of errors, by their labels.
    in_eps, in_tau : sequence of float
        The slopes of the guide lines in the two panels.
    epsilons : sequence of float, default (1/4, 1/8, 1/16, 1/32)
        The values of ε.
    taus : sequence of float, default (0.04, 0.02, 0.01, 0.005)
        The values of τ.

    Returns
    -------
    figure : matplotlib.figure.Figure
        The two panels.
    fitted : dict
        The powers of ε and of τ, for each label.

    Examples
    --------
    >>> import lribook
    >>> def errors(eps, tau):
    ...     return {"mine": eps * tau**2}
    >>> figure, fitted = lribook.powers(errors, in_eps=[1], in_tau=[2])
    >>> [round(power) for power in fitted["mine"]]
    [1, 2]
    """
    import matplotlib.pyplot as plt

    figure, (left, right) = subplots(2, share="y")
    by_eps = _by_label([errors(eps, 0.02) for eps in epsilons])
    by_tau = _by_label([errors(0.2, tau) for tau in taus])
    ylabel = "$H^1$ error of one step"
    curves(epsilons, by_eps, "ε", ylabel, guides=in_eps, title="τ = 0.02", ax=left)
    curves(taus, by_tau, "τ", ylabel, guides=in_tau, title="ε = 0.2", ax=right)
    plt.close(figure)  # or Jupyter would show it at the end of the cell, without its caption
    return figure, {
        label: (slope(epsilons, by_eps[label]), slope(taus, by_tau[label])) for label in by_eps
    }


def _by_label(rows: Sequence[Mapping[str, float]]) -> dict[str, list[float]]:
    return {label: [row[label] for row in rows] for label in rows[0]}
