"""Make the README's picture: the front page, after a race for each of four values of ε.

Usage: python -m lribook.benchmark.browser.front_page [SITE]
"""

import io

from PIL import Image

from ...building.system.sources import Sources
from .chromium import address, chromium

PICTURE = Sources().book / "front-page.png"
SLIDER_POSITIONS = (0, 4, 12, 8)  # ε = 1/16, 1/8, 1/2 and 1/4
MARGIN = 16


def main() -> None:
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 1100}, reduced_motion="reduce")
        page.goto(address("index"))
        page.evaluate("MathJax.startup.promise")
        slider = page.get_by_role("slider", name="size ε")
        for position in SLIDER_POSITIONS:
            slider.fill(str(position))
            page.wait_for_selector(".live-stage[data-busy=false]", timeout=120_000)
        slider.blur()

        title, stage = (page.locator(s).bounding_box() for s in ("article h1", ".live-stage"))
        assert title and stage
        corners = (
            stage["x"] - MARGIN,
            title["y"] - MARGIN,
            stage["x"] + stage["width"] + MARGIN,
            stage["y"] + stage["height"] + MARGIN / 2,
        )
        picture = Image.open(io.BytesIO(page.screenshot())).crop(corners)
    picture.save(PICTURE, optimize=True)
    print(f"wrote {PICTURE}")


if __name__ == "__main__":
    main()
