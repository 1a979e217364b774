"""Whatever happens to a file of Python in the page, the reader is told, and Run tries again."""

import pytest
import servers
from commands import eventually
from page_cells import PATIENCE, phone, starter
from playwright.sync_api import expect

pytestmark = pytest.mark.xdist_group("site")

FAULTS = [
    ("worker.js", "missing"),
    ("worker.js", "truncated"),
    ("sizes.json", "truncated"),
    ("pyodide.mjs", "missing"),
    ("pyodide.asm.mjs", "truncated"),
    ("pyodide.asm.wasm", "interrupted"),
    ("pyodide-lock.json", "missing"),
    ("python_stdlib.zip", "truncated"),
    ("numpy.zip", "missing"),
    ("lri.zip", "truncated"),
]


@pytest.fixture(scope="module")
def server(site):
    with servers.faulty(site) as server:
        yield server


@pytest.fixture(scope="module")
def page(browser, server):
    with phone(browser) as context:
        context.clock.install()
        page = context.new_page()
        page.goto(f"{server.address}book/nrli1.html")
        starter(page).write("print(6 * 7)")
        yield page


@pytest.fixture
def cell(page):
    """A cell whose next Run loads Python."""
    cell = starter(page)
    if cell.button("Restart Python").is_visible():
        cell.press("Restart Python")
    return cell


@pytest.mark.parametrize(("name", "fault"), FAULTS)
def test_a_file_that_does_not_arrive_is_named(server, cell, name, fault):
    server.faults = {name: fault}
    assert f"Python could not be loaded: {name}" in cell.run()
    expect(cell.editor).to_have_text("print(6 * 7)")


@pytest.mark.parametrize("name", ["pyodide.asm.wasm", "python_stdlib.zip"])
def test_a_file_that_python_cannot_use_is_an_error(server, cell, name):
    server.faults = {name: "garbled"}
    assert "Python could not be loaded" in cell.run()


@pytest.mark.parametrize("name", ["worker.js", "pyodide.asm.wasm"])
def test_a_download_that_stands_still_is_given_up(server, page, cell, name):
    server.faults = {name: "hanging"}
    cell.press("Run")
    expect(cell.status).to_contain_text("Loading" if name == "worker.js" else "%", timeout=PATIENCE)

    def given_up():  # asked again and again, since other files may still be arriving
        page.clock.fast_forward(31_000)
        return cell.output.get_attribute("aria-busy") == "false"

    assert eventually(given_up)
    assert "the server has sent nothing for 30 seconds" in cell.finished()


def test_run_tries_again_and_needs_no_special_types(server, page, cell):
    server.faults = {"pyodide.asm.wasm": "missing"}
    assert "Run tries again" in cell.run()
    server.faults = {}
    assert cell.run().startswith("42")
    page.clock.fast_forward(31_000)  # a Python that is idle has not stalled
    assert len(page.workers) == 1
