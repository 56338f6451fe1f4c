"""A pump's event and its datasheet: no edit changes another value, or idles it, in silence."""

import pytest
from driver import LEFT
from lines import example
from PySide6.QtCore import QPoint
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget
from said import ids

from bergeron.solver import edit, save

TRIP = {"time": "0 s", "rated_speed": "2900 rpm", "inertia": "0.4 kg m2", "restart": "40 s"}
HEADS = "Flow (L/s)\tHead (m)\n0\t50\n20\t47\n40\t41\n60\t31\n"
LAST_NPSH = "device", 0, "npsh", "points", -1, 1
DATASHEET = (
    "Flow (L/s)\tHead (m)\tPower (kW)\tEfficiency (%)\tNPSHr (m)\n"
    "0\t50\t10\t0\t1\n20\t47\t16\t58\t2\n40\t41\t21\t77\t3\n60\t31\t25\t73\t5\n"
)


@pytest.fixture
def user(start, tmp_path):
    case = edit(edit(example("rising-main"), "pump.trip", TRIP), "pump.speed", 0.95)
    save(edit(case, "run.duration", "20 s"), tmp_path / "main.toml")
    return start(tmp_path / "main.toml")


def written(user, key):
    return user.document.draft.get(("device", 0, key))


def tick(user):
    box = user.field("trip.on")
    QTest.mouseClick(box, LEFT, pos=QPoint(8, box.height() // 2))


def from_the_timeline(user, law):
    user.open_page("Timeline")
    user.pick_from(user.right_click((15, 0.5), user.timeline), law)


@pytest.mark.parametrize(
    "choose", [lambda user, law: user.choose(user.field("speed").forms, law), from_the_timeline]
)
def test_a_start_takes_the_power_failure_off_and_ticking_it_puts_all_back(user, choose):
    choose(user, "From rest")
    assert not user.field("trip.on").isChecked()
    assert 'The power failure of "pump" is taken off' in user.remarks
    flows = user.result.moc.flow("main", "A")
    assert flows[0] == pytest.approx(0, abs=1e-6)
    assert flows[-1] > 0.02
    user.type("name", "P1")
    tick(user)
    assert (written(user, "trip"), written(user, "speed")) == (TRIP, 0.95)
    assert 'The speed of "P1" now starts at 95 %' in user.remarks
    assert user.result.steady.flow > 0.02
    assert user.result.moc.devices["P1"]["min_speed"] < 0.5


def test_one_undo_takes_back_a_start_with_its_consequence(user):
    user.choose(user.field("speed").forms, "From rest")
    user.press("Ctrl+Z")
    assert (written(user, "trip"), written(user, "speed")) == (TRIP, 0.95)


def test_unticking_the_power_failure_loses_nothing(user):
    tick(user)
    assert written(user, "trip") is None
    user.type("speed.value", "0.9")
    tick(user)
    assert (written(user, "trip"), written(user, "speed")) == (TRIP, 0.9)


def test_the_usual_power_failure_is_that_of_the_pump_s_own_rotor(user):
    user.choose(user.field("speed").forms, "From rest")
    user.wait()
    user.menu("Edit", "New scenario", "The usual set")
    user.document.switch_to("Power failure")
    pump = user.device("pump")
    assert (pump.trip.inertia, pump.trip.restart, pump.speed.first) == (0.4, None, 0.95)


def test_a_speed_that_is_dragged_after_the_trip_is_said_to_be_idle(start, tmp_path):
    case = edit(example("rising-main"), "pump.speed", [[0, 1], [10, 1]])
    save(edit(case, "run.duration", "20 s"), tmp_path / "main.toml")
    user = start(tmp_path / "main.toml")
    user.open_workspace("Sketch")
    user.drag((10, 1), (10, 0.5), canvas=user.timeline)
    assert 'The speed of "pump" has no effect once its power fails at 0 s' in user.remarks
    user.follow("Take the power failure off")
    assert user.device("pump").trip is None
    assert user.device("pump").speed.values[-1] == pytest.approx(0.5, abs=0.05)


def test_a_restart_has_its_fields_and_a_run_up_alone_is_said_to_be_idle(start):
    user = start("rising-main")
    shown = [user.field(f"trip.{key}").placeholderText() for key in ("restart", "run_up")]
    assert shown == ["never", "2 s"]
    user.type("trip.run_up", "5")
    assert "no effect until you give it a restart" in user.remarks
    user.type("trip.restart", "60")
    assert (user.device("pump").trip.restart, user.device("pump").trip.run_up) == (60, 5)
    assert "no effect" not in user.remarks


def test_a_value_that_gives_way_to_another_is_told(start):
    user = start("rising-main")
    user.inspect("Pipe: main")
    user.type("diameter", "220 mm")
    assert "wall 14.71 mm, in place of outer diameter 250 mm and SDR 17" in user.remarks


def test_scenarios_that_a_start_leaves_with_nothing_to_vary_are_named(user):
    light = {"name": "Light rotor", "scale": {"*.trip.inertia": 0.5}}
    user.document.edit_whole("Add", user.document.draft.append("scenario", light))
    user.choose(user.field("speed").forms, "From rest")
    assert 'no power failure to vary in "Light rotor"' in user.remarks


def test_a_datasheet_brings_its_power_in_one_step_and_the_preview_says_what_is_left(user):
    said = user.paste(DATASHEET)
    assert 'power curve from C "Power (kW)"' in said
    assert 'Not used: D "Efficiency (%)".' in said
    assert user.device("pump").npsh.array[-1, 1] == user.result.case.draft.get(LAST_NPSH)
    assert "npsh" in [criterion.name for criterion in user.result.criteria]
    assert user.device("pump").power.array[:, 1].tolist() == [10e3, 16e3, 21e3, 25e3]
    assert 'Check the inertia of "pump"' in user.remarks
    assert not any("pump.power_estimated" in ids(finding) for finding in user.result.findings)
    user.press("Ctrl+Z")
    assert (user.device("pump").power, user.device("pump").curve.points[0]) == (None, (0, 48))


def test_the_power_of_the_earlier_pump_goes_and_can_be_put_back(user):
    user.paste(DATASHEET)
    QGuiApplication.clipboard().setText(HEADS.replace("50", "52"))
    with user.answering(lambda dialog: QTest.mouseClick(dialog.ok, LEFT)):
        QTest.mouseClick(user.field("curve").findChild(QWidget, "Import"), LEFT)
        user.pick_from(QApplication.activePopupWidget(), "Paste")
    assert user.device("pump").power is None
    assert 'The power curve of "pump" is removed' in user.remarks
    user.follow("Put it back")
    assert user.device("pump").power
    assert user.device("pump").curve.points[0] == (0, 52)


def test_a_dropped_datasheet_s_efficiency_replaces_the_one_that_was_typed(user, tmp_path):
    user.type("efficiency.best", "60")
    (tmp_path / "pump.csv").write_text("Q (L/s),H (m),Eta (%)\n0,50,\n20,47,58\n40,41,77\n60,31,73")
    user.click_schematic("device", "outfall")
    with user.answering(lambda dialog: QTest.mouseClick(dialog.ok, LEFT)):
        user.window.importer.take_file(tmp_path / "pump.csv")
    assert user.device("outfall").kind == "reservoir"
    assert user.device("pump").efficiency.array[:, 1] == pytest.approx([0.58, 0.77, 0.73])
    assert 'The efficiency (60 %) of "pump" is' in user.remarks
