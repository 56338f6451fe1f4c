"""The verdict and the findings in the window."""

from pathlib import Path

import pytest

SHORT = Path(__file__).parents[2] / "cases/faults/hump-run-too-short.toml"


def test_every_failure_is_in_full_view_and_the_notes_are_folded(start):
    user = start(SHORT)
    grave = user.window.notices.serious
    assert grave.toPlainText().startswith("✗ FAIL")
    assert "vapour pressure at N2" in grave.toPlainText()
    assert grave.document().size().height() <= grave.viewport().height()
    assert "ESTIMATE" not in user.window.notices.text.toPlainText()
    assert user.window.status.trough.text().startswith("min -0.99 bar at N2")


def test_a_click_on_a_finding_shows_its_place_and_instant(start):
    user = start(SHORT)
    user.follow("vapour pressure")
    assert user.window.profile.isVisible()
    (ring,) = user.window.profile.canvas.overlays["finding"]
    assert ring.points[0] == pytest.approx((1100, 24))
    assert user.space.instant == user.result.findings[0].spot.time


def test_one_click_mends_a_run_that_is_too_short(start):
    user = start(SHORT)
    user.follow("Run in full")
    assert user.result.extremes.max_pressure.head == pytest.approx(64.5, rel=0.02)
    assert "too short" not in user.window.notices.serious.toPlainText()
    user.press("Ctrl+Z")
    assert user.result.duration == 20
