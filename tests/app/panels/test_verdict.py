"""The verdict and the findings in the window."""

from pathlib import Path

import pytest

SHORT = Path(__file__).parents[2] / "cases/faults/hump-run-too-short.toml"


def test_every_failure_is_in_full_view_and_the_notes_are_folded(start):
    user = start(SHORT)
    serious = user.window.notices.serious
    assert serious.toPlainText().startswith("✗ FAIL")
    assert user.finding("separation").spot.node == "N2"
    assert user.reads(user.finding("separation"), serious)
    assert serious.document().size().height() <= serious.viewport().height()
    assert user.finding("estimate")
    assert not user.reads(user.finding("estimate"), user.window.notices.text)
    assert user.window.status.trough.text().startswith("min -0.99 bar at N2")


def test_a_click_on_a_finding_shows_its_place_and_instant(start):
    user = start(SHORT)
    user.follow(user.space.scales.say(user.finding("separation"))[:30])
    assert user.window.profile.isVisible()
    (ring,) = user.window.profile.canvas.overlays["finding"]
    assert ring.points[0] == pytest.approx((1100, 24))
    assert user.space.instant == user.result.findings[0].spot.time


def test_one_click_mends_a_run_that_is_too_short(start):
    user = start(SHORT)
    too_short = user.finding("too_short")
    assert user.reads(too_short, user.window.notices.serious)
    user.follow("Run in full")
    low, high = user.result.extremes.peak_range
    assert low < 64.5 < high
    assert not user.finding("too_short")
    assert not user.reads(too_short, user.window.notices.serious)
    user.press("Ctrl+Z")
    assert user.result.duration == 20
