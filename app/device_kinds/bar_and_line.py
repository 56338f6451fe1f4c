"""The ends of an elastic bar and of an electric line."""

from ...solver.base import units
from ...solver.curves.schedule import Schedule
from ...solver.media import bar, electric_line
from .boundaries import flow_handles, level_handle
from .kind import DesignPoint, DeviceKind, Handle, StartingValues


def _step(value: float, design: DesignPoint) -> Schedule:
    """A rise from zero to `value`, within a fifth of the travel time."""
    return Schedule(((0, 0), (units.rounded(design.travel_time / 5, 1), value)))


def _slope_handle(key: str, intercept: float = 0.0) -> Handle:
    """Tilts the line H = intercept + slope × Q. The slope cannot be negative."""

    def slope(outflow: float, head: float) -> float | None:
        rise = head - intercept
        return rise / outflow if outflow and rise * outflow >= 0 else None

    return Handle("Tilt {name}", key, slope, position=0.2)


def _new_mass(design: DesignPoint) -> StartingValues:
    """A striker as heavy as the bar."""
    return {"mass": design.site.impedance * design.travel_time, "flow": design.flow}


def _new_source(design: DesignPoint) -> StartingValues:
    return {"resistance": design.site.impedance / 4, "head": _step(design.head, design)}


KINDS = (
    DeviceKind(
        bar.Force,
        lambda design: {"head": _step(design.head, design)},
        lambda force, _: [level_handle(force.head)],
    ),
    DeviceKind(bar.Velocity, lambda design: {"flow": _step(design.flow, design)}, flow_handles),
    DeviceKind(
        bar.Dashpot,
        lambda design: {"coefficient": 2 * design.site.impedance},
        lambda *_: [_slope_handle("coefficient")],
    ),
    DeviceKind(bar.StrikingMass, _new_mass),
    DeviceKind(
        electric_line.Source,
        _new_source,
        lambda source, _: [_slope_handle("resistance", source.head.first)],
    ),
    DeviceKind(
        electric_line.Resistor,
        lambda design: {"resistance": 4 * design.site.impedance},
        lambda *_: [_slope_handle("resistance")],
    ),
    DeviceKind(
        electric_line.Capacitor,
        lambda design: {"capacitance": 0.2 * design.travel_time / design.site.impedance},
    ),
)
