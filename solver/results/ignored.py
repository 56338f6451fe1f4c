"""What a case asks for, and its run does not do."""

from collections.abc import Iterator

import numpy as np

from ..base.units import instant
from .envelope import Spot
from .finding import Finding
from .runs import Runs

_TRICKLE = 1e-6  # m of head that a flow would make against its pipe


def ignored(result: Runs) -> Iterator[Finding]:
    """A device tells of its own settings that have no effect, among its remarks."""
    for pattern in result.case.idle_scales:
        yield Finding(
            "ignored",
            f'The scenario scales "{pattern}", but no pipe or device has such a number, so that '
            "does nothing. Check its spelling, or remove it.",
        )
    if not result.stopped:
        yield from _idle_operations(result)


def _idle_operations(result: Runs) -> Iterator[Finding]:
    run, elements = result.leading, result.steady.network.elements
    passes_water = np.abs(run.draws).max(axis=1) * run.network.impedance > _TRICKLE
    felt = {
        own
        for element, passes in zip(elements, passes_water, strict=True)
        for own in element.device.operations
        if passes
    }
    for element, passes in zip(elements, passes_water, strict=True):
        device = element.device
        late = [own for own in device.operations if own.start >= result.duration]
        if late:
            text = (
                f'The {late[0].key} of "{device.name}" comes at {instant(late[0].start)}, after '
                f"the run's {instant(result.duration)}, and so does not happen. Leave the duration "
                "out."
            )
            yield Finding("ignored", text, device=device.name)
        # A standby pump loses its power together with those that run.
        elif idle := [own for own in device.operations if not passes and own not in felt]:
            text = (
                f'The {idle[0].key} of "{device.name}" does nothing, since no water passes it at '
                "any time. Check the heads to each side of it, and that nothing else shuts it off."
            )
            spot = Spot(None, 0.0, device.node, idle[0].start)
            yield Finding("ignored", text, spot, device.name)
