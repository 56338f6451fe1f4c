"""The épure's peak, slope triangle and key."""

import numpy as np
import pytest
from lines import AREA, GRAVITY, example, solved
from shell import bergeron

from bergeron.app import api
from bergeron.graphics.drawing.figure import Area, Dots, Label
from bergeron.graphics.figures.scene import Scene
from bergeron.graphics.view.choices import View
from bergeron.graphics.view.scales import Axes
from bergeron.solver import save


def epure(name, **view):
    return Scene.of(solved(name), View(**view)).epure()


def text(figure, key):
    return next((m.text for m in figure.marks if isinstance(m, Label) and m.key == key), None)


@pytest.mark.parametrize(
    ("name", "axes", "slope", "words"),
    [
        ("valve-closure", Axes(), 1200 / GRAVITY, "a/g = 122 m per m/s"),
        ("valve-closure", Axes(system="US"), 1200 / GRAVITY, "a/g = 122 ft per ft/s"),
        ("valve-closure", Axes("flow"), 1200 / GRAVITY / AREA, "a/(gA) = 623 m per m³/s"),
        ("valve-closure", Axes(up="pressure"), 12, "ρa = 12 bar per m/s"),
        ("electric-line", Axes(), 0.05, "Z = 50 Ω"),
    ],
)
def test_the_triangle_has_the_slope_of_the_lines_on_any_axes(name, axes, slope, words):
    figure = epure(name, axes=axes, slope=True)
    (triangle,) = (mark for mark in figure.marks if isinstance(mark, Area))
    base, rise = np.ptp(triangle.outline, axis=0)
    assert rise / base == pytest.approx(slope, rel=3e-3)
    assert text(figure, "slope") == words


def test_the_slope_of_a_bar_is_that_of_its_first_line():
    scene = Scene.of(solved("elastic-bar"), View(slope=True))
    first = scene.chain.lines(scene.chain.legs[1])[0]
    ends = (scene.plane.state(0, point.flow, point.head) for point in first[1:3])
    across, up = np.abs(np.subtract(*ends))
    assert text(scene.epure(), "slope") == f"ρaA = {up / across:.3g} kN per m/s"


def test_the_peak_is_marked_even_between_the_points_of_the_chain():
    figure = epure("valve-closure")
    (diamond,) = (m for m in figure.marks if isinstance(m, Dots) and m.shape == "diamond")
    assert diamond.points[0, 1] == pytest.approx(285, abs=0.5)  # Wylie and Streeter's example
    assert text(epure("valve-closure", peak=False), "max") is None
    assert text(epure("valve-closure", step=1), "max") is None


def test_the_key_lists_only_what_is_drawn():
    assert not epure("valve-closure").legend
    with_friction, without = (
        {pen.dash for _, pen in epure(name, key=True).legend}
        for name in ("valve-closure", "elastic-bar")
    )
    assert "dash-dot" in with_friction - without


def test_the_options_of_export_are_the_keys_of_the_file(tmp_path):
    case, path = example("valve-closure"), tmp_path / "valve.toml"
    save(case, path)
    options = "--start", "1.2 s", "--no-peak", "--slope", "--key"
    assert bergeron("export", path, *options, "-o", tmp_path / "flags.svg").status == 0
    keys = '\n[figure]\nstart = "1.2 s"\npeak = false\nslope = true\nkey = true\n'
    api.figure(api.loads(path.read_text() + keys)).save(tmp_path / "keys.svg")
    drawn = (tmp_path / "keys.svg").read_text("utf-8")
    assert (tmp_path / "flags.svg").read_text("utf-8") == drawn
    assert "a/g" in drawn
    assert "max" not in drawn.replace("max-", "")
