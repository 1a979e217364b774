"""Where the book's sources are: in a checkout, or inside the installed package."""

import shutil
from dataclasses import dataclass
from pathlib import Path

from ..errors import BuildError

PACKAGE = Path(__file__).resolve().parents[2]
INSTALLED = PACKAGE / "_book"  # a wheel has the book here; see pyproject.toml


@dataclass(frozen=True)
class Sources:
    """The folder `root` holds ``_config.yml``, ``_toc.yml`` and ``book/``."""

    root: Path = INSTALLED if INSTALLED.exists() else PACKAGE.parent

    @property
    def book(self) -> Path:
        return self.root / "book"

    @property
    def installed(self) -> bool:
        """Whether the sources are part of the package, where nothing may be written."""
        return self.root == INSTALLED

    @property
    def results(self) -> Path:
        """The folder for results, unless the reader names one."""
        return (Path.cwd() if self.installed else self.root) / "_build"

    def chapters(self) -> list[Path]:
        return sorted(self.book.glob("*.ipynb"))

    def chapter(self, name: str) -> Path:
        """The chapter `name`, or the reader's own copy if `name` is the path of one."""
        path = Path(name).expanduser()
        if path.suffix.lower() == ".ipynb" and path.is_file():
            return path
        known = {chapter.stem: chapter for chapter in self.chapters()}
        if path.stem.lower() not in known:
            raise BuildError(f"there is no chapter {name!r}; there are {', '.join(known)}")
        if path.suffix.lower() == ".ipynb" and path.parent.name not in ("", "book"):
            raise BuildError(f"there is no file {path}")
        return known[path.stem.lower()]

    def notebooks(self, name: str) -> list[Path]:
        """The chapter `name`, or else all notebooks in the folder `name` and its subfolders.

        Hidden files and folders are left out, such as Jupyter's checkpoints.
        """
        folder = Path(name).expanduser()
        if not folder.is_dir() or name in (chapter.stem for chapter in self.chapters()):
            return [self.chapter(name)]
        found = [
            path
            for path in sorted(folder.rglob("*"))
            if ".ipynb" in map(str.lower, path.suffixes)  # a download may end in .ipynb.json
            and not path.is_dir()
            and not any(part.startswith(".") for part in path.relative_to(folder).parts)
        ]
        if not found:
            raise BuildError(f"there is no notebook in the folder {folder}")
        return found

    def owns(self, source: Path) -> bool:
        """Whether the notebook is one of the book's own, and not a reader's."""
        return source.parent.resolve() == self.book.resolve()

    def folder_to_run(self, source: Path) -> Path:
        """A reader's notebook runs beside its file, as in JupyterLab, and the book's own here."""
        return Path() if self.owns(source) else source.parent

    def copy(self, pattern: str, folder: Path) -> None:
        """Copy the files of ``book/`` that match, as writable files."""
        for source in filter(Path.is_file, self.book.glob(pattern)):
            target = folder / source.relative_to(self.book)
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, target)
