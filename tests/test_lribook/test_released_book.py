"""What the releases offered to notebooks and to papermill is still there.

The records come from `python tests/released.py record`, which reads a release from git.
"""

import inspect
import itertools
import json
import operator

import pytest
import released

import lribook.benchmark
from lribook.building.running import notebooks

RECORDS = sorted((released.ROOT / "tests" / "fixtures").glob("released-book*.json"))


@pytest.fixture(params=RECORDS, ids=lambda path: path.stem)
def record(request):
    return json.loads(request.param.read_text(encoding="utf-8"))


def accepts_the_same_calls(now, then):
    """The old arguments keep their order and defaults, and every new one is optional."""
    positional = list(itertools.takewhile(lambda argument: not argument.startswith("*"), then))
    added = [argument for argument in now if argument not in then]
    optional = all("=" in argument or argument.startswith("*") for argument in added)
    return now[: len(positional)] == positional and set(then) - {"*"} <= set(now) and optional


def test_the_comparison_can_fail():
    then = ["a", "b=1", "**options"]
    assert accepts_the_same_calls(["a", "b=1", "c=2", "**options"], then)
    for now in (["a", "b=2", "**options"], ["a", "b=1"], ["a", "b=1", "c", "**options"]):
        assert not accepts_the_same_calls(now, then)


def test_the_released_names(record):
    for name, arguments in record["names"].items():
        if name in ("Claim.low", "Claim.high"):  # fields, which only an instance need have
            assert hasattr(lribook.Claim.zero("a", 0), name.removeprefix("Claim."))
            continue
        found = operator.attrgetter(name)(lribook)
        if name == "benchmark.step_costs":  # how long it measures by default is no promise
            assert list(inspect.signature(found).parameters)[:3] == ["rounds", "steps", "eps"]
        elif arguments is not None:
            assert accepts_the_same_calls(released.arguments(found), arguments), name


def test_a_chapter_tells_whether_it_has_a_readers_data():
    assert lribook.Chapter({}).own_data is False
    assert lribook.Chapter({}, formula=abs).own_data is True


def test_the_parameters_of_the_released_notebooks(record):
    for chapter, then in record["parameters"].items():
        now = released.declarations(notebooks.declared(released.ROOT / "book" / f"{chapter}.ipynb"))
        assert {name: now.get(name) for name in then} == then, chapter
