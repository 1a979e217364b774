"""The runs that release 1.2 stored in `fixtures`, as files and as a pickle.

They were written by ``python tests/released_runs.py FOLDER``, with `lri` at commit 9e2a68b. The
pickle refers to the functions below by name, so this module must keep its name.
"""

import pickle
import sys
from pathlib import Path

import numpy as np

import lri


def driven(w, x, *, t):
    return (abs(w) ** 2 + np.sin(3 * t) * np.cos(x)) * w


def saturable(w, x):
    return 4 * w / (1 + abs(w) ** 2) + 0.5 * w.conj()


def well(x):
    return np.sin(x) ** 2


def fractional(k):
    return abs(k) ** 1.5


ROUGH = lri.rough_data(lri.Grid(16), 3)
SMOOTH = lri.Field.from_function(lri.Grid(48), lambda x: 0.5 + 0.3j * np.cos(x))
PROBLEMS = {
    "skipped-periods": {
        "equation": lri.Cubic(0.01),
        "initial": 0.5 * ROUGH,
        "t_end": 200_000,
        "tau": 0.05,
        "scheme": lri.SkipPeriods(lri.NRSLI2(sweeps=1), (3, 6), resonant=False),
        "save_at": [1000],
    },
    "own-terms": {
        "equation": lri.Semilinear(driven, potential=well, dispersion=fractional),
        "initial": ROUGH,
        "t_end": 1,
        "tau": 0.03,
        "scheme": "LawsonRK4",
        "save_at": [0.5],
    },
    "graded": {
        "equation": lri.Semilinear(saturable),
        "initial": SMOOTH,
        "t_end": 1,
        "tolerance": 1e-7,
        "save_at": [0.5],
    },
}


def study():
    return lri.error_vs_tau(lri.Cubic(0.5), ROUGH, 1, [0.02, 0.01], ["OS18", "NRSLI2"])


def reference():
    return lri.reference(lri.Cubic(0.5), ROUGH, 1)


if __name__ == "__main__":
    import released_runs  # or the pickle would look for the functions in __main__

    folder = Path(sys.argv[1])
    runs = {name: lri.solve(**problem) for name, problem in released_runs.PROBLEMS.items()}
    for name, run in runs.items():
        run.save(folder / f"solution-v3-{name}.npz")
        print(run)
    everything = runs | {"study": study(), "reference": reference()}
    (folder / "pickled-1.2.pickle").write_bytes(pickle.dumps(everything))
