"""The live figures as a reader uses them, on bare pages."""

import re

import numpy as np
import pytest
from oracles import coarse_steps
from playwright.sync_api import expect

import lri

pytestmark = pytest.mark.xdist_group("live-figures")
expect.set_options(timeout=60_000)

SMALL = "?n=16&t=1"
COUNT_FRAMES = """
    const request = requestAnimationFrame;
    window.frameCount = 0;
    window.requestAnimationFrame = (callback) => (frameCount++, request(callback));
    window.afterFrames = async (count) => { while (count--) await new Promise(request); };
"""
PIXELS_OF_COLOUR = """(canvas, colour) => {
    const wanted = [1, 3, 5].map((k) => parseInt(colour.slice(k, k + 2), 16));
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const matches = (at) =>
        data[at + 3] > 200 && wanted.every((channel, k) => Math.abs(data[at + k] - channel) < 3);
    let count = 0;
    for (let at = 0; at < data.length; at += 4) count += matches(at);
    return count;
}"""

RECORD_TEXTS = """() => {
    window.texts = new Set();
    const { prototype } = CanvasRenderingContext2D;
    const { fillText } = prototype;
    prototype.fillText = function (text, ...place) {
        texts.add(text);
        fillText.call(this, text, ...place);
    };
}"""


@pytest.fixture(scope="module")
def tab(browser):
    page = browser.new_context(viewport={"width": 720, "height": 1000}, has_touch=True).new_page()
    page.add_init_script(COUNT_FRAMES)
    return page


@pytest.fixture
def visit(tab, address_of):
    """Opens a figure. Unless it is to move, it shows the end of its run as soon as it can."""
    faults = []

    def record(error):
        faults.append(error.message)

    def go(name, query="", moving=False):
        tab.emulate_media(media="screen", reduced_motion="no-preference" if moving else "reduce")
        tab.goto(address_of(name) + query)
        return tab

    tab.on("pageerror", record)
    yield go
    tab.remove_listener("pageerror", record)
    tab.evaluate("localStorage.clear()")
    tab.goto("about:blank")
    assert faults == []


def status(page):
    return page.locator(".live-status")


def slider(page, name):
    return page.get_by_role("slider", name=name, exact=True)


def field(page, name):
    return page.get_by_role("textbox", name=f"Type the {name}", exact=True)


def enter(page, name, text):
    field(page, name).fill(text)
    field(page, name).press("Enter")


def frames_requested(page):
    """How many frames the figure asks for while ten go by."""
    return page.evaluate(
        """async () => {
            await afterFrames(4);
            const before = frameCount;
            await afterFrames(10);
            return frameCount - before;
        }"""
    )


@coarse_steps
def test_the_race_shows_the_papers_result_in_the_books_colours(visit):
    page, phi = visit("race"), lri.rough_data(lri.Grid(64), 2)
    for eps, keys in ((1 / 4, 0), (1 / 2, 4)):
        for _ in range(keys):
            slider(page, "size ε").press("ArrowRight")
        exact = lri.solve(lri.Cubic(eps), phi, 1 / eps**2, 1e-3, "Strang").final
        os18, nrli1 = (
            (lri.solve(lri.Cubic(eps), phi, 1 / eps**2, 0.05, scheme).final - exact).norm(1)
            for scheme in ("OS18", "NRLI1")
        )
        expect(status(page)).to_contain_text(f"error {os18:.2g}, and NRLI1 with {nrli1:.2g}:")
    for scheme in ("OS18", "NRLI1"):
        lane = page.get_by_role("img", name=f"The wave of {scheme}")
        assert lane.evaluate(PIXELS_OF_COLOUR, lri.style(scheme)["color"]) > 100
    assert frames_requested(page) == 0


def test_the_race_says_when_a_scheme_blows_up(visit):
    page = visit("race")
    slider(page, "smoothness θ").press("Home")
    slider(page, "step τ").press("End")
    slider(page, "size ε").fill("10")
    expect(status(page)).to_contain_text("OS18 stopped at t =")


def test_play_pause_and_restart_and_nothing_runs_off_screen(visit):
    page = visit("walk", moving=True)
    clock = field(page, "time")
    expect(clock).to_have_value(re.compile(r"^(?!0\.0)\d"))
    assert frames_requested(page) > 5

    page.evaluate("document.body.style.paddingTop = '3000px'")
    assert frames_requested(page) == 0
    page.evaluate("document.body.style.paddingTop = ''")
    assert frames_requested(page) > 5

    page.get_by_role("button", name="Pause").tap()
    assert frames_requested(page) == 0
    slider(page, "time").press("End")
    expect(clock).to_have_value("18.9")
    page.get_by_role("button", name="Restart").press("Enter")
    expect(page.get_by_role("button", name="Pause")).to_be_visible()
    expect(clock).not_to_have_value("18.9")


def test_with_reduced_motion_the_walk_stands_at_its_end(visit):
    page = visit("walk")
    expect(field(page, "time")).to_have_value("18.9")
    assert frames_requested(page) == 0


def test_the_integrand_vanishes_at_a_whole_turn(visit):
    page = visit("integrand")
    slider(page, "turns per step τδ/2π").fill("95")
    expect(status(page)).to_contain_text("size 0.00 τ, and the rule is off by 1.000 τ")


def test_the_resonance_plane_by_keyboard_and_by_touch(visit):
    page = visit("resonances-NRLI1")
    plane = page.get_by_role("application")
    expect(status(page)).to_contain_text("δ = 0; it stands still. The weight of NRLI1 is exact")
    plane.press("ArrowRight")
    expect(status(page)).to_contain_text("(6, 3, 5) has δ = 6")
    size = plane.bounding_box()
    plane.tap(position={"x": size["width"] - 3, "y": 3})
    expect(status(page)).to_contain_text("(18, 10, 10) has δ = 128")


def test_a_figure_follows_the_theme(visit):
    page = visit("resonances")
    expect(status(page)).to_contain_text("δ")
    plane = page.get_by_role("application")
    assert plane.evaluate(PIXELS_OF_COLOUR, "#eeeeee") == 0
    page.add_style_tag(content="[data-theme=dark] { --pst-color-text-base: #eee }")
    page.evaluate("document.documentElement.dataset.theme = 'dark'; afterFrames(3)")
    assert plane.evaluate(PIXELS_OF_COLOUR, "#eeeeee") > 20


def test_the_still_is_back_in_print_and_on_request(visit):
    page = visit("resonances")
    still, stage = page.locator(".still"), page.locator(".live-stage")
    expect(page.locator(".live-caption")).to_contain_text("Figure 1.2, live.")
    assert stage.is_visible() and not still.is_visible()
    page.emulate_media(media="print")
    assert still.is_visible() and page.locator("figcaption").is_visible() and not stage.is_visible()
    page.emulate_media(media="screen")
    page.get_by_role("button", name="Show the still figure").click()
    assert still.is_visible()


def test_a_rerun_keeps_the_readers_own_figure_in_sight(tab, address_of):
    tab.goto(address_of("resonances", attribute='data-rerun="true"'))
    assert tab.locator(".still").is_visible() and tab.locator(".live-stage").is_visible()
    assert "the still figure shows yours" in tab.locator(".live-caption").inner_text()


def test_a_drawing_travels_in_the_link_and_in_the_python(visit, capsys):
    page = visit("laboratory", SMALL)
    page.get_by_label("equation").select_option("modulus")
    expect(page.get_by_label("scheme")).to_have_value("LI1")
    page.get_by_label("data", exact=True).select_option("drawn")
    pad = page.get_by_role("application")
    expect(page.get_by_text("Draw the data here")).to_be_visible()
    pad.drag_to(pad, source_position={"x": 20, "y": 2}, target_position={"x": 200, "y": 2})
    pad.press("ArrowDown")
    page.wait_for_url(lambda url: "sketch=150_150_" in url and "_150_140_0_" in url)
    expect(status(page)).to_contain_text("the error is")
    result = status(page).inner_text()

    page.reload()
    expect(status(page)).to_have_text(result)
    page.get_by_role("button", name="Python for this run").click()
    exec(page.locator(".live-code").inner_text(), {})
    assert result == f"At t = 1 the error is {capsys.readouterr().out.split()[1]}."


def test_text_from_the_address_stays_text(visit):
    page = visit("laboratory", SMALL + "&scheme=<b>Lie</b>&eps=1e99")
    notice = page.get_by_role("alert")
    expect(notice).to_contain_text("scheme = “<b>Lie</b>”")
    expect(notice).to_contain_text("eps = “1e99”")
    assert notice.locator("*").count() == 0
    expect(status(page)).to_contain_text("the error is")


def test_a_failed_iteration_leaves_a_message_and_a_picture(visit):
    page = visit("laboratory", "?n=16&t=256&scheme=NRSLI2&eps=1&tau=pi/4")
    expect(status(page)).to_contain_text("NRSLI2 stopped at t = 0, because its fixed-point")
    wave = page.get_by_role("img", name="The wave at the present time")
    assert wave.evaluate(PIXELS_OF_COLOUR, lri.style("NRSLI2")["color"]) > 100


def test_a_typed_value_is_used_as_it_is_and_a_bad_one_is_refused(visit):
    page = visit("laboratory", SMALL)
    enter(page, "step τ", "pi/12")
    enter(page, "size ε", "0.1234")
    enter(page, "final time", "π")
    page.wait_for_url(re.compile(r"eps=0\.1234&tau=pi/12&t=pi/1&n=16&"))
    expect(field(page, "size ε")).to_have_value("0.1234")
    expect(slider(page, "step τ")).to_have_attribute("aria-valuetext", "π/12")
    enter(page, "time", "pi/2")
    expect(slider(page, "time")).to_have_value("128")

    for name, text, expected, kept in [
        ("step τ", "2", "a number from 0.001 to π/4", "π/12"),
        ("size ε", "small", "a number from 1/16 to 1", "0.1234"),
        ("modes N", "100", "one of 16, 32,", "16"),
        ("time", "4", "a time from 0 to π", "1.57"),
    ]:
        enter(page, name, text)
        expect(page.get_by_text(f"“{text}” is not {expected}")).to_be_visible()
        expect(field(page, name)).to_have_value(kept)
    enter(page, "modes N", "16")
    expect(page.get_by_text("“100” is not")).to_have_count(0)
    enter(page, "time", "1")
    expect(page.get_by_text("This is the nearest saved time, 0.994")).to_be_visible()


@pytest.mark.parametrize(
    ("figure", "name", "text", "result"),
    [
        ("integrand", "turns per step τδ/2π", "1/3", "τ = 0.00727."),
        ("resonances", "output mode l", "-3", "has δ = 4;"),
    ],
)
def test_the_other_figures_take_typed_values(visit, figure, name, text, result):
    page = visit(figure)
    enter(page, name, text)
    expect(status(page)).to_contain_text(result)
    assert page.get_by_role("alert").count() == 0


def test_the_spectrum_names_the_modes_that_hold_the_error(visit):
    page = visit("laboratory", "?scheme=NRSLI2&theta=4&eps=0.125&tau=pi/12&n=32&t=16")
    problem = lri.Cubic(0.125), lri.rough_data(lri.Grid(32), 4), 16
    run, exact = (lri.solve(*problem, tau, "NRSLI2").final for tau in (np.pi / 12, 0.004))
    modes = np.abs(run.grid.modes).astype(int)
    squares = np.bincount(modes, np.abs(np.maximum(1, modes) * (run - exact).coefficients) ** 2)
    largest = [f"±{k}\xa0({squares[k] / squares.sum():.0%})" for k in np.argsort(-squares)[:3]]
    expect(page.locator(".live-largest")).to_contain_text(", ".join(largest))

    page.evaluate(RECORD_TEXTS)
    page.get_by_label("modes shown").select_option("8")
    page.wait_for_function("['−8', '−6', '4', '6'].every((tick) => texts.has(tick))")
    assert not page.evaluate("texts.has('−16')")


def test_a_drawing_outlives_other_data_and_other_links(visit):
    page = visit("laboratory", SMALL + "&data=drawn")
    page.get_by_role("application").press("ArrowUp")
    drawing = re.compile("sketch=.*_110_130_110_")
    page.get_by_label("data", exact=True).select_option("smooth")
    page.wait_for_url(re.compile("data=smooth"))
    assert drawing.search(page.url)  # for a browser that stores nothing

    page = visit("laboratory", SMALL + "&data=drawn&sketch=" + "_".join(["7"] * 64))
    enter(page, "size ε", "1/2")
    page.wait_for_url(re.compile("eps=0.5.*sketch=7_7_"))  # a shared drawing replaces nothing

    page = visit("laboratory", SMALL)
    page.get_by_label("data", exact=True).select_option("drawn")
    page.wait_for_url(drawing)


def test_tabs_share_a_drawing_and_a_stroke_can_be_undone(visit):
    page = visit("laboratory", SMALL + "&data=drawn")
    other = page.context.new_page()
    other.goto(page.url)
    other.locator(".live-stage").scroll_into_view_if_needed()
    other.get_by_role("application").press("ArrowUp")
    other.close()
    drawing = re.compile("sketch=.*_90_100_110_130_110_100_90_")
    page.wait_for_url(drawing)

    page.get_by_role("application").click()
    page.wait_for_url(lambda url: not drawing.search(url))
    page.get_by_role("button", name="Undo the last stroke").click()
    page.wait_for_url(drawing)


def test_the_laboratory_tells_a_blow_up_from_a_failure_of_the_scheme(visit):
    page = visit("laboratory", "?equation=modulus&scheme=LI1&eps=0.5&tau=pi/16&n=16&t=2")
    expect(status(page)).to_have_text("The solution blows up at t = 1.82.")
    page = visit("laboratory", "?equation=modulus&scheme=SLI2&eps=0.5&tau=pi/4&n=16&t=1.7")
    expect(status(page)).to_contain_text("the true solution reaches the final time")
