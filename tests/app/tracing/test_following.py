"""Lines are followed on makers' sheets whose true curves are known."""

import numpy as np
import pytest
from makers_sheets import STYLES, errors

from bergeron.app.tracing.following import follow
from bergeron.app.tracing.ink import Ink


@pytest.mark.parametrize("style", ["blue", "scan"])
def test_every_impeller_is_followed_to_half_a_per_cent_of_its_axis(style, tmp_path, qapp):
    found = np.array([row[1:] for row in errors(STYLES[style], tmp_path, clicks=(0.6,))])
    assert len(found) == 8
    assert (found < (0.005, 0.02)).all()


def test_a_flat_curve_is_not_taken_for_a_line_of_the_grid():
    x, y = np.arange(1500), np.arange(600)[:, None]
    heights = 104 + 400 * (x / 1300) ** 6
    is_curve = (abs(y - heights) < 2.5 * np.hypot(1, np.gradient(heights))) & (x < 1300)
    is_black = (x % 30 == 0) | (y % 30 == 0) | is_curve
    colours = np.where(is_black, 0, 255).astype(np.uint8)[..., None].repeat(3, axis=2)
    across, down = follow(Ink(colours), np.array((200, 107)), 8).T
    assert across[[0, -1]] == pytest.approx((0, 1300), abs=20)
    assert down == pytest.approx(np.interp(across, x, heights), abs=3)
