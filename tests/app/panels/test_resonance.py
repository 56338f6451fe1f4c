"""The pages on resonance, and a sine in the inspector and on the timeline."""

import numpy as np
import pytest


def first_peak(user):
    user.wait()
    user.wait_for(user.window.response)
    return user.window.response.study.answer.response.peaks[0].frequency


def test_the_pages_follow_an_edit(start):
    user = start("piston-pump")
    page = user.window.response
    user.open_page("Frequency response")
    assert first_peak(user) == pytest.approx(1200 / (4 * 80), rel=1e-3)
    user.type(page.top, "6")
    user.inspect("Pipe: line")
    user.type("length", "60 m")
    assert first_peak(user) == pytest.approx(1200 / (4 * 60), rel=1e-3)
    assert page.canvas.figure.x.limits == (0, 6)
    user.type(page.top, "soon")
    assert (bool(page.note.text()), user.space.view.response_to) == (True, 6)

    user.open_page("Forced history")
    assert all(chart.figure for chart in user.window.forced_history.charts)
    user.open_page("Campbell diagram")
    user.wait_for(user.window.campbell)
    assert user.window.campbell.canvas.figure.x.limits == pytest.approx((0, 100))


def test_a_sine_is_chosen_typed_and_dragged(start):
    user = start("valve-closure")
    user.inspect("Valve: gate")
    user.choose(user.field("opening").forms, "Sine")
    assert user.device("gate").opening.values.max() == pytest.approx(1)
    user.type("opening.mean", "0.5")
    user.type("opening.frequency", "24 rpm")
    timeline = user.window.timeline
    for key, shift in (("amplitude", (0, 0.18)), ("frequency", (-1, 0))):
        grip = user.grip(f"Set the {key} of the opening of gate", timeline)
        user.drag(grip, grip + np.array(shift), canvas=timeline.canvas)
    sine = user.device("gate").opening
    assert (sine.mean, sine.amplitude, sine.frequency) == pytest.approx((0.5, 0.2, 0.5), abs=0.02)
    user.choose(user.field("opening").forms, "Constant")
    assert user.device("gate").opening.rows == ((0, 0.5),)
