"""The file of a saved run: its container, its versions, and the descriptions in its header."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..problem.equations import EQUATIONS, Equation
from ..problem.grid import Grid

FORMAT = "lri.Solution"
VERSION = 3
Header = dict[str, Any]


@dataclass(frozen=True, repr=False)
class LoadedEquation(Equation):
    """Stands for a user's equation in a loaded run, since a file holds no code."""

    name: str

    def __repr__(self) -> str:
        return self.name

    def prepare(self, *_: Any) -> Any:
        raise ValueError(f"a file does not hold the code of {self.name}: pass it as equation=")

    at = prepare  # type: ignore[assignment]


@contextmanager
def opened(path: str | os.PathLike[str]) -> Iterator[tuple[Header, Any]]:
    """Give the header in today's version, and the arrays. Any fault in them is a `ValueError`."""
    with open(Path(path).expanduser(), "rb") as file:
        try:
            with np.lib.npyio.NpzFile(file, allow_pickle=False) as archive:
                header = json.loads(str(archive.get("header", "{}")))
                if header.get("format") != FORMAT:
                    fault = "is not a saved lri.Solution"
                elif header["version"] > VERSION:
                    fault = f"has the newer format version {header['version']}: upgrade lri"
                else:
                    yield _migrated(header), archive
                    return
        except MemoryError:
            raise
        except Exception as error:  # zipfile, NumPy and json each have their own errors
            fault = f"is truncated, damaged or not a saved lri.Solution ({error})"
    raise ValueError(f"{path} {fault}")


def _migrated(header: Header) -> Header:
    """Version 2 added `restart_grid` and `accuracy`. Version 3 put a scheme inside its method."""
    if header["version"] == 1:
        header |= {"restart_grid": header["grid"], "accuracy": None}
    if header["version"] == 2 and (K := header["scheme"].pop("active_modes", None)):
        header["scheme"] = {"method": "TwoScale", "active_modes": K, "scheme": header["scheme"]}
    return header


def describe_grid(grid: Grid) -> Header:
    """The arguments of the grid."""
    return {"n": grid.shape, "length": grid.lengths, "dealias": grid.dealias}


def describe_equation(equation: Any) -> Header:
    """The class and the arguments of a built-in equation, or the name of a user's."""
    if equation.built_in:
        return {"name": type(equation).__name__, **asdict(equation)}
    return {"own": repr(equation)}


def restore_equation(name: str = "", own: str = "", **arguments: Any) -> Equation:
    """The inverse of `describe_equation`."""
    return EQUATIONS[name](**arguments) if name else LoadedEquation(str(own))
