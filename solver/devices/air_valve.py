import math
from collections.abc import Collection, Iterator
from typing import Annotated

import numpy as np

from ..base import CaseError, Floats, Measure, Message, Role, units
from ..curves.characteristic import Characteristic, Motion, graded_positions
from ..schema.chart import Chart, ChartOf
from ..schema.fields import Bore, FlowRate, Head, Quantity, Site, Table, TableOf
from ..schema.guess import DISCHARGE_COEFFICIENT, Guess
from ..schema.prominence import SELDOM
from .device import Device
from .dynamics import CHOKING, NO_CURVE, POCKET_SPAN, AirPocket, Dynamics, MakersCurve
from .equation import AirValveEquation, Equation
from .history import DeviceHistory, Remark
from .parts.reading import AIR_VOLUME, Reading
from .parts.supply import Service, Services, Stipulation, Supply, chosen
from .throttle import DischargeCoefficient

_AIR_RT = 287.05 * 293.15  # RT at 20 °C, in m²/s²
_FORMS = ("diameter", "curve")
AirCurve = Annotated[
    Chart | None,
    ChartOf(
        ("pressure", "flow"),
        (Head(usual="bar"), FlowRate(usual="m3/h")),
        example=((0.1, 500), (0.3, 800)),
        either_sign=True,
    ),
]


class AntiSlam(Table):
    """A stage that throttles the air as it leaves, so that the columns meet slowly."""

    diameter: Annotated[float, Quantity(units.LENGTH, "positive", usual="mm", plausible=(0, 2))]
    """The diameter of the small orifice."""
    switch_pressure: Annotated[float, Head(sign="not negative", usual="bar")]
    """The gauge pressure above which air leaves by the small orifice alone."""


class AirValve(Device):
    """Lets air in below atmospheric pressure, and out again through another orifice.

    Air at 20 °C passes each orifice isentropically, by Saint-Venant and Wantzel's law, and is
    choked below a pressure ratio of 0.528. The pocket stays at the valve, at constant temperature.
    The water is taken to carry no air along.
    """

    is_protection = admits_air = True

    kind: str = "air_valve"
    inflow_diameter: Bore = None
    """The diameter of the orifice through which air enters."""
    outflow_diameter: Annotated[
        float | None, Quantity(units.LENGTH, "not negative", usual="mm", plausible=(0, 2))
    ] = None
    """The diameter of the orifice through which air leaves. 0 traps the air."""
    anti_slam: Annotated[AntiSlam | None, TableOf(AntiSlam)] = None
    """A small orifice that takes over from the outflow orifice as the pressure rises."""
    discharge_coefficient: Annotated[DischargeCoefficient, SELDOM] = 0.6
    """The discharge coefficient of the orifices."""
    inflow_curve: Annotated[AirCurve, SELDOM] = None
    """In place of the diameter, the maker's curve of free air entering against the suction."""
    outflow_curve: Annotated[AirCurve, SELDOM] = None
    """In place of the diameter, the maker's curve of free air leaving against the pressure."""

    @classmethod
    def alternative_keys(cls, key: str, given: Collection[str]) -> set[str]:
        direction, _, form = key.partition("_")
        return {f"{direction}_{other}" for other in _FORMS if other != form and form in _FORMS}

    def check(self, site: Site) -> None:
        for direction in ("inflow", "outflow"):
            given = [form for form in _FORMS if getattr(self, f"{direction}_{form}") is not None]
            if len(given) != 1:
                both = Message("air_valve.diameter_and_curve", curve=f"{direction}_curve")
                neither = Message("air_valve.no_diameter_or_curve", curve=f"{direction}_curve")
                raise CaseError(both if given else neither, (f"{direction}_diameter",))
        if self.inflow_curve and self.inflow_curve[-1][0] >= site.atmosphere:
            raise CaseError(Message("air_valve.past_vacuum"), ("inflow_curve",))
        stage, outlet = self.anti_slam, self.outflow_diameter
        if stage and outlet is not None and stage.diameter > outlet:
            raise CaseError(Message("air_valve.stage_too_wide"), ("anti_slam", "diameter"))

    def guesses(self) -> Iterator[Guess]:
        has_orifice = self.inflow_diameter or self.outflow_diameter or self.anti_slam
        if has_orifice and "discharge_coefficient" not in self.model_fields_set:
            yield DISCHARGE_COEFFICIENT

    def equation(self, site: Site) -> Equation:
        return AirValveEquation(*self._capacities)

    def dynamics(self, site: Site, outflow: float, head: float) -> Dynamics:
        """The position s stands for the absolute pressure r = exp(s|s|), in atmospheres.

        With a volume V of free air M in the pocket, and F(r) coming in, the outflow over a step dt
        is V/dt - (F + M/dt)/r. So the first shape is -F/r, and blending towards the second gives
        the rest. An anti-slam stage has two more shapes, with its own F.
        """
        ratio = 1 + (head - site.elevation) / site.atmosphere
        points = self._capacity_points(site)

        def trace(positions: Floats, shape: float) -> tuple[Floats, Floats]:
            ratios = np.exp(positions * np.abs(positions))
            air = self._free_air(ratios) * np.interp(ratios, *points.T)
            if shape > 1:
                air = np.where(ratios < 1, air, self._free_air(ratios, is_throttled=True))
            return -(air + shape % 2 * POCKET_SPAN) / ratios, ratios * site.atmosphere

        def knots(spacing: float) -> Floats:
            side = 0.05 * graded_positions(spacing, 60)
            return np.concatenate((-side[:0:-1], side))

        vacuum = site.elevation - site.atmosphere
        shapes = np.arange(4.0 if self.anti_slam else 2.0)
        curve = Characteristic(trace, knots, lambda _: Motion(head_shift=vacuum), shapes, ceiling=0)
        has_curve = self.inflow_curve or self.outflow_curve
        capacity = MakersCurve.through(points) if has_curve else NO_CURVE
        position = 0.0 if site.preset else math.sqrt(math.log(max(ratio, 1)))
        switch = site.elevation + (self.anti_slam.switch_pressure if self.anti_slam else math.inf)
        pocket = AirPocket(vacuum, site.atmosphere, capacity, switch)
        return Dynamics(pocket, site.preset, curve, position)

    def transfer_function(self, site: Site, outflow: float, head: float) -> Floats | None:
        """An open valve holds its node at atmospheric pressure."""
        return np.array([[1.0], [0.0]]) if site.preset else None

    def set_point(self, site: Site) -> float:
        return site.elevation

    @property
    def reading(self) -> Reading:
        return AIR_VOLUME

    def remarks_on(self, history: DeviceHistory) -> Iterator[Remark]:
        name, air = self.name, history.readings
        if air[0]:
            first = Measure.volume(air[0])
            left = Measure.volume(air[-1]) if air[-1] else Message("air_valve.none_left")
            message = Message("air_valve.starts_open", device=name, volume=first, left=left)
            yield Remark("air", message, 0.0)
        elif onset := history.onset(air > 0):
            most = Measure.volume(air.max())
            message = Message("air_valve.admits_air", device=name, when=onset, volume=most)
            yield Remark("air", message, onset.time)

    @property
    def _capacities(self) -> list[float]:
        """Cd a √(7RT) (m³/s), inwards, outwards and throttled. It is 1 for a maker's curve."""
        coefficient, speed = self.discharge_coefficient, math.sqrt(7 * _AIR_RT)
        throttled = self.anti_slam.diameter if self.anti_slam else 0.0
        diameters = self.inflow_diameter, self.outflow_diameter, throttled
        return [1.0 if d is None else coefficient * math.pi * d**2 / 4 * speed for d in diameters]

    def _capacity_points(self, site: Site) -> Floats:
        """Rows of the pressure (atmospheres), and the capacity that gives the maker's flow there.

        So the flow follows an orifice's law between the maker's points, and beyond them.
        """
        sides = []
        for sign, curve in ((-1, self.inflow_curve), (1, self.outflow_curve)):
            ratios, factors = np.ones(1), np.ones(1)
            if curve:
                heads, flows = np.array([point for point in curve if point[0]]).T
                ratios = 1 + sign * heads / site.atmosphere
                factors = flows / np.abs(self._free_air(ratios))
            rows = np.column_stack(([1 + sign * 1e-12, *ratios], [factors[0], *factors]))
            sides.append((rows if curve else rows[:1])[::sign])
        return np.vstack(sides)

    def _free_air(self, ratios: Floats, is_throttled: bool = False) -> Floats:
        """The inflow of free air (m³/s), at some absolute pressures in the pocket (atmospheres)."""
        across = np.minimum(ratios, 1 / ratios).clip(CHOKING)
        passing = np.sqrt((across ** (10 / 7) - across ** (12 / 7)).clip(0))
        inward, wide, narrow = self._capacities
        outward = narrow if is_throttled else wide
        return passing * np.where(ratios < 1, inward, -outward * ratios)

    def air_flows(self, pressures: Floats, site: Site) -> Floats:
        """The free air (m³/s) that enters a pocket, at some gauge pressure heads (m) in it."""
        ratios = 1 + pressures / site.atmosphere
        flows = self._free_air(ratios) * np.interp(ratios, *self._capacity_points(site).T)
        if not (stage := self.anti_slam):
            return flows
        throttled = self._free_air(ratios, is_throttled=True)
        return np.where(pressures > stage.switch_pressure, throttled, flows)

    @property
    def supply(self) -> Supply:
        return Supply(Message("specification.air_valve"), self._stipulations)

    def _stipulations(self, services: Services) -> Iterator[Stipulation]:
        def intakes(run: Service) -> Floats:
            return run.device.air_flows(run.pressures[run.history.readings > 0], run.history.site)

        inwards, outwards = self.inflow_diameter, self.outflow_diameter
        yield from chosen(
            "inflow_diameter", Message("specification.inflow_diameter"), Role.BORE, inwards
        )
        yield from chosen(
            "outflow_diameter", Message("specification.outflow_diameter"), Role.BORE, outwards
        )
        if stage := self.anti_slam:
            title = Message("specification.anti_slam_diameter")
            yield from chosen("anti_slam_diameter", title, Role.BORE, stage.diameter)
            title = Message("specification.switch_pressure")
            yield from chosen("switch_pressure", title, Role.PRESSURE_HEAD, stage.switch_pressure)
        if inwards or outwards:
            title = Message("specification.discharge_coefficient")
            yield from chosen(
                "discharge_coefficient", title, units.RATIO, self.discharge_coefficient
            )
        title = Message("specification.air_inflow")
        intake = services.most(
            "air_inflow", title, units.FLOW, lambda run: intakes(run).max(initial=0)
        )
        yield from (
            intake._replace(rule=Message("specification.by_suction")),
            services.lowest_pressure(),
        )
        title = Message("specification.air_outflow")
        yield services.most(
            "air_outflow", title, units.FLOW, lambda run: -intakes(run).min(initial=0)
        )
        title = Message("specification.max_air_volume")
        yield services.most(
            "max_air_volume", title, units.VOLUME, lambda run: run.history.readings.max()
        )
        title = Message("specification.sealing_pressure")
        yield services.least(
            "sealing_pressure", title, Role.PRESSURE_HEAD, lambda run: run.pressures[0]
        )
        yield services.highest_pressure()
