"""A driven pump must have the NPSH that its datasheet asks for."""

from dataclasses import replace

import numpy as np

from ..base import Key, Measure, Message
from ..results.envelope import Spot
from ..results.finding import Finding
from ..results.runs import Runs
from ..results.suction import PumpSuction, suction_of
from .criterion import Assessment, Criterion


class Npsh(Criterion):
    name = "npsh"
    title = Message("npsh.title")
    code = "npsh"
    needs_an_event = False

    def assess(self, runs: Runs) -> Assessment | None:
        pumps = enumerate(device.pumping for device in runs.case.devices)
        rated = [index for index, pumping in pumps if pumping and pumping.npsh]
        if not (each := [one for index in rated if (one := self._of_pump(runs, index))]):
            return None
        worst = max(each, key=lambda one: one.excess)
        return worst.standing_for(each)

    def breach(self, finding: Finding) -> Message:
        return Message("npsh.lacks", device=finding.device, place=finding.spot)

    def _of_pump(self, runs: Runs, index: int) -> Assessment | None:
        """None if the pump never delivers under power. The worse of the engines' runs counts."""
        each = [suction_of(runs.case, run, index) for run in reversed(runs.runs)]
        if not (driven := [suction for suction in each if len(suction.times)]):
            return None
        device, wanted = runs.case.devices[index], runs.case.limits.npsh_margin
        suction = min(driven, key=lambda own: own.margins.min())
        worst = int(np.argmax(suction.margins <= suction.margins.min() + runs.tie))
        room = float(suction.margins[worst]) - wanted
        found = Assessment(
            self,
            Measure.length(float(suction.available[worst]), 3),
            Measure.length(float(suction.required[worst]) + wanted, 3),
            Spot.at_node(device.start or device.node, float(suction.times[worst])),
            device.name,
            margin=room,
            excess=-room - runs.tie,
            omissions=_past_the_curve(suction, device.name),
            source=_source(runs, index, suction),
        )
        if room >= -runs.tie:
            return found
        is_steady = suction.times[0] == 0 and suction.margins[0] < wanted
        message = Message(
            "npsh.too_little",
            device=device.name,
            available=found.value,
            place=found.spot,
            needed=found.limit,
            remedy=Message("npsh.raise_the_suction" if is_steady else "npsh.ease_the_event"),
        )
        return replace(found, findings=(self.finding(message, found.spot, device.name),))


def _past_the_curve(suction: PumpSuction, name: str) -> tuple[Message, ...]:
    if not suction.is_past_the_curve.any():
        return ()
    time = Measure.time(float(suction.times[suction.is_past_the_curve.argmax()]))
    return (Message("npsh.past_the_curve", device=name, time=time),)


def _source(runs: Runs, index: int, suction: PumpSuction) -> Message:
    device, margin = runs.case.devices[index], runs.case.limits.npsh_margin
    steady = Message(
        "npsh.steady",
        available=Measure.length(float(suction.available[0]), 3),
        required=Measure.length(float(suction.required[0]), 3),
    )
    return Message(
        "npsh.source",
        key=Key("npsh"),
        device=device.name,
        margin=Measure.length(margin, 3),
        inlet=Message("npsh.in_line" if device.in_line else "npsh.from_a_sump"),
        steady=steady if suction.times[0] == 0 else None,
    )
