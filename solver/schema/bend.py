"""The table of a bend. It changes no pressure: it only says where forces are wanted."""

import math
from typing import Annotated, Self

from pydantic import model_validator

from ..base import CaseError, Message, units
from .fields import Name, Quantity, Table
from .profile import DISTANCE

ANGLE = Quantity(units.ANGLE, "not negative", usual="deg")


class Bend(Table):
    """A change of direction of a pipe. Its head loss belongs in that pipe's `local_loss`."""

    name: Name
    """The name of this bend in tables and figures."""
    on: Name
    """The pipe that it is in."""
    chainage: Annotated[float, DISTANCE]
    """Its place along that pipe, as the profile counts it."""
    angle: Annotated[float, ANGLE]
    """How far the pipe turns. With 0, it only marks the end of a straight leg."""
    elevation: Annotated[float | None, DISTANCE] = None
    """Its place in a riser, all of which has one chainage. If empty, it is at the riser's foot."""

    @model_validator(mode="after")
    def _check_angle(self) -> Self:
        if self.angle > math.pi * (1 + 1e-4):
            raise CaseError(Message("forces.angle_too_great"), ("angle",))
        return self
