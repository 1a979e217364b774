"""A study as a table: in a terminal, in a notebook, and as a CSV file. These are its methods."""

import codecs
import csv
import html
import math
import os
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..solver.files import atomic

END_ROWS = 20  # a longer table than twice this shows only so many points at each end


def as_text(study: Any) -> str:
    rows = _rows(study)
    widths = np.strings.str_len(rows).max(axis=0)
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    title, *notes = _captions(study)
    return "\n".join([title, *lines, *notes])


def as_html(study: Any) -> str:
    def line(row: Sequence[str], tag: str = "td") -> str:
        cells = "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row)
        return f"<tr>{cells}</tr>"

    header, *rows = _rows(study)
    return (
        f"<table><caption>{html.escape('. '.join(_captions(study)))}</caption>"
        f"<thead>{line(header, 'th')}</thead><tbody>{''.join(map(line, rows))}</tbody></table>"
    )


def write_csv(self: Any, path: str | os.PathLike[str]) -> None:
    """Write a row for each scheme and point, with the status ok, unresolved or failed."""
    with atomic(path) as file:
        table = csv.writer(codecs.getwriter("utf-8")(file))
        names = "error", "norm", "reference_error", "reference_tau", "status", "message"
        table.writerow(["scheme", self.parameter, *names])
        for name, errors in self.errors.items():
            columns = self.x, errors, self.resolved(name), self.reference_error, self.reference_tau
            for x, error, resolved, *reference in zip(*columns, strict=True):
                status = "ok" if resolved else "unresolved"
                if message := self.failures.get((name, x), ""):
                    status, error = "failed", ""
                elif x > self.longest:
                    message = "the step is longer than the run"
                table.writerow(
                    [_text(name), x, error, self.norm, *reference, status, _text(message)]
                )


def _text(cell: str) -> str:
    """An apostrophe keeps a spreadsheet from running a cell that looks like a formula."""
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def _rows(study: Any) -> list[Sequence[str]]:
    """The cells: a header, a row for each point, and the slopes."""
    columns = [[study.parameter, *(f"{x:.6g}" for x in study.x), "slope"]]
    for name, slope in study.slopes.items():
        errors = map(_error, study.errors[name], study.resolved(name))
        columns.append([name, *errors, "n/a" if math.isnan(slope) else f"{slope:.2f}"])
    rows: list[Sequence[str]] = list(zip(*columns, strict=True))
    if len(study.x) > 2 * END_ROWS:
        rows[1 + END_ROWS : -1 - END_ROWS] = [["..."] * len(columns)]
    return rows


def _error(error: float, resolved: bool) -> str:
    return "failed" if math.isnan(error) else f"{error:.2e}" + ("" if resolved else "*")


def _captions(study: Any) -> list[str]:
    """The title, and then the footnotes that apply."""
    lines = [f"H^{study.norm:g} error against {study.parameter}"]
    if any((np.isfinite(e) & ~study.resolved(name)).any() for name, e in study.errors.items()):
        lines.append("* unresolved: the reference's own error may exceed 5% of it")
    if study.x.max() > study.longest:
        lines.append(f"Steps longer than the run, {study.longest:.6g}, stay out of the slopes")
    if study.failures:
        lines.append("The reason for each failure is in .failures")
    return lines
