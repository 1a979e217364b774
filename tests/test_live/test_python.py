"""Python in the pages of the served book. Starting it takes seconds, so the tests share a page."""

import html
import re

import numpy as np
import pytest
import servers
from attempts import ATTEMPTS, EVERY_MISTAKE, HEAD, MISTAKES, NRLI1, editable_cells
from commands import CHAPTERS
from page_cells import PATIENCE, WIDTH, Cell, phone, starter
from playwright.sync_api import expect

import lribook
from lribook.building.browser import server
from lribook.checks import cells

pytestmark = pytest.mark.xdist_group("site")

# What happens inside the worker does not depend on the server.
one_server = pytest.mark.parametrize("address", ["lribook"], indirect=True)

# Hands a cell to the page's worker, and takes its answers before the page gets them.
IN_THE_WORKER = """(data) => new Promise((resolve) => {
    const [post, messages] = [postMessage, []];
    self.postMessage = (message) => {
        messages.push(message);
        if (!["done", "broken"].includes(message.kind)) return;
        self.postMessage = post;
        resolve(messages);
    };
    dispatchEvent(new MessageEvent("message", { data }));
})"""
COLOURS = """(canvas) => new Set(new Uint32Array(
    canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.buffer)).size"""


@pytest.fixture(scope="module", params=["lribook", "nginx"])
def address(request, site, tmp_path_factory):
    if request.param == "nginx":
        program = request.getfixturevalue("nginx_program")
        serving = servers.nginx(program, site, tmp_path_factory.mktemp("nginx"))
    else:
        serving = server.serving(site)
    with serving as address:
        yield f"{address}book/"


@pytest.fixture
def fresh(browser):
    with phone(browser) as context:
        yield context.new_page()


@pytest.fixture(scope="module")
def page(browser, address):
    """Chapter 7, after a first Run."""
    with phone(browser) as context:
        page, requests = context.new_page(), []
        context.on("request", lambda request: requests.append(request.url))
        page.goto(f"{address}nrli1.html")
        assert "has a gap" in starter(page).run()
        yield page
    inside = (address.removesuffix("book/"), "blob:")
    assert [url for url in requests if not url.startswith(inside)] == []


def in_the_worker(page, cell):
    return page.workers[-1].evaluate(
        IN_THE_WORKER, dict(zip(("code", "name", "task"), cell, strict=True))
    )


@one_server
@pytest.mark.parametrize("attempt", ATTEMPTS, ids=lambda attempt: attempt.name)
def test_an_attempt_gets_its_answer(page, attempt):
    attempt.judge(in_the_worker(page, attempt.cell))


@one_server
def test_each_named_mistake_gets_its_own_words(page):
    messages = in_the_worker(page, cells.Cell(EVERY_MISTAKE))
    assert "".join(message.get("text", "") for message in messages) == f"{MISTAKES} mistakes\n"


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_a_page_offers_the_cells_of_its_notebook(site, path):
    text = (site / "book" / f"{path.stem}.html").read_text(encoding="utf-8")
    shown = html.unescape(re.sub("<[^>]*>", "", text))
    sources = [cell["source"] for cell in editable_cells(path)]
    wanted = [cells.split(source) for source in sources if cells.runs_in_the_page(source)]
    assert re.findall(r'data-task="(.*?)"', text) == [cell.task for cell in wanted]
    assert all(cell.code.strip() in shown for cell in wanted)


def small_figure(number):
    """The code of the editable cell under one of the paper's figures."""
    found = (cell for path in CHAPTERS for cell in editable_cells(path))
    (code,) = [cell["source"] for cell in found if cell["id"] == f"small-figure-{number}"]
    return code


# For each of the paper's figures: the range of each scheme's slope, on logarithmic axes, and
# pairs of schemes of which the first ends at least five times below the second.
EFFECTS = {
    1: ({"OS18": (-0.25, 0.25), "NRLI1": (1.5, 2.5)}, [("NRLI1", "OS18")]),
    2: ({"LI1": (0.75, 1.25)}, [("LI1", "Strang"), ("SLI2", "LI1")]),
    3: ({}, [("LI1", "Strang"), ("SLI2", "LI1")]),
    4: ({"LI1": (0.75, 1.25), "SLI2": (1.75, 2.25), "Strang": (0, 1.75)}, [("SLI2", "Strang")]),
    5: ({"OS18": (-0.25, 0.25), "NRLI1": (1.5, 2.5), "NRSLI2": (1.5, 2.5)}, [("NRLI1", "OS18")]),
    6: ({"OS18": (0.75, 1.25), "NRLI1": (-0.5, 0.5)}, [("NRLI1", "OS18"), ("NRSLI2", "OS18")]),
    7: ({"OS18": (0.75, 1.25), "NRLI1": (0.75, 1.25), "NRSLI2": (1.5, 2.5)}, [("NRSLI2", "NRLI1")]),
}


@one_server
@pytest.mark.parametrize("number", EFFECTS)
def test_a_small_figure_shows_the_effect_of_the_papers(page, number):
    messages = in_the_worker(page, cells.Cell(small_figure(number)))
    assert {message["kind"] for message in messages} == {"running", "progress", "plot", "done"}
    ((panel,),) = [message["panels"] for message in messages if message["kind"] == "plot"]
    assert not any(curve.get("rings") for curve in panel["curves"] if panel["x"].get("log"))
    curves = {
        curve["text"].partition(",")[0]: np.array([p for p in curve["points"] if p[0] and p[1]]).T
        for curve in panel["curves"]
    }
    slopes, pairs = EFFECTS[number]
    for scheme, (low, high) in slopes.items():
        assert low <= lribook.slope(*curves[scheme]) <= high, scheme
    end = 0 if panel["x"].get("log") else -1  # the smallest ε or τ, or the last time
    for better, worse in pairs:
        assert 5 * curves[better][1, end] < curves[worse][1, end], (better, worse)


@one_server
def test_a_small_figure_shows_its_progress_and_can_be_stopped(page):
    cell = Cell(page.locator(".tag_experiment.tag_editable").first)
    cell.write(small_figure(5).replace("1 / 16]", "1 / 4096]").replace("T=0.25", "T=0.1"))
    cell.press("Run")
    expect(cell.status).to_contain_text(
        re.compile(r"Running… \w+: 0 of [\d,]+ steps"), timeout=PATIENCE
    )
    cell.press("Stop")
    expect(cell.status).to_have_text("Stopped.")
    cell.run(small_figure(5))
    assert cell.output.get_by_role("img").count() == 1


def test_a_scheme_is_judged_and_plotted_within_a_phone(page):
    cell = starter(page)
    expect(cell.root.locator(".cell_input")).to_be_hidden()
    assert "counted twice" in cell.run(
        HEAD + NRLI1.replace("f(", "my_nrli1(", 1).replace(" - h", "")
    )
    assert re.match(
        r"Right\..*power of ε at the long time is 2\.0",
        cell.run(HEAD + NRLI1 + "my_nrli1 = f"),
        re.S,
    )
    assert cell.output.get_by_role("img").count() == 2
    page.wait_for_function(
        f"(c) => ({COLOURS})(c) > 20", arg=cell.output.locator("canvas").last.element_handle()
    )
    assert page.evaluate("document.documentElement.scrollWidth") <= WIDTH


def test_an_error_marks_the_line_and_output_stays_text(page):
    cell = starter(page)
    shown = cell.run('print("<img src=x>")\nraise ValueError("<b>no</b>")')
    assert "<img src=x>" in shown and "Line 2" in shown and "ValueError: <b>no</b>" in shown
    expect(cell.output.locator("img, b")).to_have_count(0)
    expect(cell.root.locator(".live-blamed")).to_contain_text("raise")


def test_a_study_counts_its_ffts_in_the_page(page):
    code = (
        "import lri\nw = lri.sobolev_data(lri.Grid(16), 2)\n"
        "study = lri.error_vs_tau(lri.Cubic(1), w, 0.5, 0.1, 'NRLI1', jobs=1, cache=False)\n"
        "print('FFTs:', study.ffts['NRLI1'])"
    )
    assert "FFTs: [15.]" in starter(page).run(code)


def test_stop_ends_an_endless_loop_and_the_next_run_works(page):
    cell, other = starter(page), Cell(page.locator(".tag_editable:has([data-task=NRLI1])").first)
    cell.write("while True:\n    print('again')")
    cell.press("Run")
    expect(cell.output).to_contain_text("cut off", timeout=PATIENCE)
    other.press("Run")
    expect(other.status).to_contain_text("Waiting")
    cell.press("Stop")
    expect(cell.status).to_have_text("Stopped.")
    assert other.finished().startswith("Right.")
    expect(cell.editor).to_contain_text("while True")


def test_the_keyboard_is_enough_and_is_not_trapped(page):
    cell = starter(page)
    cell.write("")
    page.keyboard.type("if 1:\nx = 6\n")
    for key in ("Tab", "Shift+Tab", "Shift+Tab", *"x*7", "Shift+Enter", "Escape", "Tab"):
        page.keyboard.press(key)
    assert cell.finished().startswith("42")
    expect(cell.root.get_by_role("button", name="Run")).to_be_focused()
    for key in ("Shift+Tab", "Tab"):  # only passing through
        page.keyboard.press(key)
    expect(cell.root.get_by_role("button", name="Run")).to_be_focused()


def test_a_verdict_is_marked_as_outdated_while_the_code_differs(page):
    cell, right = starter(page), HEAD + NRLI1 + "my_nrli1 = f"
    assert cell.run(right).startswith("Right")
    verdict = cell.output.locator(".live-report")
    green = verdict.evaluate("verdict => getComputedStyle(verdict).borderLeftColor")
    cell.write(right + "oo")
    assert cell.output.inner_text().startswith("Outdated")
    expect(verdict).not_to_have_css("border-left-color", green)
    cell.write(right)
    assert cell.output.inner_text().startswith("Right")


@one_server
@pytest.mark.parametrize("button", ["Reset", "Restart Python"])
def test_python_can_be_restarted(page, button):
    cell, code = starter(page), "import statistics\nprint(statistics.mean([40, 44]))"
    cell.run("import statistics\nstatistics.mean = 3")
    assert "not callable" in cell.run(code)
    cell.press(button)
    assert cell.run(code).startswith("42")


@one_server
def test_a_change_to_numpy_ends_with_its_run(page):
    cell = starter(page)
    cell.run("import numpy as np\nnp.sum = 3")
    assert cell.run("import numpy as np\nprint(np.sum([40, 2]))").startswith("42")


@one_server
def test_a_restart_stops_the_loop_of_another_cell(page):
    cell, other = starter(page), Cell(page.locator(".tag_starter:has([data-task='resonant flow'])"))
    other.root.scroll_into_view_if_needed()
    other.run("pass")
    cell.write("while True: pass")
    cell.press("Run")
    expect(cell.status).to_have_text("Running…")
    other.press("Restart Python")
    expect(cell.status).to_have_text("Stopped.")


@one_server
def test_the_laboratory_runs_its_program(fresh, address):
    fresh.goto(f"{address}laboratory.html?n=32&t=1")
    fresh.locator(".live-stage").scroll_into_view_if_needed()
    fresh.locator(".live-stage[data-busy=false]").wait_for()
    cell = Cell(fresh.locator(".live-sharing"))
    cell.press("Python for this run")
    assert re.match(r"error \d", cell.run())
    fresh.wait_for_function(
        f"(c) => ({COLOURS})(c) > 100", arg=cell.output.locator("canvas").element_handle()
    )


def test_from_a_file_the_button_says_what_it_needs(fresh, site):
    fresh.goto((site / "book" / "nrli1.html").as_uri())
    cell = starter(fresh)
    cell.root.get_by_role("button", name="Run needs a server").press("Enter")
    expect(cell.status).to_contain_text("lribook serve")
    expect(cell.root.locator(".cell_input")).to_be_visible()
