"""Print the benchmark's tables: all of them, or the parts that are named."""

import sys
from collections.abc import Container, Iterator

from . import standard, steps, tolerance
from .comparisons import against_packages, against_the_peer, compare, two_scale
from .problems import rough, smooth, step
from .timing import Table, hardware, show

PARTS = ("steps", "two-scale", "eps", "standard", "peers")


def tables(parts: Container[str]) -> Iterator[Table]:
    """Measure the tables of these parts, one after the other."""
    if "steps" in parts:
        yield from steps.step_costs()
        yield steps.scaling([11, 14, 17, 20])
    if "two-scale" in parts:
        for data, eps in (rough, 0.25), (rough, 1), (step, 0.25):
            yield compare(two_scale, [data(2048, eps, seed) for seed in range(3)])
    if "eps" in parts:
        yield tolerance.as_eps_shrinks()
    if "standard" in parts:
        yield compare(against_the_peer, standard.problems())
        yield compare(against_the_peer, standard.further_problems())
        yield tolerance.rough_potentials()
    if "peers" in parts:
        yield compare(against_packages, [smooth(128, 1, tolerance=1e-4), smooth(128, 0.25)])
        yield compare(against_packages, [rough(2048, 0.25, tolerance=1e-2)], patience=3)
        yield compare(against_packages, [rough(2048, 0.25)], patience=5)


if __name__ == "__main__":
    chosen = sys.argv[1:] or PARTS
    if not set(chosen) <= set(PARTS):
        sys.exit(f"usage: python -m lribook.benchmark [{'] ['.join(PARTS)}]\n\n{__doc__}")
    print(hardware())
    for table in tables(chosen):
        show(table)
