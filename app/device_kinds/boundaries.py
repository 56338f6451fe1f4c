"""Reservoirs, outfalls, imposed flows, demands and free curves."""

from collections.abc import Callable, Iterator

from ...solver.base import Floats
from ...solver.curves.schedule import Schedule
from ...solver.devices.demand import Demand
from ...solver.devices.free_curve import FreeCurve
from ...solver.devices.imposed_flow import ImposedFlow
from ...solver.devices.outfall import Outfall
from ...solver.devices.reservoir import Reservoir
from ...solver.schema.curve import Curve
from ...solver.schema.fields import Site
from .kind import DesignPoint, DeviceKind, Handle, StartingValues


def level_handle(level: Schedule) -> Handle:
    """Shifts the whole schedule of a head, so that it starts at the pointer."""

    def shift(_: float, head: float) -> Callable[[float], float]:
        return lambda old: old + head - level.first

    return Handle("Move the level of {name}", "head", shift, position=0.3)


def _crest_handles(_: Outfall, site: Site) -> Iterator[Handle]:
    yield Handle("Move the crest of {name}", "crest", lambda _, at: max(at, site.elevation), 0.7)


def flow_handles(device: ImposedFlow, site: Site) -> Iterator[Handle]:
    """Scales the whole schedule of a flow, or shifts one that starts at zero."""

    def change(outflow: float, _: float) -> Callable[[float], float]:
        first, wanted = device.flow.first, outflow * site.sense
        return lambda old: old * wanted / first if first else old + wanted

    yield Handle("Set the {-flow} of {name}", "flow", change)


def _demand_handles(demand: Demand, site: Site) -> Iterator[Handle]:
    def pressure(outflow: float, head: float) -> float | None:
        if outflow <= 0 or demand.flow.first <= 0 or head <= site.elevation:
            return None
        return (head - site.elevation) * (demand.flow.first / outflow) ** 2

    if not demand.fixed:
        yield Handle("Size {name}", "pressure", pressure)


def _new_free_curve(design: DesignPoint) -> StartingValues:
    """A straight line through the design point, which slopes as a resistance does."""
    rise = design.site.sense * 0.3 * design.pressure_head
    points = tuple((n * design.flow, design.head + rise * (n - 1)) for n in range(-1, 3))
    return {"curve": Curve(points, "smooth")}


def _free_curve_on_plane(curve: FreeCurve, points: Floats, site: Site) -> Floats:
    """A curve that starts shut is edited fully open."""
    return points * (site.sense * (curve.opening.first or 1), 1)


KINDS = (
    DeviceKind(
        Reservoir,
        lambda design: {"head": design.head},
        lambda reservoir, _: [level_handle(reservoir.head)],
    ),
    DeviceKind(
        Outfall,
        lambda design: {"crest": max(design.head, design.site.elevation)},
        _crest_handles,
        menu_title="Free outfall",
    ),
    DeviceKind(
        ImposedFlow, lambda design: {"flow": design.flow}, flow_handles, menu_title="Imposed flow"
    ),
    DeviceKind(
        Demand,
        lambda design: {"flow": design.flow, "pressure": design.pressure_head},
        _demand_handles,
    ),
    DeviceKind(
        FreeCurve,
        _new_free_curve,
        menu_title="Free curve",
        can_be_a_curve=lambda _: False,
        curve_on_plane=_free_curve_on_plane,
        is_drawn_as_it_starts=lambda curve: curve.opening.first > 0,
    ),
)
