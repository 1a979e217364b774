"""A study as a table: in a terminal, in a notebook, and as a CSV file."""

import csv
import html
import io
import math
import os
from pathlib import Path
from typing import Any

import numpy as np

from ..solver.files import atomic

MOST_ROWS = 40


def as_text(study: Any) -> str:
    rows = _rows(study)
    widths = [max(len(cell) for cell in column) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return "\n".join([_title(study), *lines, *_notes(study)])


def as_html(study: Any) -> str:
    def line(row: list[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row) + "</tr>"

    header, *rows = _rows(study)
    caption = html.escape(". ".join([_title(study), *_notes(study)]))
    body = "".join(line(row, "td") for row in rows)
    head = f"<caption>{caption}</caption><thead>{line(header, 'th')}</thead>"
    return f"<table>{head}<tbody>{body}</tbody></table>"


def write_csv(study: Any, path: str | os.PathLike[str]) -> None:
    text = io.StringIO()
    table = csv.writer(text)
    reference = ["reference_error", "reference_tau"]
    table.writerow(["scheme", study.parameter, "error", "norm", *reference, "status", "message"])
    for name, errors in study.errors.items():
        for k, (x, resolved) in enumerate(zip(study.x, study.resolved(name), strict=True)):
            message = study.failures.get((name, x), "")
            status = "failed" if message else "ok" if resolved else "unresolved"
            error = "" if message else errors[k]
            if x > study.longest and not message:
                message = "the step is longer than the run"
            reference = [study.reference_error[k], study.reference_tau[k]]
            table.writerow([_text(name), x, error, study.norm, *reference, status, _text(message)])
    with atomic(Path(path)) as file:
        file.write(text.getvalue().encode())


def _text(cell: str) -> str:
    """An apostrophe keeps a spreadsheet from running a cell that looks like a formula."""
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def _title(study: Any) -> str:
    return f"H^{study.norm:g} error against {study.parameter}"


def _rows(study: Any) -> list[list[str]]:
    columns = [[f"{x:.6g}" for x in study.x]]
    for name, errors in study.errors.items():
        columns.append(list(map(_error, errors, study.resolved(name))))
    rows = [list(row) for row in zip(*columns, strict=True)]
    if len(rows) > MOST_ROWS:
        rows[MOST_ROWS // 2 : -MOST_ROWS // 2] = [["..."] * len(columns)]
    slopes = ["n/a" if math.isnan(slope) else f"{slope:.2f}" for slope in study.slopes.values()]
    return [[study.parameter, *study.errors], *rows, ["slope", *slopes]]


def _error(error: float, resolved: bool) -> str:
    return "failed" if math.isnan(error) else f"{error:.2e}" + ("" if resolved else "*")


def _notes(study: Any) -> list[str]:
    notes = []
    if any((np.isfinite(e) & ~study.resolved(name)).any() for name, e in study.errors.items()):
        notes.append("* unresolved: the reference's own error may exceed 5% of it")
    if (study.x > study.longest).any():
        notes.append(f"Steps longer than the run, {study.longest:.6g}, stay out of the slopes")
    if study.failures:
        notes.append("The reason for each failure is in .failures")
    return notes
