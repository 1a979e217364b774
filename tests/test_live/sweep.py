"""The accurate solutions over the whole range of the sliders. `make sweep` runs this file."""

import random
from urllib.parse import urlencode

import pytest
from live_checks import LABORATORY, check_laboratory, check_race
from oracles import coarse_steps

import lri


@pytest.mark.parametrize("position", range(17))
@coarse_steps
def test_the_race_for_every_eps_and_theta(js, position):
    ranges = js("() => live.RACE_RANGES")
    assert len(ranges["eps"]) == 17
    for k, theta in enumerate(ranges["theta"]):
        # The least step asks most of the accurate solution. The others take turns.
        taus = [ranges["tau"][0], *ranges["tau"][1 + k :: len(ranges["theta"])]]
        check_race(js, ranges["eps"][position], theta, taus)


@pytest.mark.parametrize("seed", range(60))
@coarse_steps
def test_the_laboratory_at_random_settings(js, seed):
    pick = random.Random(seed).choice
    choices, ranges = js("() => [live.CHOICES, live.RANGES]")
    settings = {name: pick(list(values)) for name, values in (choices | ranges).items()}
    settings["scheme"] = pick(js("(name) => live.schemesFor(name)", settings["equation"]))
    if seed % 2:  # most positions of the slider are large steps, which are easy to judge
        settings["tau"] = pick(ranges["tau"][:8])
    check_laboratory(js, urlencode(settings))


@coarse_steps
def test_the_laboratory_with_a_prime_number_of_steps_in_a_period(js):
    shown = js(LABORATORY, "scheme=NRLI1&n=256&t=25&tau=0.05")
    problem = lri.Cubic(0.25), lri.rough_data(lri.Grid(256), 2), 25
    error = lri.solve(*problem, 0.05, "NRLI1").final - lri.solve(*problem, 1e-4, "Strang").final
    assert shown["reference"]["scheme"] == "Strang"
    assert shown["errors"][-1] == pytest.approx(error.norm(1), rel=0.01)
