"""The tuned path beside other threads, across a fork, and with a damaged cache of loops."""

import ctypes
import gc
import os
from pathlib import Path

import numba
import pyfftw
import pytest
from commands import python

from lri.extras.compiler import fftw, native

PRELUDE = """
import itertools, os, signal, threading, time
import pyfftw, lri
from lri.extras.compiler import fftw

def agrees(n, scheme="Strang"):
    problem = lri.Cubic(0.5), lri.rough_data(lri.Grid(n), 2), 0.2, 0.1, scheme
    a, b = (lri.solve(*problem, backend=path).final for path in ("numpy", "auto"))
    return (a - b).norm() < 1e-13

def plan_as_others_do(n, seconds):
    pyfftw.FFTW(fftw.aligned(n), fftw.aligned(n), planning_timelimit=seconds)

def fork_during(work):
    thread = threading.Thread(target=work)
    thread.start()
    time.sleep(0.05)
    if not (child := os.fork()):
        signal.alarm(60)
        print(agrees(40), agrees(40, "BS22"), not fftw.fault(), flush=True)
        os._exit(0)
    os.waitpid(child, 0)
    thread.join()

assert agrees(16) and not fftw.fault()
"""
BESIDE_A_PLANNER = """
def keep_planning():
    for n in itertools.takewhile(lambda n: busy, itertools.count(1000)):
        plan_as_others_do(n, 0.005)
        time.sleep(0)

busy = True
threading.Thread(target=keep_planning).start()
try:
    for n in range(100, 140):  # each plan may wait for one of the other thread
        fftw.plans((n,), fftw.Planning(measure=False))
    print(all(agrees(n) for n in range(20, 26)))
finally:
    busy = False
"""
FORKS = """
fork_during(lambda: fftw.plans((30030,), fftw.Planning()))
fork_during(lambda: plan_as_others_do(60060, 0.3))
"""


def test_a_solve_while_other_code_plans():
    done = python("-c", PRELUDE + BESIDE_A_PLANNER)
    assert (done.returncode, done.stdout) == (0, "True\n"), done.stderr


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system does not fork")
def test_a_fork_while_a_thread_plans():
    done = python("-c", PRELUDE + FORKS)
    ours, theirs = done.stdout.splitlines()
    assert ours == "True True True" and theirs.startswith("True True"), done.stderr


def test_few_plans_outlive_their_solves():
    def points_kept():
        gc.collect()
        found = (item for item in gc.get_objects() if type(item) is pyfftw.FFTW)
        return sum(plan.input_array.size for plan in found)

    before = points_kept()
    for n in range(1, 100):
        fftw.plans((256 * n,), fftw.Planning(measure=False))
    assert 0 < points_kept() <= before + 2**18


def test_an_unknown_layout_of_pyfftw_is_noticed(monkeypatch):
    monkeypatch.setattr(fftw, "_fields", lambda plan: {"data": 0})
    assert "cannot find the plans" in fftw.fault.__wrapped__()


@pytest.fixture
def fresh_pass(tmp_path, monkeypatch):
    """Compiles one small pass again and again, as each new process would."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "loops"))
    source = "def run(complexes, reals, size):\n    return {} * size"
    return lambda factor=2: native.compile_pass.__wrapped__(source.format(factor))


def call(compiled, size):
    word = ctypes.c_ssize_t
    return ctypes.CFUNCTYPE(word, word, word, word)(compiled.address)(0, 0, size)


@pytest.mark.parametrize("kept", [0, 30])
@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_cache_is_written_again(fresh_pass, suffix, kept):
    assert call(fresh_pass(), 1) == 2
    (path,) = Path("loops").rglob(f"*.{suffix}")
    path.write_bytes(path.read_bytes()[:kept])
    again, mended = fresh_pass(), fresh_pass()
    assert call(again, 2) == call(mended, 2) == 4
    assert not again.cache_hits and mended.cache_hits


def test_each_pass_has_its_own_place_in_the_cache(fresh_pass):
    passes = [fresh_pass(factor) for factor in (2, 3, 2, 3)]
    assert [call(compiled, 5) for compiled in passes] == [10, 15, 10, 15]
    assert [compiled.cache_hits for compiled in passes] == [0, 0, 1, 1]


def test_a_cache_that_cannot_be_written(fresh_pass, monkeypatch):
    def full_disk(*arguments):
        raise OSError("no space left")

    monkeypatch.setattr(os, "replace", full_disk)
    assert call(fresh_pass(), 3) == 6
    assert not list(Path("loops").rglob("*.nbc"))
