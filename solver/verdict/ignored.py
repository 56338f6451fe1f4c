"""What a case asks for, and its run does not do."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from ..base import Key, Measure, Message
from ..devices.device import Device, Operation
from ..results.envelope import Spot
from ..results.finding import Finding
from ..results.runs import Runs

_LEAST_FLOW = 1e-6  # as the Joukowsky head (m) that stopping it would raise
_TREMOR = 0.01  # of a schedule's range


def ignored(runs: Runs) -> Iterator[Finding]:
    """Scales and operations with no effect. A device's idle settings are among its remarks."""
    for pattern in runs.case.unmatched_scales:
        yield Finding("ignored", Message("finding.idle_scale", pattern=pattern))
    if runs.case.fluid.is_gassy and not runs.steady.can_separate:
        yield Finding("ignored", Message("finding.idle_free_gas", key=Key("free_gas")))
    if not runs.stopped:
        yield from _idle_operations(runs)


def _idle_operations(runs: Runs) -> Iterator[Finding]:
    run, devices = runs.leading, runs.case.devices
    passes_water = np.abs(run.outflows).max(axis=1) * run.network.impedance > _LEAST_FLOW
    operations = [
        run.operations(index) if device.when else device.operations
        for index, device in enumerate(devices)
    ]
    effective = {each for own in compress(operations, passes_water) for each in own}
    for device, own in zip(devices, operations, strict=True):
        name = device.name
        if late := [each for each in own if _is_late(device, each, runs.duration)]:
            key, time = Key(late[0].key), Measure.time(late[0].start)
            end = Measure.time(runs.duration)
            message = Message("finding.too_late", key=key, device=name, time=time, duration=end)
            yield Finding("ignored", message, device=name)
        # A standby pump loses its power together with those that run.
        elif idle := [each for each in own if each not in effective]:
            message = Message("finding.no_flow", key=Key(idle[0].key), device=name)
            yield Finding("ignored", message, Spot.at_node(device.node, idle[0].start), name)


def _is_late(device: Device, operation: Operation, duration: float) -> bool:
    """Whether it starts after the run. A measured record may outlast that, if it only trembles."""
    if operation.start < duration:
        return False
    if device.when or not (schedule := device.movements.get(operation.key)):
        return True
    later = schedule.values[schedule.times >= operation.start]
    return bool(np.ptp(later) > _TREMOR * np.ptp(schedule.values))
