"""The copies for a reader: those of the whole book as files, and a small one in JupyterLab."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote

import nbformat
import pytest
from commands import CHAPTERS, ROOT, eventually, python, stub_book
from nbformat import v4
from playwright.sync_api import expect

from lribook.building import launch
from lribook.building.command import main
from lribook.building.running import notebooks
from lribook.building.text import cells, copies
from lribook.building.text.exercises import without_solutions

GIVEN = 'page.verify(Claim("given", "1", given, 1, 1, says="It is given"))'
SOLVED = 'page.verify(Claim("solved", "42", answer, 42, 42, says="It is forty"))'


def cell(new, source, *tags):
    return new(source, metadata={"tags": list(tags)})


def lesson():
    text, code = v4.new_markdown_cell, v4.new_code_cell
    return [
        cell(text, "It is given.\n\n<!-- live: Drag the slider. -->"),
        cell(code, "from lribook import Chapter, Claim\npage = Chapter({})\ngiven = 1", "setup"),
        cell(code, "# A figure\nprint('dra' + 'wn')", "hide-input"),
        cell(code, GIVEN, "verify"),
        cell(text, "**Theorem 2.1 (small)**\n\n$$\na = b\n$$", "theorem"),
        cell(text, "**Exercise 2.1: easy**\n\nWhat is it?", "exercise"),
        cell(text, "**Hint.** Multiply.", "hint"),
        cell(text, "**Solution.** It is forty-two.", "solution"),
        cell(code, "answer = 42\nprint('so', answer)", "solution"),
        cell(code, SOLVED, "solution", "verify"),
        cell(code, "page.claims()", "claims"),
    ]


def test_claims_leave_with_their_solutions():
    notebook = without_solutions(v4.new_notebook(cells=lesson()))
    assert "forty" not in json.dumps(notebook) and GIVEN in [c["source"] for c in notebook["cells"]]
    assert [c["source"] for c in notebook["cells"] if "answer" in cells.tags(c)] == ["", ""]


def test_the_copies_of_the_book():
    main(["lab", "--copy-only"], ROOT)
    assert Path("lri-notebooks/outlook.md").read_text(encoding="utf-8").startswith("# 16. ")
    linked = set()
    for source in CHAPTERS:
        copy = cells.load(Path("lri-notebooks", source.name))
        nbformat.validate(copy)
        linked.update(re.findall(r"\]\((\w+\.ipynb)#([^)]*)\)", json.dumps(copy)))
        copies.restore(copy)
        assert words(copy) == words(cells.load(source))
    assert len(linked) > 20


@pytest.mark.parametrize("options", [[], ["--without-solutions"]], ids=["whole", "for a class"])
def test_every_link_of_a_copy_has_its_target(options):
    """JupyterLab knows a cell by its id, and a heading by its words with hyphens between them."""
    main(["lab", "--copy-only", "--out", "copies", *options], ROOT)
    texts = {path.name: path.read_text(encoding="utf-8") for path in Path("copies").glob("[!.]*")}
    for name, text in texts.items():
        for page, anchor in re.findall(r"\]\((\w+\.(?:ipynb|md)|(?=#))#?([^)]*)\)", text):
            target = texts[page or name]
            headings = re.findall(r"## ([^\n\\]+)", target)
            anchors = [heading.replace(" ", "-") for heading in headings]
            anchors += [f"cell-id={cell}" for cell in re.findall(r'"id": "(.*)"', target)]
            assert unquote(anchor) in ["", *anchors], (name, page)


@pytest.mark.parametrize(
    ("repository", "base_url", "site"),
    [
        ("https://github.com/Owner/Book", "", "https://owner.github.io/Book/"),
        ("https://github.com/owner/Owner.github.io", "", "https://owner.github.io/"),
        ("https://github.com/o/r", "https://example.org/book", "https://example.org/book/"),
        (None, "", ""),
    ],
)
def test_the_address_of_the_published_pages(repository, base_url, site):
    assert launch.site_address(repository, base_url) == site


def words(notebook):
    text = "\n\n".join(cell["source"] for cell in notebook["cells"])
    plain = notebooks.LINK.sub(r"\1", cells.LIVE.sub("", text))
    return [word for word in plain.split() if word not in ("**Hint.**", "**Solution.**")]


def test_without_solutions_the_book_lacks_no_name():
    main(["lab", "--copy-only", "--without-solutions"], ROOT)
    done = python("-m", "ruff", "check", "--isolated", "--select=F821", "lri-exercises")
    assert done.returncode == 0, done.stdout
    for source in CHAPTERS:
        full, bare = (notebooks.read(p) for p in (source, Path("lri-exercises", source.name)))
        assert not notebooks.tagged(bare, "solution")
        assert len(notebooks.tagged(bare, "answer")) == 2 * len(notebooks.tagged(full, "exercise"))


def test_a_copy_is_never_replaced_and_solutions_are_not_handed_out_by_mistake():
    root = two_chapters(Path("project"))
    main(["lab", "--copy-only", "--out", "mine"], root)
    Path("mine/first.ipynb").write_text("edited")
    main(["lab", "--copy-only", "--out", "mine"], root)
    assert Path("mine/first.ipynb").read_text() == "edited"
    with pytest.raises(SystemExit, match="stub.ipynb holds solutions"):
        main(["lab", "--copy-only", "--out", "mine", "--without-solutions"], root)


def two_chapters(root):
    path = stub_book(root) / "book" / "stub.ipynb"
    stub = notebooks.read(path)
    stub.cells += lesson()
    nbformat.write(stub, path)
    texts = ["# First", *["Filler.\n\n" * 9] * 9, "## Late\n\nFar down: $$a \\tag{1.1}$$"]
    texts[-1] += "\n\nSee [the manual](manual.md#last-words)."
    manual = "# Manual\n\n" + "Filler.\n\n" * 99 + "## Last words\n\nAt the end."
    path.with_name("manual.md").write_text(manual)
    stub.cells = list(map(v4.new_markdown_cell, texts))
    nbformat.write(stub, path.with_stem("first"))
    pages = "- file: book/first\n- file: book/stub\n"
    (root / "_toc.yml").write_text(f"- caption: Part\n  numbered: 1\n{pages}")
    return root


@pytest.fixture
def lab(tmp_path):
    """The address of a JupyterLab that `lribook lab` has started, on loopback."""
    folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    options = [
        "--no-browser", "--allow-root", "--ServerApp.port=0", "--IdentityProvider.token=t",
        "--LabApp.extension_manager=readonly", "--LabApp.news_url=",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]  # fmt: skip
    command = [sys.executable, two_chapters(tmp_path) / "book" / "build.py", "lab", "--", *options]
    server = subprocess.Popen(command, env=os.environ | dict.fromkeys(folders, str(tmp_path / "j")))
    try:
        assert eventually(lambda: list(tmp_path.glob("j/jpserver-*-open.html")))
        yield json.loads(next(tmp_path.glob("j/jpserver-*.json")).read_text())["url"]
    finally:
        server.terminate()
        server.wait(60)


def test_in_jupyterlab(browser, lab):
    page, patient = browser.new_page(viewport={"width": 1200, "height": 1400}), {"timeout": 60_000}
    page.set_default_timeout(patient["timeout"])
    page.goto(f"{lab}lab/tree/stub.ipynb?token=t")
    notebook = page.locator(".jp-Notebook:visible")
    expect(notebook.locator("h1")).to_contain_text("2. Stub", **patient)
    page.get_by_text("| Idle").wait_for()
    page.get_by_role("menuitem", name="Run").click()
    page.get_by_role("menu").get_by_text("Run All Cells", exact=True).click()
    expect(notebook.get_by_text("All 2 claims of this page hold")).to_be_visible(**patient)

    for text in "T: float = 1", "drawn", "What is it?":  # outputs are rendered in any order
        expect(notebook).to_contain_text(text, use_inner_text=True, **patient)
    seen = notebook.inner_text()
    hidden = ("print(", "Multiply", "forty-two", "so 42", "slider")
    assert [text for text in hidden if text in seen] == []
    expect(notebook.locator("div:has(> p > strong:text('Theorem'))")).to_have_css(
        "border-bottom-style", "solid"
    )
    notebook.get_by_text("3 cells hidden").click()
    expect(notebook.get_by_text("so 42")).to_be_visible(**patient)
    notebook.get_by_role("link", name="(1.1)").click()
    expect(notebook.locator("p", has_text="Far down")).to_be_in_viewport(**patient)
    notebook.get_by_role("link", name="the manual").click()
    expect(page.get_by_text("At the end")).to_be_in_viewport(**patient)
    page.close()
