"""The numbers of the live figures are those of lri."""

import numpy as np
import pytest
from live_checks import FRAMES, LABORATORY, as_complex, check_laboratory, check_race
from oracles import coarse_steps

import lri
import lribook

pytestmark = pytest.mark.xdist_group("live-numerics")

EQUATIONS = {
    "cubic": lri.Cubic(0.4),
    "focusing": lri.Cubic(0.4, focusing=True),
    "square": lri.Quadratic(0.4),
    "modulus": lri.QuadraticModulus(0.4),
}


@pytest.mark.parametrize("name", EQUATIONS)
def test_every_scheme_equals_lri_over_many_steps(js, name):
    runs = js(
        """(name) => [...live.schemesFor(name), "LawsonRK4"].map((scheme) => {
            const grid = new live.Grid(32);
            const equation = live.EQUATIONS[name](0.4);
            const problem = { grid, equation, phi: live.roughData(grid, 1.5), tEnd: 2, frames: 3 };
            const run = new live.Run(problem, scheme, 0.0049);
            Array.from(run.reach(3));
            return [scheme, run.states.map((w) => [...w])];
        })""",
        name,
    )
    assert len(runs) >= 5
    phi = lri.rough_data(lri.Grid(32), 1.5)
    for scheme, states in runs:
        run = lri.solve(EQUATIONS[name], phi, 2, 0.0049, scheme, save_at=[2 / 3, 4 / 3])
        for state, expected in zip(states, run.states, strict=True):
            assert np.abs(as_complex(state) - expected.coefficients).max() < 1e-12, scheme


def test_the_largest_grid_has_the_books_data_values_and_invariants(js):
    values, mass, energy, norm = js(
        """() => {
            const grid = new live.Grid(Math.max(...live.RANGES.n));
            const w = live.roughData(grid, 1.25);
            const { mass, energy } = live.EQUATIONS.focusing(0.4).invariants;
            const values = [...grid.values(grid.zeros(), w)];
            return [values, mass(grid, w), energy(grid, w), grid.norm(w, 1)];
        }"""
    )
    phi, equation = lri.rough_data(lri.Grid(1024), 1.25), EQUATIONS["focusing"]
    assert np.abs(as_complex(values) - phi.values).max() < 1e-13
    expected = equation.mass(phi), equation.energy(phi), phi.norm(1)
    assert (mass, energy, norm) == pytest.approx(expected, rel=1e-13)


def test_a_wave_is_drawn_through_the_values_of_its_fourier_series(js):
    drawn = js(
        """() => {
            const grid = new live.Grid(16);
            return live.wave(grid, live.roughData(grid, 1), (z) => z.im);
        }"""
    )
    x, y = np.transpose(drawn)
    phi = lri.rough_data(lri.Grid(16), 1)
    series = np.exp(1j * np.outer(x, phi.grid.modes)) @ phi.coefficients
    assert (x[0], x[-1]) == (-np.pi, np.pi)
    assert np.abs(y - series.imag).max() < 1e-13


@pytest.mark.parametrize("scheme", ["Lie", "Strang", "OS18", "NRLI1"])
def test_the_weights_of_the_interactions_add_up_to_a_step_of_the_scheme(js, scheme):
    terms = js(
        """(scheme) => [-2, -1, 0, 1, 2].flatMap((l2) => [-2, -1, 0, 1, 2].map((l3) => {
            const term = live.interaction(1, l2, l3);
            return { ...term, ...live.WEIGHTS[scheme](term, 0.3) };
        }))""",
        scheme,
    )
    w = lri.rough_data(lri.Grid(5), 1).resample(lri.Grid(16))
    a = w.coefficients
    total = sum(
        complex(t["re"], t["im"]) * a[t["l1"]].conj() * a[t["l2"]] * a[t["l3"]] for t in terms
    )
    eps = 1e-4  # so small that a splitting is its quadrature rule
    step = lri.solve(lri.Cubic(eps), w, 0.3, 0.3, scheme).final.coefficients[1]
    assert (np.exp(0.3j) * step - a[1]) / (-0.3j * eps**2) == pytest.approx(total, rel=1e-6)


@pytest.mark.parametrize(("l", "tau", "theta"), [(0, np.pi / 4, 2), (6, 0.09, 5)])
def test_the_walk_adds_the_local_errors_of_the_schemes(js, l, tau, theta):
    sums = js(
        """(setting) => {
            const { sums, work } = live.walks(setting);
            Array.from(work);
            return sums;
        }""",
        {"l": l, "tau": tau, "theta": theta},
    )
    equation, phi = lri.Cubic(1 / 32), lri.rough_data(lri.Grid(32), theta)
    times = tau * np.arange(24)
    exact = lri.solve(equation, phi, times[-1], 1e-3, "Strang", save_at=times)
    galerkin = lri.Grid(32, dealias=True)
    ops = lri.Operators(equation, galerkin)
    Phi = lribook.exact_increment(ops, tau)
    for name, scheme in (("OS18", lri.schemes.os18), ("NRLI1", lri.schemes.nrli1)):
        step = scheme(ops, tau)
        coefficients = [w.coefficients for w in exact.states]
        local = [(ops.E(-tau) * step(w) - w - Phi(w))[l] for w in coefficients]
        expected = np.cumsum(np.exp(1j * times * l**2) * local)
        shown = np.array([complex(z["re"], z["im"]) for z in sums[name][1:25]])
        assert np.abs(shown - expected).max() < 1e-4 * np.abs(expected).max()


def test_one_phase_walks_round_a_circle_and_at_a_resonant_step_along_a_line(js):
    circle, line = js(
        """(taus) => taus.map((tau) => {
            const { phase, sums, work } = live.walks({ l: 0, tau, theta: 2.5, onePhase: true });
            Array.from(work);
            return { phase, path: sums.NRLI1.flatMap((z) => [z.re, z.im]) };
        })""",
        [0.05, np.pi / 6],
    )
    path = as_complex(circle["path"])
    radii = np.abs(path - path.mean())
    step = np.abs(path[1])
    assert radii == pytest.approx(step / abs(2 * np.sin(0.05 * circle["phase"] / 2)), rel=0.1)
    path = as_complex(line["path"])
    assert line["phase"] % 12 == 0
    assert abs(path[-1]) == pytest.approx(np.abs(np.diff(path)).sum(), rel=0.01)


def test_the_error_spectrum_is_right_in_every_mode_and_has_its_spike(js):
    taus = [np.pi / 144, 1.01 * np.pi / 144, 2.2 * np.pi / 16]
    spectra = js(
        """(taus) => {
            const accurate = live.integrandSolution();
            return taus.map((tau) => {
                const work = live.errorSpectrum(accurate, "Strang", tau);
                for (let next = work.next(); ; next = work.next()) if (next.done) return next.value;
            });
        }""",
        taus,
    )
    equation, phi = lri.Cubic(0.1), lri.rough_data(lri.Grid(128), 2)
    exact = lri.solve(equation, phi, 10, 1e-4, "Strang").final
    for tau, shown in zip(taus, spectra, strict=True):
        error = lri.solve(equation, phi, 10, tau, "Strang").final - exact
        assert shown == pytest.approx(np.arange(65) * np.abs(error.coefficients[:65]), rel=0.01)
    assert spectra[0][12] > 5 * spectra[1][12]


@pytest.mark.parametrize(("eps", "theta"), [(min, min), (max, min), (max, max), (min, max)])
@coarse_steps
def test_the_race_at_the_corners_of_its_sliders(js, eps, theta):
    ranges = js("() => live.RACE_RANGES")
    taus = [min(ranges["tau"]), max(ranges["tau"])]
    check_race(js, eps(ranges["eps"]), theta(ranges["theta"]), taus)


@pytest.mark.parametrize(
    "query",
    [
        "scheme=NRSLI2&theta=1&eps=1&tau=0.001&n=32&t=0.25",
        "scheme=Strang&theta=6&eps=0.0625&tau=pi/4&n=16&t=256",
        "equation=square&scheme=SLI2&theta=1&eps=0.0625&tau=0.001&n=16&t=0.25",
        "equation=modulus&scheme=Strang&data=step&norm=L2&tau=0.001&n=32&t=1",
    ],
)
def test_the_laboratory_shows_true_errors_at_its_extremes(js, query):
    assert len(check_laboratory(js, query)["errors"]) == FRAMES + 1


@pytest.mark.parametrize("scheme", ["SLI2", "Strang"])
def test_a_scheme_is_measured_against_its_own_limit_on_a_coarse_grid(js, scheme):
    query = f"equation=square&scheme={scheme}&theta=1&n=16&t=1&tau="
    coarse, fine = (js(LABORATORY, query + tau)["errors"][-1] for tau in ("0.01", "0.005"))
    assert coarse / fine == pytest.approx(4, rel=0.1)


def test_the_laboratory_shows_no_error_that_it_cannot_afford(js):
    shown = js(LABORATORY, "scheme=Strang&theta=1&n=1024&t=256&tau=0.09")
    assert shown["errors"] == [0] and "No error is shown" in shown["troubles"][0]
    assert "lri.reference(" in shown["python"]


EARLY_PYTHON = """(query) => {
    const { settings } = live.readSettings(query);
    return live.python(settings, new live.Bench().experiment(settings));
}"""


@pytest.mark.parametrize(
    "query",
    [
        "equation=square&scheme=LI1&theta=1&n=16&t=1&norm=L2",
        "equation=square&scheme=Lie&theta=1&n=16&t=1&norm=L2",
        "data=step&scheme=NRSLI2&norm=L2&eps=0.125&tau=0.01&t=pi/1",
    ],
    ids=["LI1", "Lie", "exercise"],
)
def test_the_python_gives_the_pages_error_before_the_page_has_it(js, query):
    names = {}
    exec(js(EARLY_PYTHON, query), names)
    assert names["accurate"].resolved
    assert names["error"] == pytest.approx(js(LABORATORY, query)["errors"][-1], rel=0.02)


@pytest.mark.parametrize(
    "query",
    [
        "scheme=LI1&tau=pi/16&t=2",  # the scheme steps over the pole
        "scheme=SLI2&tau=pi/4&t=256",  # it fails long before, and the first frames are far apart
        "scheme=Strang&tau=0.04&t=4",
    ],
)
@coarse_steps
def test_a_blow_up_is_found_and_its_python_says_so(js, query, capsys):
    query = f"equation=modulus&eps=0.5&n=16&{query}"
    shown = js(LABORATORY, query)
    with pytest.raises(lri.SolverError) as failure:
        lri.solve(lri.QuadraticModulus(0.5), lri.rough_data(lri.Grid(16), 2), 2, 1e-3, "Strang")
    assert shown["troubles"][-1] == f"The solution blows up at t = {failure.value.t:.3g}."
    assert not shown["uncertain"]
    for program in (js(EARLY_PYTHON, query), shown["python"]):
        exec(program, {})
        assert "stopped at t = " in capsys.readouterr().out


def test_a_chaotic_run_is_given_up_once_the_scheme_has_lost_the_wave(js):
    shown = js(LABORATORY, "scheme=Strang&theta=1&eps=1&n=16&t=256")
    assert shown["uncertain"] and shown["errors"][-1] > 1
    assert shown["reference"]["tau"] > 4e-4  # the whole budget allows steps ten times shorter


def test_numbers_are_read_as_people_write_them(js):
    good = {"0.05": 0.05, " ,5 ": 0.5, "1E-3": 1e-3, "1/8": 1 / 8, "−2": -2, "Pi / 12": np.pi / 12}
    good |= {"π": np.pi, "2π": 2 * np.pi, "3*pi/4": 3 * np.pi / 4, "pi/12.5": np.pi / 12.5}
    bad = ["", "-", "/2", "1/", "1 2", "pi2", "1/2/3", "0x1", "1,000,000", "Infinity", "1e", "2*"]
    read = js("(texts) => texts.map(live.parseNumber)", [*good, *bad])
    assert read[: len(good)] == list(good.values()) and np.isnan(read[len(good) :]).all()


SKETCH = "_".join(str(37 * j % 200 - 90) for j in range(64))


@pytest.mark.parametrize(
    "query",
    [
        "n=32&t=pi/1&theta=1.75&tau=pi/12.5",
        "n=32&t=pi/0.5&equation=focusing&scheme=NRSLI2&data=smooth&eps=0.71",
        "n=64&t=1&equation=square&scheme=LI1&data=step&norm=L2",
        f"n=128&t=0.25&equation=modulus&scheme=Lie&data=drawn&sketch={SKETCH}",
        f"n=16&t=1&scheme=OS18&data=drawn&sketch={SKETCH}",
    ],
    ids=["rough", "smooth", "step", "drawn-fine", "drawn-coarse"],
)
def test_the_laboratorys_python_gives_the_pages_numbers(js, query, capsys):
    shown, names = js(LABORATORY, query), {}
    assert shown["notices"] == []
    exec(shown["python"], names)
    assert np.abs(names["run"].final.coefficients - as_complex(shown["last"])).max() < 1e-12
    assert names["error"] == pytest.approx(shown["errors"][-1], abs=1e-10)
    assert capsys.readouterr().out == f"error {shown['errors'][-1]:.2g}\n"


@pytest.mark.parametrize(
    ("query", "reason", "failure"),
    [
        ("scheme=OS18&eps=1&tau=0.2&t=16", "blew up", lri.BlowUpError),
        ("scheme=NRSLI2&eps=1&tau=pi/4&t=256", "iteration", lri.ConvergenceError),
        ("equation=modulus&scheme=Lie&eps=1&tau=pi/4&t=256", "pole", lri.BlowUpError),
    ],
)
def test_a_run_fails_where_lri_fails_and_its_python_says_so(js, query, reason, failure, capsys):
    shown, names = js(LABORATORY, query + "&n=16"), {}
    assert reason in shown["troubles"][0]
    exec(shown["python"], names)
    assert "stopped at t = " in capsys.readouterr().out
    assert names["run"].t[-1] == pytest.approx(shown["failure"]["t"])
    with pytest.raises(failure):
        lri.solve(*(names[k] for k in ("equation", "phi", "t_end", "tau")), shown["scheme"])


def test_settings_survive_the_address(js):
    query = f"equation=modulus&scheme=SLI2&data=drawn&view=v&tau=pi/6.5&t=pi/0.5&sketch={SKETCH}"
    first, second = js(
        """(query) => {
            const first = live.readSettings(query);
            return [first, live.readSettings(live.writeSettings(first.settings))];
        }""",
        query,
    )
    assert first == second and first["notices"] == []
    assert (first["settings"]["tau"], first["settings"]["sketch"][1]) == (np.pi / 6.5, -53)


def test_a_bad_value_in_the_address_gets_the_default_and_a_notice(js):
    bad = [
        *("n=1073741824", "n=100", "tau=0", "tau=1e-300", "tau=pi/0", "t=1e999", "t=-1"),
        *("eps=NaN", "eps=", "eps=0x1", "theta=2;print(1)", "scheme=LI1", "scheme=constructor"),
        *("equation=__proto__", "data=toString", "sketch=1_2", "sketch=" + "_".join(["999"] * 64)),
        "view=" + "w" * 100_000,
    ]
    defaults = js("() => live.DEFAULTS")
    results = js("(queries) => queries.map(live.readSettings)", bad)
    for query, result in zip(bad, results, strict=True):
        (notice,) = result["notices"]
        assert result["settings"] == defaults
        assert f"has {query.partition('=')[0]} =" in notice and len(notice) < 200
