"""Compile the standard library and NumPy ahead. From source, the first Run takes twice as long.

Bytecode belongs to one version of Python, so the page's own Pyodide writes it, under Node.
"""

import hashlib
import shutil
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from . import downloads

ARCHIVES = ("python_stdlib.zip", "numpy.zip")
SCRIPT = Path(__file__).with_suffix(".mjs")


def compiled(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """The `ARCHIVES` among Pyodide's `files`, with bytecode in place of each source."""
    key = hashlib.sha256(b"".join([SCRIPT.read_bytes(), *files.values()])).hexdigest()
    with suppress(OSError):
        return {name: (downloads.folder() / f"{key}-{name}").read_bytes() for name in ARCHIVES}
    node = shutil.which("node")
    if node is None:
        raise downloads.Unavailable("Node is not installed")
    with tempfile.TemporaryDirectory(prefix="lri-bytecode-") as scratch:
        for name, content in files.items():
            Path(scratch, name).write_bytes(content)
        command = [node, shutil.copy(SCRIPT, scratch), *ARCHIVES]
        downloads.run(command, scratch, "Node could not run Pyodide")
        archives = {name: Path(scratch, name).read_bytes() for name in ARCHIVES}
    for name, content in archives.items():
        downloads.keep(f"{key}-{name}", content)
    return archives
