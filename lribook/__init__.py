"""What the book's notebooks need beside `lri`, and the tools that build the book.

It is installed with `lri`, so that a downloaded notebook runs from any folder. A notebook calls
`chapters`, `checks` and `benchmark`, and none of that code imports `building`.
"""

from lri.plots.layout import legend, subplots
from lri.plots.styles import COLOURS

from .chapters.chapter import Chapter
from .chapters.claims import Claim
from .chapters.figures import curves, powers, slope
from .chapters.pictures import INK
from .chapters.reader_data import read_data_file
from .chapters.yardsticks import exact_increment, exact_step, solve_or_stop

__all__ = [
    "COLOURS", "INK", "Chapter", "Claim", "curves", "exact_increment", "exact_step", "legend",
    "powers", "read_data_file", "slope", "solve_or_stop", "subplots",
]  # fmt: skip
