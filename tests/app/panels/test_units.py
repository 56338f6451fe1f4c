"""What the window says follows a change of units at once, with no new solve."""

import re

import pytest
from PySide6.QtCore import Qt

from bergeron import resources
from bergeron.app.inspector.points import PointsTable
from bergeron.app.widgets.worker import Worker

MIXED_UNITS = """
format=1
[limits]
max_pressure="100 psi"
[figure]
units="US"
[[pipe]]
name="main"
from="A"
to="B"
diameter="12 in"
wave_speed="3500 ft/s"
friction_factor=0.02
profile={chainage="ft",elevation="ft",points=[[10000,0],[11500,60],[13000,0]]}
[[device]]
name="r"
kind="reservoir"
at="A"
head="150 ft"
[[device]]
name="v"
kind="valve"
at="B"
rated_flow="1500 gpm"
rated_head="120 ft"
opening=[[0,1],[1,0]]
"""
QUICK = '[run]\ncavitation = false\nduration = "10 s"\n'
SI, US = {"m", "bar", "kPa", "L/s", "m³"}, {"ft", "psi", "gpm", "ft³", "gal"}


@pytest.fixture
def user(start, tmp_path):
    (path := tmp_path / "mixed-units.toml").write_text(MIXED_UNITS + QUICK)
    return start(path)


def forbid_solving(monkeypatch):
    for method in ("start", "try_here"):
        monkeypatch.setattr(Worker, method, lambda *_: pytest.fail("a new solve was started"))


def units_on_show(user, study_text):
    """The units in the findings, in the status line, and in a study's answer."""
    window = user.window
    texts = user.findings, window.status.peak.text(), study_text()
    return [set(re.findall(r"\d (\w+(?:/s)?)", text)) & (SI | US) for text in texts]


def test_the_units_menu_converts_findings_status_line_and_study(user, monkeypatch):
    user.open_page("Worst closure")
    user.wait_for(panel := user.window.worst)
    assert "over_pressure" in [finding.code for finding in user.result.findings]
    assert all("psi" in units and units <= US for units in units_on_show(user, panel.note.text))
    forbid_solving(monkeypatch)
    user.set_units("SI")
    assert all("bar" in units and units <= SI for units in units_on_show(user, panel.note.text))
    assert "6.89" in user.findings  # the limit of 100 psi


def test_retyping_a_limit_in_another_unit_converts_them_too(user, monkeypatch):
    user.set_units(None)
    limit = user.window.criteria.editors["max_pressure"]
    user.type(limit, "7 bar")
    user.wait()
    user.open_page("Worst closure")
    user.wait_for(panel := user.window.worst)
    assert all("bar" in units for units in units_on_show(user, panel.note.text))
    with monkeypatch.context() as patch:
        forbid_solving(patch)
        user.type(limit, "700 kPa")
        shown = units_on_show(user, panel.note.text)
    assert all("kPa" in units and "bar" not in units for units in shown)

    user.click((0.5, sum(panel.canvas.limits[1]) / 2), panel.canvas)
    assert user.document.history.count() == 3
    assert user.document.draft.get(("limits", "max_pressure")) == "700 kPa"


def test_a_size_keeps_its_typed_limit_through_a_change_of_units(start, monkeypatch):
    user = start("air-vessel")
    user.open_page("Size the protection")
    user.type((panel := user.window.sizing).highest, "15")
    user.wait_for(panel)
    assert "below 15 bar" in panel.note.toPlainText()
    forbid_solving(monkeypatch)
    user.set_units("US")
    assert "below 217.6 psi" in panel.note.toPlainText()
    assert panel.highest.text() == "217.56 psi"
    assert "m³" not in panel.note.toPlainText() + panel.canvas.figure.x.title


def test_a_node_called_pipe_head_keeps_its_name_in_a_bar(start, tmp_path):
    text = resources.examples()["elastic-bar"].read_text("utf-8")
    (path := tmp_path / "bar.toml").write_text(text.replace('"B"', '"pipe head"'), "utf-8")
    user = start(path)
    assert "pipe head" in user.window.status.peak.text()
    user.document.edit("Misspell", user.document.draft.set(("device", 1, "at"), "pipe hed"))
    assert '"pipe head"' in user.remarks


def test_the_switch_reaches_the_fields_and_the_tables_and_leaves_the_file_alone(start):
    user = start()
    draft = user.document.draft
    user.set_units("US")
    assert user.field("suction_head").text() == "6.5617 ft"
    table = user.window.inspector.findChild(PointsTable).model()
    assert (
        table.headerData(0, Qt.Orientation.Horizontal, Qt.ItemDataRole.DisplayRole) == "Flow (gpm)"
    )
    assert float(table.index(2, 0).data()) == pytest.approx(0.020 * 60 / 0.003785411784, 1e-4)
    user.type("suction_head", "6.5617 ft")
    assert not table.setData(table.index(2, 0), table.index(2, 0).data())
    assert user.document.draft is draft

    user.type("suction_head", "10")
    assert user.device("pump").suction_head == pytest.approx(3.048)
    table.setData(table.index(2, 1), "200")
    before, after = (own.get(("device", 0, "curve")) for own in (draft, user.document.draft))
    assert after == before | {"points": [*before["points"][:2], [20, 60.96], *before["points"][3:]]}
    user.open_workspace("Protect")
    user.type(user.window.criteria.editors["max_pressure"], "145")
    assert user.space.case.limits.max_pressure * user.space.case.weight == pytest.approx(1e6, 1e-3)
    user.set_units("SI")
    assert user.field("suction_head").text() == "3.048 m"


def test_a_level_is_shown_and_dragged_on_the_timeline_in_feet(start):
    user = start("humped-pump")
    user.inspect("Reservoir: basin")
    user.set_units("US")
    assert user.timeline.figure.y.title == "ft"
    feet, (low, high) = user.device("basin").head.first / 0.3048, user.timeline.limits[1]
    user.drag((0, feet), (0, lower := (feet + low) / 2), canvas=user.timeline)
    assert user.device("basin").head.first / 0.3048 == pytest.approx(lower, abs=(high - low) / 20)
    assert user.document.draft.get(("device", 1, "head", "unit")) == "m"
