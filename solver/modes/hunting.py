"""Which device makes a state unstable, and how much of which key calms it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ..base.units import rounded
from ..network.model import Element
from ..steady import SteadyState
from .verdict import is_unstable, linearise

_DOUBLINGS = 12
_MOST_TRIED = 4  # devices, since each trial searches the modes again


class Hunter(NamedTuple):
    """A device that feeds an oscillation."""

    element: int
    key: str
    value: float | None = None
    """Of that key, with which the state is stable. None if only its direction is known."""


def hunters(state: SteadyState) -> list[Hunter]:
    """Of an unstable state: a device that can be calmed so as to cure it, or else all that act."""
    line, elements = linearise(state), state.network.elements
    is_feeding = line.slopes.prod(axis=2).min(axis=0) < 0
    acting = {
        index: cure
        for index, element in enumerate(elements)
        if (cure := element.device.hunting_remedy)
        and (is_feeding[index] or index in state.responses)
    }
    damped = [index for index, cure in acting.items() if cure.value]
    alone = [[index] for index in damped[:_MOST_TRIED]]
    for group in alone if len(damped) < 2 else [*alone, damped]:
        if values := calming_values([state], group):
            return [Hunter(index, acting[index].key, values[index]) for index in group]
    culprits = [index for index in acting if is_feeding[index]] or list(acting)
    return [Hunter(index, acting[index].key) for index in culprits]


def calming_values(states: Sequence[SteadyState], group: Sequence[int]) -> dict[int, float]:
    """Values of some elements' cures that make all these states stable, as half of them does.

    They are all doubled together. It is empty if no doubling will do.
    """
    cures = {index: states[0].network.elements[index].device.hunting_remedy for index in group}
    firsts = {index: cure.value for index, cure in cures.items() if cure and cure.value}
    was_stable = False
    for doubling in range(_DOUBLINGS):
        values = {index: float(rounded(first * 2**doubling, 2)) for index, first in firsts.items()}
        is_stable = not any(is_unstable(_with_cures(state, values)) for state in states)
        if is_stable and was_stable:
            return values
        was_stable = is_stable
    return {}


def _with_cures(state: SteadyState, values: dict[int, float]) -> SteadyState:
    """Such a key changes how a device moves, and not where it rests."""
    elements = list(state.network.elements)
    for index, value in values.items():
        old = elements[index]
        assert old.device.hunting_remedy
        device = old.device.model_copy(update={old.device.hunting_remedy.key: value})
        elements[index] = Element(device, old.site, old.node, old.other)
    return replace(state, network=replace(state.network, elements=tuple(elements)))
