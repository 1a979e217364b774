"""The form of the notebooks, and the sequence of their numbers. Nothing is built."""

import ast
import builtins
import dis
import re
from itertools import groupby
from types import CodeType

import papermill
import pytest
import yaml
from commands import CHAPTERS, ROOT

import lri
from lribook.building import check
from lribook.building.running import notebooks
from lribook.building.text.numbering import references_in
from lribook.building.text.sentences import occurrences
from lribook.chapters import parameters
from lribook.checks.cells import split

PARTS = yaml.safe_load((ROOT / "_toc.yml").read_text())["parts"]
NUMBERED = [page["file"] for part in PARTS if part.get("numbered") for page in part["chapters"]]
NUMBERS = {name.removeprefix("book/"): str(k) for k, name in enumerate(NUMBERED, start=1)}
NUMBERS["trust"] = "A"
COUNTED = [path for path in CHAPTERS if path.stem in NUMBERS]
DERIVATIONS = ("splitting", "li1", "sli2", "modulus", "os18", "nrli1", "nrsli2", "explicit")
LESSONS = [path for path in COUNTED if path.stem not in ("laboratory", "trust")]
FOLDED = {"setup", "verify", "claims", "listing", "hide-input", "remove-input", "remove-cell"}
READS, WRITES = ("LOAD_NAME", "LOAD_GLOBAL"), ("STORE_NAME", "STORE_GLOBAL")
SCREEN, EXPERIMENT = 45, 30  # the most lines in any cell, and in an experiment
SOLVING = re.compile(r"\b(?:lri\.(?:solve|reference|error_vs_\w+|order_vs_\w+)|solve_or_stop)\(")


def each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)


def tags(cell):
    return set(cell.metadata.get("tags", ()))


def text(notebook, kind):
    return "\n".join(cell.source for cell in notebook.cells if cell.cell_type == kind)


def nodes(notebook, kind):
    return [node for node in ast.walk(ast.parse(text(notebook, "code"))) if isinstance(node, kind)]


def names(source, operations):
    """The global names on which `source` does one of the `operations`."""

    def within(code):
        yield from (step.argval for step in dis.get_instructions(code) if step.opname in operations)
        for constant in code.co_consts:
            yield from within(constant) if isinstance(constant, CodeType) else ()

    return set(within(compile(source, "<cell>", "exec")))


def code_cells(path):
    return [cell for cell in notebooks.read(path).cells if cell.cell_type == "code"]


@each(CHAPTERS)
def test_a_notebook_is_plain_and_has_its_folds(path):
    notebook = notebooks.read(path)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs for cell in code)
    assert path.stem in yaml.safe_load((ROOT / "book" / "ci.yml").read_text())
    assert f"book/{path.stem}\n" in (ROOT / "_toc.yml").read_text()
    assert notebook.cells[0].source.startswith("# ")
    assert {"parameters", "setup"} <= tags(code[0]) and "setup" in tags(code[1])
    assert notebooks.tagged(notebook, "claims") == notebook.cells[-1:]
    assert re.findall(r"(?::::|```)\{|\{\w+\}`", text(notebook, "markdown")) == []
    visible = [line for cell in code if not tags(cell) & FOLDED for line in cell.source.split("\n")]
    assert [line for line in visible if len(line) > 79] == []


@each(CHAPTERS)
def test_a_cell_fits_on_a_screen(path):
    def limit(cell):
        return EXPERIMENT if "experiment" in tags(cell) else SCREEN

    assert [cell.id for cell in code_cells(path) if cell.source.count("\n") >= limit(cell)] == []


@each(CHAPTERS)
def test_experiments_are_visible_and_drawing_and_claims_are_apart(path):
    *cells, last = code_cells(path)
    assert last.source == "page.claims()"
    for cell in cells:
        if cell.id != "index-opening":  # the front page's figure must be on its first screen
            assert not (tags(cell) & FOLDED and SOLVING.search(cell.source)), cell.id
        assert ("verify" in tags(cell)) == ("page.verify(" in cell.source), cell.id
        if re.search(r"page\.(?:show|animate)\(", cell.source):
            assert "hide-input" in tags(cell), cell.id


@each(COUNTED)
def test_every_figure_and_table_is_cited_in_the_text(path):
    notebook = notebooks.read(path)
    prose = re.sub(r"\*\*Table .*?\*\*", "", text(notebook, "markdown"))
    cited = {target for _, _, target in references_in(prose)}
    found = numbers_of(notebook)
    items = [f"{kind}-{number}" for kind in ("figure", "table") for number in found[kind]]
    assert [item for item in items if item.lower().replace(".", "-") not in cited] == []


@each(CHAPTERS)
def test_a_claim_about_a_solution_is_part_of_it(path):
    """A copy for a class has no solutions, and its claims must still find their sentences."""
    cells = notebooks.read(path).cells
    kept = [cell for cell in cells if not tags(cell) & {"solution", "verify"}]
    solutions = [c for c in cells if "solution" in tags(c) and "verify" not in tags(c)]

    def is_in(quote, cells):
        return any(occurrences(quote, cell.source) for cell in cells)

    for cell in (cell for cell in cells if tags(cell) & {"solution", "verify"} == {"verify"}):
        says = [k for k in ast.walk(ast.parse(cell.source)) if getattr(k, "arg", "") == "says"]
        quotes = [n.value for k in says for n in ast.walk(k) if isinstance(n, ast.Constant)]
        assert [q for q in map(str, quotes) if is_in(q, solutions) and not is_in(q, kept)] == []


@each(LESSONS)
def test_a_lesson_ends_with_a_summary_and_exercises(path):
    notebook = notebooks.read(path)
    (remember,) = notebooks.tagged(notebook, "remember")
    assert remember.source.startswith("## What to remember")
    assert 3 <= remember.source.count("\n- ") <= 4
    assert len(notebooks.tagged(notebook, "exercise")) >= 2


@each(CHAPTERS)
def test_every_exercise_has_a_hint_and_then_a_solution(path):
    cells, parts = notebooks.read(path).cells, {"exercise", "hint", "solution"}
    runs = [(part, next(run)) for part, run in groupby(cells, lambda c: tags(c) & parts) if part]
    assert [part for part, _ in runs] == len(runs[::3]) * [{"exercise"}, {"hint"}, {"solution"}]
    for (part,), first in runs:
        assert first.source.startswith(f"**{part.title()}")


@each(CHAPTERS)
def test_every_claim_quotes_its_sentence(path):
    """The build then fails if the page lacks that sentence."""
    made = ("Claim", "Claim.power", "Claim.at_least", "Claim.zero")
    claims = [c for c in nodes(notebooks.read(path), ast.Call) if ast.unparse(c.func) in made]
    assert claims
    assert [
        ast.unparse(c) for c in claims if not {k.arg for k in c.keywords} & {"says", None}
    ] == []


@each(COUNTED)
def test_a_chapter_ends_with_two_or_three_reruns(path):
    """`make reruns` runs them."""
    notebook, known = notebooks.read(path), notebooks.declared(path)
    assert notebooks.tagged(notebook, "reruns") == notebook.cells[-2:-1]
    reruns = [parameters.convert(known, typed) for typed in check.suggestions(path)]
    assert 2 <= len(reruns) <= min(3, notebook.cells[-2].source.count("?"))


def test_all_pages_and_the_warning_give_one_recommendation_for_long_runs():
    words = (
        "use Strang splitting with … /2, where k is the highest wavenumber of its grid … For a "
        "fine grid in one dimension, the two-scale method meets it cheaply"
    )
    pages = [notebooks.read(ROOT / "book" / f"{n}.ipynb") for n in ("index", "nrsli2", "choosing")]
    texts = [text(page, "markdown") for page in pages]
    texts += [(ROOT / name).read_text("utf-8") for name in ("README.md", "book/outlook.md")]
    with pytest.warns(RuntimeWarning) as warned:
        lri.solve(lri.Cubic(1), lri.rough_data(lri.Grid(64), 2), 300, 0.05, "Strang")
    texts.append(str(warned[0].message))
    assert all(occurrences(words, found) for found in texts)


@each([ROOT / "README.md", ROOT / "book" / "rerunning.md"])
def test_the_manuals_example_is_one_of_those_reruns(path):
    example = re.search(r"lribook rerun (\w+) -p [^`\n]*", path.read_text(encoding="utf-8"))
    chapter = notebooks.read(ROOT / "book" / f"{example[1]}.ipynb")
    assert f"`{example[0]}`" in notebooks.tagged(chapter, "reruns")[0].source


def numbers_of(notebook):
    everything = "\n".join(cell.source for cell in notebook.cells)
    return {
        "equation": re.findall(r"\\tag\{(.*?)\}", text(notebook, "markdown")),
        "figure": re.findall(r'\bnumber="(.*?)"', text(notebook, "code")),
        "table": re.findall(r"\*\*Table (\w+\.\d+)\.\*\*", everything),
    }


@each(COUNTED)
def test_items_are_numbered_in_order_by_their_chapter(path):
    notebook = notebooks.read(path)
    code, found = text(notebook, "code"), numbers_of(notebook)
    for kind, title in (("theorem", "(?:Theorem|Lemma|Proposition)"), ("exercise", "Exercise")):
        cells = notebooks.tagged(notebook, kind)
        found[kind] = [re.match(rf"\*\*{title} (\w+\.\d+)\b.*\*\*\n", c.source)[1] for c in cells]
    for kind, numbers in found.items():
        assert numbers == [f"{NUMBERS[path.stem]}.{k + 1}" for k in range(len(numbers))], kind
    assert len(found["figure"]) == len(re.findall(r"page\.(?:show|animate)\(", code))
    written = re.findall(r"^\|(?: ?:?-+:? ?\|)+$", text(notebook, "markdown"), re.MULTILINE)
    assert len(found["table"]) == len(written) + code.count("page.table(")


@each(CHAPTERS)
def test_an_editable_cell_stands_alone(path):
    """It runs in the build, where the names of other cells are at hand, and in the page."""
    editable = [split(cell.source) for cell in notebooks.tagged(notebooks.read(path), "editable")]
    for cell in editable:
        unknown = (
            names(cell.code, READS) - names(cell.code, WRITES) - {*dir(builtins), "__annotations__"}
        )
        assert not unknown, cell.code
    if path.stem in DERIVATIONS:
        assert any(
            cell.task and "fft(" in cell.code and "lri." not in cell.code for cell in editable
        )


@each(CHAPTERS)
def test_every_parameter_is_listed_by_papermill_and_used(path):
    declared, notebook = notebooks.declared(path), notebooks.read(path)
    assert list(papermill.inspect_notebook(path)) == list(declared)
    assert "eps" in declared and all(parameter.comment for parameter in declared.values())
    read = {node.id for node in nodes(notebook, ast.Name) if isinstance(node.ctx, ast.Load)}
    assert set(declared) - read <= {"data_file", "export"}  # lribook.Chapter reads these


POSITION = re.compile(
    r"\b(?:Left|Right|Top|Bottom|Middle|Above|Below):|\((?:left|right|top|bottom)\)"
    r"|\b(?:left|right|top|bottom|upper|lower|middle|first|second|third|last)(?:-hand)?"
    r" (?:panel|plot|picture)"
    r"|\b(?:left|right|top|bottom)(?: \w+)? of Figure"
)
SIDE = re.compile(r"\b(?:[Oo]n|[Aa]t|[Tt]o) the (?:left|right)\b")


@each(CHAPTERS)
def test_panels_are_named_by_their_letters(path):
    """A phone stacks them. Only the prose may say "on the left", since equations have sides."""
    notebook = notebooks.read(path)
    strings = [node.value for node in nodes(notebook, ast.Constant) if isinstance(node.value, str)]
    assert POSITION.findall("\n".join([text(notebook, "markdown"), *strings])) == []
    assert SIDE.findall("\n".join(strings)) == []


@each([ROOT / "README.md", *sorted((ROOT / "book").glob("*.md"))])
def test_the_source_files_that_a_page_names_exist(path):
    folders = "lri", "lribook", "tests", "book/_static"  # and not book/node_modules
    files = [*ROOT.glob("book/*.*"), *(p for top in folders for p in (ROOT / top).rglob("*.*"))]
    named = re.findall(r"`([\w/]+\.(?:py|js|sty))`", path.read_text(encoding="utf-8"))
    assert [name for name in named if not any(file.match(name) for file in files)] == []
