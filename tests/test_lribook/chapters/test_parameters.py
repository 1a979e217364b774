"""What people type for a parameter, on the command line and in files."""

import codecs
import subprocess

import pytest

from lribook.building import launch
from lribook.building.system import parameter_file
from lribook.chapters import parameters

KNOWN = parameters.declared(
    "n: int = 8  # modes\neps: float = 0.5  # size\ntaus: list[float] = [0.1]  # steps\n"
    "reference_tau = None  # step\ndata_file: str = ''  # file"
)
FILE = "# für ε\nn: 64\neps: 1e-3\ntaus: [1/16, 0.05]\n"


@pytest.mark.parametrize(
    ("name", "typed", "value"),
    [
        ("eps", "1e-3", 0.001),
        ("eps", "1/16", 0.0625),
        ("eps", 1, 1.0),
        ("n", "1e3", 1000),
        ("taus", "[0.1, 0.05]", [0.1, 0.05]),
        ("taus", "[0.1,0.05]", [0.1, 0.05]),
        ("taus", "[1,2]", [1.0, 2.0]),
        ("taus", 0.1, [0.1]),
        ("taus", "1/16", [0.0625]),
        ("taus", ["1e-3", 0.5], [0.001, 0.5]),
        ("reference_tau", "None", None),
        ("reference_tau", "1e-6", 1e-6),
    ],
)
def test_accepted(name, typed, value):
    found = parameters.convert(KNOWN, {name: typed})[name]
    assert found == value and type(found) is type(value)


@pytest.mark.parametrize(
    ("name", "typed", "message"),
    [
        ("esp", 1, "Did you mean 'eps'"),
        ("tau", 1, "Did you mean 'taus'"),
        ("N", 1, "Did you mean 'n'"),
        ("eps", "0,05", "decimal comma"),
        ("taus", "0,05", "decimal comma"),
        ("taus", "[0,1, 0,05]", "decimal comma"),
        ("taus", [0, 1, 0, 5], "decimal comma"),
        ("eps", "2**-4", "eps takes numbers"),
        ("eps", "nan", "eps takes numbers"),
        ("eps", "1/0", "eps takes numbers"),
        ("eps", [0.1, 0.2], "eps takes numbers"),
        ("n", 2.5, "whole numbers"),
        ("taus", "[]", "at least one"),
    ],
)
def test_refused(name, typed, message):
    with pytest.raises(parameters.ParameterError, match=message):
        parameters.convert(KNOWN, {name: typed})


def test_no_text_is_evaluated(tmp_path):
    with pytest.raises(parameters.ParameterError):
        parameters.convert(KNOWN, {"eps": "open('proof', 'w').close() or 1"})
    assert not (tmp_path / "proof").exists()


@pytest.mark.parametrize(
    "raw",
    [
        FILE.encode(),
        codecs.BOM_UTF8 + FILE.encode(),
        FILE.replace("\n", "\r\n").encode("utf-16"),
        FILE.encode("utf-16-be"),
        FILE.replace("ε", "é").encode("cp1252"),
        FILE.replace("[1/16", "&steps [1/16").encode(),
        FILE.replace("[1/16, ", "!!seq [ # first\n  '1/16',\n  ").encode(),
        FILE.replace("\n", "\r\n").encode(),
        FILE.replace("[1/16, 0.05]", "\n- 1/16\n- '0.05'").encode(),
    ],
)
def test_files_as_people_save_them(tmp_path, raw):
    (tmp_path / "p.yml").write_bytes(raw)
    values = parameters.convert(KNOWN, parameter_file.read(tmp_path / "p.yml"))
    assert values == {"n": 64, "eps": 0.001, "taus": [0.0625, 0.05]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("eps: 0,05", "decimal comma"),
        ("taus: [0,1, 0,05]", "decimal comma"),
        ("eps: 1\neps: 2", "twice"),
        ("eps = 1", "lines like"),
        ("taus: [1", "not valid YAML"),
        ("taus: " + "[" * 3000 + "]" * 3000, "nested list"),
        ("n: 8\ntaus: [[1]]", "nested list in line 2"),
        ("taus: []", "at least one"),
        ("taus: " + "{a: " * 3000, "section or a nested list"),
        ("taus: &a [1, 1]\nn: &b [*a, *a]\neps: [*b, *b]", "nested list in line 2"),
        ("taus: &a [*a]", "nested list in line 1"),
        ("eps: *a", "undefined alias 'a'"),
        ("taus: [" + "1, " * 20_000 + "]", "limit of 10000 items"),
        ("eps: &a " + "1" * 9000 + "\ntaus:\n" + "- *a\n" * 9000, "KiB of text"),
        ("#" * 2**20, "limit of 256 KiB"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_files(tmp_path, text, message):
    (tmp_path / "p.yml").write_text(text)
    with pytest.raises(parameters.ParameterError, match=message):
        parameters.convert(KNOWN, parameter_file.read(tmp_path / "p.yml"))


def test_aliases(tmp_path):
    (tmp_path / "p.yml").write_text("eps: &e 1/2\ntaus: [*e, 1/4]\nreference_tau: *e")
    values = parameters.convert(KNOWN, parameter_file.read(tmp_path / "p.yml"))
    assert values == {"eps": 0.5, "taus": [0.5, 0.25], "reference_tau": 0.5}


def test_values_are_written_into_the_cell():
    cell = "# Head\ntaus: list[float] = [\n    1,\n]  # steps τ\nname: str = 'é  # b'  # file"
    written = parameters.with_values(cell, {"taus": [0.5], "name": "🌊\n"})
    assert written.splitlines() == [
        "# Head",
        "taus: list[float] = [0.5]  # steps τ",
        "name: str = '🌊\\n'  # file",
    ]


def test_writing_a_value_loses_no_other_code():
    cell = "n: int = (1); m: int = 2\nk: int = 3\nk = 5"
    assert (
        parameters.with_values(cell, {"n": 7, "k": 9})
        == "n: int = 7; m: int = 2\nk: int = 9\nk = 9"
    )


def test_a_cell_without_types_is_told_what_it_lacks():
    with pytest.raises(parameters.ParameterError, match="lines like 'eps: float = 0.1'.*: none"):
        parameters.convert(parameters.declared("n = 4"), {"n": "3"})


def test_null_is_no_file_name(tmp_path):
    (tmp_path / "p.yml").write_text("data_file: null\nreference_tau: ~")
    values = parameters.convert(KNOWN, parameter_file.read(tmp_path / "p.yml"))
    assert values == {"data_file": "", "reference_tau": None}


@pytest.mark.parametrize(
    ("remote", "address"),
    [
        ("git@github.com:o/r.git", "https://github.com/o/r"),
        ("https://name:secret@github.com/o/r", "https://github.com/o/r"),
        ("/some/folder", None),
    ],
)
def test_the_address_comes_from_the_remote(tmp_path, monkeypatch, remote, address):
    for name in ("LRI_REPOSITORY", "GITHUB_REPOSITORY"):
        monkeypatch.delenv(name, raising=False)
    subprocess.run(["git", "init", "-q"], check=True)
    assert launch.repository(tmp_path) is None
    subprocess.run(["git", "remote", "add", "origin", remote], check=True)
    assert launch.repository(tmp_path) == address
