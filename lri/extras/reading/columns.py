"""Decide the role of each column: "x", "re", "im", "u" for the whole values, or `SKIP`.

The argument `columns` of `load_data` decides first, then the header, and last the numbers.
"""

import re
from collections.abc import Sequence
from reprlib import repr as shortened
from typing import Any, NamedTuple

import numpy as np

from ...problem.checks import Array
from .positions import is_equally_spaced

SKIP = "-"
UNKNOWN = ""
# The headings for each role, as words in lower case. The first match counts. A "polar" column is
# a modulus or a phase, which must not be taken for the values.
HEADINGS = {
    "x": r"x|xs|t|z|xi|ξ|x .+|.+ x|(pos|time|coord|dist).*",
    "re": r"(re|(u|w|psi|phi) ?r)|(re|real\w*) .+|.+ (re|real)|real.*|re(u|w|psi|phi)",
    "im": r"(im|(u|w|psi|phi) ?i)|(im|imag\w*) .+|.+ (im|imag\w*)|imag.*|im(u|w|psi|phi)",
    "polar": r"(.+ )?(abs\w*|arg|phase|angle|mod|modulus|mag|magnitude|norm|sq|squared?"
    r"|intens\w*|power|pdf|dens\w*|rho|ρ|prob\w*)( .+)?",
    "index": r"index|idx|[ijkn]|row|no|sample",
    "u": r"(u|w|psi|phi|ψ|φ) ?0?|values?|field",
    UNKNOWN: r".*",
}
CHOOSE = (
    'Give the columns the headers x, re, im or u, or say what each holds, as in columns=("x", "u") '
    'or columns=("re", "im"); "-" skips one'
)
MONOTONIC = 0.6  # a column is too like x if four fifths of its steps go the same way


class Column(NamedTuple):
    """A column of a file. In an array, it can have several axes."""

    values: Array  # NaN where a cell is no number; that is an error only if the column is used
    heading: str = ""
    lines: Sequence[int] = ()  # for text, the line and the content of each cell
    cells: Sequence[str] = ()

    def checked(self) -> Array:
        """Return the values, or raise an error that names the first one that is not finite."""
        if np.isfinite(self.values).all():
            return self.values
        index = np.argwhere(~np.isfinite(self.values))[0].tolist()
        if not self.lines:
            raise ValueError(
                f"values must be finite, but the entry {index} is {self.values[*index]}"
            )
        (row,) = index
        found = shortened(self.cells[row]) if self.cells[row] else "an empty cell"
        hint = "" if row else '. Begin a title with #, and skip a column with "-" in columns='
        raise ValueError(f"line {self.lines[row]} has {found} in place of a finite number{hint}")


def stated_roles(columns: str | Sequence[str | None]) -> list[str]:
    """Check the argument `columns` of `load_data`, and return it as a list of roles."""
    words = columns.split(",") if isinstance(columns, str) else np.ravel(np.array(columns))
    roles = [str(word or SKIP).strip().lower() for word in words]
    if not _is_complete(roles):
        raise ValueError(
            'columns must name the values, as "u" or as "re" and "im", and may name one "x"; '
            f'"-" skips a column. Got columns={columns!r}'
        )
    return roles


def positions_and_values(table: list[Column], roles: list[str]) -> tuple[Array | None, Array]:
    """Return the column x, if there is one, and the values. Empty `roles` are inferred."""
    if not roles:
        first, *others = table
        if others and role_of(first.heading) == "index" and _counts_rows(first.checked()):
            table = others
        roles = _from_header(table)
    if len(roles) != len(table):
        raise ValueError(f"it has {len(table)} columns, but columns={tuple(roles)}")
    used: dict[str, Any] = {}
    for role, column in zip(roles, table, strict=True):
        if role != SKIP:
            used[role] = column.checked()
            if role != "u" and column.values.imag.any():
                raise ValueError(f"its column for {role} holds complex numbers. {CHOOSE}")
    return used.get("x"), used.get("u", used.get("re", 0) + 1j * used.get("im", 0))


def role_of(heading: str) -> str:
    """Return the key of `HEADINGS` that `heading` stands for, whatever its unit or argument."""
    heading = re.sub(r"\[.*\]|(?<=\S) \(.*\)$|\(x(, ?[t0])?\)", "", heading.lower())
    if re.search(r"\|.+\||²|(\^|\*\*) ?2", heading):  # a modulus or a square
        return "polar"
    words = " ".join(re.findall(r"[^\W_]+", heading))
    return next(role for role in HEADINGS if re.fullmatch(HEADINGS[role], words))


def _counts_rows(values: Array) -> bool:
    """Whether `values` rise by one from each row to the next."""
    return all(np.diff(values) == 1)


def _is_complete(roles: list[str]) -> bool:
    """Whether `roles` name the values once, x at most once, and skip all else."""
    values = sorted(role for role in roles if role not in ("x", SKIP))
    return values in (["u"], ["re"], ["im"], ["im", "re"]) and roles.count("x") <= 1


def _from_header(table: list[Column]) -> list[str]:
    """Infer the roles from the headings, and those of unknown headings from the numbers."""
    headings = [column.heading for column in table]
    roles = list(map(role_of, headings))
    if len(table) == 1:
        # A single column holds the values, unless it is clearly something else. R gives the
        # heading x to any vector, and a heading of more than three words is a title.
        is_other = roles == ["polar"] or (roles == ["x"] and is_equally_spaced(table[0].values))
        if not is_other or len(headings[0].split()) > 3:
            return roles if roles == ["im"] else ["u"]
    if not any(roles):
        return _from_numbers([column.checked() for column in table])

    unknown = [k for k, role in enumerate(roles) if role == UNKNOWN]
    if unknown and "x" not in roles and is_equally_spaced(table[unknown[0]].values):
        roles[unknown.pop(0)] = "x"
    for k in unknown:
        if sorted(roles) == [UNKNOWN, "x"]:
            roles[k] = "u"
        elif "u" in roles and not np.isfinite(table[k].values).all():  # a column of remarks
            roles[k] = SKIP
    if "re" in roles and "im" in roles:  # then the other columns are not needed
        roles = [SKIP if role in (UNKNOWN, "polar", "index") else role for role in roles]
    if not _is_complete(roles):
        raise ValueError(f"its header {headings} leaves open what the values are. {CHOOSE}")
    return roles


def _from_numbers(columns: list[Array]) -> list[str]:
    """Infer the roles of two or more columns from their numbers alone."""
    first, second, *_ = columns
    if len(columns) > 3:
        raise ValueError(
            f"it has {len(columns)} columns. {CHOOSE}. If no column is a coordinate, and all "
            "numbers are the values of one field in two dimensions, pass its grid"
        )
    if len(columns) == 3:
        # In up to four rows, a real part can be equally spaced by chance.
        if _counts_rows(first) and is_equally_spaced(second) and len(first) > 4:
            raise ValueError(f"its columns may be x, Re and Im, or an index, x and u. {CHOOSE}")
        return ["x", "re", "im"]
    if second.imag.any() or (is_equally_spaced(first) and not is_equally_spaced(second)):
        return ["x", "u"]
    for values in np.real(columns):  # a periodic function rises and falls, unlike x with a flaw
        signs = np.sign(np.diff(values))
        if abs(signs.sum()) >= MONOTONIC * len(signs) or is_equally_spaced(np.sort(values)):
            raise ValueError(
                "its two columns may be x and u, or Re and Im: one of them rises or falls almost "
                f"throughout, but is not plainly an equally spaced x in the first place. {CHOOSE}"
            )
    return ["re", "im"]
