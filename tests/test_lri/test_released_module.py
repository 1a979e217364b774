"""Calls written against a release keep working.

The first record was made from the commit c7c4b57, and the second holds what 9e2a68b added to it.
"""

import importlib
import inspect
import json
import pydoc
from pathlib import Path

import pytest

import lri

RECORDS = sorted((Path(__file__).parents[1] / "fixtures").glob("released-lri*.json"))
RELEASED = [entry for path in RECORDS for entry in json.loads(path.read_text()).items()]


@pytest.mark.parametrize(("name", "arguments"), RELEASED)
def test_a_released_name_takes_its_arguments(name, arguments):
    found = pydoc.locate(name)
    assert found is not None
    if arguments is None:
        return
    today = inspect.signature(found).parameters
    released = set()
    for position, entry in enumerate(arguments):
        argument, _, default = entry.removeprefix("keyword ").partition("=")
        parameter = today[argument.lstrip("*")]
        released.add(parameter.name)
        if not entry.startswith(("keyword ", "*")):
            assert parameter.kind is parameter.POSITIONAL_OR_KEYWORD
            assert list(today)[position] == argument
        if default:
            assert repr(parameter.default) == default
    added = [p for p in today.values() if p.name not in released]
    assert [p for p in added if p.default is p.empty and p.kind is not p.VAR_KEYWORD] == []


OLD_PATHS = {
    "cache": "cache_dir clear_cache",
    "catalogue": "Scheme NRLI1 NRSLI2 ENRSLI2",
    "data": "rough_data",
    "equations": "Quadratic QuadraticModulus Cubic",
    "errors": "SolverError BlowUpError ConvergenceError ToleranceError",
    "field": "Field",
    "grid": "Grid",
    "methods": "TwoScale",
    "operators": "phi1 Operators",
    "plots": "animate plot style",
    "reading.load": "load_data",
    "references": "Reference reference",
    "semilinear": "Semilinear",
    "solution": "Solution",
    "solving": "solve resume",
    "studies": "Study error_vs_tau error_vs_eps error_vs_time",
}


@pytest.mark.parametrize("path", OLD_PATHS)
def test_a_public_name_is_still_where_release_1_1_defined_it(path):
    module = importlib.import_module(f"lri.{path}")
    assert all(getattr(module, name) is getattr(lri, name) for name in OLD_PATHS[path].split())


def test_the_results_keep_their_attributes_and_the_studies_their_keywords():
    equation, w = lri.Cubic(0.5), lri.rough_data(lri.Grid(8), 3)
    options = {"norm": 0, "reference_tau": 0.01, "reference_scheme": "Strang", "jobs": 1}
    options |= {"max_reference_steps": 999, "progress": False, "backend": "numpy", "cache": False}
    exact = lri.reference(equation, w, 1, **options)
    study = lri.error_vs_tau(equation, w, 1, 0.1, "Lie", **options)
    for thing, names in [
        (exact, "solution error resolved"),
        (exact.solution, "equation scheme tau t states"),
        (exact.solution.scheme, "name build resonant_modes"),
        (study, "parameter x errors norm reference_error reference_tau failures"),
        (w.grid, "shape lengths dealias"),
        (equation, "eps focusing"),
        (lri.Operators(equation, w.grid), "equation grid"),
    ]:
        assert [name for name in names.split() if not hasattr(thing, name)] == []
