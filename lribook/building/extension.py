"""The Sphinx extension: it sets the build up, and loads the parts in `markup`."""

import os
from pathlib import Path
from typing import Any

from ..chapters.chapter import STRICT
from . import launch
from .running import execution
from .text import cells
from .text.copies import Copier

MARKUP = (
    "elements", "verdicts", "asides", "boxes", "folds", "figures", "formulas", "references",
    "terms", "theme",
)  # fmt: skip


def configure(app: Any, config: Any) -> None:
    os.environ.update(execution.environment(), LRI_PROGRESS="0", **{STRICT: "1"})
    config.html_theme_options.update(launch.theme_options(launch.repository(Path(app.srcdir))))


def finish(app: Any, error: Exception | None) -> None:
    """Make the notebooks that the pages offer fit for JupyterLab, Binder and Colab."""
    if error or app.builder.format != "html":
        return
    address = launch.repository(Path(app.srcdir))
    site = launch.site_address(address, app.config.html_baseurl)
    copier = Copier(Path(app.srcdir), alone=True, site=site)
    downloads = sorted(Path(app.outdir, "_sources", "book").glob("*.ipynb"))
    for path in downloads:
        if (source := Path(app.srcdir, "book", path.name)).exists():
            copy = copier.notebook(cells.load(source), path.name)
            path.write_text(cells.dumps(copy), encoding="utf-8")
    if address:
        launch.write_files(address, downloads, Path(app.outdir))


def setup(app: Any) -> dict[str, bool]:
    for part in MARKUP:
        app.setup_extension(f"{__package__}.markup.{part}")
    app.connect("config-inited", configure, priority=100)
    app.connect("build-finished", finish)
    return {"parallel_read_safe": True}
