"""A chapter under plain papermill, in a folder of its own."""

import json
from pathlib import Path

import papermill
import pytest
from commands import shown, stub_book

from lribook import Chapter
from lribook.building.running import execution
from lribook.chapters import parameters

CHAPTER = """import lribook
from lribook.checks import check
page = lribook.Chapter(globals())
print(repr(T))
T = 1  # a later use of the name does not change the record
def extrapolate(coarse, fine): return fine
check(extrapolate, "extrapolation")
def extrapolate(coarse, fine): return (4 * fine - coarse) / 3  # as in the book's solution
check(extrapolate, "extrapolation")
page.claims(lribook.Claim.zero("defect", T))"""


def test_plain_papermill(monkeypatch):
    for name, value in execution.environment().items():
        monkeypatch.setenv(name, value)
    stub_book(Path(), CHAPTER)
    values = {"T": "1/16", "export": "mine"}
    papermill.execute_notebook("book/stub.ipynb", "out.ipynb", values, progress_bar=False)
    assert shown("out.ipynb").startswith("0.0625\n")
    (run,) = json.loads(Path("mine/claims.json").read_text(encoding="utf-8"))["runs"]
    assert run["parameters"] == {"T": 0.0625, "data_file": "", "export": "mine"}
    assert [(claim["observed"], claim["verdict"]) for claim in run["claims"]] == [(1, "false")]
    assert [(mark["number"], mark["verdict"]) for mark in run["exercises"]] == [("4.3", "wrong")]


def test_a_name_that_papermill_injects_is_checked():
    cells = [f"{parameters.HEADING}\ntheta: float = 2", f"{parameters.INJECTED}thta = 3"]
    with pytest.raises(parameters.ParameterError, match="Did you mean 'theta'"):
        Chapter({"In": cells, "theta": 2, "thta": 3})
