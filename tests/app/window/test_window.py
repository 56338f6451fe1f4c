import pytest
from driver import Key
from lines import job
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMessageBox
from said import part

from bergeron import resources
from bergeron.solver import edit, load, save

Button = QMessageBox.StandardButton


def labels(canvas):
    return {label.text + label.subscript for label, _ in canvas.sheet.labels}


def test_it_opens_on_a_solved_example_with_a_labelled_epure(user):
    assert {"A0", "B1", "A2", "B3", "pump (A)", "jet (B)"} <= labels(user.plane)
    assert user.window.status.peak.text().startswith("max 10.1")
    assert "at B, 3 s" in user.window.status.peak.text()
    assert user.reads(part(user.result.cross_check, "cross_check.agree"), user.window.status.check)


def test_the_history_shares_the_vertical_axis_and_overlays_both_engines(user):
    user.window.resize(1920, 1040)
    user.wait()
    history = user.window.history.canvas
    for head in (40, 100):
        heights = [c.mapTo(user.window, user.at((0, head), c)).y() for c in (user.plane, history)]
        assert heights[0] == heights[1]
    assert sum(getattr(mark, "is_history", False) for mark in history.figure.marks) == 4


def test_dragging_a_handle_changes_the_peak_and_one_undo_takes_it_back(user):
    peak, case = user.peak, user.space.case
    user.drag(user.state(0.060, 56), user.state(0.060, 59), user.state(0.060, 62))
    assert user.device("pump").curve.points[4] == pytest.approx((0.060, 60), abs=0.3)
    assert user.peak > peak + 1
    user.press("Ctrl+Z")
    assert (user.space.case, user.peak) == (case, peak)
    assert not user.window.isWindowModified()
    user.menu("Edit", "Redo")
    assert user.peak > peak + 1


def test_the_surge_answers_before_the_handle_is_let_go_and_escape_drops_the_drag(user):
    peak = user.peak
    user.drag(user.state(0.060, 56), user.state(0.060, 62), release=False)
    assert user.peak > peak + 1
    user.press("Escape")
    assert user.peak == peak
    assert not user.document.history.canUndo()


def test_editing_a_field_solves_again_and_a_bare_number_keeps_the_unit(user):
    flow = user.result.steady.flow
    user.inspect("Nozzle: jet")
    user.type("diameter", "40,5")
    assert user.field("diameter").text() == "40.5 mm"
    assert user.result.steady.flow < 0.8 * flow


@pytest.mark.parametrize(
    ("typed", "cause"), [("-5 m", "value.not_positive"), ("3 bar", "unit.wrong_dimension")]
)
def test_a_bad_edit_is_marked_and_kept_and_the_result_is_out_of_date(user, typed, cause):
    user.inspect("Pipe: main")
    user.type("length", typed)
    user.inspect("Nozzle: jet")
    user.inspect("Pipe: main")
    assert user.field("length").text() == typed
    assert user.field("length").property("invalid")
    assert user.reads(part(user.document.error, cause), user.findings)
    assert user.window.status.check.text() == "OUT OF DATE"
    assert user.plane.overlays["veil"]
    user.type("length", "900")
    assert user.result.case.pipes[0].length == 900
    assert not user.field("length").property("invalid")


def test_curves_that_never_cross_are_named_and_can_still_be_dragged(start):
    user = start("humped-pump")
    user.drag(user.state(0.14, 52.4), user.state(0.14, 57))
    user.wait()
    assert user.reads(part(user.space.live.problem, "steady.never_cross"), user.findings)
    assert user.window.status.check.text() == "OUT OF DATE"
    user.drag(user.state(0.14, user.device("basin").head.first), user.state(0.14, 45))
    assert user.result.steady.flow > 0.05


def test_axes_switch_to_flow_and_pressure_in_us_units(user):
    for choice in ("Flow across", "Pressure up"):
        user.menu("View", "Axes", choice)
    user.set_units("US")
    assert (user.plane.figure.x.title, user.plane.figure.y.title) == (
        "Flow (gpm)",
        "Pressure (psi)",
    )
    psi = float(user.window.status.peak.text().split()[1])
    assert psi == pytest.approx(103.13 * 998.2 * 9.81 / 6894.76, rel=0.005)
    user.drag((951, 79.5), (951, 88))  # the handle at 60 L/s and 56 m
    assert user.document.draft.get(("device", 0, "curve", "points", 4)) == pytest.approx(
        [60, 60], abs=0.4
    )


def test_saving_keeps_comments_and_units(start, tmp_path):
    path = tmp_path / "mine.toml"
    text = resources.examples()["valve-closure"].read_text()
    path.write_text(text.replace('"600 m"', '"600 m"  # surveyed'))
    user = start(path)
    user.inspect("Pipe: main")
    user.type("length", "0,7 km")
    user.press("Ctrl+S")
    assert path.read_text() == text.replace('"600 m"', '"0.7 km"  # surveyed')


def test_text_still_being_typed_is_saved(user, tmp_path):
    user.inspect("Pipe: main")
    user.field("length").setFocus()
    user.press("Ctrl+A")
    QTest.keyClicks(user.field("length"), "750")
    with user.answering(tmp_path / "new"):
        user.press("Ctrl+S")
    assert load(tmp_path / "new.toml").pipes[0].length == 750


def test_a_bad_file_is_refused_and_the_case_stays(user, tmp_path):
    (tmp_path / "bad.toml").write_text("format = 1\n[run\n")
    case = user.space.case
    with user.answering(tmp_path / "bad.toml", Button.Ok):
        user.press("Ctrl+O")
    assert "bad.toml: line 2" in user.last_message
    assert user.space.case is case


@pytest.mark.parametrize("name", resources.examples())
def test_each_example_opens_from_the_menu(user, name):
    user.menu("Examples", resources.title_of(resources.examples()[name]))
    assert user.result.case == load(resources.examples()[name])
    assert labels(user.plane)


def test_closing_asks_about_unsaved_work(user):
    user.type("suction_head", "3")
    with user.answering(Button.Cancel):
        user.window.close()
    assert user.window.isVisible()


def test_escape_in_a_field_puts_back_what_was_there(user):
    user.field("suction_head").setFocus()
    QTest.keyClicks(user.field("suction_head"), "9")
    QTest.keyClick(user.field("suction_head"), Key.Key_Escape)
    assert user.field("suction_head").text() == "2 m"


def test_a_field_explains_itself_in_its_tooltip(user):
    user.inspect("Pipe: main")
    assert "Darcy" in user.field("friction_factor").toolTip()


def test_a_gap_that_could_change_nothing_is_told_without_alarm(start, tmp_path):
    save(edit(job("faults/short-spur-unsure"), "run.reaches", 2400), tmp_path / "spur.toml")
    user = start(tmp_path / "spur.toml")
    label = user.window.status.check
    assert user.reads(part(user.finding("gap"), "cross_check.differ"), label)
    assert user.space.colours["danger"] not in label.styleSheet()
