"""What the program takes for a value that a case leaves out, and how far off that usually is.

The ranges are those of common practice, as recalled. None is from a standard.
"""

from typing import Literal, NamedTuple

from ..base import Message

WAVE_SPEED_FACTORS = 0.85, 1.15
ROUGHNESS_FACTORS = 0.3, 5
AGEING_FACTORS = {"roughness": ROUGHNESS_FACTORS[1], "friction_factor": 1.3, "hazen_williams": 0.87}
INERTIA_FACTORS = 0.5, 2


class Guess(NamedTuple):
    key: str
    """The key, within its table, that would give the value."""
    source: Literal["estimated", "assumed"]
    """An estimate follows from other inputs by some rule. An assumption is a typical value."""
    basis: Message
    """Where the value comes from, and why it may differ."""
    values: tuple[float, float] | None = None
    factors: tuple[float, float] | None = None
    """The usual range is one of values or of factors. A guess that is no number has neither."""


WAVE_SPEED = Guess("wave_speed", "estimated", Message("guess.wave_speed"), None, WAVE_SPEED_FACTORS)
ROUGHNESS = Guess("roughness", "assumed", Message("guess.roughness"), None, ROUGHNESS_FACTORS)
OVALITY = Guess("ovality", "assumed", Message("guess.ovality"), values=(0.01, 0.05))
DISCHARGE_COEFFICIENT = Guess(
    "discharge_coefficient", "assumed", Message("guess.discharge_coefficient"), factors=(0.8, 1.2)
)
