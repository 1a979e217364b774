"""Compile the built-in schemes once, while mypy runs. Otherwise each process of the tests would."""

from oracles import CASES

import lri

if __name__ == "__main__":
    for kind, scheme in CASES:
        lri.solve(kind(0.1), lri.rough_data(lri.Grid(8), 2), 0.2, 0.1, scheme)
