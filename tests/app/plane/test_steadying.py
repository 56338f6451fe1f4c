"""Freehand strokes as a hand makes them: uneven in speed, trembling, hooked, in whole pixels."""

import numpy as np
import pytest

from bergeron.app.plane.steadying import as_curve, as_law, as_polyline
from bergeron.solver.schema.curve import Curve

SEEDS = range(12)


def by_hand(corners, seed, tremor=1.2):
    """A mouse's path along a polyline. Odd seeds draw it backwards."""
    rng, corners = np.random.default_rng(seed), np.array(corners, float)[:: -1 if seed % 2 else 1]
    lengths = np.append(0, np.hypot(*np.diff(corners, axis=0).T).cumsum())
    clock = np.linspace(0, 1, rng.integers(60, 300))
    along = lengths[-1] * clock**2 * (3 - 2 * clock)
    path = np.column_stack([np.interp(along, lengths, column) for column in corners.T])
    path += 1.2 * np.sin(clock[:, None] * rng.uniform(40, 70, 2) + rng.uniform(0, 6, 2))
    path += rng.normal(0, tremor, path.shape)
    hook = path[-1] + np.outer((0.3, 0.7, 1), (path[-20] - path[-1]).clip(-5, 5))
    return np.vstack((path, hook)).round()


def traced(handles):
    spline = Curve(tuple(map(tuple, handles.tolist())), "smooth").spline
    return spline.at(np.linspace(0, spline.pieces, 600))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_hump_keeps_its_summit_and_gains_no_other(seed):
    def hump(x):
        return 300 - ((x - 150) / 25) ** 2

    across = np.linspace(0, 520, 200)
    handles = as_curve(by_hand(np.column_stack((across, hump(across))), seed))
    x, y = traced(handles)
    assert len(handles) <= 8
    assert x[y.argmax()] == pytest.approx(150, abs=12)
    assert y.max() == pytest.approx(300, abs=1.5)
    assert y == pytest.approx(hump(x), abs=5)
    assert np.count_nonzero(np.diff(np.sign(np.diff(y)))) == 1
    assert (np.diff(x) > 0).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_nozzle_s_parabola_only_rises(seed):
    across = np.linspace(0, 450, 200)
    x, y = traced(as_curve(by_hand(np.column_stack((across, across**2 / 550)), seed)))
    assert (np.diff(x) > 0).all()
    assert (np.diff(y) >= 0).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_profile_keeps_its_high_point(seed):
    corners = as_polyline(by_hand([(0, 0), (300, 120), (420, 60), (700, 100)], seed))
    chainage, elevation = corners[corners[:, 1].argmax()]
    assert chainage == pytest.approx(300, abs=6)
    assert elevation == pytest.approx(120, abs=2.5)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_tremor_makes_no_step_in_a_law(seed):
    """The hand slips back by 6 pixels on its way down a slope of a half."""
    slip = [(0, 60), (100, 60), (160, 30), (154, 25), (220, 0), (400, 0)]
    x, y = as_law(by_hand(slip, seed)).T
    assert (np.diff(x) > 8).all()
    assert (np.diff(y) <= 0).all()
    assert (y[1], y[-2]) == (y[0], y[-1])


@pytest.mark.parametrize("seed", SEEDS)
def test_a_drop_that_is_meant_stays_quick(seed):
    x, y = as_law(by_hand([(0, 42), (200, 42), (200, 0), (400, 0)], seed)).T
    assert np.ptp(np.interp((-34, -8), -y, x)) < 15
