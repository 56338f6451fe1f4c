"""What the user has chosen to look at."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal

from ...solver.base.units import rounded
from ...solver.schema.presentation import FigureSettings
from ..drawing.figure import Range
from .scales import Axes

GUIDES = "peak", "slope", "key"
"""What the épure can show besides its lines. Each is a field of the view and a key of the file."""


@dataclass(frozen=True)
class View:
    axes: Axes = field(default_factory=Axes)
    nodes: tuple[str, ...] | None = None
    """The nodes whose points show. By default all of a short line, or else its ends and devices."""
    through: tuple[str, float] | None = None
    """A node and a time that the chain on show passes. The épure then ends just after it."""
    start: float = 0.0
    """The time (s) from which the épure shows the first swing, unless it is led `through`."""
    step: int | None = None
    """How many lines of the chain have been drawn. By default, those of the first swing."""
    explain: Literal["max", "min"] | None = None
    """The extreme whose lines are highlighted. The chain then passes through it."""
    window: int | None = None
    """How many lines are drawn in full. By default, as many as the first swing takes."""
    peak: bool = True
    slope: bool = False
    key: bool = False
    """Whether the épure marks its peak, has a slope triangle, and has a key."""
    speeds: bool | None = None
    """Whether pumps are drawn at other speeds. By default, humped ones that are given a speed."""
    mode: int | None = None
    """The number of the mode whose shape is drawn. By default, the one that decides."""
    hidden: tuple[str, ...] = ()
    """The devices whose curves are left out."""
    limits: tuple[Range, Range] | None = None
    """The épure's range of flow and of head. By default it holds the curves and the whole run."""
    profile: Literal["head", "pressure"] = "head"
    joints: bool = False
    """Whether the profile shows the primary surge, and what each joint does to it."""
    scenarios: tuple[str, ...] = ()
    """The scenarios that are laid over the figures."""
    route: tuple[str, str] | None = None
    """The two nodes between which the figures follow a line that forks."""
    criterion: str | None = None
    """The name of the criterion in the tornado chart. By default, the one that decides."""
    response_at: str | None = None
    """The node of the frequency response. By default, that of a pulsation or a pump."""
    response_to: float | None = None
    """The highest frequency (Hz) of the response. By default it takes in about ten modes."""

    @classmethod
    def of(cls, settings: FigureSettings) -> "View":
        chosen: Any = settings.across, settings.up, settings.system, settings.pipe
        across, up = settings.across_limits, settings.up_limits
        return cls(
            Axes(*chosen),
            settings.nodes,
            (settings.through_node, settings.through_time) if settings.through_node else None,
            start=settings.start,
            step=settings.last_line,
            peak=settings.peak,
            slope=settings.slope,
            key=settings.key,
            window=settings.lines,
            speeds=settings.speeds,
            mode=settings.mode,
            hidden=settings.hidden,
            profile=settings.profile,
            scenarios=settings.scenarios,
            route=settings.route,
            criterion=settings.criterion,
            response_at=settings.response_at,
            response_to=settings.response_to,
            limits=(across, up) if across and up else None,
        )

    def with_dimensions(self) -> "View":
        is_plain = self.axes.system == "dimensionless"
        return replace(self, axes=replace(self.axes, system=None)) if is_plain else self

    def written(self) -> dict[str, object]:
        """The view as the keys of a case's `[figure]`. None stands for a default."""
        through_node, through_time = self.through or (None, None)
        flows, heads = ([*map(rounded, limits)] or None for limits in self.limits or ((), ()))
        return {
            "across": None if self.axes.across == Axes.across else self.axes.across,
            "up": None if self.axes.up == Axes.up else self.axes.up,
            "units": self.axes.system,
            "pipe": self.axes.pipe,
            "nodes": list(self.nodes) if self.nodes else None,
            "hidden": list(self.hidden) or None,
            "speeds": self.speeds,
            "mode": self.mode,
            "profile": None if self.profile == View.profile else self.profile,
            "scenarios": list(self.scenarios) or None,
            "route": list(self.route) if self.route else None,
            "criterion": self.criterion,
            "response_at": self.response_at,
            "response_to": self.response_to and f"{rounded(self.response_to)} Hz",
            "through_node": through_node,
            "through_time": None if through_time is None else rounded(through_time, 9),
            "start": rounded(self.start, 9) or None,
            "peak": None if self.peak else False,
            "slope": self.slope or None,
            "key": self.key or None,
            "last_line": self.step or None,
            "lines": self.window,
            "across_limits": flows,
            "up_limits": heads,
        }
