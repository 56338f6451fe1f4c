"""What a case asks for, and its run does not do."""

from collections.abc import Iterator

import numpy as np

from ..base import Key, Measure, Message
from ..results.envelope import Spot
from ..results.finding import Finding
from ..results.runs import Runs

_LEAST_FLOW = 1e-6  # as the Joukowsky head (m) that stopping it would raise


def ignored(runs: Runs) -> Iterator[Finding]:
    """A device's own settings that have no effect are among its remarks, and not here."""
    for pattern in runs.case.unmatched_scales:
        yield Finding("ignored", Message("finding.idle_scale", pattern=pattern))
    if not runs.stopped:
        yield from _idle_operations(runs)


def _idle_operations(runs: Runs) -> Iterator[Finding]:
    run, elements = runs.leading, runs.steady.network.elements
    passes_water = np.abs(run.outflows).max(axis=1) * run.network.impedance > _LEAST_FLOW
    effective = {
        own
        for element, passes in zip(elements, passes_water, strict=True)
        for own in element.device.operations
        if passes
    }
    for element, passes in zip(elements, passes_water, strict=True):
        device = element.device
        if late := [own for own in device.operations if own.start >= runs.duration]:
            message = Message(
                "finding.too_late",
                key=Key(late[0].key),
                device=device.name,
                time=Measure.time(late[0].start),
                duration=Measure.time(runs.duration),
            )
            yield Finding("ignored", message, device=device.name)
        # A standby pump loses its power together with those that run.
        elif idle := [own for own in device.operations if not passes and own not in effective]:
            message = Message("finding.no_flow", key=Key(idle[0].key), device=device.name)
            yield Finding("ignored", message, Spot.at_node(device.node, idle[0].start), device.name)
