"""The quantities of which devices keep a history, besides their flow and their node's head."""

from collections.abc import Callable
from typing import NamedTuple

from ...base import Dimension, Floats, Message, units
from ...schema.fields import Site


class Reading(NamedTuple):
    name: str
    """The name in a result's keys, as in `max_gas_volume`."""
    dimension: Dimension
    message: Message
    """The name in a sentence."""
    history: Callable[[Site, Floats, Floats, Floats], Floats] | None = None
    """Gives the values from a run's states, outflows and heads. None if they are the states."""


AIR_VOLUME = Reading("air_volume", units.VOLUME, Message("reading.air_volume"))
GAS_VOLUME = Reading("gas_volume", units.VOLUME, Message("reading.gas_volume"))
LEVEL = Reading("level", units.LENGTH, Message("reading.level"))
LIFT = Reading("lift", units.RATIO, Message("reading.lift"))
OPENING = Reading("opening", units.RATIO, Message("reading.opening"))
SPEED = Reading("speed", units.RATIO, Message("reading.speed"))
VELOCITY = Reading("velocity", units.VELOCITY, Message("reading.velocity"))
