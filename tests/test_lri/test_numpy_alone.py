"""The module needs only NumPy, and its core needs none of the extras."""

import shutil
from pathlib import Path

import pytest
from commands import python

import lri

SCRIPT = """
import sys
others = "scipy matplotlib joblib platformdirs tqdm numba pyfftw".split()
if sys.argv[1] == "absent":
    sys.modules.update(dict.fromkeys(others))
import lri
assert not any(sys.modules.get(name) for name in others), "the import is not lazy"
phi = lri.rough_data(lri.Grid(48), 3)
well = lri.Semilinear(lambda w, x: abs(w) ** 4 * w, potential=lambda x: 1.0 * (abs(x) < 1))
for run in (
    lri.solve(lri.Cubic(0.5), phi.resample(lri.Grid(48, dealias=True)), 0.1, 0.05, "Strang"),
    lri.solve(lri.Cubic(0.01), phi, 1e4, tolerance=1e-2),
    lri.solve(well, phi, 0.1, tolerance=1e-2),
):
    print(run.final.norm(1))
study = lri.error_vs_tau(lri.Cubic(0.5), phi, 0.2, [0.1, 0.05], "NRLI1", jobs=1, cache=False)
print(study.slope("NRLI1"))
"""


def test_it_solves_and_studies_without_the_other_packages():
    absent, present = (
        python("-c", SCRIPT, state, LRI_PROGRESS="1", LRI_BACKEND=backend)
        for state, backend in (("absent", "auto"), ("present", "numpy"))
    )
    assert absent.returncode == present.returncode == 0, absent.stderr + present.stderr
    numbers = [list(map(float, done.stdout.split())) for done in (absent, present)]
    assert len(numbers[0]) == 4 and numbers[0] == pytest.approx(numbers[1], rel=1e-9)


CORE = """
import lri
assert lri.__file__.startswith(sys.argv[1])
phi = lri.rough_data(lri.Grid(32), 4)
lri.solve(lri.Cubic(0.01), phi, 100, 0.01, lri.SkipPeriods(lri.TwoScale(4))).save("run.npz")
lri.plot(lri.resume(lri.Solution.load("run.npz"), 200))
study = lri.error_vs_tau(lri.Cubic(0.5), phi, 0.2, [0.02, 0.01], "NRLI1")
lri.plot(study)
print(round(study.slope("NRLI1")))
"""


def test_the_core_works_with_the_extras_deleted(tmp_path):
    without = shutil.ignore_patterns("extras", "__pycache__")
    shutil.copytree(Path(lri.__file__).parent, tmp_path / "lri", ignore=without)
    done = python("-c", f"import sys; sys.path.insert(0, sys.argv[1]){CORE}", str(tmp_path))
    assert (done.stdout, done.stderr) == ("1\n", "")


def test_importing_lri_loads_no_extra():
    done = python("-c", "import sys, lri; print([m for m in sys.modules if 'lri.extras' in m])")
    assert done.stdout == "[]\n"
