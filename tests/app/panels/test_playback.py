"""Following the construction step by step."""

import numpy as np
import pytest
from PySide6.QtWidgets import QToolButton

from bergeron.graphics.drawing.figure import Dots, Paths
from bergeron.graphics.view.observers import observers


def lines(user, colour="ink", faded=False):
    marks = [m for m in user.plane.figure.marks if isinstance(m, Paths) and m.pen.colour == colour]
    return np.array([p[[0, -1]] for m in marks if (m.pen.opacity < 1) == faded for p in m.paths])


def test_each_step_draws_one_line_and_says_what_it_does(user):
    user.press("PgDown")
    user.press("PgDown")
    assert len(lines(user)) == 2
    told = user.window.playback.narration.text()
    assert told.startswith('Leaves B at 1 s, meets "pump" at A at 2 s: ')
    assert float(told.split(": ")[1].split()[0]) == pytest.approx(
        np.interp(2, user.result.moc.times, user.result.moc.head("A")), abs=0.1
    )
    user.press("PgUp")
    assert len(lines(user)) == 1


def test_playing_goes_on_by_itself_until_it_is_stopped(user, qtbot):
    user.press("Space")
    qtbot.waitUntil(lambda: user.space.view.step == 1)
    user.press("Space")
    assert not user.window.player.is_playing


def test_hovering_lights_the_same_instant_in_history_lattice_and_table(user):
    user.open_page("Points of the épure")
    top = lines(user)[2][1]
    user.hover(top)
    assert user.window.history.canvas.overlays["pointed"][0].points[0] == pytest.approx(
        (3, user.peak)
    )
    assert user.window.points.lattice.overlays["pointed"][0].points[0] == pytest.approx((1000, 3))
    assert user.window.points.table.selectedIndexes()[0].data() == "B 3"


def test_explaining_lights_an_unbroken_chain_from_rest_to_the_extreme(start):
    user = start("valve-closure")
    for key, head in (("E", 285.1), ("Shift+E", 93.0)):
        user.press(key)
        lit = lines(user, "accent")
        assert lit[0, 0, 0] == pytest.approx(0.477 / (np.pi * 0.25**2), rel=1e-4)
        assert lit[1:, 0, 0] == pytest.approx(lit[:-1, 1, 0])
        assert lit[-1, 1, 1] == pytest.approx(head, abs=1.5)


def test_clicking_the_history_slides_the_chain(user):
    user.click((2.5, 92), user.window.history.canvas)
    times = [user.space.chain.time(leg.step) for leg in user.space.chain.legs[:3]]
    assert times == pytest.approx([0.5, 1.5, 2.5], abs=0.03)


def test_a_pinned_result_stays_behind_the_next_edit(user):
    before = lines(user)
    user.press("Ctrl+G")
    user.type("suction_head", "12")
    assert lines(user, "series3") == pytest.approx(before)
    assert any(
        text.startswith("pinned: max 10.1") for text, _ in user.window.history.canvas.figure.legend
    )


def test_a_long_run_shows_a_window_of_lines_and_fades_the_rest(start):
    user = start("flexible-valve")
    user.window.playback.lines.setValue(12)
    assert len(lines(user)) == 12
    assert len(lines(user, faded=True)) == 12


def test_the_line_the_epure_and_the_history_show_one_instant_and_nothing_is_resized(user):
    window, space = user.window, user.space
    views = window.schematic, window.plane, window.history, window.timeline
    sizes, result = [view.geometry() for view in views], user.result
    user.choose(window.playback.speed, window.playback.speed.itemText(6))
    user.menu("Follow", "Play slower")
    assert window.playback.speed.currentIndex() == 5
    user.press("Ctrl+Home")
    window.player.advance(1.3)
    assert space.instant == pytest.approx(1.3)  # a step above half a crossing in a second
    (observer,) = observers(space.chain, 1.3)
    (on_line,) = (
        s for s in window.schematic.shapes if isinstance(s, Dots) and s.pen[0] == "accent"
    )
    assert on_line.points[0] == pytest.approx(
        window.schematic.schematic.point_on(0, observer.place)
    )
    on_epure = user.plane.overlays["observers"][-1].points[0]
    assert on_epure == pytest.approx(user.state(observer.flow, observer.head))
    assert window.history.canvas.overlays["instant"][0].points[:, 0] == pytest.approx(1.3)

    user.press("PgDown")
    stepped = window.schematic.grab().toImage()
    time = space.instant
    user.press("Ctrl+End")
    assert window.schematic.grab().toImage() != stepped
    space.go_to(time)
    assert window.schematic.grab().toImage() == stepped
    assert [view.geometry() for view in views] == sizes
    assert user.result is result


def test_the_play_goes_on_through_an_edit_and_stops_at_the_end(user, qtbot):
    player, space = user.window.player, user.space
    space.go_to(3.3)
    user.press("Space")
    user.type("suction_head", "12")
    user.wait()
    qtbot.waitUntil(lambda: space.instant > 3.4)
    assert player.is_playing
    assert user.window.schematic.instant == space.instant
    player.advance(1e3)
    assert (player.is_playing, space.instant) == (False, space.duration)
    assert not user.window.playback.findChild(QToolButton, "Play").isChecked()
