"""Linear manoeuvres that outlast 2L/a: Michaud's formula, and the rigid column."""

import math
from collections.abc import Iterator

import numpy as np

from ..base.units import show
from .comparison_runs import Duty, Rate, Subject
from .formula import Formula

RIGID = 2
"""A column is not taken as rigid unless the closure lasts more than so many round trips."""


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
    peak = f"Against the greatest rise at {node}."
    yield Formula(
        "michaud", f"Michaud{line.on_mean_pipe}", "2LV/gT", head, subject.rise(node), note=peak
    )
    if movement.is_within(RIGID * line.round_trip) or not movement.stops:
        return
    yield Formula(
        "rigid_column",
        "VIII, rigid column, mean rise",
        "LV/gT",
        head / 2,
        float(subject.surges(node, np.linspace(movement.start, movement.end, 4001)).mean()),
        note=f"Against the mean rise at {node} during the closure. The peak is higher.",
    )
    if duty.head:
        yield Formula(
            "rigid_column_peak",
            "Rigid column, peak",
            "HK (K/2 + √(1 + K²/4)), with K = LV/gTH",
            rigid_limit(head / 2, duty.head),
            subject.rise(node),
            note=peak,
        )


def _at_this_rate(subject: Subject, rate: Rate) -> Iterator[Formula]:
    line, worst = rate.penstock, subject.worst_closure
    head = michaud(line.length, rate.flow / line.area, rate.time, line.gravity)
    yield Formula(
        "michaud_worst",
        f"Worst closure{line.on_mean_pipe}",
        "2LV/gT, for the full stroke",
        head,
        worst.surge,
        note=f"Against the worst start at this rate, an opening of {show(worst.opening, 3)}.",
    )
    if head < rate.static_head:
        yield Formula(
            "michaud_opening",
            f"Opening from shut{line.on_mean_pipe}",
            "−(2LV/gT) / (1 + LV/gTH)",
            opening_drop(head, rate.static_head),
            subject.drop_from_shut,
            note=f"Against the greatest drop at {line.nodes[0]}, if it opened at this rate.",
        )
