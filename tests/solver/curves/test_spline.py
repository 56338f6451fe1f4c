import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator

from bergeron.solver.curves.spline import Spline, chords


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.parametrize("folds", [False, True])
def test_a_smooth_curve_is_that_of_scipy(seed, folds):
    random = np.random.default_rng(seed)
    count = 2 + seed % 7 + folds
    widths = random.uniform(0.1, 3, count) * (-1.0) ** (folds * np.arange(count))
    points = np.column_stack((widths.cumsum(), random.integers(0, 5, count)))  # with level runs
    breaks = np.append(0, chords(points).cumsum()) if folds else points[:, 0]
    positions = np.linspace(0, count - 1, 101)
    expected = PchipInterpolator(breaks, points)(np.interp(positions, np.arange(count), breaks))
    assert np.column_stack(Spline.smooth(points).at(positions)) == pytest.approx(
        expected, abs=1e-12
    )
