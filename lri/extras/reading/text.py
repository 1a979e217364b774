"""Read a table of numbers from a text file, as programs and spreadsheets write it.

Numbers are first respelled as in Python. Then the delimiter is chosen, the rows of data are told
from the title and the header above them, and the rows are turned into columns.
"""

import csv
import re
import warnings
from collections.abc import Callable, Sequence
from itertools import islice, zip_longest
from pathlib import Path
from statistics import median_high, multimode

import numpy as np

from ...problem.checks import Array
from .columns import UNKNOWN, Column, role_of
from .encoding import decode
from .positions import is_equally_spaced

MAX_BYTES = 2**25
MAX_LINES = 2**20 + 100  # with room for a title
FIRST_LINES = 200  # these are enough to find the delimiter and the start of the data
Rows = dict[int, list[str]]  # the cells of each line, by its number

# A number without its sign: with a decimal point, and with either a point or a comma.
POINTED = r"(?:\d*\.\d+|\d+\.?)(?:[eE][-+]?\d{1,3})?"
UNSIGNED = r"(?:\d*[.,]\d+|\d+\.?)(?:[eE][-+]?\d{1,3})?"
RESPELLINGS = {  # into Python's spelling, in this order
    "[\u2212\u2013]": "-",  # the minus sign and the dash
    "[\xa0\u202f]": " ",  # spaces that do not break
    r"(?<=\d)[ \t]+# .*": "",  # a comment after the numbers
    r"(?<=[\d.])([dDf]|\*\^)(?=[-+]?\d)": "e",  # exponents of Fortran, Julia and Mathematica
    r"(\.\d{3,})([-+]\d{3})(?=[\s,)]|$)": r"\1e\2",  # Fortran has no room for E before 3 digits
    r"(?<=[\d.])\*?(im|[iIJ])\b": "j",  # imaginary units
    r"(?<=[\d.]) ([-+]) +(-?[\d.,]+(?:[eE][-+]?\d+)?)(j| I\b)": r"\1\2j",  # spaces, as in 1 + 2j
    # The pair (1,2) of C++, Fortran and Octave. The capital J records that its comma was no
    # decimal mark.
    rf"\( *([-+]?{POINTED}) *, *([-+]?{POINTED}) *\)": r"\1+\2J",
    r"(?<=[\d.])\+([-+])": r"\1",  # the two signs in 1+-2j
}

# A real or complex number in Python's spelling, but perhaps with decimal commas.
is_number = re.compile(
    rf"[-+]?{UNSIGNED}(?:[-+]{UNSIGNED}[jJ]|j)?|\([-+]?{UNSIGNED}([-+]{UNSIGNED})?j\)"
).fullmatch
# A cell that may be meant as a number: it has a digit, or is a program's mark for a missing value.
looks_numeric = re.compile(r"(?i).*\d|[-+]?(nan|inf)\b|(na|n/a|null)$|#|\*\*\*").match
# The same, but strict enough to leave out a title with a digit in it.
is_damaged_number = re.compile(
    r"(?i)[-+]?(nan|inf)|na|n/a|null|#.+|[-+.,]*\d\S*|\S+ -?\d+[.,]\d\S*|-?\d+[.,]\d\S* \S+"
).fullmatch
# A spreadsheet's errors, such as #N/A and #DIV/0!, are no comments.
is_comment = re.compile(r"\s*(%|//|```|#(?!N/A|[A-Z/0]+[!?]|#+\s*$))").match
is_row_name = re.compile(r"[^\W\d]+[ _]?\d+").fullmatch  # like p1 or run 7
# A line that is no pair of integers: it has no comma, or is like -0,5 or 1,05 or 1,5e3, or has
# seven digits after its comma.
is_no_pair = re.compile(r"^[^,]*$|^-0,|,(0\d|\d{7}|\d+[eE])").search


def read_table(path: Path, width: int) -> list[Column]:
    """Return the columns of the file that hold digits. `width` is their stated number, or 0."""
    lines = _lines(path)
    content = {k: line for k, line in lines.items() if not is_comment(line)}
    delimiter = _delimiter(list(content.values()), width)
    rows = _data_rows({k: _split(line, delimiter) for k, line in content.items()})
    first = min(rows)
    length = min(multimode(map(len, rows.values())))  # of most rows

    above = [_split(line.lstrip("#%/ "), delimiter) for k, line in lines.items() if k < first]
    is_one_short = first - 1 in content and len(above[-1]) == length - 1
    if is_one_short and (lines[first].startswith('"1"') or all(map(role_of, above[-1]))):
        above[-1].insert(0, "")  # R gives its row names no heading
    header = _header(above, length, delimiter)
    if header[:1] == [""] and all(cells[0].isdigit() for cells in rows.values()):
        header[0] = "index"

    table = _columns(rows, header, max(length, len(header)))
    if len(table) != width and all(map(is_row_name, table[0].cells)):
        del table[0]
    has_lost_text = length > 1 or not re.search(r'[\d.j)]"? *$', lines[first])
    if len(table) == 1 and has_lost_text and not width and is_equally_spaced(table[0].values.real):
        raise ValueError('it holds positions but no values. If they are values, say columns="u"')
    return table


def _lines(path: Path) -> dict[int, str]:
    """Return the lines that are not blank, by their number, with the `RESPELLINGS` made."""
    with path.open("rb") as file:
        raw = file.read(MAX_BYTES + 1)
    text = decode(raw)
    if len(raw) > MAX_BYTES or text.count("\n") > MAX_LINES:
        raise ValueError("it is beyond the limit for text, 32 MiB or 2**20 rows: save it as .npy")
    if "\0" in text:
        raise ValueError("it is not a text file: save it as CSV, .npy or .mat")
    if len(re.findall("(?m)^# name: ", text)) > 1:
        raise ValueError("it holds several variables of Octave: save them as .mat, with -v7")
    for foreign, ours in RESPELLINGS.items():
        text = re.sub(foreign, ours, text)
    return {k: line for k, line in enumerate(text.split("\n"), 1) if re.search(r"[^\s,;|\"]", line)}


def _delimiter(lines: list[str], width: int) -> str:
    """Choose the delimiter that splits a typical line best.

    A line like 1,5 can be one number or two. If most lines are like that, the stated `width`
    decides, or else the header or the digits. The result ";" leaves such a line as one number.
    """
    lines = [line[:10_000] for line in lines[:FIRST_LINES]]  # a whole vector can be on one line

    def score(delimiter: str) -> int:
        """Count the numbers in a typical line, less the cells that only look numeric."""
        rows = [_split(line, delimiter) for line in filter(looks_numeric, lines)] or [[]]
        return median_high(2 * _count(is_number, row) - _count(looks_numeric, row) for row in rows)

    best = max(";\t|, ", key=score)
    ambiguous = [line for line in lines if is_number(line.strip())]
    if best != "," or 2 * len(ambiguous) < len(lines):
        return best
    start = lines.index(ambiguous[0])
    header = _split(lines[start - 1], ",") if start else []
    if width or (len(header) == 2 and all(map(role_of, header))):
        return ";" if width == 1 else ","
    if len(header) == 1 or any(map(is_no_pair, ambiguous)):
        return ";"
    if not header:
        raise ValueError(
            f"a line like {lines[0].strip()!r} may be one number with a decimal comma, or two "
            'numbers: add a header, or choose with columns=("u",), ("x", "u") or ("re", "im")'
        )
    return ","


def _split(line: str, delimiter: str) -> list[str]:
    """Return the cells of `line`, without quotes, and without empty cells at its end."""
    if delimiter == " ":
        line = " ".join(line.split())
    try:
        (cells,) = csv.reader([line], delimiter=delimiter, skipinitialspace=True)
    except csv.Error:  # a cell is too long for that module
        cells = [line]
    cells = [cell.strip().lstrip("'") for cell in cells]  # a spreadsheet marks text with '
    while len(cells) > 1 and not cells[-1]:
        cells.pop()
    return cells


def _count(test: Callable[[str], object], cells: list[str]) -> int:
    """Count the `cells` that pass the `test`."""
    return len(list(filter(test, cells)))


def _data_rows(rows: Rows) -> Rows:
    """Drop the title and the header. A damaged first row is kept, so that it gets its error."""
    lines, cells = list(rows), list(rows.values())
    counts = [_count(is_number, row) for row in cells[:FIRST_LINES]]
    if not any(counts):
        raise ValueError("it holds no numbers that are written like 0.5, 1e-3 or 1+2i")
    usual = median_high(filter(None, counts))
    start = next(k for k, count in enumerate(counts) if count >= min(usual, len(cells[k])))
    while start and _is_damaged_row(cells[start - 1], len(cells[start])):
        start -= 1
    if _is_header_of_pandas(cells[start:], lines[start]):
        start += 1
    return {k: rows[k] for k in lines[start:]}


def _is_damaged_row(row: list[str], length: int) -> object:
    """Whether `row` is more like the rows of `length` numbers below it than like a header."""
    if length == 1:
        return is_damaged_number(row[0])
    has_number = any(map(is_number, row if len(row) == length else row[:1]))
    return has_number and 2 * _count(looks_numeric, row) >= len(row)


def _is_header_of_pandas(rows: list[list[str]], line: int) -> bool:
    """Whether the first of the `rows`, on this `line`, is the default header 0, 1, … of pandas.

    It is, above complex numbers or beside an index. It is not, if its 0 begins a column x, or if
    there are other integers, since pandas writes floats with a point. Any other case is in doubt.
    That is an error if the floats are written as by pandas, and otherwise a warning.
    """
    top, *below = rows
    headings = list(filter(None, top))
    if not below or any(heading != str(k) for k, heading in enumerate(headings)):
        return False
    firsts, lasts = [row[0] for row in below], [row[-1] for row in below]
    if any(cell.startswith("(") for cell in lasts) or (not top[0] and firsts[0]):
        return True
    begins_x = len(top) > 1 and is_equally_spaced(_numbers(["0", *firsts]).real)
    if not begins_x and not any(cell.lstrip("-").isdigit() for cell in lasts):
        doubt = f"line {line} may be the header of pandas: begin it with #, or write its 0 as 0.0"
        if any(re.search(r"\.0$|\d{16}", cell) for cell in firsts + lasts):
            raise ValueError(doubt)
        warnings.warn(f"{doubt}. It is read as a sample", stacklevel=6)
    return False


def _header(above: list[list[str]], length: int, delimiter: str) -> list[str]:
    """Choose the header for rows of this `length`: the last line `above` with the most roles."""
    longest = length if delimiter == " " else np.inf  # more words than columns make a sentence
    candidates = [cells for cells in reversed(above) if length <= len(cells) <= longest]
    return max(candidates, key=lambda cells: len({*map(role_of, cells)} - {UNKNOWN}), default=[])


def _columns(rows: Rows, header: list[str], length: int) -> list[Column]:
    """Turn `rows` of this `length` into columns, and drop those in which nothing looks numeric."""
    first_line: dict[bool, int] = {}  # with a decimal comma (True), and with a point (False)
    for k, cells in rows.items():
        if any(map(looks_numeric, cells[length:])):
            raise ValueError(f"line {k} has the length {len(cells)}, but others have {length}")
        for mark in re.findall("[.J,]", "".join(filter(is_number, cells))):
            first_line.setdefault(mark == ",", k)
    if len(first_line) == 2:
        raise ValueError(
            f"line {first_line[False]} has a decimal point, and line {first_line[True]} a comma "
            "within a number: use one decimal mark, and no separator of thousands"
        )
    table = []
    for heading, *cells in islice(zip_longest(header, *rows.values(), fillvalue=""), length):
        if any(map(looks_numeric, cells)):
            table.append(Column(_numbers(cells), heading, list(rows), cells))
        elif role_of(heading) in ("re", "im", "u"):
            raise ValueError(f"its column {heading!r} holds no numbers, from line {min(rows)}")
    return table


def _numbers(cells: Sequence[str]) -> Array:
    """Convert `cells` to numbers, with NaN for each cell that is none."""
    return np.array([complex(c.replace(",", ".")) if is_number(c) else np.nan for c in cells])
