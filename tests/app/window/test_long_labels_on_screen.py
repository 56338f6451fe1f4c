"""A label of any length in a window of any size."""

import random
from pathlib import Path

from PySide6.QtGui import QImage, QPainter
from random_figures import lettering_fits, random_figure, random_size

from bergeron.graphics.drawing.layout import Frame, lay_out
from bergeron.graphics.drawing.palette import LIGHT
from bergeron.graphics.screen.painter import measure, paint

CASES = Path(__file__).parents[2] / "cases/figures"


def test_any_label_is_painted_within_any_frame_also_while_it_is_resized(qapp):
    picture = QImage(700, 700, QImage.Format.Format_RGB32)
    for seed in range(150):
        dice = random.Random(seed)
        figure, sheet = random_figure(dice), None
        for _ in range(2):
            frame = Frame((0, 1), (0, 1), *random_size(dice))
            sheet = lay_out(figure, frame, measure, earlier=sheet)
            assert lettering_fits(sheet, frame, measure), seed
            with QPainter(picture) as painter:
                paint(painter, sheet.shapes, LIGHT)


def test_real_names_leave_a_laptop_s_window_whole(start):
    user = start(CASES / "real-names-break-window.toml")
    user.window.grab()
    assert user.window.width() == 1366
    for canvas in (user.plane, user.window.history.canvas, user.window.profile.canvas):
        assert not canvas.isVisible() or canvas.sheet.labels
