"""Check valves that shut at a lower reverse velocity, in place of any that are known to slam."""

from collections.abc import Iterator

from ...base import Measure, Message, units
from ...case.draft import Draft
from ...case.model import Case
from ...devices.with_check_valve import CLOSING_KEYS
from ..remedy import Freedom, Purchase, Remedy, Values, in_every_design_scenario

_VELOCITIES = 1.0, 0.8, 0.6, 0.5, 0.4, 0.3, 0.25, 0.2, 0.15, 0.1, 0.05  # m/s, from worst to best


class NonSlamValveRemedy(Remedy):
    kind = "check_valve"
    title = Message("protect.check_valve")

    def freedoms(self) -> list[Freedom]:
        laws = (own.closing_law for result in self.line.results for own in result.case.devices)
        worst = max((law.velocity or float("inf") for law in laws if law), default=0.0)
        steps = [velocity for velocity in _VELOCITIES if velocity < worst]
        return [Freedom("velocity", steps, len(steps) - 1)] if steps else []

    def fit(self, draft: Draft, values: Values) -> Draft:
        written = self.stock.written(values["velocity"], units.VELOCITY, 2)

        def quicker(case: Case) -> Draft:
            changed = case.draft
            for index, device in enumerate(case.devices):
                if (law := device.closing_law) and not 0 < law.velocity <= values["velocity"]:
                    for key in CLOSING_KEYS:
                        value = written if key == "closing_velocity" else None
                        changed = changed.set(("device", index, key), value)
            return changed

        return in_every_design_scenario(draft, quicker)

    @staticmethod
    def purchases(case: Case) -> Iterator[Purchase]:
        for device in case.devices:
            if (law := device.closing_law) and law.velocity:
                velocity = Measure(law.velocity, units.VELOCITY, 2)
                message = Message("protect.buy_check_valve", device=device.name, velocity=velocity)
                yield Purchase(message, velocity, {f"{device.name}.closing_velocity": law.velocity})
