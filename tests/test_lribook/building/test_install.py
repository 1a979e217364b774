"""The package installed outside the checkout. Its dependencies come from this environment."""

import csv
import re
import shutil
import subprocess
import tarfile
from pathlib import Path

import numpy as np
import pytest
from commands import ROOT, python, stub_book

import lri

TOP = ("pyproject.toml", ".gitignore", "README.md", "LICENSE")
BOOK = ("_config.yml", "_toc.yml")
TOOLS = "build.py eslint.config.mjs front-page.png package.json package-lock.json tsconfig.json"
LITTER = """book/stray.ipynb book/stray.md book/stray.csv book/_build/html/stray.js
book/.ipynb_checkpoints/stray.ipynb book/node_modules/stray/index.js build/lib/lri/stray.py
lri/stray.npz lri/__pycache__/stray.nbi lri/.ipynb_checkpoints/stray.py lribook/stray.py.orig"""
CHAPTER = """
import lri, lribook
page = lribook.Chapter(globals())
study = lri.error_vs_tau(lri.Cubic(0.5), page.data(lri.Grid(32), 2, 0), T, [0.1, 0.05], "OS18")
page.show("errors", study, "As in Figure 7.1.", number="6.1", live="race")
page.claims(lribook.Claim.power("a wrong order", 3, study.slope("OS18"), says="See the"))
"""
WITHOUT_EXTRAS = """
import sys
sys.modules.update(dict.fromkeys(["numba", "pyfftw", "distributed", "yaml", "nbformat"]))
import lri, lribook
from lribook.building.command import main
assert "matplotlib" not in sys.modules
phi = lri.rough_data(lri.Grid(16), 5)
study = lri.error_vs_tau(lri.Cubic(0.5), phi, 1, [0.02, 0.01], "NRSLI2")
print(lri.__file__, lribook.__file__, round(study.slope("NRSLI2")), sep="\\n")
main(["lab", "--copy-only"])
main(["site"])
"""


def files(folder):
    paths = (path for path in folder.rglob("*") if path.is_file())
    return {
        path.relative_to(folder): path.read_bytes()
        for path in paths
        if "__pycache__" not in path.parts
    }


@pytest.fixture
def clone(tmp_path):
    for name in ("lri", "lribook", "book"):
        litter = shutil.ignore_patterns("__pycache__", ".*", "node_modules", "_build")
        shutil.copytree(ROOT / name, tmp_path / "clone" / name, ignore=litter)
    for name in TOP + BOOK:
        shutil.copy(ROOT / name, tmp_path / "clone")
    return tmp_path / "clone"


def sources_then_litter(clone):
    """The files that an installed package must have. Then the clone gets its `LITTER`."""
    expected = {Path("lribook/_book", name): (clone / name).read_bytes() for name in BOOK}
    for folder, target in ("lri", "lri"), ("lribook", "lribook"), ("book", "lribook/_book/book"):
        expected |= {target / name: content for name, content in files(clone / folder).items()}
    for name in TOOLS.split():
        del expected[Path("lribook/_book/book", name)]
    for name in LITTER.split():
        (clone / name).parent.mkdir(parents=True, exist_ok=True)
        (clone / name).touch()
    return expected


def install(package, expected):
    """Install read-only, and check that the `expected` files have arrived, and no others."""
    target = Path("site-packages").resolve()
    offline = ["--no-deps", "--no-index", "--no-build-isolation", "--no-compile"]
    done = python("-m", "pip", "install", *offline, "--target", target, package)
    assert done.returncode == 0, done.stderr
    found = files(target)
    ours = [name for name in found if not name.parts[0].endswith(("bin", ".dist-info"))]
    assert {name: found[name] for name in ours} == expected
    for path in target.rglob("*"):
        path.chmod(path.stat().st_mode & ~0o222)
    return target


def test_the_wheel_reruns_a_chapter_on_a_readers_data(clone):
    stub_book(clone, CHAPTER).joinpath("book/stub.ipynb").replace(clone / "book/os18.ipynb")
    expected = sources_then_litter(clone)
    done = python("-m", "build", "--no-isolation", clone)  # by way of the source archive
    assert done.returncode == 0, done.stderr
    with tarfile.open(*(clone / "dist").glob("*.tar.gz")) as archive:
        assert [name for name in archive.getnames() if "stray" in name] == []
    target = install(*(clone / "dist").glob("*.whl"), expected)
    installed = files(target)
    x = np.arange(128) / 4
    np.savetxt("mine.csv", np.c_[x, np.cos(np.pi * x / 16) + 0.75 * np.cos(2.5 * np.pi * x)])
    Path("p.yml").write_text("T: 5\r\ndata_file: mine.csv:x,u", "utf-16")
    command = [target / "bin" / "lribook", "rerun", "os18", "-f", "p.yml", "-p", "T", "1/2"]
    done = python(*command, PYTHONPATH=target, LRI_BACKEND="numpy")
    assert done.returncode == 0, done.stderr
    assert files(target) == installed

    out = Path("_build/rerun/os18")
    page = (out / "book" / "os18.html").read_text(encoding="utf-8")
    for note in ("the period 32. It is rescaled to 2π", "On 32 modes, 60% of your data is cut off"):
        assert note in page and note in done.stderr
    plain = " ".join(re.sub(r"</?span[^>]*>", "", page).split())  # a link would be left
    sentence, grounds = "See the setting, (1.1) and Chapter 7.", "False: a wrong order: observed"
    assert f"{sentence} {grounds}" in plain and f'href="#claim-1">{sentence}</a>' in plain
    assert 'class="claim false doubted" id="claim-1"' in page
    assert plain.index("= 0.5, in place of 1") < plain.index('href="#claim-1"')
    assert all(words in done.stdout for words in ("T = 0.5, in place of 1", grounds, sentence))
    assert "As in Figure 7.1." in plain and "live/" in page
    assert files(ROOT / "book" / "_static").items() <= files(out / "_static").items()
    assert (out / "export" / "errors.pdf").read_bytes().startswith(b"%PDF")
    with open(out / "export" / "errors.csv") as file:
        errors = [float(row["error"]) for row in csv.DictReader(file)]
    phi = lri.Field.from_function(lri.Grid(32), np.cos)
    study = lri.error_vs_tau(lri.Cubic(0.5), phi, 0.5, [0.1, 0.05], "OS18", backend="numpy")
    np.testing.assert_allclose(errors, np.ravel(list(study.errors.values())))


def test_from_git_and_without_the_extras(clone):
    expected = sources_then_litter(clone)
    git = ["git", "-C", clone, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for command in ("init -q", "add .", "commit -q --no-gpg-sign -m test"):
        subprocess.run([*git, *command.split()], check=True)
    target = install(f"git+{clone.as_uri()}", expected)
    done = python("-c", WITHOUT_EXTRAS, PYTHONPATH=target)
    paths = [str(target / name / "__init__.py") for name in ("lri", "lribook")]
    assert done.stdout.splitlines()[:3] == [*paths, "2"], done.stderr
    assert f'pip install "lri[book] @ git+{clone.as_uri()}@' in done.stderr
    copy = Path("lri-notebooks/nrli1.ipynb")
    assert b'"# 7. ' in copy.read_bytes()
    assert copy.stat().st_mode & 0o200


def test_import_loads_no_plots_and_no_compiler():
    heavy = "{'matplotlib', 'numba', 'llvmlite', 'pyfftw', 'lribook'}"
    assert python("-c", f"import sys, lri; print({heavy} & set(sys.modules))").stdout == "set()\n"
