"""What a chapter displays and exports."""

import warnings

import IPython.display
import numpy as np
import pytest
from matplotlib import rc_context

import lri
import lribook
from lribook.chapters.pictures import Picture

X = np.array([1 / 2, 1 / 4, 1 / 8])


def study(parameter):
    return lri.Study(parameter, X, {"Lie": X}, 1, 0 * X, 0 * X, {})


@pytest.fixture
def shown(monkeypatch):
    """The data of everything that is displayed."""
    outputs = []
    monkeypatch.setattr(IPython.display, "display", lambda item, **_: outputs.append(item.data))
    return outputs


@pytest.fixture
def page(tmp_path):
    with rc_context():
        yield lribook.Chapter({"export": tmp_path})


def test_exported_names_say_what_they_hold(page, tmp_path):
    page.export("figure-3", {"θ = 1.5": study("t"), "your data": study("t")})
    page.export("both", {"t = 1, ε = 0.5": study("tau"), "t = 1/ε², τ = 0.05": study("eps")})
    page.export("sign", {"t = -1": study("tau"), "t = 1": study("tau"), "t: 1": study("tau")})
    assert sorted(path.stem for path in tmp_path.iterdir()) == [
        "both-t-1-eps-0.5-against-tau",
        "both-t-1-over-eps2-tau-0.05-against-eps",
        "figure-3-theta-1.5",
        "figure-3-your-data",
        "sign-t-1",
        "sign-t-1-2",
        "sign-t-minus-1",
    ]


def test_panels_are_cut_where_nothing_is_drawn(page, shown):
    plane = lri.rough_data(lri.Grid((8, 8)), 2)
    page.show("three", {"a": plane, "b": study("tau"), "c": plane}, "Text.", number="7.2", live="x")
    picture = Picture.from_png(shown[0])
    assert shown[1] == "**Figure 7.2.** Text." and picture.live == "x"
    drawn = np.asarray(picture.frames[0].getchannel("A")) > 0
    pieces = [drawn[top:bottom, left:right] for left, top, right, bottom in picture.panels]
    assert len(pieces) == 3 and sum(piece.sum() for piece in pieces) == drawn.sum()
    assert not any(piece[:, [0, -1]].any() or piece[[0, -1]].any() for piece in pieces)


def test_several_panels_get_a_letter_each_once_and_one_panel_gets_none(page, shown):
    figure, axes = lribook.subplots(2, 2)
    figure.colorbar(axes[0].pcolormesh([[0, 1]]))
    axes[1].twinx()
    single, (alone,) = lribook.subplots()
    for what in (figure, figure, single):
        page.show("panels", what, "Text.")
    letters = [[text.get_text() for text in ax.texts] for ax in figure.axes]
    assert letters == [["(a)"], ["(b)"], ["(c)"], ["(d)"], [], []] and not alone.texts
    assert [text[:3] for text in Picture.from_png(shown[0]).texts] == ["(a)", "(b)", "(c)", "(d)"]


def test_panels_with_one_legend_stay_together(page, shown):
    figure, axes = lribook.subplots(2)
    figure.legend(axes[0].plot(X), ["both"])
    page.show("pair", figure, "Text.")
    assert len(Picture.from_png(shown[0]).panels) == 1


def test_an_animation_is_shown_and_exported(page, shown, tmp_path):
    phi = lri.rough_data(lri.Grid(8), 2)
    run = lri.solve(lri.Cubic(0.1), phi, 1, 0.5, "Lie", backend="numpy")
    page.show("film", lri.animate(run), "Text.")
    assert len(Picture.from_png(shown[0]).frames) == 2
    assert (tmp_path / "film.gif").read_bytes().startswith(b"GIF")


def test_curves_fit_the_resolved_points_in_the_range():
    x, y = [1, 2, 4, 8, 16], [9, 4, 16, 64, 9]
    hollow = {"_a": [True, False, False, False, False]}
    lines = {"_a": y, "Lie (short)": y[:1]}
    figure = lribook.curves(
        x, lines, "$", r"$\nonsense$", guides=[2], fit=(0, 8), unresolved=hollow
    )
    figure.canvas.draw()
    legend = [text.get_text() for text in figure.axes[0].get_legend().get_texts()]
    assert legend == ["_a, slope 2.00", "Lie (short)", "unresolved"]


def test_powers_of_eps_are_fitted_to_small_data_only():
    def errors(eps, tau):
        return {"a": eps**4 * tau**2 if eps <= 1 / 4 else 1}

    assert lribook.powers(errors, [4], [2])[1]["a"] == pytest.approx((4, 2))


def test_a_run_that_is_spoiled_on_purpose_warns_only_those_who_ask():
    """The chapter "explicit" of release 1.1 asks."""
    run = lri.Cubic(2), lri.rough_data(lri.Grid(32), 1), 40, 0.2, "Strang"
    with warnings.catch_warnings(record=True) as caught:
        warnings.resetwarnings()
        assert lribook.solve_or_stop(*run, backend="numpy").t[-1] == 40 and not caught
        warnings.simplefilter("always", RuntimeWarning)
        lribook.solve_or_stop(*run, backend="numpy")
    assert len(caught) == 1
