"""Which device makes a state unstable, and which value of which key damps it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ..base.units import rounded
from ..network.model import Element
from ..schema.fields import T
from ..steady import SteadyState
from .point_stability import grows, linearise

_DOUBLINGS = 12
_MOST_TRIED = 4  # devices, since each trial searches the modes again


def hunters(state: SteadyState) -> Mapping[int, float | None]:
    """The elements whose damping cures an unstable state, each with the value that does so.

    If no damping cures it, these are all the elements that could be at fault, with no values.
    """
    line, elements = linearise(state), state.network.elements
    is_feeding = line.slopes.prod(axis=2).min(axis=0) < 0
    suspects = {
        index: remedy
        for index, element in enumerate(elements)
        if (remedy := element.device.hunting_remedy)
        and (is_feeding[index] or index in state.responses)
    }
    damped = [index for index, remedy in suspects.items() if remedy.value]
    alone = [[index] for index in damped[:_MOST_TRIED]]
    for group in alone if len(damped) < 2 else [*alone, damped]:
        if values := damping_values([state], group):
            return values
    return dict.fromkeys([index for index in suspects if is_feeding[index]] or suspects)


def damping_values(states: Sequence[SteadyState], group: Sequence[int]) -> dict[int, float]:
    """Double or halve the remedies of some elements together, until all these states are stable.

    For a reserve, the value before the answer must be stable too. It is empty if none will do.
    """
    remedies = {index: states[0].network.elements[index].device.hunting_remedy for index in group}
    firsts = {n: (each.value, each.factor) for n, each in remedies.items() if each and each.value}
    was_stable = False
    for doubling in range(_DOUBLINGS):
        values = {n: float(rounded(first * by**doubling, 2)) for n, (first, by) in firsts.items()}
        is_stable = all(grows(_with_remedies(state, values)) is False for state in states)
        if is_stable and was_stable:
            return values
        was_stable = is_stable
    return {}


def _with_remedies(state: SteadyState, values: dict[int, float]) -> SteadyState:
    """A remedy's key changes how a device moves, and not its steady state."""
    elements = list(state.network.elements)
    for index, value in values.items():
        old = elements[index]
        assert old.device.hunting_remedy
        device = _with_value(old.device, old.device.hunting_remedy.key, value)
        elements[index] = Element(device, old.site, old.node, old.other)
    return replace(state, network=replace(state.network, elements=tuple(elements)))


def _with_value(table: T, key: str, value: float) -> T:
    """The key may lie within an inner table, as `regulator.gain` does."""
    outer, _, inner = key.partition(".")
    new = _with_value(getattr(table, outer), inner, value) if inner else value
    return table.model_copy(update={outer: new})
