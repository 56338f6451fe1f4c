"""The record that describes a kind of device to the window."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from ...solver.base import Floats
from ...solver.curves.schedule import Schedule
from ...solver.devices import Device
from ...solver.schema.curve import Curve
from ...solver.schema.fields import Site

D = TypeVar("D", bound=Device)

StartingValues = dict[str, bool | float | Schedule | Curve]
"""The keys of a new device, in SI units."""


class DesignPoint(NamedTuple):
    """The flow and head that a new device is sized for, so that the case solves at once."""

    site: Site
    flow: float
    head: float
    line_flow: float
    """The greatest steady flow in any pipe."""
    travel_time: float
    """The time (s) that a wave takes to cross the whole line."""
    in_line: bool = False

    @property
    def pressure_head(self) -> float:
        return self.head - self.site.elevation


class Handle(NamedTuple):
    """A way to change one key of a device by dragging its characteristic."""

    label: str
    """A template for `Wording.fill`, in which `{name}` is the device's."""
    key: str
    solve: Callable[[float, float], float | Callable[[float], float] | None]
    """Gives the key's value that takes the curve through an outflow and a head, if there is one.

    For a schedule, it gives a function from each old value to the new one.
    """
    position: float = 0.25
    """Where the handle sits, as a fraction of the length of the curve that is in view."""
    drags_anywhere: bool = True
    """Whether the whole curve can be grabbed, as well as the handle."""


def _is_stateless(device: Device) -> bool:
    return not device.is_protection and device.reading is None


def _signed(device: Device, points: Floats, site: Site) -> Floats:
    return points * (device.flow_sign(site), 1)


@dataclass(frozen=True)
class DeviceKind(Generic[D]):
    model: type[D]
    starting_values: Callable[[DesignPoint], StartingValues] = lambda _: {}
    handles: Callable[[D, Site], Iterable[Handle]] = lambda *_: ()
    fit: Callable[[D, Floats, Floats, Site], dict[str, float]] = lambda *_: {}
    """Gives the keys with which the curve comes nearest to some outflows and heads, if any do."""
    menu_title: str = ""
    """The kind's name in menus, if its name in a case file will not do."""
    name_in_line: str = ""
    """What a new device in the line is called, if not after its kind."""
    can_be_a_curve: Callable[[D], bool] = _is_stateless
    """Whether a free curve can stand in for the device."""
    curve_on_plane: Callable[[D, Floats, Site], Floats] = _signed
    """Turns the points of a device's drawn curve into the outflows and heads of their handles."""
    is_drawn_as_it_starts: Callable[[D], bool] = lambda _: True
    """Whether those handles lie on the characteristic that the device has at time 0."""

    @property
    def title(self) -> str:
        name: str = self.model.model_fields["kind"].default
        return self.menu_title or name.replace("_", " ").capitalize()
