"""The built site in Chromium, served on loopback."""

import json
import re
from functools import cache
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from commands import CHAPTERS, PAGES, ROOT
from playwright.sync_api import expect

from lribook.building.browser.server import serving
from lribook.building.text import cells
from lribook.building.text.copies import Copier

PHONE, DESKTOP = {"width": 375, "height": 740}, {"width": 1366, "height": 768}


@pytest.fixture(scope="module")
def address(browser, site):
    with serving(site) as served:
        yield served


@pytest.fixture(scope="module")
def tab(browser, address):
    """One tab for all tests, which loads the scripts and the fonts only once."""
    tab = browser.new_page(base_url=address, has_touch=True)
    tab.set_default_navigation_timeout(120_000)  # a long chapter, on a busy machine
    return tab


@pytest.fixture
def page(tab, address):
    """The tab, which fails the test on an outside request, a missing file or a script error."""
    faults = []
    listeners = {
        "request": lambda r: r.url.startswith(address) or faults.append(f"outside: {r.url}"),
        "response": lambda r: r.status >= 400 and faults.append(f"{r.status}: {r.url}"),
        "pageerror": lambda error: faults.append(error.message),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)
    tab.set_viewport_size(DESKTOP)
    tab.emulate_media(color_scheme="light")
    yield tab
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    tab.goto("about:blank")
    assert faults == []


@pytest.fixture
def untypeset(page):
    """The same without MathJax, which takes most of a page's time. `test_a_page` runs it."""
    page.route("**/mathjax/**", lambda route: route.fulfill(content_type="text/javascript"))
    yield page
    page.unroute("**/mathjax/**")


@pytest.mark.parametrize("name", PAGES)
def test_a_page(page, site, address, name):
    page.set_viewport_size(PHONE)
    page.goto(f"/book/{name}.html")
    page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
    page.evaluate("MathJax.startup.promise")
    assert texts(page, "article .math:not(:has(mjx-container))") == []
    assert texts(page, "mjx-merror, mjx-mtext[style*='red']") == []

    prose = page.evaluate(
        """() => {
            const copy = document.querySelector('article').cloneNode(true);
            const code = 'pre, code, dt, .math, script, .cm-editor';
            copy.querySelectorAll(code).forEach(e => e.remove());
            return copy.textContent;
        }"""
    )
    prose = prose.replace("**options", "")  # the name of an argument, and no Markdown
    assert [mark for mark in ("$", "\\", ":::", "**", "](") if mark in prose] == []
    output = "".join(texts(page, ".cell_output .stream, .cell_output .text_plain"))
    output = output.replace("Warning: the data are too rough", "")  # part of a study's table
    assert [mark for mark in ("Warning", "step/s", "%|", " at 0x") if mark in output] == []
    assert texts(page, ".stderr, .traceback") == []

    images = each(page, "article img", "[e.naturalWidth, e.alt]")
    assert [alt for width, alt in images if not width or len(alt.split()) < 5] == []
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]

    for link in set(each(page, "a[href]", "e.href")):
        assert "mybinder" not in link and "colab" not in link  # this build has no address
        if link.startswith(address):
            parts = urlsplit(link)
            target = site / unquote(parts.path).lstrip("/")
            assert target.is_file(), link
            assert not parts.fragment or unquote(parts.fragment) in ids(target), link


def each(page, selector, expression):
    """An `expression` of each element `e`. Playwright's own selectors are slow on long pages."""
    script = f"selector => [...document.querySelectorAll(selector)].map(e => {expression})"
    return page.evaluate(script, selector)


def texts(page, selector):
    return each(page, selector, "e.textContent")


@cache
def ids(path):
    return set(re.findall(r' id="([^"]*)"', path.read_text(encoding="utf-8")))


def test_a_reference_lands_on_its_item_in_another_chapter(page):
    page.goto("/book/splitting.html")
    page.get_by_role("link", name="(1.9)").first.click()
    page.wait_for_url("**/setting.html#equation-1-9")
    expect(page.locator("#equation-1-9")).to_be_in_viewport()


@pytest.mark.usefixtures("untypeset")
def test_panels_stack_on_a_phone_and_change_their_ink_in_the_dark(page):
    page.goto("/book/setting.html")
    panels = page.locator("#figure-1-2 img:visible")
    left, right = (panel.bounding_box() for panel in panels.all())
    assert left["y"] == right["y"]
    expect(panels.first).to_have_class(re.compile("on-light"))

    page.set_viewport_size(PHONE)
    page.emulate_media(color_scheme="dark")
    expect(panels.first).to_have_class(re.compile("on-dark"))
    expect(panels.first).to_have_css("background-color", "rgba(0, 0, 0, 0)")
    expect(panels.first).to_have_css("filter", "none")
    upper, lower = (panel.bounding_box() for panel in panels.all())
    assert lower["y"] >= upper["y"] + upper["height"] and upper["width"] > 300


def test_the_front_page_shows_its_figure_on_the_first_screen(page):
    page.goto("/index.html")
    page.wait_for_url("**/book/index.html")
    expect(page.locator("article .equation").first).to_be_in_viewport(ratio=1)
    expect(page.locator("article figure :is(canvas, img):visible").first).to_be_in_viewport(
        ratio=0.9
    )


def test_search(page):
    page.goto("/book/index.html")
    page.locator(".search-button-field:visible").first.click()
    page.locator("input[type=search]:visible").fill("parasitic")
    page.keyboard.press("Enter")
    expect(
        page.locator("#search-results a", has_text="An explicit symmetric scheme").first
    ).to_be_visible()


FIRST_RESULTS = """(queries) => queries.map((query) => {
    const [page, , anchor] = Search._performSearch(...Search._parseQuery(query)).at(-1) ?? [];
    return `${page}.html${anchor}`;
})"""


def test_search_lists_a_definition_first_however_it_is_written(page):
    homes = {
        "splitting": ["resonances", "Resonant Steps"],
        "setting": ["Schrodinger", "Schrödinger", "Schroedinger", "H1", "H¹", "$H^1$", "L2 norms"],
        "sli2": ["sweeps", "blow up"],
        "nrsli2": ["energies"],
        "rco": ["Gronwall", "Grönwall"],  # these are in the text alone
    }
    page.goto("/search.html")
    page.wait_for_function("Search.hasIndex()")
    for home, queries in homes.items():
        found = [link.partition("#")[0] for link in page.evaluate(FIRST_RESULTS, queries)]
        assert found == [f"book/{home}.html"] * len(queries), queries


def test_search_finds_every_numbered_item(page, site):
    numbered = re.compile(
        r"(figure|table|exercise|theorem|lemma|proposition|equation)-(\d+|a)-(\d+)"
    )
    links = {
        f"{match[1].title()} {match[2].upper()}.{match[3]}": f"book/{path.name}#{match[0]}"
        for path in site.glob("book/*.html")
        for match in filter(None, map(numbered.fullmatch, ids(path)))
    }
    assert len(links) > 200
    links |= {
        "fig. 6.3(a)": links["Figure 6.3"],
        "(7.3)": links["Equation 7.3"],
        "thm 7.1": links["Theorem 7.1"],
        "Figure 5 of the paper": "book/nrli1.html#paper-figure-5",
        "Chapter 16": "book/outlook.html",
        "appendix a": "book/trust.html",
    }
    page.goto("/search.html?q=Exercise+7.5")
    expect(page.locator("#search-results li").first).to_contain_text("Exercise 7.5, in 7.")
    assert page.evaluate(FIRST_RESULTS, list(links)) == list(links.values())


@pytest.mark.usefixtures("untypeset")
def test_the_dark_theme_prints_as_the_light_one(page):
    colours = "article :is(p, a, pre span, figcaption)", "getComputedStyle(e).color"
    page.goto("/book/laboratory.html")
    light = each(page, *colours)
    page.emulate_media(color_scheme="dark")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    page.evaluate(
        """(selector) => addEventListener("beforeprint", () => {
            const parts = [...document.querySelectorAll(selector)];
            window.printed = parts.map((part) => getComputedStyle(part).color);
        })""",
        colours[0],
    )
    page.pdf(page_ranges="1")
    assert page.evaluate("printed") == light != each(page, *colours)
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")


def test_a_mark_typesets_its_formulas(page):
    page.goto("/book/periods.html")
    page.evaluate("MathJax.startup.promise")
    page.locator(".claim-mark[data-findings*='$J$']").focus()
    expect(page.locator("#claim-findings mjx-container").first).to_be_visible()
    assert "$" not in page.locator("#claim-findings").text_content()


def test_a_notebook_that_stands_alone_has_no_dead_link(site):
    """A download, or a copy on Binder or Colab. This build does not know its own address."""
    link = re.compile(r"\]\((?!https:)([^)\s]*\.(?:ipynb|md|html))(?:#([^)]*))?\)")
    for path in site.glob("_sources/book/*.ipynb"):
        assert link.findall(path.read_text(encoding="utf-8")) == []
    copier = Copier(ROOT, alone=True, site="/")
    copies = json.dumps([copier.notebook(cells.load(path), path.name) for path in CHAPTERS])
    links = set(link.findall(copies))
    assert len(links) > 40
    for name, anchor in links:
        assert anchor in ids(site / name.removeprefix("/")) | {""}, name


@pytest.mark.usefixtures("untypeset")
def test_the_phone_menu(page):
    page.set_viewport_size(PHONE)
    page.goto("/book/index.html")
    link = page.locator(".bd-sidebar-primary a", has_text="Bibliography")
    expect(link).not_to_be_in_viewport()
    page.locator(".primary-toggle:visible").first.click()
    link.click()
    page.wait_for_url("**/bibliography.html")


@pytest.mark.usefixtures("untypeset")
def test_set_up_solutions_and_claims_are_folded_until_they_are_opened(page):
    page.goto("/book/setting.html")
    expect(page.locator("#claims > summary")).to_contain_text("claims of this page hold")
    for kind in ("setup", "solution", "claims"):
        fold = page.locator(f"details.{kind}").first
        expect(fold.locator("summary + *").first).to_be_hidden()
        fold.locator("summary").first.click()
        expect(fold.locator("summary + *").first).to_be_visible()


@pytest.mark.usefixtures("untypeset")
def test_a_mark_shows_its_findings_to_the_mouse_the_keyboard_and_a_finger(page):
    page.goto("/book/setting.html")
    mark, findings = page.locator(".claim.holds > .claim-mark").first, page.get_by_role("tooltip")
    ways = [
        (mark.hover, lambda: page.mouse.move(0, 0)),
        (mark.focus, lambda: page.keyboard.press("Escape")),
        (lambda: page.keyboard.press("Enter"), lambda: page.keyboard.press("Tab")),
        (mark.tap, page.locator("article h1").tap),
    ]
    for show, hide in ways:
        if show == mark.tap:
            page.set_viewport_size(PHONE)
        show()
        expect(findings).to_contain_text(re.compile(r"Holds: observed -?\d.*, accepted "))
        expect(findings).to_be_in_viewport(ratio=0.99)
        hide()
        expect(mark).to_have_attribute("aria-expanded", "false")


@pytest.mark.usefixtures("untypeset")
def test_the_notebook_download(page):
    page.goto("/book/performance.html")
    page.locator(".dropdown-download-buttons > button").hover()
    with page.expect_download() as download:
        page.locator("a.btn-download-source-button").click()
    notebook = nbformat.read(download.value.path(), as_version=4)
    nbformat.validate(notebook)
    assert notebook.cells[0].source.startswith("# ") and notebook.cells[-1].outputs
