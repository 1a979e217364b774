"""The chapters as documentation tests."""

import html
import json
import re
import shutil

import nbformat
import pytest
import yaml
from commands import CHAPTERS, ROOT, build, python, shown, stub_book

from lribook.building.running import notebooks
from lribook.building.text.sentences import Report

CI = yaml.safe_load((ROOT / "book" / "ci.yml").read_text())
FIGURE = """import lribook
figure = lribook.curves([1, 2], {"a": [1, 4]}, "x", "y")
lribook.Chapter({}).show("a", figure, "Rising.", number="1.1")
"""


@pytest.mark.xdist_group("site")
@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_every_claim_has_its_mark_and_none_is_false(site, path):
    notebook = notebooks.read(site / "_sources" / "book" / path.name)
    verdicts = [finding.verdict for finding in Report(notebook).findings if finding.text]
    assert "false" not in verdicts and verdicts.count("holds") > len(verdicts) / 2
    page = (site / "book" / f"{path.stem}.html").read_text(encoding="utf-8")
    marks = [json.loads(html.unescape(m)) for m in re.findall(r'data-findings="([^"]*)"', page)]
    marked = {finding["text"] for mark in marks for finding in mark}
    assert {finding.text for finding in Report(notebook).findings} - marked <= {""}
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []


@pytest.mark.xdist_group("site")
def test_all_seven_figures_are_there(site):
    text = "".join(shown(site / "_sources" / "book" / path.name) for path in CHAPTERS)
    assert sorted(re.findall(r"\*\*Figure (\d) of the paper", text)) == list("1234567")


@pytest.mark.xdist_group("site")
def test_the_download_holds_its_parameters_in_one_cell(site):
    download = site / "_sources" / "book" / "nrli1.ipynb"
    assert not notebooks.tagged(notebooks.read(download), "injected-parameters")
    assert notebooks.declared(download)["n"].default == str(CI["nrli1"]["n"])


def test_without_g_and_h_the_book_goes_red(tmp_path):
    path = stub_book(tmp_path) / "book" / "stub.ipynb"
    front = (ROOT / "book" / "index.ipynb").read_text(encoding="utf-8")
    path.write_text(front.replace("t_end=16", "t_end=1"), encoding="utf-8")
    (tmp_path / "book" / "ci.yml").write_text(
        "stub: {n: 32, epsilons: [1/4, 1/8], T: 0.5, reference_tau: 0.01}"
    )
    mutant = tmp_path / "mutant" / "lri"
    source = shutil.copytree(ROOT / "lri", mutant) / "schemes/increments.py"  # with its loops
    code = source.read_text(encoding="utf-8")
    assert code.count("2 * g0 * w - h") == 1
    source.write_text(code.replace("2 * g0 * w - h", "0 * w"), encoding="utf-8")
    done = build("site", "--ci", root=tmp_path, PYTHONPATH=tmp_path / "mutant")
    assert done.returncode and "chapter stub failed" in done.stderr
    assert re.search("FailedClaims: .*NRLI1: power of ε", done.stderr)
    assert not (tmp_path / "_build" / "ci").exists()


def test_plain_jupyter_book_executes_and_links_to_binder_and_colab(tmp_path):
    path = stub_book(tmp_path, FIGURE) / "book" / "stub.ipynb"
    path.write_text(notebooks.LINK.sub(r"\1", path.read_text(encoding="utf-8")), encoding="utf-8")
    notebook = notebooks.read(path)
    notebook.cells[0].source += "\n\nA link to [a page](stub.ipynb)."
    nbformat.write(notebook, path)
    shutil.copytree(ROOT / "book" / "_static", tmp_path / "book" / "_static")
    with open(tmp_path / "_config.yml", "a", encoding="utf-8") as config:
        config.write("    lribook_single_page: true\n")
    program = "from jupyter_book.cli.main import main; main()"
    done = python("-c", program, "build", tmp_path, "-W", LRI_REPOSITORY="git@github.com:o/r.git")
    assert done.returncode == 0, done.stderr
    site = tmp_path / "_build" / "html"
    page = (site / "book" / "stub.html").read_text(encoding="utf-8")
    assert re.search(r'<img alt="A plot of y against x[^>]*_images/', page)
    assert "mybinder.org/v2/gh/o/r/gh-pages?urlpath=lab/tree/launch/book/stub.ipynb" in page
    assert "colab.research.google.com/github/o/r/blob/gh-pages/launch/book/stub.ipynb" in page
    requirement = (site / "binder" / "requirements.txt").read_text().strip()
    assert requirement.startswith("lri[fast,dask] @ git+https://github.com/o/r")
    install, first, *_ = notebooks.read(site / "launch" / "book" / "stub.ipynb").cells
    assert requirement in install.source
    assert "[a page](https://o.github.io/r/book/stub.html)" in first.source
