"""The file of a saved run: its container, its versions, and the descriptions in its header."""

import json
import os
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ..problem.equations import EQUATIONS, Equation, Pointwise, PowerLaw
from ..problem.grid import Grid
from .files import atomic

FORMAT = "lri.Solution"
VERSION = 3
Header = dict[str, Any]
Result = TypeVar("Result")


@dataclass(frozen=True, repr=False)
class LoadedEquation(Equation):
    """Stands for a user's equation in a loaded run, since a file holds no code."""

    name: str

    def __repr__(self) -> str:
        return self.name

    def at(self, shape: tuple[int, ...], lengths: tuple[float, ...]) -> Pointwise:
        raise self.missing()

    def factors(self) -> int:
        raise self.missing()

    def missing(self) -> ValueError:
        return ValueError(f"a file does not hold the code of {self.name}: pass it as equation=")


def write(path: str | os.PathLike[str], header: Header, **arrays: Any) -> None:
    text = json.dumps({"format": FORMAT, "version": VERSION} | header)
    with atomic(Path(path)) as file:
        np.savez(file, header=text, **arrays)


def read(path: str | os.PathLike[str], make: Callable[[Header, Any], Result]) -> Result:
    """Call ``make(header, archive)``, with the header in today's version."""
    with open(Path(path).expanduser(), "rb") as file:
        try:
            with np.lib.npyio.NpzFile(file, allow_pickle=False) as archive:
                header = json.loads(str(archive["header"])) if "header" in archive else {}
                if header.get("format") != FORMAT:
                    fault = "is not a saved lri.Solution"
                elif header["version"] > VERSION:
                    fault = f"has the newer format version {header['version']}: upgrade lri"
                else:
                    return make(_migrated(header), archive)
        except MemoryError:
            raise
        except Exception as error:  # zipfile, NumPy and json each have their own errors
            fault = f"is truncated, damaged or not a saved lri.Solution ({error})"
    raise ValueError(f"{path} {fault}")


def _migrated(header: Header) -> Header:
    if header["version"] == 1:
        header |= {"restart_grid": header["grid"], "accuracy": None}
    if header["version"] == 2 and (K := header["scheme"].pop("active_modes", None)):
        header["scheme"] = {"method": "TwoScale", "active_modes": K, "scheme": header["scheme"]}
    return header


def describe_grid(grid: Grid) -> Header:
    return {"n": grid.shape, "length": grid.lengths, "dealias": grid.dealias}


def describe_equation(equation: Equation) -> Header:
    if equation.built_in and isinstance(equation, PowerLaw):
        return {"name": type(equation).__name__, **asdict(equation)}
    return {"own": repr(equation)}


def restore_equation(description: Header) -> Equation:
    if "own" in description:
        return LoadedEquation(str(description["own"]))
    arguments = dict(description)
    return EQUATIONS[arguments.pop("name")](**arguments)
