"""De Sparre's results for two or three sections of equal round trip θ, as Carey (1920) gives them.

α is the second section's impedance over that of the first, at the outlet; β is the third's over
the second's. Two sections are the case β = 0. Friction is left out.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ..base import Floats, Message
from .formula import Formula, terms_of
from .subject import Duty, Subject

MOST_LINEAR_SURGE = 0.5
"""The largest surge, over the head, for which the orifice's law may be linearised."""

_MOST_PERIODS = 2000


def sudden_stop(count: int, alpha: float, beta: float = 0.0) -> Floats:
    """The surges over aV/g in each θ after a stop within θ: at the outlet, and at each joint.

    With S = α + β + αβ and sin²(λ/2) = S/(1 + S), they are (-1)ⁿ⁻¹ times

        outlet              [β + α (1 + β) √(1 + S) cos (2n - 1)λ/2] / S
        lower joint (85)    α (1 + β) sin nλ / √S
        upper joint (86)    αβ [1 - √(1 + S) cos (2n + 1)λ/2] / S

    The first follows from (85), since by (82) the lower joint has the mean of two of its terms.

    >>> sudden_stop(2, 0.625, 0.625).round(4).tolist()
    [[1.0, 0.5385], [0.7692, 0.3732], [0.5917, -0.3046]]
    """
    n, total = np.arange(1, count + 1), alpha + beta + alpha * beta
    half_angle, root = math.atan(math.sqrt(total)), math.sqrt(1 + total)
    outlet = (beta + alpha * (1 + beta) * root * np.cos((2 * n - 1) * half_angle)) / total
    lower = alpha * (1 + beta) * np.sin(2 * n * half_angle) / math.sqrt(total)
    upper = alpha * beta * (1 - root * np.cos((2 * n + 1) * half_angle)) / total
    return (-1.0) ** (n - 1) * np.array([outlet, lower, upper])


def gradual(stops: Floats, head: float, ratios: Sequence[float]) -> Floats:
    """The surge Bₙ at the outlet at the end of each θ, for any manoeuvre.

    `stops` holds av/g at the start and then at the end of each θ, where v is the velocity that
    the opening would give under the steady head H. Each change of velocity acts as a sudden stop,
    and the true velocity is v (1 + Bₙ/2H), which holds for surges up to about H/2.
    """
    response = sudden_stop(len(stops) - 1, *ratios)[0]
    cuts, surges, last = np.zeros(len(response)), np.zeros(len(response)), stops[0]
    for n, stop in enumerate(stops[1:]):
        echoes = cuts[:n] @ response[n:0:-1]
        surges[n] = (echoes + last - stop) / (1 + stop / (2 * head))
        cuts[n] = surges[n] - echoes
        last -= cuts[n]
    return surges


def formulas(subject: Subject) -> Iterator[Formula]:
    duty = subject.duty
    if not duty or not duty.penstock.has_equal_sections:
        return
    period = duty.penstock.section_round_trip
    times = duty.movement.instants(period, subject.times[-1] - period)[:_MOST_PERIODS]
    if duty.flow and duty.movement.stops and duty.movement.is_within(period):
        yield from _sudden(subject, duty, times)
    elif duty.head and times[-1] >= duty.movement.end:
        yield from _gradual(subject, duty, duty.head, times)


def _sudden(subject: Subject, duty: Duty, times: Floats) -> Iterator[Formula]:
    line = duty.penstock
    surges = line.impedances[0] * duty.flow * sudden_stop(len(times), *line.ratios)
    described = (
        ("sparre_outlet", Message("formula.sparre_outlet_expression")),
        ("sparre_lower_joint", Message("formula.sparre_lower_joint_expression")),
        ("sparre_upper_joint", Message("formula.sparre_upper_joint_expression")),
    )
    note = Message("formula.sparre_stop_note", count=len(times))
    for index, node in enumerate(line.nodes[:-1]):
        (key, expression), name = described[index], Message("formula.sparre_stop", node=node)
        arrivals = times + line.travel_times[:index].sum()
        computed = subject.surges(node, arrivals)
        peaks = float(surges[index].max()), float(computed.max())
        terms = terms_of(arrivals, surges[index], computed)
        yield Formula(key, name, expression, *peaks, note, terms=terms)


def _gradual(subject: Subject, duty: Duty, head: float, times: Floats) -> Iterator[Formula]:
    line, node = duty.penstock, duty.penstock.nodes[0]
    flows = np.append(duty.flow, line.capacity(times) * math.sqrt(head))
    surges = gradual(line.impedances[0] * flows, head, line.ratios)
    if np.abs(surges).max() > MOST_LINEAR_SURGE * head:
        return
    closes = duty.movement.share_cut > 0
    extreme = np.max if closes else np.min
    value, computed = float(extreme(surges)), float(extreme(subject.surges(node)))
    name, expression = Message("formula.sparre"), Message("formula.sparre_expression")
    note = Message("formula.against_rise" if closes else "formula.against_drop", node=node)
    terms = terms_of(times, surges, subject.surges(node, times))
    yield Formula("sparre", name, expression, value, computed, note, terms=terms)
