"""The import paths of earlier releases, which programs and pickles still use."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    # Release 1.1
    "lri.batch": "lri.studies.batch",
    "lri.cache": "lri.studies.cache",
    "lri.catalogue": "lri.schemes.catalogue",
    "lri.data": "lri.problem.data",
    "lri.equations": "lri.problem.equations",
    "lri.errors": "lri.problem.errors",
    "lri.field": "lri.problem.field",
    "lri.grid": "lri.problem.grid",
    "lri.increments": "lri.schemes.increments",
    "lri.methods": "lri.solver",
    "lri.monitors": "lri.solver.monitors",
    "lri.operators": "lri.schemes.operators",
    "lri.reading": "lri.extras.reading",
    "lri.reading.load": "lri.extras.reading.load",
    "lri.references": "lri.studies.references",
    "lri.resonances": "lri.schemes.resonances",
    "lri.rivals": "lri.schemes.rivals",
    "lri.semilinear": "lri.extras.semilinear.equation",
    "lri.solution": "lri.solver.solution",
    "lri.solving": "lri.solver.solving",
    "lri.stepping": "lri.solver",
    "lri.twoscale": "lri.schemes.twoscale",
    # Release 1.2
    "lri.methods.graded": "lri.solver.graded",
    "lri.methods.periods": "lri.solver.periods",
    "lri.methods.twoscale": "lri.solver.twoscale",
    "lri.problem.potentials": "lri.extras.semilinear.potentials",
    "lri.problem.semilinear": "lri.extras.semilinear.equation",
    "lri.runs": "lri.solver",
    "lri.runs.solution": "lri.solver.solution",
    "lri.stepping.course": "lri.solver.integrator",
}


class OldPaths:
    """An import hook that answers an old path with today's module."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Let Python make an empty module, which `exec_module` replaces."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


sys.meta_path.insert(0, OldPaths())
