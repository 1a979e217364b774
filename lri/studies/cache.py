"""The disk cache of the solves that studies and references need: one file for each."""

import hashlib
import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from ..problem.public import short_signature
from ..solver import storage
from ..solver.files import atomic
from ..solver.solution import Solution
from .tasks import Result, Task

ENTRY = re.compile(r"\.?lri-[0-9a-f]{64}\.")  # also matches what a killed writer left behind
DEFAULT_LIMIT = 2000  # megabytes


def _source() -> bytes:
    """The code that can change a result. It is empty if the source files are not installed."""
    package = Path(__file__).parents[1]
    files = set(package.rglob("*.py")) - set(package.glob("plots/*"))
    return b"".join(map(Path.read_bytes, sorted(files)))


IMPORTED = _source()


@short_signature
def cache_dir() -> Path | None:
    """Return the folder in which the studies keep their runs.

    It is your user's cache folder, such as ``~/.cache/lri`` on Linux. The
    environment variable ``LRI_CACHE`` names another folder, or is "off".

    Returns
    -------
    pathlib.Path or None
        The folder, which may not exist yet. None if the cache is off.

    Examples
    --------
    >>> import lri
    >>> folder = lri.cache_dir()
    >>> files = list(folder.glob("lri-*")) if folder else []
    """
    setting = os.environ.get("LRI_CACHE", "")
    if setting.lower() in ("off", "0", "false", "no"):
        return None
    if setting:
        return Path(setting).expanduser()
    from platformdirs import user_cache_path

    return user_cache_path("lri", appauthor=False)


@short_signature
def clear_cache() -> None:
    """Delete all entries of the cache. Other files in its folder stay.

    Examples
    --------
    >>> import lri
    >>> lri.clear_cache()
    """
    for path in _entries():
        path.unlink(missing_ok=True)


def trim() -> None:
    """Delete the entries that were used longest ago, until the rest are within the limit."""
    room = _limit()
    found = {}
    for path in _entries():
        with suppress(OSError):  # another process may have deleted it
            found[path] = path.stat()
    for path in sorted(found, key=lambda path: -found[path].st_mtime_ns):
        room -= found[path].st_size
        if room < 0:
            with suppress(OSError):
                path.unlink()


def _limit() -> float:
    """``LRI_CACHE_LIMIT``, in bytes."""
    setting = os.environ.get("LRI_CACHE_LIMIT") or DEFAULT_LIMIT
    with suppress(ValueError):
        if float(setting) >= 0:
            return 1e6 * float(setting)
    raise ValueError(f"LRI_CACHE_LIMIT must be a number of megabytes, got {setting!r}")


def _entries() -> list[Path]:
    folder = cache_dir()
    if folder is None or not os.path.isdir(folder):
        return []
    return [path for path in folder.glob("*lri-*") if ENTRY.match(path.name)]


def usable_dir() -> Path | None:
    """The folder of the cache, or None if the cache cannot be used. This reads the source."""
    folder = cache_dir()
    # After an edit, a running interpreter may hold the old code, the new code, or a mixture.
    return folder if folder and IMPORTED and _source() == IMPORTED else None


def entry(folder: Path, description: bytes, suffix: str = ".npz") -> Path:
    """The file in `folder` for the result that `description` identifies."""
    return folder / f"lri-{hashlib.sha256(IMPORTED + description).hexdigest()}{suffix}"


def read(path: Path, task: Task) -> Result | None:
    """The stored result of `task`, or None if it is missing or damaged."""
    with suppress(OSError):
        os.utime(path)  # it counts as recently used
    with suppress(OSError, ValueError), storage.opened(path) as (header, archive):
        return Result(task, Solution._from_archive(header, archive), costs=archive.get("costs"))
    return None


def write(path: Path, result: Result) -> None:
    """Store a run with its costs. A folder that cannot be written to is no error."""
    costs: dict[str, Any] = {} if result.costs is None else {"costs": result.costs}
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with atomic(path) as file:
            np.savez(file, **result.run._archive(), **costs)
