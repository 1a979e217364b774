"""What `help` shows of the public names. Their examples run as doctests."""

import doctest
import inspect
import math
import pydoc
import re
from dataclasses import fields
from typing import Protocol

import pytest
from commands import ROOT
from numpydoc.docscrape import NumpyDocString

import lri
import lribook
from lri.schemes.catalogue import SCHEMES
from lri.studies.batch import Options

NAMES = [f"{package.__name__}.{name}" for package in (lri, lribook) for name in package.__all__]
PUBLIC = {name: thing for name in NAMES if callable(thing := pydoc.locate(name))}
NAMED_SCHEMES = [name for name, thing in PUBLIC.items() if isinstance(thing, lri.Scheme)]
# No user calls these classes, so their docstrings list attributes in place of arguments.
RESULTS = [f"lri.{name}" for name in ("Field", "OrderStudy", "Reference", "Solution", "Study")]
ERRORS = [name for name in PUBLIC if name.endswith("Error")]
CLASSES = [n for n, thing in PUBLIC.items() if isinstance(thing, type) and n not in ERRORS]
CALLED = [name for name in PUBLIC if name not in RESULTS + ERRORS + NAMED_SCHEMES]
METHODS = [
    f"{name}.{member}"
    for name in CLASSES
    for member, _ in inspect.getmembers(PUBLIC[name], callable)
    if not member.startswith("_")
]
STUDIES = ["error_vs_tau", "error_vs_eps", "error_vs_time", "error_vs_n", "order_vs_regularity"]


def sections(name):
    return NumpyDocString(inspect.getdoc(pydoc.locate(name)))


def entries(name, *titles):
    """The type and the default of each argument or attribute in these sections, by its name."""
    found = (entry for title in titles for entry in sections(name)[title])
    return {one: entry.type for entry in found for one in (entry.name or entry.type).split(", ")}


def arguments(name):
    parameters = inspect.signature(pydoc.locate(name)).parameters.values()
    return [p for p in parameters if p.name != "self" and not str(p).startswith("*")]


def assert_states_the_default(description, default):
    stated = re.search(r", default (.*)", description)
    if default is inspect.Parameter.empty:
        assert not stated and "optional" not in description
    elif default is None:
        assert description.endswith(", optional")
    else:
        assert eval(stated[1].replace("2π", "tau"), {"tau": math.tau, "inf": math.inf}) == default


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_has_a_summary_and_an_example(name):
    assert len(sections(name)["Summary"]) == 1
    assert any(line.startswith(">>> import lri") for line in sections(name)["Examples"])


def test_the_reference_has_every_public_name_of_lri():
    page = (ROOT / "book" / "api.md").read_text(encoding="utf-8")
    assert sorted(re.findall(r"^\.\. auto\w+:: (\w+)", page, re.MULTILINE)) == sorted(lri.__all__)


@pytest.mark.parametrize("name", NAMED_SCHEMES)
def test_a_scheme_explains_its_options_and_its_example_runs(name):
    """Doctest looks only at functions and classes."""
    scheme = PUBLIC[name]
    assert tuple(entries(name, "Parameters")) == scheme.options
    assert sections(name)["Summary"][0] in pydoc.render_doc(scheme)
    example = doctest.DocTestParser().get_doctest(scheme.__doc__, {}, name, None, 0)
    assert doctest.DocTestRunner().run(example).failed == 0


@pytest.mark.parametrize("name", CALLED + METHODS)
def test_each_argument_is_explained_with_its_default(name):
    described = entries(name, "Parameters", "Other Parameters")
    for argument in arguments(name):
        if name in METHODS and not described:  # a short docstring names them in its sentences
            assert f"`{argument.name}`" in str(sections(name))
            assert argument.default is argument.empty
        else:
            assert_states_the_default(described[argument.name], argument.default)
    if name not in CLASSES + METHODS + ["lri.clear_cache", "lribook.legend"]:
        assert sections(name)["Returns"]


@pytest.mark.parametrize("name", CALLED + METHODS + RESULTS)
def test_a_signature_fits_on_three_lines(name):
    assert len(str(inspect.signature(pydoc.locate(name)))) < 3 * 72


def test_each_member_that_shows_is_explained():
    grid, cubic = lri.Grid(8), lri.Cubic(1)
    phi = lri.rough_data(grid, 4)
    orders = lri.order_vs_regularity(cubic, grid, 0.1, [3], [0.1, 0.05], "Lie")
    exact = lri.reference(cubic, phi, 0.1)
    objects = [grid, phi, cubic, lri.Quadratic(1), lri.QuadraticModulus(1), lri.Semilinear(abs)]
    objects += [lri.NRLI1, lri.Operators(cubic, grid), lri.TwoScale(4), lri.SkipPeriods()]
    objects += [orders, orders.studies[0], exact, exact.solution]
    assert sorted(f"lri.{type(o).__name__}" for o in objects) == sorted(
        c for c in CLASSES if c.startswith("lri.")
    )
    for thing in objects:
        kind = type(thing)
        listed = entries(f"lri.{kind.__name__}", "Parameters", "Other Parameters", "Attributes")
        for member in {*dir(kind), *(n for n in dir(thing) if n[0] != "_")} - listed.keys():
            definition = getattr(kind, member, None)
            assert hasattr(definition, "__get__") and definition.__doc__, (kind, member)
        assert not re.search(r"__(init|dataclass_fields|dir)__|built_in", pydoc.render_doc(kind))


def test_a_subclass_of_the_users_shows_all_its_members():
    class Fractional(lri.Cubic):
        def symbol(self, grid):
            return grid.k2**0.75

    assert "symbol" in dir(Fractional) and "symbol" in dir(Fractional(1))
    assert "symbol" not in dir(lri.Cubic) + dir(lri.Cubic(1))


def test_hiding_members_does_not_keep_a_subclass_from_having_a_protocol():
    class Named(Protocol):
        def label(self): ...

    class First(lri.Cubic, Named):
        pass

    class Second(Named, lri.Cubic):
        pass

    w = lri.rough_data(lri.Grid(8), 2)
    for equation in First(1), Second(1):
        ours, theirs = (lri.solve(e, w, 0.1, 0.01, "NRLI1").final for e in (lri.Cubic(1), equation))
        assert (ours - theirs).norm() < 1e-13
        assert isinstance(equation, lri.Cubic) and not isinstance(equation, lri.Quadratic)


def test_the_table_of_schemes_has_each_with_its_order():
    rows = re.findall(r"^ +(\w+) +(\d) +(?:all|quadratic|cubic) ", lri.Scheme.__doc__, re.MULTILINE)
    assert dict(rows) == {scheme.name: str(scheme.order) for scheme in SCHEMES.values()}


@pytest.mark.parametrize("option", fields(Options)[1:], ids=lambda option: option.name)
def test_every_study_names_its_options(option):
    described = entries("lri.reference", "Other Parameters")
    assert_states_the_default(described[option.name], option.default)
    assert all(
        f"``{option.name}={option.default}``" in getattr(lri, name).__doc__ for name in STUDIES
    )


@pytest.mark.parametrize(
    ("name", "typed", "advice"),
    [
        ("error_vs_tau", "nrom", "Did you mean 'norm'?"),
        ("error_vs_time", "n_jobs", "Did you mean 'jobs'?"),
        ("error_vs_n", "ref_tau", "Did you mean 'reference_tau'?"),
        ("error_vs_eps", "Cache", "Did you mean 'cache'?"),
        ("order_vs_regularity", "seed", "Did you mean 'seeds'?"),
        ("reference", "tol", "Did you mean 'tolerance'?"),
        ("reference", "xyz", "Its options are norm, reference_tau"),
    ],
)
def test_a_mistyped_option_gets_the_nearest_name(name, typed, advice):
    cubic, phi = lri.Cubic(1), lri.rough_data(lri.Grid(8), 4)
    given = {
        "error_vs_tau": (phi, 1, [0.1], "Lie"),
        "error_vs_time": (phi, [1], 0.1, "Lie"),
        "error_vs_n": (phi, 1, [4], 0.1, "Lie"),
        "error_vs_eps": (phi, [0.5], 0.1, "Lie"),
        "order_vs_regularity": (phi.grid, 1, [2], [0.1, 0.05], "Lie"),
        "reference": (phi, 1),
    }
    with pytest.raises(TypeError, match=re.escape(f"{name} has no option {typed!r}. {advice}")):
        getattr(lri, name)(cubic, *given[name], **{typed: 1})
