"""The colour and marker of each scheme, and the escaping of labels."""

import math
import re
import zlib
from collections.abc import Collection
from typing import Any

from ..problem.public import short_signature

# Every colour is visible on white and on near-black. The schemes that are compared most often have
# the colours of Okabe and Ito's palette for colour-blind readers. No two schemes share a marker.
STYLES: dict[str, tuple[str, Any]] = {
    "Lie": ("#737B8A", "v"),
    "FilteredLie": ("#C2185B", (8, 1, 0)),
    "Strang": ("#E69F00", "s"),
    "Yoshida4": ("#997700", "p"),
    "LI1": ("#56B4E9", "^"),
    "SLI2": ("#6F5BD8", "h"),
    "OS18": ("#D55E00", "X"),
    "SOS18": ("#B8476B", "P"),
    "BS22": ("#7FA82E", "<"),
    "NRLI1": ("#1479C4", "o"),
    "NRSLI2": ("#009E73", "D"),
    "ENRSLI2": ("#E07FC0", "*"),
    "Midpoint": ("#44AA99", ">"),
    "ExpEuler": ("#8A7060", "d"),
    "LawsonRK4": ("#17B4C8", "H"),
    "BlanesMoan6": ("#B5651D", (3, 1, 0)),
    "LawsonRK8": ("#2F7F95", (4, 1, 0)),
    "TwoScale": ("#9A4DFF", "8"),
    "SkipPeriods": ("#E0249A", (6, 1, 0)),
}
# The colours of all other lines.
COLOURS = ("#4F86C6", "#CC6677", "#999933", "#2AA198", "#A070C8", "#8A8F98")
DASHES = ("--", "-.", (0, (8, 1.5)))  # no dots, which are for guide lines
# For a user's schemes. Unlike most of the colours above, these are far from the paper's schemes.
OWN_COLOURS = ("#D62728", "#A070C8", "#8C6D31", "#E377C2", "#00B2B2", "#6B8E00", "#7B61FF")
OWN_MARKERS = ("^", "v", "P", "<", ">", "p", "d", "h", "o", "s", "D", "X")
DISTINCT = 70  # colours that are closer than this, in RGB from 0 to 255, are hard to tell apart


@short_signature
def style(scheme: object) -> dict[str, Any]:
    """Return the colour and the marker with which `plot` draws a scheme.

    The style depends only on the name, so it is the same in every figure. But
    `plot` changes that of a scheme of your own, if it would look like another
    scheme in its panel.

    Parameters
    ----------
    scheme : str, Scheme or callable
        The scheme. A variant, such as ``NRLI1(resonant_modes=5)``, is dashed.

    Returns
    -------
    dict
        Keywords for Matplotlib's ``plot``.

    Examples
    --------
    >>> import lri
    >>> lri.style("NRLI1")["marker"]
    'o'
    """
    name = str(getattr(scheme, "__name__", scheme))
    checksum = zlib.crc32(name.encode(errors="replace"))
    if known := scheme_in(name):
        colour, marker = STYLES[known]
    else:
        colour = OWN_COLOURS[checksum % len(OWN_COLOURS)]
        marker = OWN_MARKERS[checksum % len(OWN_MARKERS)]
    dashes = DASHES[checksum % len(DASHES)] if "(" in name else "-"
    size = 8 if marker == "*" or isinstance(marker, tuple) else 5.5  # stars look smaller
    return {"color": colour, "marker": marker, "markersize": size, "linestyle": dashes}


def distinct_styles(names: Collection[str]) -> dict[str, dict[str, Any]]:
    """The `style` of each scheme, changed where two in one panel would look alike.

    Built-in schemes keep their colours and markers, so their variants differ only in the dashes.
    """
    looks = {name: style(name) for name in names}
    placed: list[dict[str, Any]] = []

    def uses(key: str, value: Any, among: list[dict[str, Any]]) -> int:
        return sum(other[key] == value for other in among)

    def clearance(colour: str) -> float:
        """The distance from the nearest colour so far, or `DISTINCT` if that is larger."""
        others = (bytes.fromhex(other["color"][1:]) for other in placed)
        return min([DISTINCT, *(math.dist(bytes.fromhex(colour[1:]), rgb) for rgb in others)])

    # If there is a tie, `min` and `max` return their first argument, which is the own style.
    for name in sorted(names, key=lambda name: not scheme_in(name)):
        look = looks[name]
        if not scheme_in(name):
            spare = (colour for colour, _ in STYLES.values())
            look["color"] = max(look["color"], *OWN_COLOURS, *spare, key=clearance)
            look["marker"] = min(
                look["marker"], *OWN_MARKERS, key=lambda marker: uses("marker", marker, placed)
            )
        alike = [other for other in placed if other["color"] == look["color"]]
        look["linestyle"] = min(
            look["linestyle"], *DASHES, "-", key=lambda dashes: uses("linestyle", dashes, alike)
        )
        placed.append(look)
    return looks


def scheme_in(label: str) -> str | None:
    """The built-in scheme that `label` names, alone or before a bracket; None if there is none."""
    wanted = label.partition("(")[0].strip().lower()
    return next((name for name in STYLES if name.lower() == wanted), None)


def ink() -> Any:
    """The colour of text in the current Matplotlib style."""
    from matplotlib import rcParams

    return rcParams["text.color"]


def drawable(label: object) -> str:
    """The label as text. Its dollar signs are escaped if Matplotlib cannot parse the formula."""
    from matplotlib.mathtext import MathTextParser

    text = str(label)
    if "$" in text:
        try:
            for line in text.splitlines():
                MathTextParser("path").parse(line)
        except ValueError:
            return re.sub(r"(?<!\\)\$", r"\\$", text)
    return text
