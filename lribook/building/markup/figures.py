"""A picture and the paragraph that a cell displays next become a figure with a caption.

Each panel is an image of its own, so that panels stack on a phone, and has a twin for the dark
theme. Both come from the one picture that the notebook drew. The frames of a film lie side by side
in that image, and ``films.js`` shows one after another.
"""

import math
import re
from pathlib import Path
from typing import Any

import numpy as np
from docutils import nodes
from docutils.utils.math import tex2unichar
from PIL import Image, ImageColor

from lri.plots.animation import FRAME_MILLISECONDS

from ...chapters.pictures import INK, Picture, png
from .elements import Element, element
from .references import add_target

LIGHT_INK = (206, 214, 221)  # the dark theme's text
NUMBER = re.compile(r"Figure (\w+\.\d+)")
PAPERS_NUMBER = re.compile(r"Figure (\d+) of the paper")
SYMBOLS = {
    name: symbol
    for kind in ("mathalpha", "mathbin", "mathrel", "mathord", "mathop", "mathopen", "mathclose")
    for name, symbol in getattr(tex2unichar, kind).items()
} | {"varepsilon": "ε", "|": "‖", ",": " "}
FEW_WORDS = 5  # a panel that says less of itself is described by the caption too


def make_figures(app: Any, doctree: nodes.document) -> None:
    for output in list(doctree.findall(nodes.container)):
        image = output.next_node(nodes.image)
        if output.get("nb_element") != "mime_bundle" or image is None:
            continue
        following = output.next_node(descend=False, siblings=True)
        caption = following and following.next_node(nodes.paragraph)
        if not caption:
            continue
        path = Path(app.env.relfn2path(image["uri"])[1])
        picture = Picture.from_png(path.read_bytes()) if path.is_file() else None
        if picture is None:
            continue

        figure = element("figure")
        figure["picture"] = str(path)
        if app.builder.format == "html":
            figure += _still(picture, path, image["uri"], caption.astext())
        _keep_equations_whole(caption)
        figure += element("figcaption", *caption.parent.children)
        if picture.live:
            figure["html"]["data-live"] = picture.live
        _add_targets(app, figure, caption)
        output.parent.remove(following)
        output.parent.replace(output, figure)


def in_plain_text(text: str) -> str:
    r"""A label or a caption without its TeX.

    >>> in_plain_text(r"$\|\hat w_{l}\|$ in $H^1$, over $\varepsilon^2\tau$")
    '‖w_l‖ in H¹, over ε²τ'
    """
    text = re.sub(r"\\(?:([A-Za-z]+) ?|(.))", lambda m: SYMBOLS.get(m[1] or m[2], ""), text)
    text = re.sub(r"\^(?:([123])|\{([123])\})", lambda m: "¹²³"[int(m[1] or m[2]) - 1], text)
    return " ".join(re.sub(r"[${}]", "", text).split())


def _keep_equations_whole(caption: nodes.paragraph) -> None:
    """No line of a caption ends within a value like θ = 2."""
    for text in list(caption.findall(nodes.Text)):
        if " = " in text and not isinstance(text.parent, nodes.literal | nodes.math):
            text.parent.replace(text, nodes.Text(text.replace(" = ", "\xa0=\xa0")))


def _add_targets(app: Any, figure: Element, caption: nodes.paragraph) -> None:
    """The bold words that open a caption hold its number, and perhaps the paper's."""
    for label in caption.findall(nodes.strong):
        if match := NUMBER.match(label.astext()):
            add_target(app, figure, "Figure", match[1])
        elif match := PAPERS_NUMBER.match(label.astext()):
            add_target(app, figure, "paper-figure", match[1])
        else:
            return
        label["classes"].append("label")


def _still(picture: Picture, path: Path, uri: str, caption: str) -> Element:
    """Write the files of the panels beside `path`, and return the element that shows them."""
    full_width, count = picture.frames[0].width, len(picture.frames)
    columns = math.ceil(math.sqrt(count))
    still = element("div", kind="still", style=f"max-width: {picture.width}px")
    if count > 1:  # without its script, a film shows its last frame
        row, column = divmod(count - 1, columns)
        still["html"]["style"] += f"; --columns: {columns}; --column: {column}"
        still["html"]["style"] += f"; --rows: {row + 1}; --row: {row}"
        still["html"] |= {"data-frames": count, "data-milliseconds": FRAME_MILLISECONDS}
    texts = picture.texts or [""] * len(picture.panels)
    for k, (box, text) in enumerate(zip(picture.panels, texts, strict=True), start=1):
        crops = [frame.crop(box) for frame in picture.frames]
        width, height = crops[0].size
        share = 100 * width / full_width - 0.01  # so that rounding never breaks a row
        style = f"--share: {share:.2f}%; aspect-ratio: {width} / {height}"
        panel = element("div", kind="panel", style=style)
        alt = in_plain_text(text if len(text.split()) >= FEW_WORDS else f"{text} {caption}")
        light = _tiled(crops, columns)
        for theme, image in (("light", light), ("dark", _in_light_ink(light))):
            name = f"{path.stem[:16]}-{k}-{theme}.png"
            path.with_name(name).write_bytes(png([image]))
            beside = f"{uri.rpartition('/')[0]}/{name}"
            panel += nodes.image(uri=beside, alt=alt, classes=[f"on-{theme}", "dark-light"])
        still += panel
    return still


def _tiled(frames: list[Image.Image], columns: int) -> Image.Image:
    width, height = frames[0].size
    sheet = Image.new("RGBA", (columns * width, math.ceil(len(frames) / columns) * height))
    for k, frame in enumerate(frames):
        sheet.paste(frame, (k % columns * width, k // columns * height))
    return sheet


def _in_light_ink(image: Image.Image) -> Image.Image:
    """The image with light ink in place of dark. Every other colour stays as it is."""
    pixels = np.array(image)
    inked = np.ones(pixels.shape[:2], bool)
    for channel, level in enumerate(ImageColor.getrgb(INK)):
        inked &= np.abs(pixels[..., channel].astype(np.int16) - level) <= 8  # blending rounds
    pixels[inked, :3] = LIGHT_INK
    return Image.fromarray(pixels)


def setup(app: Any) -> dict[str, bool]:
    app.connect("doctree-read", make_figures, priority=310)  # before Sphinx collects the images
    return {"parallel_read_safe": True}
