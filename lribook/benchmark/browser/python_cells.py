"""Measure Python in the page: what it loads, how long a Run takes, and how the page scrolls.

Usage: python -m lribook.benchmark.browser.python_cells [SITE]

Each chapter is opened over the loopback address, with an empty cache. Its first Run is that of
its first check, and starts Python. Then every check of the page is run. Sizes are after gzip, as
a web host sends them. Last, a page scrolls during its first Run. Use an idle computer.
"""

import gzip
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from urllib.parse import urlsplit

import numpy as np
from playwright.sync_api import Browser, Locator

from ...building.browser.server import serving
from .chromium import chromium, site

PYTHON = re.compile(r"/_static/(python/[^/]+|live/python/worker\.js)$")
TARGETS = {"before Run: MB": 0, "first Run: MB": 15, "first Run: s": 5, "slowest later: s": 3}
SCROLLED = "nrli1"

# Press Run, and wait for the answer. Returns the times of the press and of each frame.
RUN = """async (cell, scroll) => {
    const times = [performance.now()];
    cell.querySelector("button").click();
    while (cell.querySelector(".live-output").ariaBusy === "true") {
        if (scroll) scrollBy({ top: times.length % 40 < 20 ? 4 : -4, behavior: "instant" });
        await new Promise(scroll ? requestAnimationFrame : (next) => setTimeout(next, 20));
        times.push(performance.now());
    }
    if (cell.querySelector(".error")) throw new Error(cell.querySelector(".error").textContent);
    return times;
}"""


@contextmanager
def opened(browser: Browser, address: str) -> Iterator[tuple[list[Locator], list[str]]]:
    """The checks of a page, or else its cells; and the growing list of what it has asked for."""
    with browser.new_page(viewport={"width": 1366, "height": 768}) as page:
        requests: list[str] = []
        page.context.on("request", lambda request: requests.append(request.url))
        page.goto(address, wait_until="networkidle")
        page.evaluate("window.MathJax?.startup?.promise")
        cells = page.locator(".live-python:not([data-task=''])").all()
        cells = cells or page.locator(".live-python").all()
        cells[0].evaluate("c => c.scrollIntoView({ block: 'center', behavior: 'instant' })")
        page.wait_for_timeout(500)
        yield cells, requests


@cache
def megabytes(address: str) -> float:
    return len(gzip.compress((site() / urlsplit(address).path[1:]).read_bytes(), 6)) / 1e6


def measure(browser: Browser, address: str) -> list[float]:
    """The figures of `TARGETS`."""
    with opened(browser, address) as (cells, requests):
        before = sum(map(megabytes, filter(PYTHON.search, requests)))
        first, *later = (np.ptp(cell.evaluate(RUN, False)) / 1000 for cell in [cells[0], *cells])
        return [before, sum(map(megabytes, filter(PYTHON.search, requests))), first, max(later)]


def main() -> None:
    pages = sorted(site().glob("book/*.html"))
    chapters = [p.stem for p in pages if 'class="live-python"' in p.read_text(encoding="utf-8")]
    if not chapters:
        sys.exit("this site was built without Python")
    with serving(site()) as address, chromium() as browser:
        print(" " * 12 + "".join(f"{title:>18}" for title in TARGETS))
        print(f"{'at most':12}" + "".join(f"{limit:18.1f}" for limit in TARGETS.values()))
        for chapter in chapters:
            figures = measure(browser, f"{address}book/{chapter}.html")
            print(f"{chapter:12}" + "".join(f"{figure:18.1f}" for figure in figures), flush=True)
        with opened(browser, f"{address}book/{SCROLLED}.html") as (cells, _):
            gaps = np.percentile(np.diff(cells[0].evaluate(RUN, True)), [50, 95, 100])
        print(
            "Frames during a first Run, in ms: median {:.0f}, 95% {:.0f}, worst {:.0f}".format(
                *gaps
            )
        )


if __name__ == "__main__":
    main()
