"""The time of a compiled step, beside that of the release with hand-written loops.

Usage: python tests/release_speed.py [SCHEME ...]

Each version runs in a process of its own, and the two take turns. The best round counts. Both
get the same plans of FFTW, whose own choice can differ by a tenth from one process to the next.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import pyfftw
from released import ROOT, check_out

from lri.extras.compiler import fftw

RELEASE = "9e2a68b"
ROUNDS = 7
MODES = 256, 2048
SPLITTINGS = ["Strang", "Yoshida4", "BlanesMoan6"]
CUBIC = ["Lie", *SPLITTINGS, "LawsonRK4", "OS18", "NRLI1", "ENRSLI2", "NRSLI2(sweeps=1)"]
CASES = [("Cubic", scheme) for scheme in [*CUBIC, "NRSLI2", "SOS18"]]
for kind in "Quadratic", "QuadraticModulus":
    CASES += [(kind, scheme) for scheme in ("Strang", "LawsonRK4", "LI1", "SLI2")]

# Reads a case from each line of its input, and prints the microseconds of a step.
TIMER = """
import ast, sys, lri, pyfftw
from lribook.benchmark import best, solving
pyfftw.import_wisdom(ast.literal_eval(sys.argv[1]))
for line in sys.stdin:
    kind, name, modes = line.split()
    scheme = lri.NRSLI2(sweeps=1) if "sweeps" in name else name
    equation = getattr(lri, kind)(1 / 4 if kind == "Cubic" else 1 / 16)
    phi = lri.rough_data(lri.Grid(int(modes)), 2)
    steps = 2000 * 2048 // int(modes)  # as in the other tables of make benchmark
    # The quadratic solutions blow up after t = 10. OS18 loses its energy at t = 15, and both
    # versions would then repeat the run to find that time.
    tau = min(0.01, (40 if kind == "Cubic" and name != "OS18" else 10) / steps)
    print(1e6 * best({0: solving(equation, phi, scheme, steps, "tuned", tau)}, 1)[0], flush=True)
"""


def timer(folder):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen(
        [sys.executable, "-c", TIMER, repr(pyfftw.export_wisdom())], cwd=folder, **pipes
    )


def microseconds(process, *case):
    print(*case, file=process.stdin, flush=True)
    return float(process.stdout.readline())


def compare(old, new, schemes):
    print(f"{'a step of':35}{'modes':>6}{RELEASE + ' (µs)':>14}{'now (µs)':>10}{'ratio':>7}")
    for kind, scheme in (case for case in CASES if not schemes or case[1] in schemes):
        for modes in MODES:
            case = kind, scheme, modes
            rounds = [(microseconds(old, *case), microseconds(new, *case)) for _ in range(ROUNDS)]
            then, now = map(min, zip(*rounds, strict=True))
            label = f"{scheme}, {kind}"
            print(f"{label:35}{modes:6}{then:14.1f}{now:10.1f}{now / then:7.2f}", flush=True)


if __name__ == "__main__":
    for modes in MODES:
        fftw.plans((modes,), fftw.Planning())
    with tempfile.TemporaryDirectory() as scratch:
        check_out(RELEASE, Path(scratch))
        with timer(scratch) as old, timer(ROOT) as new:
            compare(old, new, sys.argv[1:])
