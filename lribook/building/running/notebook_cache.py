"""Executed chapters, kept in `lri`'s cache under a hash of all that can change them."""

import gzip
import platform
import sys
import zlib
from contextlib import suppress
from importlib import metadata
from pathlib import Path

import matplotlib

import lri
from lri.solver import backend_name
from lri.studies import cache

from ..system.output import write
from ..system.sources import PACKAGE

PACKAGES = (Path(lri.__file__).parent, PACKAGE)
VERSIONS = sorted({f"{found.name} {found.version}" for found in metadata.distributions()})


def entry(source: Path) -> Path | None:
    """Where the executed notebook `source` belongs; None if the cache is off."""
    files = [source, Path(matplotlib.matplotlib_fname())]
    for package in PACKAGES:
        files += sorted(p for p in package.rglob("[!.]*") if "__pycache__" not in p.parts)
    contents = [(file.name, file.read_bytes()) for file in files if file.is_file()]
    setting = (VERSIONS, sys.version, platform.machine(), backend_name(None))
    folder = cache.usable_dir()
    return folder and cache.entry(folder, repr((contents, setting)).encode(), ".gz")


def restore(entry: Path, target: Path) -> bool:
    """Write the notebook in `entry` to `target`, unless it is missing or damaged."""
    with suppress(OSError, EOFError, zlib.error):
        target.write_bytes(gzip.decompress(entry.read_bytes()))
        with suppress(OSError):
            entry.touch()  # it counts as recently used
        return True
    return False


def store(entry: Path, executed: Path) -> None:
    """Keep the notebook `executed`, if the folder lets us."""
    with suppress(OSError):
        write(entry, gzip.compress(executed.read_bytes(), compresslevel=1))
    cache.trim()
