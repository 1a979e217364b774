"""The disk cache of the solves that studies and references need: one file for each."""

import hashlib
import os
import re
from contextlib import suppress
from pathlib import Path

from ..solver.solution import Solution

ENTRY = re.compile(r"\.?lri-[0-9a-f]{64}\.")  # also matches what a killed writer left behind
DEFAULT_LIMIT = 2000  # megabytes


def source_digest(folder: Path, without: tuple[str, ...] = ()) -> str:
    """A hash of the Python files in `folder` and below it. Empty if the source is not at hand."""
    names = sorted(path.relative_to(folder) for path in folder.rglob("*.py"))
    kept = [name for name in names if name.parts[0] not in without]
    texts = (f"{name.as_posix()}\n".encode() + (folder / name).read_bytes() for name in kept)
    return hashlib.sha256(b"".join(texts)).hexdigest() if kept else ""


def _solver_digest() -> str:
    return source_digest(Path(__file__).parents[1], without=("plots",))


IMPORTED = _solver_digest()


def cache_dir() -> Path | None:
    """The cache's folder: ``LRI_CACHE``, or else the user's. None if ``LRI_CACHE=off``."""
    setting = os.environ.get("LRI_CACHE", "")
    if setting.lower() in ("off", "0", "false", "no"):
        return None
    if setting:
        return Path(setting).expanduser()
    from platformdirs import user_cache_path

    return user_cache_path("lri", appauthor=False)


def clear_cache() -> None:
    """Delete the cache's entries, and nothing else that its folder holds."""
    for path in _entries():
        path.unlink(missing_ok=True)


def trim() -> None:
    """Delete the entries that were used longest ago, until the rest are within the limit."""
    room = _limit()
    found = []
    with suppress(OSError):
        for path in _entries():
            with suppress(OSError):  # another process may have deleted it
                status = path.stat()
                found.append((status.st_mtime_ns, status.st_size, path))
    for _, size, path in sorted(found, reverse=True):
        room -= size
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
    return [path for path in folder.glob("*lri-*") if ENTRY.match(path.name)] if folder else []


def entry(description: bytes, suffix: str = ".npz") -> Path | None:
    """The file for a result, or None if it must not be cached."""
    folder = cache_dir()
    # After an edit, a running interpreter may hold the old code, the new code, or a mixture.
    if folder is None or not IMPORTED or _solver_digest() != IMPORTED:
        return None
    return folder / f"lri-{hashlib.sha256(IMPORTED.encode() + description).hexdigest()}{suffix}"


def read(path: Path | None) -> Solution | None:
    """The stored solve, unless it is missing or damaged."""
    if path is None:
        return None
    with suppress(OSError):
        os.utime(path)  # it counts as recently used
    with suppress(OSError, ValueError):
        return Solution.load(path)
    return None


def write(path: Path | None, solution: Solution) -> None:
    """Store a solve, if the folder lets us."""
    if path:
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            solution.save(path)
