"""Chromium on the built book, for the modules beside this one."""

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from ...building.system.sources import Sources


def site() -> Path:
    """The site that the command line names, or the one that `make book` writes."""
    folder = Path(sys.argv[1]) if sys.argv[1:] else Sources().results / "html"
    if not (folder / "book" / "index.html").is_file():
        sys.exit(f"there is no site in {folder}: run make book, or name the folder of a built site")
    return folder.resolve()


def address(chapter: str) -> str:
    return (site() / "book" / f"{chapter}.html").as_uri()


@contextmanager
def chromium() -> Iterator[Browser]:
    command = os.environ.get("CHROMIUM")
    path = shutil.which(command or "chromium") or shutil.which(command or "chromium-headless-shell")
    if path is None:
        sys.exit("there is no Chromium: install it, or set CHROMIUM to its command")
    with sync_playwright() as playwright:
        flags = ["--disable-background-networking", "--disable-quic"]
        yield playwright.chromium.launch(executable_path=path, args=flags)
