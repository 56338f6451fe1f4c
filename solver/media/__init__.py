"""What the waves travel in: terms, units, sections and devices, but no way of solving."""

from .bar import BAR
from .electric_line import LINE
from .liquid import LIQUID
from .medium import Medium

MEDIA = {medium.name: medium for medium in (LIQUID, BAR, LINE)}
