"""The books of the releases, taken from git.

python tests/released.py run [COMMIT]    runs their notebooks on today's code, at their CI scale
python tests/released.py record COMMIT   prints what fixtures/released-book*.json holds
"""

import inspect
import io
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parent.parent
RELEASES = ("c7c4b57", "36c37e3", "9e2a68b")
TIMING = ("best", "hardware", "scaling", "solving", "state_vectors", "step_costs", "stepping")
RECORDER = """
import json, pathlib, sys
sys.path[:0] = [".", sys.argv[1]]
import released
if pathlib.Path("lribook/building/running/notebooks.py").exists():
    from lribook.building.running.notebooks import declared
elif pathlib.Path("lribook/building/running").exists():
    from lribook.building.running.execution import declared
elif pathlib.Path("lribook/building").exists():
    from lribook.building.execution import declared
else:
    from lribook.execution import declared
notebooks = sorted(pathlib.Path("book").glob("*.ipynb"))
parameters = {path.stem: released.declarations(declared(path)) for path in notebooks}
print(json.dumps({"names": released.names(), "parameters": parameters}, indent=1))
"""


def arguments(function):
    """The arguments as they would be declared, without types; "*" precedes keyword-only ones."""
    declared = inspect.signature(function).parameters.values()
    words = [str(argument.replace(annotation=argument.empty)) for argument in declared]
    keywords = [k for k, argument in enumerate(declared) if argument.kind == argument.KEYWORD_ONLY]
    return [*words[: keywords[0]], "*", *words[keywords[0] :]] if keywords else words


def names():
    """What `lribook` offers to notebooks: the arguments of each name, or None for a value."""
    import lribook.benchmark

    found = {f"benchmark.{name}": arguments(getattr(lribook.benchmark, name)) for name in TIMING}
    for name in lribook.__all__:
        value = getattr(lribook, name)
        found[name] = arguments(value) if callable(value) else None
        for member in dir(value) if inspect.isclass(value) else ():
            if not member.startswith("_"):
                item = getattr(value, member)
                found[f"{name}.{member}"] = arguments(item) if callable(item) else None
    return found


def declarations(declared):
    return {name: f"{parameter.kind} = {parameter.default}" for name, parameter in declared.items()}


def check_out(release, folder):
    done = subprocess.run(["git", "-C", ROOT, "archive", release], capture_output=True)
    if done.returncode:
        sys.exit(f"error: this needs a clone with the commit {release}; try git fetch --unshallow")
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            (folder / member.name).parent.mkdir(parents=True, exist_ok=True)
            (folder / member.name).write_bytes(archive.extractfile(member).read())


def record(release, folder):
    subprocess.run([sys.executable, "-c", RECORDER, ROOT / "tests"], cwd=folder, check=True)


def run(release, folder):
    from lribook.building.running import notebooks, schedule
    from lribook.building.system import signals
    from lribook.chapters import parameters

    book = folder / "book"
    values = {
        name: parameters.convert(notebooks.declared(book / f"{name}.ipynb"), given)
        for name, given in yaml.safe_load((book / "ci.yml").read_text(encoding="utf-8")).items()
    }
    with signals.as_exceptions():
        schedule.execute_all(sorted(book.glob("*.ipynb")), folder, values)
    print(f"The {len(values)} notebooks of {release} ran, and all their claims hold.")


if __name__ == "__main__":
    action = {"run": run, "record": record}[sys.argv[1]]
    for release in sys.argv[2:] or RELEASES:
        with tempfile.TemporaryDirectory() as scratch:
            check_out(release, Path(scratch))
            action(release, Path(scratch))
