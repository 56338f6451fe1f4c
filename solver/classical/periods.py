"""The period of a penstock whose outlet is shut, as Du Bois (1931) compares it."""

import math
from collections.abc import Iterator
from dataclasses import replace

from ..base import Message
from ..base.units import TIME
from ..modes.point_stability import point_stability
from ..solving import steady_state
from .formula import Formula
from .subject import Subject


def allievi_period(length: float, wave_speed: float) -> float:
    """4L/a, which is exact for a uniform pipe.

    >>> round(allievi_period(4650, 1290), 1)
    14.4
    """
    return 4 * length / wave_speed


def chamber_period(length: float, chamber: float, head: float, gravity: float) -> float:
    """Michaud's 2π√(Ll/gh): a rigid column against an elastic chamber at the outlet.

    The chamber's length l is that of the water which the pipe takes in under the static head h.
    On an even slope the mean pressure is h/2, so l = ghL/2a², and h drops out of the period.

    >>> round(chamber_period(4650, 23, 1630, 9.81), 1)
    16.2
    """
    return 2 * math.pi * math.sqrt(length * chamber / (gravity * head))


def formulas(subject: Subject) -> Iterator[Formula]:
    line = subject.penstock
    if not line:
        return
    shut = steady_state(replace(subject.case, devices=(line.reservoir.held_steady(),)))
    first = next((mode.period for mode in point_stability(shut, modes=1).modes), None)
    name, note = Message("formula.allievi_period"), Message("formula.allievi_period_note")
    period = allievi_period(line.length, line.wave_speed)
    yield Formula("allievi_period", line.named(name), "4L/a", period, first, note, TIME)
    chamber_per_head = line.gravity * line.length / (2 * line.wave_speed**2)
    name, note = Message("formula.michaud_period"), Message("formula.michaud_period_note")
    expression = Message("formula.michaud_period_expression")
    period = chamber_period(line.length, chamber_per_head, 1.0, line.gravity)
    yield Formula("michaud_period", name, expression, period, first, note, TIME)
