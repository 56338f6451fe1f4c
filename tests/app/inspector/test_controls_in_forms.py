"""Controls are added with the mouse, and the timeline shows what they did."""

import pytest
from driver import LEFT
from lines import example, line, pipe, pump, reservoir
from PySide6.QtTest import QTest

from bergeron.app.plane.schedule_handles import PlottedSchedule
from bergeron.solver import save
from bergeron.solver.case.validation import validate


def tick(user, name):
    box = user.field(name)
    QTest.mouseClick(box, LEFT, pos=box.rect().adjusted(0, 0, 16 - box.width(), 0).center())
    user.wait()


def test_a_bursting_disc_is_ready_made_and_its_schedule_is_drawn_from_the_firing(start):
    user = start("pump-trip")
    user.pick_from(user.click_schematic("node", "A", menu=True), "Add device", "Bursting disc")
    fired = user.result.leading.devices["bursting disc"]["fired"]
    track = PlottedSchedule.on_show(user.space)[0]
    assert track.rows[0] == pytest.approx((fired, 0))

    opened = track.rows[1]
    user.drag(opened, opened + (4, 0), canvas=user.timeline)  # noqa: RUF005
    assert user.device("bursting disc").opening.times == pytest.approx([0, 4.05], abs=0.1)

    user.type("when.above", "90 bar")
    user.wait()
    assert PlottedSchedule.on_show(user.space)[0].never_starts
    user.choose(user.field("when.side"), "below")
    assert user.finding("premature")


def test_a_pump_gets_a_regulator_that_holds_and_a_trip_on_low_suction(start, tmp_path):
    booster = pump("BC", [[0, 80], [0.2, 40]], name="booster", check_valve=True)
    tables = pipe(length=100), pipe("C", "D", friction_factor=0.5), reservoir("A", 20)
    save(line(*tables, booster, reservoir("D", 60)), path := tmp_path / "booster.toml")
    user = start(path)
    user.click_schematic("device", "booster")
    tick(user, "regulator.on")
    assert not user.finding("unstable")
    speeds = PlottedSchedule.on_show(user.space)[0].outcome[:, 1]
    assert speeds == pytest.approx(user.result.steady.controls[1].law.setting)
    assert speeds[0] < 1

    user.type("regulator.gain", "much")
    assert user.document.error.place == ("device", 1, "regulator", "gain")
    user.document.history.undo()
    QTest.mouseClick(user.field("Trip on low suction"), LEFT)
    tripping = user.device("booster")
    assert (tripping.when.at, tripping.trip.time) == ("B", 0)
    assert tripping.when.below < 20


def test_a_new_governor_is_stable(start, tmp_path):
    case = example("governed-turbine")
    save(validate(case.draft.set(("device", 1, "governor"), None)), path := tmp_path / "unit.toml")
    user = start(path)
    user.click_schematic("device", "unit")
    tick(user, "governor.on")
    assert user.result.verdict == "pass"
    load, gate = PlottedSchedule.on_show(user.space)
    assert (load.key, gate.outcome[-1, 1]) == ("load", pytest.approx(0.897, abs=0.002))
