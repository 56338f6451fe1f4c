"""The protection to buy: the most that the design scenarios ask of each device."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...solver import Result
from ...solver.base import Measure
from ...solver.devices import Device
from ...solver.studies.design_check import histories_of
from ...solver.studies.whole_design import WholeDesign
from ..view.scales import Scales, key_words
from .prose import Number, number_of, sentence


class Requirement(NamedTuple):
    """One quantity that a device must provide or withstand."""

    quantity: str
    least: Number | None
    most: Number
    text: str


def asking_results(design: WholeDesign) -> tuple[list[Result], str]:
    """The results that the protection must meet, and what to call them."""
    if (ranges := design.ranges) and ranges.binds and ranges.study.runs:
        return [own.result for own in ranges.study.results], "the scenarios and their ranges"
    return list(design.results.values()), "the design scenarios"


def requirements(
    device: Device, results: Sequence[Result], scales: Scales
) -> Iterator[Requirement]:
    """What all the runs of some scenarios ask of a device."""
    histories, wording = list(histories_of(device.name, results)), scales.wording
    if reading := device.reading:
        name, scale = sentence(scales.say(reading)), scales.of("", reading.dimension)
        least = Number(min(h.readings.min() for h in histories), scale, 3, with_unit=True)
        most = Number(max(h.readings.max() for h in histories), scale, 3, with_unit=True)
        text = f"{name} from {scale.number(least.value, 3)} to {most}"
        yield Requirement(name, least, most, text)
    for key, name in (("water_lost", "Water lost"), ("water_fed", "Water fed")):
        if volume := max(device.summary(history).get(key, 0) for history in histories):
            most = number_of(Measure.volume(volume), wording)
            yield Requirement(name, None, most, f"{name} {most}")
    peak = max(
        (result.highest_at(device.node)[1] - result.case.elevations[device.node])
        * (result.case.weight / scales.case.weight)
        for result in results
        if device.node in result.case.elevations
    )
    most = Number(peak, scales.gauge, 3, with_unit=True)
    yield Requirement("Pressure", None, most, f"Pressure up to {most}")
    if (sizing := device.sizing) and sizing.shell_key and not getattr(device, sizing.shell_key):
        name = key_words(sizing.shell_key, wording)
        most = number_of(Measure.volume(max(map(sizing.shell, histories))), wording)
        yield Requirement(sentence(name), None, most, f"It needs a {name} of at least {most}")
