"""Figures with texts of any length, and frames of any size."""

import numpy as np

from bergeron.graphics.drawing.figure import Axis, Figure, Inset, Label, Line, Pen
from bergeron.graphics.drawing.layout import TextShape

_WORDS = "air", "valve", "14.51 bar", "Überlaufschacht", "W" * 40, "i", "$x_1$", "<b>", "a\nb"


def random_text(dice):
    return " ".join(dice.choices(_WORDS, k=dice.choice((0, 1, 2, 5, 12, 60))))


def random_size(dice):
    """From a pixel to a screen."""
    return [dice.choice((1, dice.uniform(1, 40), *[dice.uniform(40, 700)] * 4)) for _ in "xy"]


def random_figure(dice, has_inset=True):
    def points(count):
        return np.array([(dice.uniform(-0.1, 1.1), dice.uniform(-0.1, 1.1)) for _ in range(count)])

    marks = [Line(points(dice.randint(2, 30)))]
    marks += [
        Label(
            points(dice.randint(1, 3)),
            random_text(dice),
            dice.choice(("", "12")),
            required=dice.random() < 0.7,
            offset=dice.choice((None, None, (dice.uniform(-300, 300), dice.uniform(-300, 300)))),
            arrow=dice.random() < 0.2,
        )
        for _ in range(dice.randint(1, 5))
    ]
    if has_inset and dice.random() < 0.3:
        marks.append(Inset(random_figure(dice, has_inset=False)))
    legend = [(random_text(dice), Pen()) for _ in range(dice.randint(0, 3))]
    return Figure(Axis(random_text(dice), (0, 1)), Axis(random_text(dice), (0, 1)), marks, legend)


def lettering_fits(sheet, frame, measure):
    return all(
        0 <= text.left <= frame.width - measure(text.text, text.size)
        and 0 < text.baseline <= frame.height
        for text in sheet.shapes
        if isinstance(text, TextShape)
    )
