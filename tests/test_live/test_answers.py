"""No answer that a reader types into a page is lost. These tests start no Python."""

import re
import runpy

import pytest
from attempts import HEAD, NRLI1
from page_cells import PATIENCE, phone, starter
from playwright.sync_api import expect

from lribook.building.browser import server

pytestmark = pytest.mark.xdist_group("site")

KEY = "lri:/book/nrli1:NRLI1-2"  # readers have answers under this key
FULL = "Storage.prototype.setItem = () => { throw new DOMException('', 'QuotaExceededError') }"
FORBIDDEN = """Object.defineProperty(window, "localStorage", {
    get() { throw new DOMException("", "SecurityError") } })"""
ASKS_BEFORE_LEAVING = "!dispatchEvent(new Event('beforeunload', { cancelable: true }))"


@pytest.fixture(scope="module")
def address(site):
    with server.serving(site) as address:
        yield f"{address}book/nrli1.html"


@pytest.fixture
def context(browser):
    with phone(browser) as context:
        yield context


def open_tab(context, address):
    page = context.new_page()
    page.goto(address)
    starter(page).editor.wait_for()
    return page, starter(page)


def test_edits_are_kept_and_downloaded_and_nothing_runs_on_loading(context, address, capsys):
    requests = []
    context.on("request", lambda request: requests.append(request.url))
    page, cell = open_tab(context, address)
    cell.write(HEAD + NRLI1 + "my_nrli1 = f")
    page.reload()
    expect(cell.status).to_contain_text("earlier edits", timeout=PATIENCE)
    with page.expect_download() as download:
        cell.press("Download")
    runpy.run_path(download.value.path())
    assert capsys.readouterr().out.startswith("Right.")
    assert not page.evaluate(ASKS_BEFORE_LEAVING)
    assert [url for url in requests if re.search(r"pyodide|worker\.js|\.zip", url)] == []


def test_two_tabs_share_an_answer(context, address):
    (page, first), (_, second) = open_tab(context, address), open_tab(context, address)
    first.write("mine = 1")
    expect(second.editor).to_have_text("mine = 1")
    second.editor.press("Control+End")
    second.editor.press("2")
    expect(first.editor).to_have_text("mine = 12")
    second.press("Reset")
    first.press("Undo")
    expect(second.editor).to_have_text("mine = 12")

    # A tab gets no event for its own write, so this is an answer of which it has not heard.
    page.evaluate(f"localStorage.setItem('{KEY}', 'unseen = 1')")
    expect(second.editor).to_have_text("unseen = 1")
    first.write("mine = 3")
    first.press("Undo")
    expect(first.editor).to_have_text("unseen = 1")


def test_undo_outlasts_a_double_click_a_second_reset_and_a_reload(context, address):
    page, cell = open_tab(context, address)
    expect(cell.button("Undo")).to_be_hidden()
    for code in ("first = 1", "second = 2"):
        cell.write(code)
        cell.button("Reset").dblclick()
        expect(cell.editor).to_contain_text("def my_nrli1")
    cell.write("third = 3")
    page.reload()
    for code in ("second = 2", "first = 1", "third = 3"):
        cell.press("Undo")
        expect(cell.editor).to_have_text(code)


@pytest.mark.parametrize("storage", [FULL, FORBIDDEN], ids=["full", "forbidden"])
def test_a_storage_that_keeps_nothing_is_reported(context, address, storage):
    context.add_init_script(storage)
    page, cell = open_tab(context, address)
    assert not page.evaluate(ASKS_BEFORE_LEAVING)
    cell.write("mine = 1")
    cell.press("Reset")
    assert page.evaluate(ASKS_BEFORE_LEAVING)  # only this tab has the code that Undo brings back
    cell.press("Undo")
    page.evaluate("dispatchEvent(new Event('focus'))")
    expect(cell.editor).to_have_text("mine = 1")
    expect(cell.root.get_by_role("alert")).to_contain_text("does not keep your edits")
    assert page.evaluate(ASKS_BEFORE_LEAVING)


def test_a_printed_page_has_the_whole_answer_in_place_of_the_starter(context, address):
    page, cell = open_tab(context, address)
    page.emulate_media(media="print")
    assert cell.root.inner_text().count("def my_nrli1") == 1
    page.emulate_media(media="screen")
    code = "\n".join(f"line_{k} = {k}" for k in range(300))  # more than the editor draws at once
    page.evaluate(f"code => localStorage.setItem('{KEY}', code)", code)
    page.evaluate("dispatchEvent(new Event('pageshow'))")
    page.emulate_media(media="print")
    assert cell.root.inner_text().strip() == code


@pytest.mark.parametrize("hangs", [False, True], ids=["fails", "hangs"])
def test_without_its_editor_a_cell_shows_and_downloads_the_answer(context, address, hangs):
    held = []
    context.route("**/codemirror-view.js", lambda r: held.append(r) if hangs else r.abort())
    context.clock.install()
    context.add_init_script(f"localStorage.setItem('{KEY}', 'mine = 1')")
    context.add_init_script(f"localStorage.setItem('{KEY}:earlier', 'damaged')")
    page = context.new_page()
    page.goto(address)
    cell = starter(page)
    if hangs:
        page.clock.fast_forward(31_000)
    expect(cell.status).to_contain_text("The editor could not be loaded")
    assert cell.root.inner_text().startswith("mine = 1")
    with page.expect_download() as download:
        cell.press("Download")
    assert download.value.path().read_text(encoding="utf-8").startswith("mine = 1")
    for route in held:
        route.abort()
