"""Put Pyodide, NumPy, `lri` and the editor into a folder of the site, with their licences."""

import io
import json
import os
import re
import sys
import tarfile
import zipfile
from collections.abc import Mapping
from pathlib import Path

import lri

from ..errors import BuildError
from . import bytecode, downloads

FOLDER = Path("book", "_static", "python")
NOTICES = Path(__file__).with_name("notices")  # see licences.py
ABSENCE = "absent.txt"  # holds the reason, if the folder holds nothing else
PYODIDE = (
    "pyodide.mjs",
    "pyodide.asm.mjs",
    "pyodide.asm.wasm",
    "python_stdlib.zip",
    "pyodide-lock.json",
)
THIRD_PARTY = (*PYODIDE, "numpy.zip")
NEVER_IMPORTED = re.compile(r"/tests/|\.(pyi|pxd|h|a)$")  # in NumPy's wheel
BARE_IMPORT = re.compile(r"""^((?:import|export) .* from )['"]([^.'"][^'"]*)['"]""", re.MULTILINE)

Files = Mapping[str, bytes]


def provide(root: Path) -> None:
    """Fill `FOLDER` under `root`. If the parts cannot be had, say why; in CI, fail."""
    try:
        files = _assemble(downloads.fetch(downloads.pins()))
    except downloads.Unavailable as cause:
        _do_without("The cells of this site will be static", cause)
        files = {ABSENCE: str(cause).encode()}
    else:
        try:
            files = {**files, **bytecode.compiled({name: files[name] for name in THIRD_PARTY})}
        except downloads.Unavailable as cause:
            _do_without("Python will start slowly in this site", cause)
        sizes = {name: len(files[name]) for name in (*THIRD_PARTY, "lri.zip")}
        files = {**files, "sizes.json": json.dumps(sizes).encode()}  # what the worker downloads
    for name, content in files.items():
        (root / FOLDER / name).parent.mkdir(parents=True, exist_ok=True)
        (root / FOLDER / name).write_bytes(content)


def _do_without(consequence: str, cause: downloads.Unavailable) -> None:
    if os.environ.get("CI", "").lower() not in ("", "0", "false"):
        raise BuildError(f"CI needs Python in the page, but {cause}.\n{cause.details}".strip())
    print(f"{consequence}, since {cause}.\n{cause.details}".strip(), file=sys.stderr)


def _assemble(archives: Mapping[downloads.Pin, bytes]) -> Files:
    named = {pin.name: archive for pin, archive in archives.items()}
    wheel = zipfile.ZipFile(io.BytesIO(named.pop("numpy")))
    numpy = {name: wheel.read(name) for name in wheel.namelist() if not NEVER_IMPORTED.search(name)}
    pyodide = _unpacked(named.pop("pyodide"))

    files = {name: pyodide[name] for name in PYODIDE}
    files |= {"numpy.zip": _zipped(numpy), "lri.zip": _zipped(_own_sources())}
    licences = {"numpy": b"\n\n".join(v for k, v in numpy.items() if ".dist-info/licenses/" in k)}
    for name, archive in named.items():  # the rest is the editor
        package = _unpacked(archive)
        files[f"editor/{_flat(name)}.js"] = _module(package)
        licences[name] = package["LICENSE"]

    for pin in archives:
        if pin.name in licences:
            heading = f"{pin.name}\nFrom the package {pin.name} {pin.version}.\n"
            files[f"licences/{_flat(pin.name)}.txt"] = heading.encode() + licences[pin.name]
    return files | {f"licences/{f.name}": f.read_bytes() for f in NOTICES.glob("python/*.txt")}


def _own_sources() -> Files:
    """`lri`, and of `lribook` only the checks."""
    files = {"lribook/__init__.py": b""}
    folders = {
        "lri": Path(lri.__file__).parent,
        "lribook/checks": Path(__file__).parents[2] / "checks",
    }
    for package, folder in folders.items():
        for file in sorted(folder.rglob("*.py")):
            files[f"{package}/{file.relative_to(folder).as_posix()}"] = file.read_bytes()
    return files


def _module(package: Files) -> bytes:
    """A package's one ES module, importing its neighbours by their files, as a browser must."""
    entry = json.loads(package["package.json"])["exports"]["import"].removeprefix("./")
    text = package[entry].decode()
    return BARE_IMPORT.sub(lambda line: f'{line[1]}"./{_flat(line[2])}.js"', text).encode()


def _flat(name: str) -> str:
    return name.removeprefix("@").replace("/", "-")


def _unpacked(archive: bytes) -> Files:
    with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        members = ((member.name, tar.extractfile(member)) for member in tar)
        return {name.removeprefix("package/"): file.read() for name, file in members if file}


def _zipped(files: Files) -> bytes:
    """Without dates, so that the same sources give the same site."""
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as target:
        for name, content in files.items():
            target.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return archive.getvalue()
