"""A table of numbers in a text file, as programs and spreadsheets write it."""

import csv
import re
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from reprlib import repr as shortened
from statistics import median_high

import numpy as np

from ...problem.checks import Array
from .columns import Table, header, meaning
from .encoding import decode
from .positions import is_equally_spaced

MAX_BYTES = 2**25
MAX_LINES = 2**20 + 100  # room for a title
Rows = dict[int, list[str]]  # the cells of each line, by its number

POINTED = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?"
NUMBER = re.compile(rf"[-+]?{POINTED}(?:[-+]{POINTED}[jJ]|j)?|\([-+]?{POINTED}([-+]{POINTED})?j\)")
ATTEMPT = re.compile(r".*\d|[-+]?(nan|inf)\b|(na|n/a|null)$|#|\*\*\*", re.I)  # at a number
COMMENT = re.compile(r"\s*(%|//|```|#(?!N/A|[A-Z/0]+[!?]|#+\s*$))")  # but no spreadsheet's error
ROW_NAME = r"[^\W\d]+[ _]?\d+"  # like p1 or run 7
DAMAGED = r"[-+]?(nan|inf)|na|n/a|null|#.+|[-+.,]*\d\S*|\S+ -?\d+[.,]\d\S*|-?\d+[.,]\d\S* \S+"
RESPELLINGS = {  # into Python's spelling; a capital J tells of a pair in brackets
    "[\u2212\u2013]": "-",
    "[\xa0\u202f]": " ",
    r"(?<=\d)[ \t]+# .*": "",
    r"(?<=[\d.])([dDf]|\*\^)(?=[-+]?\d)": "e",  # Fortran, Julia, Mathematica
    r"(\.\d{3,})([-+]\d{3})(?=[\s,)]|$)": r"\1e\2",  # Fortran has no room for E before 3 digits
    r"(?<=[\d.])\*?(im|[iIJ])\b": "j",
    r"(?<=[\d.]) ([-+]) +(-?[\d.,]+(?:[eE][-+]?\d+)?)(j| I\b)": r"\1\2j",
    rf"\( *([-+]?{POINTED}) *, *([-+]?{POINTED}) *\)": r"\1+\2J",  # C++, Fortran, Octave
    r"(?<=[\d.])\+([-+])": r"\1",
}


def read_table(path: Path, width: int | None) -> Table:
    """The columns of the file that hold digits. `width` is their number, if that is stated."""
    lines = _lines(path)
    content = {k: line for k, line in lines.items() if not COMMENT.match(line)}
    delimiter = _delimiter(list(content.values()), width)
    rows = _body({k: _split(line, delimiter) for k, line in content.items()})
    first = min(rows)
    usual = int(np.bincount([len(cells) for cells in rows.values()]).argmax())
    above = [_split(line.lstrip("#%/ "), delimiter) for k, line in lines.items() if k < first]
    one_short = first - 1 in content and len(above[-1]) == usual - 1
    if one_short and (lines[first].startswith('"1"') or all(map(meaning, above[-1]))):
        above[-1].insert(0, "")  # R gives its row names no heading
    widest = usual if delimiter == " " else np.inf  # more words than columns make a sentence
    names = header([cells for cells in above if usual <= len(cells) <= widest])
    cells = _columns(rows, max(usual, len(names)))
    for k, name in enumerate(names):
        if k not in cells and meaning(name) in ("re", "im", "u"):
            raise ValueError(f"its column {name!r} holds no numbers, from line {first}")
    if names[:1] == [""] and 0 in cells and all(map(str.isdigit, cells[0])):
        names[0] = "index"
    if len(cells) != width and all(re.fullmatch(ROW_NAME, name) for name in cells.get(0, "?")):
        del cells[0]
    columns = [_numbers(column, list(rows)) for column in cells.values()]
    table = Table(columns, [names[k] for k in cells if names], list(rows))
    dropped = usual > 1 or not re.search(r'[\d.j)]"? *$', lines[first])
    if len(cells) == 1 and dropped and not width and is_equally_spaced(table.numbers(0).real):
        raise ValueError('it holds positions but no values. If they are values, say columns="u"')
    return table


def _lines(path: Path) -> dict[int, str]:
    """The lines that are not blank, by number."""
    with path.open("rb") as file:
        raw = file.read(MAX_BYTES + 1)
    text = decode(raw) if len(raw) <= MAX_BYTES else ""
    if len(raw) > MAX_BYTES or text.count("\n") > MAX_LINES:
        raise ValueError("it is beyond the limit for text, 32 MiB or 2**20 rows: save it as .npy")
    if "\0" in text:
        raise ValueError("it is not a text file: save it as CSV, .npy or .mat")
    if len(re.findall(r"^# name: ", text, flags=re.MULTILINE)) > 1:
        raise ValueError("it holds several variables of Octave: save them as .mat, with -v7")
    for foreign, ours in RESPELLINGS.items():
        text = re.sub(foreign, ours, text)
    return {k: line for k, line in enumerate(text.split("\n"), 1) if line.strip(',;|" \t\f')}


def _delimiter(lines: list[str], width: int | None) -> str:
    """The one that leaves a typical line with the most numbers, less its other cells of digits."""
    lines = [line[:10_000] for line in lines[:200]]

    def score(delimiter: str) -> int:
        rows = [_split(line, delimiter) for line in lines if ATTEMPT.match(line)] or [[]]
        return median_high(2 * _count(_is_number, row) - _count(ATTEMPT.match, row) for row in rows)

    best = max(";\t|, ", key=score)
    doubtful = [line for line in lines if _is_number(line.strip())]  # like 1,5: one number or two
    if best != "," or 2 * len(doubtful) < len(lines):
        return best
    start = lines.index(doubtful[0])
    names = _split(lines[start - 1], ",") if start else []
    if width or (len(names) == 2 and all(map(meaning, names))):
        return ";" if width == 1 else ","
    if len(names) == 1 or any(re.search(r"^[^,]*$|^-0,|,(0\d|\d{7}|\d+[eE])", d) for d in doubtful):
        return ";"
    if not names:
        raise ValueError(
            f"a line like {doubtful[0].strip()!r} may be one number with a decimal comma, or two "
            'numbers: add a header, or choose with columns=("u",), ("x", "u") or ("re", "im")'
        )
    return ","


def _split(line: str, delimiter: str) -> list[str]:
    line = " ".join(line.split()) if delimiter == " " else line
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        cells = [line]
    cells = [cell.strip().lstrip("'") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _is_number(cell: str) -> bool:
    return NUMBER.fullmatch(re.sub(r",(?=\d)", ".", cell) if "," in cell else cell) is not None


def _count(test: Callable[[str], object], cells: list[str]) -> int:
    return sum(1 for cell in cells if test(cell))


def _body(rows: Rows) -> Rows:
    """The rows below the title and the header. A damaged one must not pass for either."""
    lines, cells = list(rows), list(rows.values())
    counts = [_count(_is_number, row) for row in cells[:200]]
    if not any(counts):
        raise ValueError("it holds no numbers that are written like 0.5, 1e-3 or 1+2i")
    usual = median_high(filter(None, counts))
    start = next(k for k, count in enumerate(counts) if count >= min(usual, len(cells[k]) or 1))
    while start and _resembles(cells[start - 1], cells[start]):
        start -= 1
    if _is_header_of_pandas(cells[start], cells[start + 1 :], lines[start]):
        start += 1
    return dict(zip(lines[start:], cells[start:], strict=True))


def _resembles(row: list[str], data: list[str]) -> bool:
    if len(data) == 1:
        return re.fullmatch(DAMAGED, "".join(row[:1]).lower()) is not None
    some = any(map(_is_number, row if len(row) == len(data) else row[:1]))
    return some and 2 * _count(ATTEMPT.match, row) >= len(row)


def _is_header_of_pandas(row: list[str], below: list[list[str]], line: int) -> bool:
    """Its default headings are 0, 1, and so on. It writes no other number without a point."""
    names = list(filter(None, row))
    if not below or names != [str(k) for k in range(len(names))]:
        return False
    firsts, lasts = (["".join(cells[end]) for cells in below] for end in (np.s_[:1], np.s_[-1:]))
    if any(cell.startswith("(") for cell in lasts) or (not row[0] and firsts[0]):
        return True
    x = _numbers(["0", *firsts], range(len(below) + 1))
    is_x = len(row) > 1 and not isinstance(x, ValueError) and is_equally_spaced(x.real)
    if not is_x and not any(cell.lstrip("-").isdigit() for cell in lasts):
        doubt = f"line {line} may be the header of pandas: begin it with #, or write its 0 as 0.0"
        if any(re.search(r"\.0$|\d{16}", cell) for cell in firsts + lasts):
            raise ValueError(doubt)
        warnings.warn(f"{doubt}. It is read as a sample", stacklevel=6)
    return False


def _columns(rows: Rows, width: int) -> dict[int, tuple[str, ...]]:
    """The cells of each column, by its place, unless none of them is an attempt at a number."""
    marks: dict[bool, int] = {}
    for k, cells in rows.items():
        if any(map(ATTEMPT.match, cells[width:])):
            raise ValueError(f"line {k} has the length {len(cells)}, but others have {width}")
        for mark in set("".join(filter(_is_number, cells))) & set(".J,"):
            marks.setdefault(mark == ",", k)
    if len(marks) == 2:
        raise ValueError(
            f"line {marks[False]} has a decimal point, and line {marks[True]} a comma within a "
            "number: use one decimal mark, and no separator of thousands"
        )
    columns = zip(*((cells + [""] * width)[:width] for cells in rows.values()), strict=True)
    return {k: cells for k, cells in enumerate(columns) if any(map(ATTEMPT.match, cells))}


def _numbers(cells: Sequence[str], lines: Sequence[int]) -> Array | ValueError:
    """The numbers of a column, or what to raise if it is not skipped."""
    values = np.array([complex(c.replace(",", ".")) if _is_number(c) else np.nan for c in cells])
    for k in np.flatnonzero(~np.isfinite(values)).tolist():
        found = shortened(cells[k]) if cells[k] else "an empty cell"
        hint = "" if k else '. Begin a title with #, and skip a column with "-" in columns='
        return ValueError(f"line {lines[k]} has {found} in place of a finite number{hint}")
    return values
