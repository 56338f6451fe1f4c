"""What tanks and air vessels share: a store of water behind a throat."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Self

import numpy as np
from pydantic import ValidationInfo, model_validator

from ..base import CaseError, Floats, Key, Message, Role, units
from ..curves.characteristic import Characteristic, straight, two_way_knots
from ..schema.fields import Site
from ..schema.guess import DISCHARGE_COEFFICIENT, Guess
from .device import Device
from .equation import SHUT_HEAD
from .parts import Sizable, Storage
from .parts.reading import LEVEL, Reading
from .parts.supply import Services, Stipulation, chosen

_DIRECTIONS = "inflow", "outflow"


class Tank(Device):
    """A store of water, which passes no flow at rest. Its throat loses k Q|Q| of head."""

    is_protection = True
    derivable = ("inflow_loss", "outflow_loss")

    if TYPE_CHECKING:  # each kind declares these keys itself, to set their order in its form
        inflow_loss: float
        outflow_loss: float
        discharge_coefficient: float

    @model_validator(mode="after")
    def _derive_losses(self, info: ValidationInfo) -> Self:
        """An orifice of area a loses its jet's whole velocity head: k = 1 / 2g (Cd a)² (s²/m⁵)."""
        for direction, diameter in self._throats.items():
            if f"{direction}_loss" in self.model_fields_set:
                message = Message("value.excluded_by", other=Key(f"{direction}_loss"))
                raise CaseError(message, (f"{direction}_diameter",))
            jet_area = self.discharge_coefficient * math.pi * diameter**2 / 4
            gravity = (info.context or Site()).gravity
            self.derive({f"{direction}_loss": 1 / (2 * gravity * jet_area**2)})
        return self

    def throat(self, site: Site, can_empty: bool = False) -> Characteristic:
        """The throat's loss against the flow. A position is that flow's velocity in the pipe.

        A store that `can_empty` has a second shape, on which water only enters.
        """

        def trace(positions: Floats, shape: float) -> tuple[Floats, Floats]:
            passing = positions.clip(min=0) if shape else positions
            flows = site.area * passing
            losses = np.where(flows > 0, self.inflow_loss, -self.outflow_loss) * flows**2
            return flows, losses + SHUT_HEAD * (positions - passing)

        has_loss = self.inflow_loss or self.outflow_loss
        if not (has_loss or can_empty):
            return straight(site.area, 0)
        knots = two_way_knots if has_loss else lambda _: np.array([-1.0, 0, 1])
        return Characteristic(trace, knots, shapes=np.arange(1.0 + can_empty))

    def guesses(self) -> Iterator[Guess]:
        if self._throats and "discharge_coefficient" not in self.model_fields_set:
            yield DISCHARGE_COEFFICIENT

    def unused_keys(self) -> set[str]:
        idle = {f"{direction}_loss" for direction in self._throats} or {"discharge_coefficient"}
        with_loss = (way for way in _DIRECTIONS if f"{way}_loss" in self.model_fields_set)
        return super().unused_keys() | idle | {f"{way}_diameter" for way in with_loss}

    @property
    def storage(self) -> Storage:
        return Storage()

    def throat_stipulations(self) -> Iterator[Stipulation]:
        """The throat's loss, and any orifices from which that follows."""
        bores, losses = self._throats.get, {w: getattr(self, f"{w}_loss", 0) for w in _DIRECTIONS}
        for key, title, unit, value in (
            (
                "inflow_diameter",
                Message("specification.inflow_diameter"),
                Role.BORE,
                bores("inflow"),
            ),
            (
                "outflow_diameter",
                Message("specification.outflow_diameter"),
                Role.BORE,
                bores("outflow"),
            ),
            (
                "inflow_loss",
                Message("specification.inflow_loss"),
                units.RESISTANCE,
                losses["inflow"],
            ),
            (
                "outflow_loss",
                Message("specification.outflow_loss"),
                units.RESISTANCE,
                losses["outflow"],
            ),
        ):
            yield from chosen(key, title, unit, value or None)

    @property
    def _throats(self) -> dict[str, float]:
        """The diameter of each orifice that is given, by "inflow" or "outflow"."""
        given = {way: getattr(self, f"{way}_diameter", None) for way in _DIRECTIONS}
        return {way: diameter for way, diameter in given.items() if diameter}


class OpenTank(Tank):
    """A tank with a free surface, whose reading is its level."""

    if TYPE_CHECKING:
        area: float
        bottom: float | None

    @property
    def sizing(self) -> Sizable:
        return Sizable("area")

    @property
    def reading(self) -> Reading:
        return LEVEL

    def floor(self, site: Site) -> float:
        """The level (m above datum) at which the tank drains."""
        return site.elevation if self.bottom is None else self.bottom

    def shaft_stipulations(self, services: Services) -> Iterator[Stipulation]:
        """Its area, its bottom, and the lowest level that it reaches."""
        floor = self.floor(services.runs[0].history.site)
        yield from chosen("area", Message("specification.area"), units.AREA, self.area)
        yield from chosen("bottom", Message("specification.bottom"), Role.HEAD, floor)
        title = Message("specification.min_level")
        yield services.least("min_level", title, Role.HEAD, lambda run: run.history.readings.min())
