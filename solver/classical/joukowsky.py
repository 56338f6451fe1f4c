"""A stop that is over before the first wave returns: ΔH = aV/g (Joukowsky, Allievi)."""

from collections.abc import Iterator

from ..base import Message
from ..network.graph import NOWHERE
from .formula import Formula
from .movement import Movement
from .subject import Subject


def formulas(subject: Subject) -> Iterator[Formula]:
    movement, duty = subject.movement, subject.duty
    if not movement or not movement.stops:
        return
    yield from _beside_the_device(subject, movement)
    if not duty or not duty.flow:
        return
    line = duty.penstock
    if len(line.pipes) > 1 and movement.is_within(line.round_trip):
        name, node = Message("formula.joukowsky_mean_pipe"), line.nodes[0]
        note = Message("formula.joukowsky_mean_pipe_note", node=node)
        surge = line.impedance * duty.flow
        yield Formula("joukowsky_mean_pipe", name, "aV/g", surge, subject.rise(node), note)


def _beside_the_device(subject: Subject, movement: Movement) -> Iterator[Formula]:
    """The surge on each side of the device at which it alone ends a single pipe."""
    network, element = subject.steady.network, movement.element
    for node in (n for n in (element.other, element.node) if n != NOWHERE):
        if network.device_counts[node] > 1 or len(network.ends[node]) != 1:
            continue
        name, pipe = network.nodes[node], network.pipes[network.ends[node][0][0]]
        surge, round_trip = pipe.impedance * subject.inflow(name), 2 * pipe.travel_time
        if not surge or not movement.is_within(round_trip):
            continue
        until = movement.start + round_trip + subject.times[1] / 2
        first = subject.surges(name)[subject.times <= until]
        if surge > 0:
            title = Message("formula.joukowsky", node=name)
            note = Message("formula.joukowsky_note", pipe=pipe.name)
            yield Formula("joukowsky", title, "aV/g", surge, float(first.max()), note)
        else:
            title = Message("formula.joukowsky_drop", node=name)
            note = Message("formula.joukowsky_drop_note", pipe=pipe.name)
            yield Formula("joukowsky_drop", title, "−aV/g", surge, float(first.min()), note)
