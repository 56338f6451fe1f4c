"""Where a device sits: at a node, in the line between two nodes, or at a chainage of a pipe."""

from collections.abc import Mapping
from typing import Annotated, ClassVar, NamedTuple, Self

from pydantic import Field, model_validator

from ..base import Argument, CaseError, Message
from ..schema.fields import NAME, Doubt, Name, Table
from ..schema.profile import DISTANCE
from ..schema.prominence import PLACE


class Mounting(NamedTuple):
    """The places in which a kind of device can sit."""

    at_a_node: bool = True
    in_line: bool = False
    faces_outlet: bool = False
    """Whether, in the line, it belongs to the pipe on its outlet side."""


class Mounted(Table):
    """The keys that name a device and say where it sits."""

    mounting: ClassVar[Mounting] = Mounting()

    name: Annotated[Name, PLACE]
    """The name by which results refer to the device."""
    kind: str
    at: Annotated[str | None, NAME, PLACE] = None
    """The node at which the device sits."""
    start: Annotated[str | None, NAME, PLACE] = Field(None, alias="from")
    """The node on the inlet side."""
    end: Annotated[str | None, NAME, PLACE] = Field(None, alias="to")
    """The node on the outlet side."""
    on: Annotated[str | None, NAME, PLACE] = None
    """The {-pipe} on which the device sits, in place of a node."""
    chainage: Annotated[float | None, DISTANCE, PLACE] = None
    """The position on that {-pipe}, as its profile counts distance."""

    @model_validator(mode="after")
    def _sits_in_one_place(self) -> Self:
        if self.on is not None:
            if self.at or self.start or self.end:
                raise CaseError(Message("device.on_and_nodes"))
            return self
        if self.chainage is not None:
            raise CaseError(Message("device.chainage_without_pipe"), ("on",))
        if self.at is not None and not self.mounting.at_a_node:
            raise CaseError(Message("device.only_in_line"), ("at",))
        if self.at is not None and self.start is None and self.end is None:
            return self
        if not self.mounting.in_line:
            raise CaseError(Message("device.only_at_a_node", kind=self.kind))
        if self.at is not None or self.start is None or self.end is None or self.start == self.end:
            raise CaseError(Message("device.needs_a_place"))
        return self

    @classmethod
    def needs_two_nodes(cls, written: Mapping[str, object]) -> bool:
        """Whether a device with these keys can only be in the line."""
        lacks_a_level = "suction_head" in cls.model_fields and "suction_head" not in written
        return lacks_a_level or not cls.mounting.at_a_node

    @property
    def node(self) -> str:
        """The node whose outflow the device sets: for one in the line, that on its outlet side."""
        return self.at or self.end or ""

    @property
    def in_line(self) -> bool:
        return self.at is None

    def unused_keys(self) -> set[str]:
        placed = {"at", "suction_head", "outlet_head"} if self.in_line else {"from", "to"}
        return {"kind", *placed, *(("at", "from", "to") if self.on else ("on", "chainage"))}


def check_outlet(device: Mounted, outlet_head: float | None) -> None:
    if device.in_line and outlet_head is not None:
        raise CaseError(Message("device.outlet_in_line"), ("outlet_head",))


def unsure_bore(dependent: Argument) -> Doubt:
    """The doubt of a device that needs its bore, and cannot take it from one pipe."""
    return Doubt("bore", Message("device.unsure_bore", dependent=dependent))
