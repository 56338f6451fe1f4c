"""The devices' own clocks in a run. That of a device with a trigger starts when this has fired."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, cast

import numpy as np

from ..base import Floats
from ..base.compiled import column, sparse_table
from ..devices.dynamics import DeviceLaws, Dynamics
from ..devices.parts.control import Control
from .model import Network


class Sequencer(NamedTuple):
    """Keeps a run's schedules and trips in step with the triggers that its engine has fired."""

    network: Network
    dynamics: Sequence[Dynamics]
    controls: Mapping[int, Control]
    laws: Sequence[DeviceLaws]
    """The engine's table, whose trips and rejections are kept in the time of the run."""
    fired: dict[int, float]
    """When each trigger has fired so far (s), by its element."""

    def note_firings(self, triggers: Sequence[object]) -> None:
        """Read an engine's table of triggers, in which an infinite time stands for not yet."""
        for number, time in column(triggers, ["number", "fired"]).tolist():
            if time < math.inf:
                self.fired[number] = time
            if law := (dynamics := self.dynamics[number]).law:
                delayed = law.delayed(self.network.origin(number, self.fired))
                row = sparse_table(DeviceLaws, [(delayed, dynamics.closure)])[0]
                cast(Any, self.laws)[number] = row

    def schedule_times(self, number: int, times: Floats) -> Floats:
        """The times at which to read a device's schedules, which wait at their first values."""
        origin = self.network.origin(number, self.fired)
        return (times - origin).clip(min=0) if origin else times

    def commands(self, times: Floats) -> Floats:
        """What is scheduled for each control, at some times of the run."""
        rows = np.empty((len(self.controls), len(times)))
        for row, (number, control) in zip(rows, self.controls.items(), strict=True):
            row[:] = control.command(times - self.network.origin(number, self.fired))
        return rows

    def settings(self, histories: Floats) -> dict[int, Floats]:
        """Of the histories that an engine keeps for its controls, those that are of a setting."""
        rows, elements = zip(self.controls, histories, strict=True), self.network.elements
        return {number: row for number, row in rows if elements[number].device.controlled}
