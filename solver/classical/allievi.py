"""Allievi's theory of a uniform pipe between a reservoir and an orifice."""

import math
from collections.abc import Iterator

import numpy as np

from ..base import Floats, Message
from .formula import Formula, constant, terms_of
from .subject import Subject


def chain(head: float, flow: float, impedance: float, capacities: Floats) -> Floats:
    """The heads across an orifice at instants 2L/a apart, from a steady head and flow.

    Allievi's ζ²ᵢ₋₁ + ζ²ᵢ - 2 = 2ρ (ηᵢ₋₁ζᵢ₋₁ - ηᵢζᵢ) is solved in the form
    Hᵢ₋₁ + Hᵢ - 2H₀ = B (Qᵢ₋₁ - Qᵢ) with Qᵢ = cᵢ√Hᵢ, which can also start from shut. It is exact
    without friction. It ends where the head at an open orifice would turn negative.

    >>> chain(100, 0.1, 500, np.zeros(3)).tolist()
    [150.0, 50.0, 150.0]
    """
    heads, last_head, last_flow = [], head, flow
    for capacity in capacities.tolist():
        if_shut, half = 2 * head - last_head + impedance * last_flow, impedance * capacity / 2
        if capacity and if_shut < 0:
            break
        last_flow = capacity and capacity * (math.sqrt(half**2 + if_shut) - half)
        last_head = if_shut - impedance * last_flow
        heads.append(last_head)
    return np.array(heads)


def formulas(subject: Subject) -> Iterator[Formula]:
    duty = subject.duty
    if not duty or not duty.head:
        return
    line, movement, node = duty.penstock, duty.movement, duty.penstock.nodes[0]
    if duty.flow:
        rho = line.impedance * duty.flow / (2 * duty.head)
        yield constant("allievi_rho", line.named(Message("formula.allievi_rho")), "ρ = aV/2gH", rho)
    theta = movement.duration / line.round_trip
    yield constant("allievi_theta", Message("formula.allievi_theta"), "Θ = aT/2L", theta)

    times = movement.instants(line.round_trip, subject.times[-1])
    surges = chain(duty.head, duty.flow, line.impedance, line.capacity(times)) - duty.head
    times = times[: len(surges)]
    if not len(times) or times[-1] < movement.end:
        return
    closes = movement.share_cut > 0
    extreme = np.max if closes else np.min
    value, computed = float(extreme(surges)), float(extreme(subject.surges(node)))
    name, expression = Message("formula.allievi_chain"), Message("formula.allievi_chain_expression")
    note = Message("formula.chain_rise_note" if closes else "formula.chain_drop_note", node=node)
    terms = terms_of(times, surges, subject.surges(node, times))
    yield Formula("allievi_chain", line.named(name), expression, value, computed, note, terms=terms)
