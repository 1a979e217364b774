"""The project's commands, run as a reader would run them."""

import shutil
import subprocess
import sys
import time
from pathlib import Path

import nbformat

from lribook.building.running import execution, notebooks

ROOT = Path(__file__).resolve().parent.parent
CHAPTERS = sorted((ROOT / "book").glob("*.ipynb"))
PAGES = sorted(path.stem for path in [*CHAPTERS, *(ROOT / "book").glob("*.md")])
STUB_PARAMETERS = """# Parameters of this page
T: float = 1  # the time
data_file: str = ""  # samples
export: str = ""  # a folder"""


def python(*args, **env):
    command = [sys.executable, *map(str, args)]
    env = execution.environment() | {key: str(value) for key, value in env.items()}
    return subprocess.run(command, env=env, capture_output=True, text=True)


def build(*args, root=ROOT, **env):
    return python(root / "book" / "build.py", *args, **env)


def stub_book(root, *cells):
    """A project whose one chapter, "stub", has a few parameters and then the code `cells`."""
    code = nbformat.v4.new_code_cell
    notebook = nbformat.v4.new_notebook()
    notebook.metadata.kernelspec = {
        "name": "python3",
        "display_name": "Python",
        "language": "python",
    }
    notebook.cells = [
        nbformat.v4.new_markdown_cell(
            "# Stub\n\nSee [the setting](setting.ipynb), (1.1) and Chapter 7."
        ),
        code(STUB_PARAMETERS, metadata={"tags": ["parameters"]}),
        *map(code, cells),
    ]
    (root / "book").mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, root / "book" / "stub.ipynb")
    (root / "_toc.yml").write_text("format: jb-book\nroot: book/stub\n")
    for name in ("_config.yml", "book/build.py"):
        shutil.copy(ROOT / name, root / name)
    return root


def shown(path):
    """The text that an executed notebook displays."""
    outputs = [o for cell in notebooks.read(path).cells for o in cell.get("outputs", ())]
    return "\n".join(o.get("text") or o.get("data", {}).get("text/markdown", "") for o in outputs)


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.05)
    return condition()
