"""The épure's start and guides, the pinned run and the route are edits, and are saved."""

import pytest
from lines import line, pipe, reservoir, valve

from bergeron.solver import save


def reopened(user, start, path):
    user.document.save(path)
    return start(path)


@pytest.mark.parametrize("chart", ["timeline", "history"])
def test_dragging_the_start_is_one_edit(user, chart):
    canvas = getattr(user.window, chart).canvas
    low, high = canvas.limits[1]
    level = low + 0.3 * (high - low)
    user.drag((0.02, level), (1.5, level), (3.2, level), canvas=canvas)
    assert user.space.case.figure.start == pytest.approx(3.2, abs=0.1)
    assert user.space.chain.times_in_full[0] == pytest.approx(3.2, abs=0.1)
    assert user.document.history.count() == 1
    user.press("Ctrl+Z")
    assert user.space.chain.times_in_full[0] == 0
    user.press("Ctrl+Shift+Z")
    user.drag((3.2, level), (1, level), (0, level), canvas=canvas)
    assert "figure" not in user.document.draft.data


def test_a_pinned_run_and_the_guides_come_back(user, start, tmp_path):
    peak = user.peak
    user.press("Ctrl+G")
    user.type("suction_head", "12")
    user.menu("View", "Slope of the lines")
    again = reopened(user, start, tmp_path / "case.toml")
    assert again.space.view.slope
    assert again.space.others["pinned"].construction.nodes["B"].max_head == pytest.approx(peak)
    assert again.peak > peak + 1
    again.press("Ctrl+G")
    assert not again.space.others
    again.press("Ctrl+Z")
    assert list(again.space.others) == ["pinned"]


def test_a_route_comes_back_and_an_edit_that_breaks_it_drops_it(start, tmp_path):
    pipes = pipe(), pipe("B", "C"), pipe("B", "Z", name="spur")
    save(line(*pipes, reservoir(), valve("C"), duration=4), tmp_path / "case.toml")
    user = start(tmp_path / "case.toml")
    user.space.follow(("A", "Z"))
    user = reopened(user, start, tmp_path / "case.toml")
    assert user.space.plane.network.nodes[user.space.plane.nodes[-1]] == "Z"
    draft = user.document.draft
    user.document.edit("Remove", draft.set(draft.find("pipe", "spur"), None))
    assert (user.document.error, user.space.case.figure.route) == (None, None)
    assert '"Z"' in user.space.edit_remarks[0].text
    user.press("Ctrl+Z")
    assert user.space.view.route == ("A", "Z")
