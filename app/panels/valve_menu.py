"""A drop-down list of the valves of a case."""

from ...solver import Case
from ...solver.devices import Device
from ...solver.studies.valve_manoeuvres import valves
from ..widgets.controls import DropDown


class ValveMenu(DropDown):
    def chosen_in(self, case: Case) -> Device | None:
        """List a case's valves, the operated ones first, and return the one that is chosen."""
        listed = sorted(valves(case), key=lambda valve: not valve.is_operated)
        self.offer([valve.name for valve in listed])
        return listed[self.currentIndex()] if listed else None
