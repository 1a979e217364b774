"""Many small changes to the solution of each exercise, and what the check says about them.

Whether a change is wrong is decided without the check: the changed solution is compared with the
unchanged one, on other arguments than the check's.
"""

import ast
import inspect
import re

import numpy as np
import pytest
from attempts import editable_cells
from commands import CHAPTERS
from mutants import mutants

from lribook.checks import TASKS, cells
from lribook.checks.judging import examine

SOLUTIONS = [
    cells.split(cell["source"])
    for path in CHAPTERS
    for cell in editable_cells(path)
    if "solution" in cell["metadata"]["tags"] and cells.split(cell["source"]).task
]

# Words of a diagnosis that point to a part of the code, and what the changed statement must then
# contain. A diagnosis that is neither here nor confirmed by `measurement_holds` fails the test.
PARTS = {
    "The modes are N times": r"fftfreq",
    "The free flow has|mode N/2": r"exp\(-?1j \* (tau|t) \* l \*\* [23]\)(?! \* np.sinc)",
    "The free flow misses": r"= E \* \(",
    "The nonlinear term|The resonant term|The flow runs": r"eps|^resonant =|t \* rate",
    "terms? with P": r"P\(|^D =|D \* ",
    "the cross|A constant is added|g₀": r"^(resonant|rate|g0|h|others) =|g0",
    "A conjugate is missing": r"conj|abs",
    "The product w²": r"\*\* 2 \* p_w_bar",
    "multiplier|phase of p|`sinc`": r"^p =|p\.conj",
    "The guess": r"^guess =",
    "The increment of the new value": r"-tau",
    "The odd modes|The factor 1/N": r"^[la] =",
    "The polynomial is evaluated": r"^factors =",
    "strength": r"^lam =",
}


def draw(n, highest, seed):
    """Random coefficients of the modes up to `highest`."""
    l = np.fft.fftfreq(n, 1 / n)
    numbers = np.random.default_rng(seed).normal(size=2 * n).view(complex)
    return 0.3 * numbers * (abs(l) <= highest) / np.maximum(1, abs(l))


def other_arguments(task):
    a, full = draw(32, 3, seed=1), draw(16, 8, seed=2)
    w, rough = np.fft.ifft(a, norm="forward"), np.fft.ifft(full, norm="forward")
    return {
        "coefficients": [(rough,)],
        "twisted variable": [(rough, 0.7)],
        "square flow": [(w, 0.45, 0.3)],
        "square increment": [(a, 0.45, 0.3)],
        "KdV": [(w.real - w.real.mean(), 0.04, 2)],
        "extrapolation": [(w, w**2)],
        "sweeps": [(w, 0.45, 0.09, 2, 2)],
        "modulus resonances": [(full,)],
        "multiplier": [(np.arange(-4.0, 5), 0.17)],
        "resonant flow": [(full, 0.45, 1.3)],
        "geometric sum": [(5, 0.9), (4, -1.1), (3, 4 * np.pi), (6, 0.0)],
        "NRSLI2 weight": [(np.array([0, 2, -5]), np.array([6, -4, 18]), 0.17)],
        "skipped periods": [(w, 0.0035, 29_000, 11)],
    }.get(task, [(w, 0.45, 0.09, 3)])


def defined(code, name):
    names = {}
    exec(code, names)
    return names[name]


def result(function, arguments):
    try:
        return np.asarray(function(*(x.copy() if np.ndim(x) else x for x in arguments)), complex)
    except Exception:
        return np.array(np.nan)


def same(one, other, tolerance=1e-9):
    return one.shape == other.shape and abs(one - other).max() <= tolerance * abs(other).max()


def measurement_holds(diagnosis, function, solution, arguments):
    """Whether the diagnosis states a measurement that holds for these arguments too."""
    names = list(inspect.signature(solution).parameters)

    def changed(**values):
        return [values.get(name, x) for name, x in zip(names, arguments, strict=True)]

    theirs, right = result(function, arguments), result(solution, arguments)
    if "eps" in diagnosis:
        linear, free = (result(f, changed(eps=0.0)) for f in (function, solution))
        if diagnosis == "The result does not depend on `eps`.":
            return same(theirs, linear)
        if same(linear, free) != diagnosis.startswith("With eps=0 the result is right."):
            return False
        if factor := re.search(r"(\S+) times as much", diagnosis):
            quoted = {k: ast.literal_eval(x) for k, x in re.findall(r"(\w+)=(\S+),", diagnosis)}
            weak, without = changed(**quoted), changed(**quoted | {"eps": 0.0})
            theirs, right = (result(f, weak) - result(f, without) for f in (function, solution))
            return same(theirs / complex(factor[1]), right, tolerance=0.01)
        if not diagnosis.startswith("Even") or diagnosis.endswith("is wrong."):
            return True
        theirs, right = linear, free
    steps = dict(zip(names, arguments, strict=True)).get("steps", 1)
    expected = {
        "is that of one step too few": lambda: result(solution, changed(steps=steps - 1)),
        "is that of one step too many": lambda: result(solution, changed(steps=steps + 1)),
        "is that of a single step": lambda: result(solution, changed(steps=1)),
        "has the wrong sign": lambda: -right,
        "is the conjugate": lambda: right.conj(),
        "is the real part": lambda: right.real,
        "is N times too large": lambda: right * right.size,
        "is N times too small": lambda: right / right.size,
        "is the FFT of the right one.": lambda: np.fft.fft(right),
        "is the FFT of the right one, divided": lambda: np.fft.fft(right) / right.size,
    }
    for words, value in expected.items():
        if f"he result {words}" in diagnosis:
            return same(theirs, value())
    return False


def test_every_exercise_has_a_solution_to_change():
    assert len(SOLUTIONS) >= 19


@pytest.mark.parametrize("cell", SOLUTIONS, ids=lambda cell: cell.function)
@np.errstate(all="ignore")
def test_wrong_changes_are_rejected_and_no_unchanged_part_is_blamed(cell):
    solution, others = defined(cell.code, cell.function), other_arguments(cell.task)
    rights = [result(solution, arguments) for arguments in others]
    assert all(np.isfinite(right).all() for right in rights)
    outcomes = set()
    for mutant in mutants(cell.code, cell.function):
        function = defined(mutant.code, cell.function)
        is_right = all(map(same, (result(function, arguments) for arguments in others), rights))
        report = examine(function, TASKS[cell.task], measure=False)
        story = f"in `{mutant.statement}`, {mutant.change}: {report.verdict}"
        assert report.passed == is_right, story
        assert f"`{cell.function}" in report.verdict, story
        outcomes.add(is_right)

        # An error is quoted as it is. Otherwise a diagnosis is the line before the distance.
        diagnosis, _, distance = report.verdict.removeprefix("Not yet. ").partition("\n")
        if "relative distance" in distance:
            blamed = [part for words, part in PARTS.items() if re.search(words, diagnosis)]
            if blamed:
                assert any(re.search(part, mutant.statement) for part in blamed), story
            else:
                assert measurement_holds(diagnosis, function, solution, others[0]), story
    assert outcomes == {True, False}
