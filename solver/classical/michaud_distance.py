"""Michaud's formula VII (1878): the extra rise at an outlet that is far from its protection."""

from collections.abc import Iterator

import numpy as np

from ..base import Message
from .formula import Formula
from .subject import Subject


def distance_surcharge(main: float, between: float, rate: float, surcharge: float) -> float:
    """Formula VII, H' = (V/gT - H/L) l / (1 + l/L), while an outlet closes evenly in T > 2l/a.

    H' sets the water moving in the length l from the outlet on to a protection whose own surcharge
    is H. To allow for unlike bores, `main` and `between` are L/gA and l/gA, and `rate` is Q/T.

    >>> distance_surcharge(main=900, between=100, rate=0.1, surcharge=0)
    9.0
    """
    return (rate - surcharge / main) * between / (1 + between / main)


def formulas(subject: Subject) -> Iterator[Formula]:
    main = subject.protected
    if not main or not main.closes or len({outlet.node for outlet in main.outlets}) > 1:
        return
    outlet, (start, end) = main.outlets[0], main.span
    to_outlet, to_protection = main.route(outlet.node), main.to_protection
    between = set(to_outlet) ^ set(to_protection)
    is_beyond = set(to_outlet) < set(to_protection)
    if not (is_beyond or set(to_protection) < set(to_outlet)):
        return
    if end - start <= 2 * main.travel_time(between):
        return
    rate, during = main.flow * (1 - main.share_left) / (end - start), np.linspace(start, end, 4001)
    at_outlet = float(subject.surges(outlet.device.node, during).mean())
    at_protection = float(subject.surges(main.node, during).mean())
    inertance = main.inertance(between)
    full = distance_surcharge(main.inertance(to_outlet), inertance, rate, at_protection)
    works = np.ptp(subject.result.runs[0].outflows[main.index(main.protection)]) > 1e-6 * main.flow
    if not works or full <= 0:
        return
    added = at_outlet - at_protection
    note = Message("formula.michaud_vii_note", outlet=outlet.device.node, protection=main.node)
    if is_beyond:
        name, expression = Message("formula.michaud_vii"), Message("formula.michaud_vii_expression")
        yield Formula("michaud_vii", name, expression, full, added, note)
        note = Message("formula.against_the_same")
    name, short = Message("formula.michaud_vii_short"), inertance * rate
    expression = Message("formula.michaud_vii_short_expression")
    yield Formula("michaud_vii_short", name, expression, short, added, note)
