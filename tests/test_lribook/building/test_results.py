"""Marks for returned notebooks, and results as JSON. The manual's examples run as printed."""

import copy
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from commands import CHAPTERS, ROOT, stub_book

from lribook.building.command import main
from lribook.building.running import marking, notebooks
from lribook.building.system.sources import Sources
from lribook.building.text import cells
from lribook.building.text.copies import Copier
from lribook.building.text.exercises import without_solutions
from lribook.checks import cells as checked

CHAPTER = cells.load(ROOT / "book" / "os18.ipynb")
MULTIPLIER, OS18, REAL_OS18 = (
    cell["source"]
    for cell in CHAPTER["cells"]
    if {"solution", "editable"} <= cells.tags(cell)  # of Exercises 6.2, 6.3 and 6.4
)
CLAIMING = """from lribook import Chapter, Claim
page = Chapter(globals())
page.claims(
    Claim.power("order", 2, theta, says="See the setting"),
    Claim.zero("defect", float("nan"), unless="it is not measured"),
)"""


def strict_json(path):
    def refuse(word):
        raise AssertionError(f"{word} is not JSON")

    return json.loads(Path(path).read_text(encoding="utf-8"), parse_constant=refuse)["runs"]


def manual(heading, root):
    """Run the commands under a heading of the manual, and then its Python."""
    text = (ROOT / "book" / "rerunning.md").read_text(encoding="utf-8").split(f"## {heading}\n")[1]
    commands, program = (re.search(f"```{k}\n(.*?)```", text, re.S)[1] for k in ("bash", "python"))
    script = f'lribook() {{ "$PYTHON" "$BUILD" "$@"; }}\n{commands}'
    env = os.environ | {"PYTHON": sys.executable, "BUILD": str(root / "book" / "build.py")}
    done = subprocess.run(["bash", "-c", script], env=env, capture_output=True, text=True)
    printed = subprocess.check_output([sys.executable, "-X", "utf8", "-c", program], text=True)
    return done, printed


def hand_in(name, starters=(None, None, None), added=()):
    """A class's copy of Chapter 6, with new text in its starters and without its experiments."""
    notebook = Copier(ROOT).notebook(without_solutions(copy.deepcopy(CHAPTER)), "os18.ipynb")
    kept = {"parameters", "editable", "exercise", "answer"}
    notebook["cells"] = [cell for cell in notebook["cells"] if kept & cells.tags(cell)]
    gaps = [cell for cell in notebook["cells"] if "starter" in cells.tags(cell)]
    for cell, text in zip(gaps, starters, strict=True):
        if text == "":
            notebook["cells"].remove(cell)
        cell["source"] = text or cell["source"]
    notebook["cells"] += [cells.new_cell("code", f"new-{k}", t, "") for k, t in enumerate(added)]
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(cells.dumps(notebook), encoding="utf-8")


def unchecked(code):
    return checked.split(code).code


def test_a_folder_of_returned_notebooks_is_marked():
    endless = "    while True:\n        print(300 * 'x')\n    return p"
    hand_in(
        "returned/Zoë Müller/week 3.ipynb",
        [None, OS18.replace("eps**2 * ", ""), ""],
        added=[
            MULTIPLIER.replace("multiplier(", "mine(").replace("check(multiplier", "check(mine"),
            MULTIPLIER.replace("1j", "2j"),  # a later, worse attempt
            'check(os18, "OS18")',  # the chapter's own function is no answer
        ],
    )
    hand_in(
        "returned/bob/week 3.ipynb",
        [
            MULTIPLIER.replace("    return p", endless),
            None,
            f"{REAL_OS18}\n__import__('os')._exit(1)",
        ],
        added=["input()", "exit()", "import sys; sys.exit(3)", unchecked(OS18)],
    )
    hand_in(
        "returned/carol.IPYNB.json",
        [unchecked(MULTIPLIER).replace("np.pi", "pi"), None, REAL_OS18.replace("def", "dfe")],
        added=[unchecked(OS18).replace("w.conj()", "...")],
    )
    hand_in("returned/.ipynb_checkpoints/old.ipynb")
    Path("returned/cut.ipynb").write_text('{"cells": [')
    Path("returned/odd.ipynb").write_text('{"nbformat": 4, "metadata": {}, "cells": [{}]}')
    before = {path: path.read_bytes() for path in Path("returned").rglob("*.*") if path.is_file()}

    done, table = manual("Marking a class's notebooks", ROOT)
    assert table.splitlines() == [
        "returned/Zoë Müller/week 3.ipynb {'6.2': 'right', '6.3': 'wrong', '6.4': 'blank'}",
        "returned/bob/week 3.ipynb {'6.2': 'wrong', '6.3': 'right', '6.4': 'right'}",
        "returned/carol.IPYNB.json {'6.2': 'wrong', '6.3': 'wrong', '6.4': 'wrong'}",
        "returned/cut.ipynb {}",
        "returned/odd.ipynb {}",
    ]
    zoe, bob, carol, *damaged = strict_json("marks.json")
    assert (zoe["chapter"], zoe["parameters"]["n"], zoe["errors"]) == ("os18", 64, [])
    assert zoe["exercises"][0]["distance"] < 1e-12 < zoe["exercises"][1]["distance"]
    causes = ["It printed", "The kernel died", "Stdin", "SystemExit", "SystemExit: 3"]
    assert all(cause in error for cause, error in zip(causes, bob["errors"], strict=True))
    causes = ["NameError", "has a gap", "SyntaxError"]
    assert all(c in e["message"] for c, e in zip(causes, carol["exercises"], strict=True))
    assert all(run["errors"] for run in damaged)

    assert done.returncode == 1 and "4 of 5 runs failed" in done.stderr
    assert "  Exercise 6.3: wrong\n      The result does not depend on `eps`." in done.stdout
    assert "Exercises: 3 right, 5 wrong, 1 blank." in done.stdout
    assert before == {p: p.read_bytes() for p in Path("returned").rglob("*.*") if p.is_file()}


def test_an_answer_may_be_imported():
    Path("mine.py").write_text(unchecked(MULTIPLIER), encoding="utf-8")
    hand_in("dora.ipynb", added=["from mine import multiplier"])
    main(["check", "dora.ipynb", "--json", "out.json"], ROOT)
    assert strict_json("out.json")[0]["exercises"][0]["verdict"] == "right"


def test_a_cell_that_never_ends_is_reported_and_a_broken_parameters_cell_stops_nothing():
    code = nbformat.v4.new_code_cell
    broken = code("n: int = = 3", metadata={"tags": ["parameters"]})
    slow = nbformat.v4.new_notebook(cells=[broken, code("while True: pass"), code("1 / 0")])
    del slow.cells[2]["outputs"]
    Path("slow.ipynb").write_text(json.dumps(slow))
    with pytest.raises(SystemExit, match="1 of 1 runs failed"):
        main(["check", "slow.ipynb", "--timeout", "2", "--json", "new/out.json"], ROOT)
    first, second, third = strict_json("new/out.json")[0]["errors"]
    assert first.startswith("Cell 1: SyntaxError") and third.startswith("Cell 3: ZeroDivision")
    assert second.startswith("Cell 2: It did not end within 2 s")


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_only_the_starters_of_a_chapter_are_taken_for_answers(path):
    notebook, sources = notebooks.read(path), Sources(ROOT)
    starters = [cell.id for cell in notebooks.tagged(notebook, "starter")]
    exercises = marking.exercises_of(notebook, path, sources)
    marking.add_markers(notebook, exercises, path)
    marked = [
        cell.id
        for cell, following in zip(notebook.cells, notebook.cells[1:], strict=False)
        if "exercise" in following.metadata.get(marking.NOTES, ())
    ]
    assert marked == starters and len(exercises) == len(starters)


def test_a_chapter_is_recognised_without_its_cell_ids():
    notebook = notebooks.read(path := ROOT / "book" / "nrli1.ipynb")
    for number, cell in enumerate(notebook.cells):
        cell.id = f"other-{number}"
    assert marking.chapter_of(notebook, Sources(ROOT)) == path


def test_a_notebook_from_before_the_checks_gets_no_marks():
    old = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("def swept(u, tau): pass")])
    assert marking.exercises_of(old, ROOT / "book" / "sli2.ipynb", Sources(ROOT)) == []


def test_a_parameter_sweep_is_collected():
    path = stub_book(Path("project"), CLAIMING) / "book" / "stub.ipynb"
    notebook = notebooks.read(path)
    notebook.cells[1].source += "\nn: int = 8  # modes\ntheta: float = 1  # regularity"
    nbformat.write(notebook, path.with_stem("nrli1"))
    assert {"n", "theta"} <= notebooks.declared(ROOT / "book" / "nrli1.ipynb").keys()

    _, table = manual("Results as JSON", Path("project"))
    assert {"2.0 order 2.0 holds", "3.0 order 3.0 false"} <= set(table.splitlines())
    (run,) = strict_json("sweep/3.json")
    assert run["parameters"] == {"T": 1, "data_file": "", "export": "", "n": 256, "theta": 3}
    numbers = [[c[key] for key in ("observed", "predicted", "low", "high")] for c in run["claims"]]
    assert numbers == [[3, 2, 1.75, 2.25], [None, 0, None, 1e-11]]
    assert run["claims"][1]["reason"] == "it is not measured"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--json", "first.ipynb", "second.ipynb"], "name a JSON file"),
        (["--json", "."], "name a JSON file"),
        (["--timeout", "0"], "not a positive number"),
        (["--timeout", "nan"], "not a positive number"),
        (["."], "there is no notebook in the folder"),
    ],
)
def test_a_bad_request_is_refused_before_anything_runs(options, words, capsys):
    with pytest.raises(SystemExit) as stop:
        main(["check", *options], ROOT)
    assert words in capsys.readouterr().err + str(stop.value)
