from typing import NamedTuple

from ...schema.fields import Site


class Storage(NamedTuple):
    """The part of a device that holds a volume of water."""

    has_own_level: bool = False
    """Whether it starts at a given level, and not at the steady head of its node."""
    can_be_filled: bool = False
    """Whether it accepts a `fill_pressure`, which sets the head of a closed circuit."""
    fill_pressure: float | None = None

    def fill_head(self, site: Site) -> float | None:
        """The head of the fill pressure (m above datum), if one is given."""
        return None if self.fill_pressure is None else site.elevation + self.fill_pressure
