"""The verdict and the findings in the window."""

from pathlib import Path

import pytest
from driver import LEFT
from PySide6.QtTest import QTest

SHORT = Path(__file__).parents[2] / "cases/faults/hump-run-too-short.toml"


def test_the_shut_verdict_has_the_weightiest_finding_and_counts_the_rest(start):
    user = start(SHORT)
    bar, concerns = user.window.verdict, [f for f in user.result.findings if f.severity != "note"]
    assert bar.badge.text() == "✗ FAIL"
    assert int(bar.more.text().split()[0]) >= len(concerns) - 1 > 0
    assert all(user.reads(finding, user.findings) for finding in concerns)
    assert user.finding("separation").spot.node == "N2"
    assert user.reads(user.finding("separation"), bar.headline)
    assert user.finding("estimate")
    assert not user.reads(user.finding("estimate"), user.findings)
    assert user.window.status.trough.text().startswith("min -0.99 bar at N2")


def test_a_click_on_a_finding_shows_its_place_and_instant(start):
    user = start(SHORT)
    user.open_workspace("Sketch")
    QTest.mouseClick(user.window.verdict.link, LEFT)
    assert user.window.profile.isVisible()
    (ring,) = user.window.profile.canvas.overlays["finding"]
    assert ring.points[0] == pytest.approx((1100, 24))
    assert user.space.instant == user.result.findings[0].spot.time


def test_one_click_mends_a_run_that_is_too_short(start):
    user = start(SHORT)
    too_short = user.finding("too_short")
    assert user.reads(too_short, user.findings)
    user.follow("Run in full")
    low, high = user.result.extremes.peak_range
    assert low < 64.5 < high
    assert not user.finding("too_short")
    assert not user.reads(too_short, user.findings)
    user.press("Ctrl+Z")
    assert user.result.duration == 20
