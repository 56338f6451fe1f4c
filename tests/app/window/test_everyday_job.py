"""A real main, entered as the designer has it."""

import pytest
from driver import LEFT, texts
from lines import example
from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from bergeron.solver import edit, solve
from bergeron.solver.case.validation import validate
from bergeron.solver.schema.creep import typical_creep

DATASHEET = "Flow (L/s)\tHead (m)\n0\t48\n20\t45\n40\t39\n60\t29\n75\t19\n"
SURVEY = "Chainage;Invert (m)\n0+000.00;0\n0+600.00;14\n1+100.00;24\n1+400.00;17\n1+850.00;26\n"


def everyday_job():
    """The example, but with the template's friction and its free outfall."""
    draft = edit(example("rising-main"), "run.friction", "quasi-steady").draft
    outfall = {"name": "outfall", "kind": "outfall", "at": "B", "crest": "27 m"}
    return validate(draft.set(("device", 1), outfall))


class Clicks(QObject):
    """A press that is handed on to a parent counts once."""

    def __init__(self):
        super().__init__()
        self.stamps = set()

    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.MouseButtonPress:
            self.stamps.add(event.timestamp())
        return False


def test_the_everyday_job_takes_15_clicks_12_values_and_two_pastes_at_most(user):
    QApplication.instance().installEventFilter(clicks := Clicks())
    user.new("Rising main")
    user.paste(DATASHEET)
    user.type("suction_head", "2")
    user.type("trip.rated_speed", "1450")
    user.paste(SURVEY)
    user.type("outer_diameter", "250")
    user.type("sdr", "17")
    user.click_schematic("device", "outfall")
    user.type("crest", "27")
    QApplication.instance().removeEventFilter(clicks)
    assert 10 <= len(clicks.stamps) <= 15
    assert user.result.extremes == solve(everyday_job()).extremes
    assert user.window.verdict.badge.text() == "✗ FAIL"
    assert user.window.profile.isVisible()


@pytest.mark.parametrize(
    "title",
    ["Rising main", "Gravity main", "Penstock", "Pump and nozzle", "Elastic bar", "Electric line"],
)
def test_each_starting_point_is_solved(user, title):
    user.new(title)
    assert user.result.cross_check.agrees
    assert user.result.moc.surge > 0


@pytest.mark.parametrize("order", ["odsup", "uopsd", "spoud", "pusod", "soudp"])
def test_the_everyday_job_can_be_entered_in_any_order(user, order):
    def typing(section, name, values):
        user.click_schematic(section, name)
        for key, text in values.items():
            user.type(key, text)

    steps = {
        "d": lambda: user.paste(DATASHEET),
        "s": lambda: user.paste(SURVEY),
        "u": lambda: typing("device", "pump", {"suction_head": "2", "trip.rated_speed": "1450"}),
        "p": lambda: typing("pipe", "main", {"outer_diameter": "250", "sdr": "17"}),
        "o": lambda: typing("device", "outfall", {"crest": "27"}),
    }
    user.new("Rising main")
    for step in order:
        steps[step]()
        user.wait()
    assert user.space.case.physics == edit(everyday_job(), "limits.reserve", "0.1 bar").physics


def test_the_ground_is_dragged_and_drawn_on_the_profile(start):
    user = start("rising-main")
    canvas = user.window.profile.canvas
    user.drag((1100, 24), (1100, 15), canvas=canvas)
    assert user.space.case.pipes[0].profile.points[2] == pytest.approx(
        (1100, 15), abs=0.5
    )  # two pixels
    user.wait()
    canvas.setFocus()
    user.press("P")
    user.click((200, 12), canvas)
    user.double_click((400, 3), canvas)
    assert len(user.space.case.pipes[0].profile.points) == 7
    assert user.result.case.pipes[0].chainages == (0, 1850)


def test_a_device_is_dropped_at_a_chainage_slid_along_and_duplicated(start):
    user = start("rising-main")
    editor = user.window.profile.editor
    user.pick_from(user.right_click((800, 50), editor.canvas), "Add at 800 m", "Feed tank")
    assert user.device("feed tank").chainage == 800
    grip = user.grip("Slide feed tank", editor)
    user.drag(grip, grip - (300, 0), canvas=editor.canvas)
    assert user.device("feed tank").chainage == pytest.approx(500, abs=5)
    QTest.mouseClick(user.field("Duplicate"), LEFT)
    assert user.device("feed tank 2").at == user.device("feed tank").at
    user.inspect("Pipe: main")
    user.type("name", "sewer")
    assert user.result.case.devices[-1].on == "sewer"


def test_air_valves_are_offered_at_the_high_points(start):
    user = start("rising-main")
    user.inspect("Pipe: main")
    QTest.mouseClick(user.field("Air valves"), LEFT)
    assert user.device("air valve").chainage == 1100
    assert user.result.moc.devices["air valve"]["max_air_volume"] > 0
    assert any(text.endswith("of air") for text in texts(user.window.profile.canvas))


def test_the_profile_shows_pressure_and_the_flow_at_a_probe(start):
    user = start("rising-main")
    panel = user.window.profile
    QTest.mouseClick(panel.findChild(QWidget, "Pressure on the profile"), LEFT)
    assert panel.canvas.figure.y.title == "Pressure (bar)"
    user.click((300, 5), panel.canvas)
    user.wait_for(panel)
    QTest.mouseClick(panel.of_flow, LEFT)
    assert panel.probe.figure.marks[0].points[0, 1] == pytest.approx(1000 * user.result.steady.flow)


def test_the_limits_are_set_whatever_is_selected(start):
    user = start("valve-closure")
    user.type(user.window.criteria.editors["max_pressure"], "25")
    assert user.result.findings[0].code == "over_pressure"


def test_own_creep_starts_from_that_of_the_material_and_is_not_overwritten(start):
    user = start("rising-main")
    user.document.edit("PVC", edit(user.space.case, "main.material", "pvc").draft)
    user.inspect("Pipe: main")
    QTest.mouseClick(user.field("Hydraulics.more"), LEFT)
    user.choose(user.field("creep.kind"), "own values")
    assert user.space.case.pipes[0].creep == typical_creep("pvc")
    user.document.edit("Own", edit(user.space.case, "main.creep", [[0.2, 3e-11]]).draft)
    user.choose(user.field("creep.kind"), "own values")
    assert user.space.case.pipes[0].creep == ((0.2, 3e-11),)


def test_a_field_that_has_been_entered_leaves_the_window_its_shortcuts(start):
    user = start("rising-main")
    user.type("suction_head", "3 m")
    user.press("Ctrl+Z")
    assert (user.device("pump").suction_head, user.field("suction_head").text()) == (2, "2 m")
    user.press("Ctrl+Shift+Z")
    assert user.device("pump").suction_head == 3
    user.wait()
    opened = []
    with user.answering(lambda dialog: (opened.append(dialog), dialog.reject())):
        user.press("Ctrl+E")
    assert opened


def test_a_field_keeps_the_pasting_of_one_value_and_the_undoing_of_what_is_being_typed(start):
    user = start("rising-main")
    user.type("suction_head", "3 m")
    QGuiApplication.clipboard().setText("4 m\n")
    for keys in ("Ctrl+A", "Ctrl+V"):
        user.press(keys)
    assert user.field("suction_head").text().strip() == "4 m"
    user.press("Ctrl+Z")
    assert (user.device("pump").suction_head, user.field("suction_head").text()) == (3, "3 m")


def test_the_epure_is_whole_again_at_the_first_edit_after_a_finding_was_shown(start):
    user = start("rising-main")
    user.follow("Show")
    assert (user.space.chain.drawn, user.space.instant) == (0, pytest.approx(4.9, abs=0.2))
    user.type("suction_head", "3 m")
    user.wait()
    assert user.space.instant is None
    assert user.space.chain.drawn > 3
