"""Tables: in a terminal, in a notebook, in LaTeX, and as a CSV file."""

import codecs
import csv
import html
import math
import os
import textwrap
from abc import abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from ..problem.checks import Array
from ..problem.public import Public
from ..solver.files import atomic

Format = Callable[[float], str]

END_ROWS = 20  # a longer table than twice this shows only so many points at each end
SYMBOLS = {"tau": r"$\tau$", "eps": r"$\varepsilon$", "t": "$t$", "n": "$N$", "s": "$s$"}
GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
)
GREEK_LETTERS = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
# What LaTeX needs in order to print a character as text.
ESCAPES = (
    {character: "\\" + character for character in "#$%&_{}"}
    | {character: f"${character}$" for character in "<>|"}
    | {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
    | {c: f"$\\{name}$" for c, name in zip(GREEK_LETTERS, GREEK.split(), strict=True)}
    | {c: f"$_{digit}$" for digit, c in enumerate("₀₁₂₃₄₅₆₇₈₉")}
    | {c: f"$^{digit}$" for digit, c in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}
)


class Printable(Public):
    """A result that prints as a table, and shows as one in a notebook."""

    @abstractmethod
    def _columns(self) -> list[list[str]]:
        """The cells of each column, its heading first."""

    @abstractmethod
    def _captions(self) -> list[str]:
        """The title, and then the notes that apply."""

    def _rows(self) -> list[Sequence[str]]:
        rows: list[Sequence[str]] = list(zip(*self._columns(), strict=True))
        if len(rows) > 2 * END_ROWS + 2:
            rows[1 + END_ROWS : -1 - END_ROWS] = [["..."] * len(rows[0])]
        return rows

    def __repr__(self) -> str:
        rows = self._rows()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        title, *notes = self._captions()
        return "\n".join([title, *lines, *(textwrap.fill(note, 79) for note in notes)])

    def _repr_html_(self) -> str:
        def line(row: Sequence[str], tag: str = "td") -> str:
            cells = "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row)
            return f"<tr>{cells}</tr>"

        header, *rows = self._rows()
        return (
            f"<table><caption>{html.escape('. '.join(self._captions()))}</caption>"
            f"<thead>{line(header, 'th')}</thead><tbody>{''.join(map(line, rows))}</tbody></table>"
        )


def norm_name(r: float) -> str:
    """The name of the Sobolev space with `r` derivatives."""
    return {0: "L²", 1: "H¹", 2: "H²", 3: "H³"}.get(r, f"H^{r:g}")  # type: ignore[call-overload]


def order(p: float) -> str:
    """An order or a slope, to two decimals."""
    return "n/a" if math.isnan(p) else f"{p:z.2f}"


def latex_number(x: float, form: str) -> str:
    """A number in math mode. `form` is a format such as ".2e"."""
    if math.isnan(x):
        return "--"
    mantissa, _, exponent = format(x, form).partition("e")
    return f"${mantissa} \\times 10^{{{int(exponent)}}}$" if exponent else f"${mantissa}$"


def latex_values(x: Array) -> list[str]:
    """The values of a parameter, to six digits; or as fractions like 1/64 if those are shorter."""
    forms = [[latex_number(value, ".6g") for value in x]]
    if np.all(x > 0) and np.allclose(np.round(1 / x) * x, 1, rtol=1e-12, atol=0):
        forms.append([f"$1/{1 / value:.0f}$" for value in x])
    return min(forms, key=lambda cells: max(map(len, cells)))


def latex(captions: Sequence[str], names: Sequence[str], columns: Sequence[Sequence[str]]) -> str:
    """A ``tabular`` of `columns`, of which the first is the parameter's, and each has a heading.

    The others are divided evenly among the schemes, whose `names` stand above them. The `captions`
    become comments, and one that explains an asterisk is also printed below the table.
    """
    width = (len(columns) - 1) // len(names)
    footnotes = [caption for caption in captions if caption.startswith("*")]
    top = ["", *(f"\\multicolumn{{{width}}}{{c}}{{{_escaped(name)}}}" for name in names)]
    lines = [" & ".join(row) + r" \\" for row in [top, *zip(*columns, strict=True)]]
    return "\n".join(
        [
            *(f"% {caption}" for caption in captions),
            f"\\begin{{tabular}}{{{'l' * len(columns)}}}",
            r"\hline",
            *lines[:2],
            r"\hline\noalign{\smallskip}",
            *lines[2:],
            r"\hline",
            *(f"\\multicolumn{{{len(columns)}}}{{l}}{{{_escaped(note)}}}" for note in footnotes),
            "\\end{tabular}\n",
        ]
    )


def _escaped(text: str) -> str:
    """The text on one line, in a form that LaTeX prints as it is."""
    return " ".join(text.split()).translate(str.maketrans(ESCAPES))


def write_csv(
    path: str | os.PathLike[str], header: Sequence[str], rows: Iterable[Sequence[Any]]
) -> None:
    """Write a table of text and numbers. NaN becomes an empty cell."""
    with atomic(path) as file:
        table = csv.writer(codecs.getwriter("utf-8")(file))
        table.writerows([header, *(map(_csv_cell, row) for row in rows)])


def _csv_cell(value: Any) -> Any:
    """An apostrophe keeps a spreadsheet from running text that looks like a formula."""
    if isinstance(value, str):
        return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
    return "" if math.isnan(value) else value
