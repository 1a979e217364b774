"""What the columns of a table hold: by the reader's word, by the header, or by the numbers."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...problem.checks import Array
from .positions import is_equally_spaced

SKIP = "-"
NAMES = {
    "x": r"x|xs|t|z|xi|ξ|x .+|.+ x|(pos|time|coord|dist).*",
    "re": r"(re|(u|w|psi|phi) ?r)|(re|real\w*) .+|.+ (re|real)|real.*|re(u|w|psi|phi)",
    "im": r"(im|(u|w|psi|phi) ?i)|(im|imag\w*) .+|.+ (im|imag\w*)|imag.*|im(u|w|psi|phi)",
    "polar": r"(.+ )?(abs\w*|arg|phase|angle|mod|modulus|mag|magnitude|norm|sq|squared?"
    r"|intens\w*|power|pdf|dens\w*|rho|ρ|prob\w*)( .+)?",
    "index": r"index|idx|[ijkn]|row|no|sample",
    "u": r"(u|w|psi|phi|ψ|φ) ?0?|values?|field",
}
CHOOSE = (
    'Give the columns the headers x, re, im or u, or say what each holds, as in columns=("x", "u") '
    f'or columns=("re", "im"); "{SKIP}" skips one'
)


class Table(NamedTuple):
    columns: Sequence[Array | ValueError]  # a column with a fault may still be skipped
    names: Sequence[str] = ()
    lines: Sequence[int] = ()  # where the rows are in a text file

    def numbers(self, k: int) -> Array:
        if isinstance(column := self.columns[k], ValueError):
            raise column
        return column


def stated(columns: str | Sequence[str | None]) -> list[str]:
    """The argument `columns` of `load_data`, checked."""
    words = columns.split(",") if isinstance(columns, str) else np.ravel(np.array(columns, object))
    roles = [SKIP if word in (None, "") else str(word).strip().lower() for word in words]
    if not _is_complete(roles):
        raise ValueError(
            'columns must name the values, as "u" or as "re" and "im", and may name one "x"; '
            f'"{SKIP}" skips a column. Got columns={columns!r}'
        )
    return roles


def split(table: Table, roles: list[str] | None) -> tuple[Array | None, Array]:
    """The positions, if the table has any, and the values."""
    roles = roles or _from_header(table)
    if len(roles) != len(table.columns):
        raise ValueError(f"it has {len(table.columns)} columns, but columns={tuple(roles)}")
    found = {role: table.numbers(k) for k, role in enumerate(roles) if role != SKIP}
    for role, column in found.items():
        if role != "u" and column.imag.any():
            raise ValueError(f"its column for {role} holds complex numbers. {CHOOSE}")
    u = found["u"] if "u" in found else found.get("re", 0) + 1j * found.get("im", 0)
    return found.get("x"), np.asarray(u)


def meaning(name: str) -> str | None:
    """Which of `NAMES` a heading stands for, whatever its unit."""
    name = re.sub(r"\[.*\]|(?<=\S) \(.*\)$|\(x(, ?[t0])?\)", "", name.lower())
    if re.search(r"\|.+\||²|(\^|\*\*) ?2", name):
        return "polar"
    words = " ".join(re.findall(r"[^\W_]+", name))
    return next((role for role, pattern in NAMES.items() if re.fullmatch(pattern, words)), None)


def header(lines: list[list[str]]) -> list[str]:
    """The last of the lines above the numbers that tell the most."""
    return max(lines[::-1], key=lambda names: len({*map(meaning, names)} - {None}), default=[])


def _is_complete(roles: Sequence[str | None]) -> bool:
    values = sorted(str(role) for role in roles if role not in ("x", SKIP))
    return values in (["u"], ["re"], ["im"], ["im", "re"]) and roles.count("x") <= 1


def _from_header(table: Table) -> list[str]:
    roles = [meaning(name) for name in table.names] or [None] * len(table.columns)
    if len(roles) > 1 and roles[0] == "index" and (np.diff(table.numbers(0)) == 1).all():
        roles[0] = SKIP
    if roles[:-1] in ([], [SKIP]):  # a lone heading may be a title, or R's x for any vector
        is_x = roles[-1] == "x" and is_equally_spaced(table.numbers(-1).real)
        if not (is_x or roles[-1] == "polar") or len(table.names[-1].split()) > 3:
            return [SKIP] * (len(roles) - 1) + ["im" if roles[-1] == "im" else "u"]
    if set(roles) <= {None, SKIP}:
        columns = [table.numbers(k) for k, role in enumerate(roles) if not role]
        return [SKIP] * roles.count(SKIP) + _from_numbers(columns)
    if "x" not in roles and None in roles:
        first = table.columns[roles.index(None)]
        if not isinstance(first, ValueError) and is_equally_spaced(first):
            roles[roles.index(None)] = "x"
    if roles.count(None) == 1 and set(roles) <= {"x", SKIP, None}:
        roles[roles.index(None)] = "u"
    for k, role in enumerate(roles):  # once the values are named, the rest is not needed
        is_remark = role is None and isinstance(table.columns[k], ValueError) and "u" in roles
        if is_remark or ({"re", "im"} <= set(roles) and role in (None, "polar", "index")):
            roles[k] = SKIP
    if not _is_complete(roles):
        raise ValueError(
            f"its header {list(table.names)} leaves open what the values are. {CHOOSE}"
        )
    return list(map(str, roles))


def _from_numbers(columns: list[Array]) -> list[str]:
    if len(columns) > 3:
        raise ValueError(
            f"it has {len(columns)} columns. {CHOOSE}. For a field in two dimensions, "
            f"pass grid=lri.Grid({(len(columns[0]), len(columns))}) or save it as .npy"
        )
    spaced = [is_equally_spaced(column) for column in columns]
    if len(columns) == 3 and spaced[1] and (np.diff(columns[0]) == 1).all() and len(columns[0]) > 4:
        raise ValueError(f"its columns may be x, Re and Im, or an index, x and u. {CHOOSE}")
    if len(columns) != 2:
        return ["u"] if len(columns) == 1 else ["x", "re", "im"]
    if columns[1].imag.any() or spaced == [True, False]:
        return ["x", "u"]
    for values in np.real(columns):  # a periodic function rises and falls, unlike x with a flaw
        steps = np.sign(np.diff(values))
        if abs(steps.sum()) >= 0.6 * len(steps) or is_equally_spaced(np.sort(values)):
            raise ValueError(
                "its two columns may be x and u, or Re and Im: one of them rises or falls almost "
                f"throughout, but is not plainly an equally spaced x in the first place. {CHOOSE}"
            )
    return ["re", "im"]
