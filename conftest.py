"""Settings for the tests and for the examples in the documentation."""

import gc
import os

import matplotlib
import pytest

gc.set_threshold(50_000, 5, 5)  # the default spends a twentieth of the time on collections
matplotlib.use("Agg")
os.environ.update(LRI_CACHE="off", LRI_PROGRESS="0", LRI_JOBS="1")
os.environ.pop("LRI_BACKEND", None)
# The workers fill the cores already, and the idle threads of their BLAS would slow each other.
os.environ["OPENBLAS_NUM_THREADS"] = "1"


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """Every test runs in a folder of its own."""
    import matplotlib.pyplot as plt

    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")
