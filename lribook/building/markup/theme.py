"""What the theme must be told, or does wrong: its icon, mode and scripts, and the PDF's link."""

from pathlib import Path
from typing import Any

from ..browser import licences

PDF = "low-regularity-integrators.pdf"
STATIC = Path("book", "_static")


def configure(app: Any, config: Any) -> None:
    config.html_context["default_mode"] = "auto"  # the theme's own default is no valid mode
    menu = {"settings": {"inTabOrder": False}}  # or every formula is a stop for the tab key
    config.mathjax3_config = {"options": {"menuOptions": menu}}
    if Path(app.srcdir, STATIC, "favicon.svg").exists():
        config.html_favicon = (STATIC / "favicon.svg").as_posix()


def drop_thebe(app: Any, page: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    """Jupyter Book always loads Thebe, which we do not use, and whose script throws an error."""
    for key in ("script_files", "css_files"):
        context[key] = [
            file
            for file in context[key]
            if "thebe" not in f"{file.filename} {file.attributes.get('body')}"
        ]


def add_scripts(app: Any, page: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    if page == "search":
        app.add_js_file("search.js", loading_method="defer")
    for mark, script in (("data-frames=", "films.js"), ('class="equation"', "formulas.js")):
        if mark in context.get("body", ""):
            app.add_js_file(script, loading_method="defer")


def link_pdf(app: Any, page: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    """If the PDF is among the static files, every page links to it above the contents."""
    if Path(app.srcdir, STATIC, PDF).exists():
        link = {"name": "The book as a PDF", "icon": "fa-solid fa-file-pdf", "type": "fontawesome"}
        context["theme_icon_links"] = [link | {"url": context["pathto"](f"_static/{PDF}", 1)}]


def setup(app: Any) -> dict[str, bool]:
    app.setup_extension(licences.__name__)
    app.connect("config-inited", configure, priority=100)
    app.connect("html-page-context", link_pdf, priority=100)  # before the theme drops empty menus
    app.connect("html-page-context", drop_thebe, priority=900)
    app.connect("html-page-context", add_scripts)
    app.set_html_assets_policy("always")  # the excerpts of a search need MathJax too
    app.add_css_file("book.css")
    app.add_js_file("printing.js", loading_method="defer")  # paper gets the light theme
    return {"parallel_read_safe": True}
