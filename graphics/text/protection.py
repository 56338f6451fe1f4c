"""The protection to buy: each device with the most that is asked of it."""

from collections.abc import Iterator, Sequence

from ...solver import Result
from ...solver.base.units import typeset
from ...solver.devices import Device
from ...solver.studies.scenarios import records_of
from ..view.scales import Scales


def demands(device: Device, results: Sequence[Result], scales: Scales) -> Iterator[str]:
    """Over all the runs of some scenarios."""
    records = list(records_of(device.name, results))
    if reading := device.reading:
        scale = scales.of("", reading.dimension)
        least = scale.number(min(record.readings.min() for record in records), 3)
        most = scale.number(max(record.readings.max() for record in records), 3)
        yield f"{reading.name.replace('_', ' ')} from {least} to {most} {typeset(scale.unit)}"
    for key in ("water_lost", "water_fed"):
        if volume := max(device.figures(record).get(key, 0) for record in records):
            yield f"{key.replace('_', ' ')} {scales.volume(volume)}"
    holding = [result for result in results if device.node in result.case.elevations]
    peak = max(
        run.head(device.node).max() - result.case.elevations[device.node]
        for result in holding
        for run in (*result.runs, *result.other_grids)
    )
    yield f"pressure up to {scales.gauge.text(peak, 3)}"
    if device.shell_key and not getattr(device, device.shell_key):
        needed = scales.volume(max(map(device.shell, records)))
        yield f"it needs a {device.shell_key.replace('_', ' ')} of at least {needed}"
