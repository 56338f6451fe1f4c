"""The window gives its verdict as entered at once, and then within the ranges."""

import threading

import pytest
from driver import LEFT
from lines import marginal_main
from PySide6.QtTest import QTest

from bergeron.app import api
from bergeron.app.panels.scenarios import VERDICT

_LOW_LEVEL = '[[scenario]]\nname = "Low sump"\nset = { "pump.suction_head" = "1.99 m" }\n'


@pytest.fixture
def held(monkeypatch):
    """Holds back each check until `held.set()`, and counts them in `held.checks`."""
    gate, check = threading.Event(), api.check
    gate.checks = 0

    def waiting(case, *, known, progress):
        gate.checks += 1
        while not gate.wait(0.01):
            progress("Ranges", 0)
        return check(case, known=known, progress=progress)

    monkeypatch.setattr(api, "check", waiting)
    return gate


def colours_shown(user):
    window = user.window
    shown = window.verdict.badge.styleSheet()
    return {role for role in ("good", "caution", "danger") if user.space.colours[role] in shown}


def test_a_pass_has_no_colour_until_the_ranges_show_it_marginal(start, tmp_path, held):
    user = start(marginal_main(tmp_path))
    assert user.space.whole_study.design.awaits_ranges
    assert colours_shown(user) == set()
    held.set()
    design = user.wait_for_ranges().design
    assert design.is_marginal
    assert colours_shown(user) == {"caution"}
    assert design.ranges.failures[0].simplest_corner.to_dict() == {"vessel.exponent": 1.4}

    user.document.edit("Retitle", user.document.draft.set(("title",), "Another"))
    assert user.space.whole_study.design.is_marginal
    assert (user.space.whole_study.case.title, held.checks) == ("Another", 1)

    held.clear()
    user.follow("Design for the ranges")
    assert user.space.whole_study.design.word == "unsure"
    assert colours_shown(user) == set()
    held.set()
    assert user.wait_for_ranges().verdict == "fail"
    assert colours_shown(user) == {"danger"}
    user.press("Ctrl+Z")
    assert not user.document.whole.uncertainty
    assert user.space.whole_study.design.is_marginal


def test_the_failing_corner_is_loaded_by_one_edit_and_runs_no_ranges_again(start, tmp_path, held):
    held.set()
    user = start(marginal_main(tmp_path))
    user.wait_for_ranges()
    for _ in range(2):
        user.follow("Load that corner")
        assert user.device("vessel").exponent == 1.4
        assert user.result.verdict == "fail"
    assert [own.design for own in user.document.whole.scenarios] == [False]
    assert user.space.whole_study.design.is_marginal
    assert (user.document.history.count(), held.checks) == (1, 1)


def test_clearing_a_value_that_the_program_then_guesses_alike_ends_a_green(start, tmp_path):
    known = '[uncertainty.scale]\n"main.roughness" = [1, 1]\n"main.wave_speed" = [1, 1]'
    user = start(marginal_main(tmp_path, f"exponent = 1.2\n{known}"))
    assert user.wait_for_ranges().design.is_unqualified
    before, draft = user.space.case, user.document.draft
    user.document.edit("Clear", draft.set((*draft.find("device", "vessel"), "exponent"), None))
    assert user.space.case.physics == before.physics
    assert "good" not in colours_shown(user)
    assert user.wait_for_ranges().verdict == "fail"


def test_a_drag_stops_the_ranges_until_it_is_released(start, tmp_path, held):
    user = start(marginal_main(tmp_path))
    user.try_ranges()
    assert user.space.ranges.is_busy
    draft = user.document.draft
    user.document.preview(draft.set((*draft.find("device", "vessel"), "gas_volume"), "4 m3"))
    assert not user.space.ranges.is_busy
    user.wait()
    assert not user.space.ranges.is_busy
    held.set()
    user.document.commit("Drag")
    assert user.wait_for_ranges().design.is_unqualified
    assert colours_shown(user) == {"good"}


def test_a_scenario_that_fails_at_a_corner_does_not_read_as_a_pass(start, tmp_path, held):
    user = start(marginal_main(tmp_path, f"[uncertainty]\n{_LOW_LEVEL}"))
    user.open_page("Scenarios")

    def colours():
        cells = (user.window.scenarios.rows.item(row, VERDICT) for row in range(2))
        return {cell.foreground().color().name() for cell in cells}

    assert colours() == {user.space.colours["ink"]}
    held.set()
    user.wait_for_ranges()
    assert colours() == {user.space.colours["danger"]}
    assert user.window.scenarios.rows.item(1, VERDICT).text().startswith("FAIL")


@pytest.mark.parametrize(
    "given",
    ['range = { "vessel.gas_volume" = ["2 m3", "7 m3"] }', 'scale = { "*.inertial" = [1, 2] }'],
    ids=["invalid at one end", "names nothing"],
)
def test_a_refused_range_is_named_and_leaves_nothing_green(start, tmp_path, given):
    user = start(marginal_main(tmp_path, f"[uncertainty]\nusual = false\n{given}"))
    user.wait_for_ranges()
    assert user.space.ranges.error.place[0] == "uncertainty"
    assert user.reads(user.space.ranges.error, user.findings)
    assert colours_shown(user) == {"danger"}


def test_the_sizing_panel_offers_to_design_for_the_ranges(start, tmp_path, held, monkeypatch):
    user = start(marginal_main(tmp_path))
    monkeypatch.setattr(user.window.sizing, "request", lambda: None)
    user.open_page("Size the protection")
    QTest.mouseClick(user.window.sizing.for_ranges, LEFT)
    assert user.document.whole.uncertainty
    assert not user.window.sizing.for_ranges.isVisible()
