"""Measure how the live figures answer a slider, and how their pages scroll during a run.

Usage: python -m lribook.benchmark.browser.live_figures [SITE]

All times are in milliseconds. An answer lasts from a key press on the slider to the end of the
first frame in which the figure is drawn anew; the rest of a long run fills in after that.
A smooth page has a frame every 17 ms.
"""

from dataclasses import dataclass

import numpy as np
from playwright.sync_api import Browser, Page

from .chromium import address, chromium

PRESSES = 20
SCROLLED_FRAMES = 120


@dataclass(frozen=True)
class Case:
    title: str
    chapter: str
    slider: str
    query: str = ""


CASES = (
    Case("race, ε", "index", "size ε"),
    Case("race, τ", "index", "step τ"),
    Case("integrand", "splitting", "mode l"),
    Case("resonances", "os18", "step τ"),
    Case("walk", "rco", "step τ"),
    Case("laboratory", "laboratory", "size ε"),
    Case("laboratory, 1024 modes", "laboratory", "size ε", "?n=1024&scheme=NRSLI2&tau=0.001"),
)

# A figure clears its canvas when it draws. A timer set then fires once the frame is rendered.
TIME_ANSWERS = """() => {
    window.answers = [];
    let pressed = null;
    addEventListener("keydown", (event) => (pressed = event.timeStamp), true);
    const clear = CanvasRenderingContext2D.prototype.clearRect;
    CanvasRenderingContext2D.prototype.clearRect = function (...area) {
        const start = pressed;
        pressed = null;
        if (start !== null) setTimeout(() => answers.push(performance.now() - start));
        clear.apply(this, area);
    };
}"""

# Scroll to and fro, and move the slider whenever the figure rests, so that a run always goes on.
SCROLL = """async (slider, frames) => {
    const stage = slider.closest(".live-stage");
    const times = [];
    let notch = 1;
    for (let k = 0; k <= frames; k++) {
        if (stage.dataset.busy === "false") {
            slider.valueAsNumber += notch = -notch;
            slider.dispatchEvent(new Event("input"));
        }
        scrollBy({ top: k % 40 < 20 ? 4 : -4, behavior: "instant" });
        times.push(await new Promise(requestAnimationFrame));
    }
    return times;
}"""


def measure(page: Page, case: Case) -> list[float]:
    """The median and the worst answer; the median, 95th percentile and worst gap between frames."""
    page.goto(address(case.chapter) + case.query)
    page.evaluate("window.MathJax?.startup?.promise")
    slider = page.get_by_role("slider", name=case.slider, exact=True)
    slider.evaluate("s => s.scrollIntoView({ block: 'center', behavior: 'instant' })")
    page.wait_for_timeout(500)
    gaps = np.diff(slider.evaluate(SCROLL, SCROLLED_FRAMES))

    page.evaluate(TIME_ANSWERS)
    for k in range(PRESSES):
        slider.press("ArrowRight" if k % 10 < 5 else "ArrowLeft")
        page.wait_for_function("count => answers.length > count", arg=k)
    answers = page.evaluate("answers")
    return [*np.percentile(answers, [50, 100]), *np.percentile(gaps, [50, 95, 100])]


def report(browser: Browser) -> None:
    header = ("answer: median", "worst", "frame: median", "95%", "worst")
    print(f"Chromium {browser.version}")
    print(" " * 24 + "".join(f"{title:>16}" for title in header))
    for case in CASES:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        print(f"{case.title:24}" + "".join(f"{time:16.0f}" for time in measure(page, case)))
        page.close()


if __name__ == "__main__":
    with chromium() as browser:
        report(browser)
