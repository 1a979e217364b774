"""Executed chapters, kept in `lri`'s cache under a hash of all that can change them."""

import gzip
import hashlib
import platform
import sys
import zlib
from contextlib import suppress
from functools import cache as once
from importlib import metadata
from pathlib import Path

import matplotlib

import lri
from lri.solver import backend_name
from lri.solver.files import atomic
from lri.studies import cache

PACKAGES = (Path(lri.__file__).parent, Path(__file__).parents[2])


def entry(source: Path) -> Path | None:
    """Where the executed notebook `source` belongs; None if the cache is off."""
    if cache.cache_dir() is None:
        return None
    files = [source, Path(matplotlib.matplotlib_fname())]
    for package in PACKAGES:
        files += sorted(filter(_is_source, package.rglob("*")))
    digests = [(file.name, hashlib.sha256(file.read_bytes()).hexdigest()) for file in files]
    return cache.entry(repr((digests, _installation(), backend_name(None))).encode(), ".gz")


def restore(entry: Path | None, target: Path) -> bool:
    """Write the notebook in `entry` to `target`, unless it is missing or damaged."""
    if entry is None:
        return False
    with suppress(OSError, EOFError, zlib.error):
        target.write_bytes(gzip.decompress(entry.read_bytes()))
        with suppress(OSError):
            entry.touch()  # it counts as recently used
        return True
    return False


def store(entry: Path, executed: Path) -> None:
    """Keep the notebook `executed`, if the folder lets us."""
    with suppress(OSError):
        entry.parent.mkdir(parents=True, exist_ok=True)
        with atomic(entry) as file:
            file.write(gzip.compress(executed.read_bytes(), compresslevel=1))
    cache.trim()


def _is_source(path: Path) -> bool:
    return path.is_file() and path.parent.name != "__pycache__" and not path.name.startswith(".")


@once
def _installation() -> tuple[object, ...]:
    versions = sorted({f"{found.name} {found.version}" for found in metadata.distributions()})
    return versions, sys.version, platform.machine()
