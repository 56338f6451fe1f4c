"""Linear manoeuvres that outlast 2L/a: Michaud's formula, and the rigid column."""

import math
from collections.abc import Iterator

import numpy as np

from ..base import Measure, Message
from .formula import Formula
from .subject import Duty, Rate, Subject

_RIGID_ROUND_TRIPS = 2  # that a closure must outlast, for the column to be taken as rigid


def michaud(length: float, velocity: float, time: float, gravity: float) -> float:
    """The rise 2LV/gT, when a velocity is taken away evenly in T > 2L/a (Michaud, 1878).

    It is exact for an imposed flow, and for the part of a linear closure that lasts just 2L/a
    (Gariel's remark, in Oguey, 1932).

    >>> round(michaud(1000, 2, 10, 9.81), 2)
    40.77
    """
    return 2 * length * velocity / (gravity * time)


def rigid_limit(inertial_head: float, head: float) -> float:
    """The rise that a rigid column tends to behind an orifice that closes linearly.

    With K = LV/(gTH) it is H K (K/2 + √(1 + K²/4)): the constant rise that solves
    ΔH = -(L/g) dV/dt when V goes with the opening and with √(H + ΔH). Friction is left out.

    >>> rigid_limit(150, 100)
    300.0
    """
    ratio = inertial_head / head
    return inertial_head * (ratio / 2 + math.sqrt(1 + ratio**2 / 4))


def opening_drop(michaud_head: float, head: float) -> float:
    """-(2LV/gT) / (1 + LV/gTH), at 2L/a into a linear opening from shut (Carey, 1920, no. 79).

    The orifice's law is linearised, so the drop must be well short of the head H.
    """
    return -michaud_head / (1 + michaud_head / (2 * head))


def formulas(subject: Subject) -> Iterator[Formula]:
    duty = subject.duty
    if duty and duty.flow and duty.movement.is_linear and duty.movement.share_cut > 0:
        yield from _this_closure(subject, duty)
    if subject.rate:
        yield from _at_this_rate(subject, subject.rate)


def _this_closure(subject: Subject, duty: Duty) -> Iterator[Formula]:
    line, movement, node = duty.penstock, duty.movement, duty.penstock.nodes[0]
    if movement.is_within(line.round_trip):
        return
    velocity = duty.flow * movement.share_cut / line.area
    head = michaud(line.length, velocity, movement.duration, line.gravity)
    rise, against_rise = subject.rise(node), Message("formula.against_rise", node=node)
    name = line.named(Message("formula.michaud"))
    yield Formula("michaud", name, "2LV/gT", head, rise, against_rise)
    if movement.is_within(_RIGID_ROUND_TRIPS * line.round_trip) or not movement.stops:
        return
    name, note = Message("formula.rigid_column"), Message("formula.rigid_column_note", node=node)
    mean = float(subject.surges(node, np.linspace(movement.start, movement.end, 4001)).mean())
    yield Formula("rigid_column", name, "LV/gT", head / 2, mean, note)
    if duty.head:
        name = Message("formula.rigid_column_peak")
        expression = Message("formula.rigid_column_peak_expression")
        limit = rigid_limit(head / 2, duty.head)
        yield Formula("rigid_column_peak", name, expression, limit, rise, against_rise)


def _at_this_rate(subject: Subject, rate: Rate) -> Iterator[Formula]:
    line, worst = rate.penstock, subject.worst_closure
    head = michaud(line.length, rate.flow / line.area, rate.time, line.gravity)
    name = line.named(Message("formula.worst_closure"))
    expression = Message("formula.michaud_worst_expression")
    note = Message("formula.michaud_worst_note", opening=Measure(worst.opening, digits=3))
    yield Formula("michaud_worst", name, expression, head, worst.surge, note)
    if head < rate.static_head:
        name, symbols = line.named(Message("formula.opening_from_shut")), "−(2LV/gT) / (1 + LV/gTH)"
        note = Message("formula.michaud_opening_note", node=line.nodes[0])
        drop = opening_drop(head, rate.static_head)
        yield Formula("michaud_opening", name, symbols, drop, subject.drop_from_shut, note)
