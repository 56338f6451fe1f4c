"""A plan says how much of a solution is wanted, and what is already known of it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from ..steady import SteadyState
from ..verdict.result import Result

Engine = Literal["construction", "moc"]
ENGINES: tuple[Engine, ...] = "construction", "moc"
_DRAG_EFFORT = 0.08


@dataclass(frozen=True, kw_only=True)
class Plan:
    engines: tuple[Engine, ...] = ENGINES
    effort: float = 1.0
    """The fineness of the engines' grids, as a share of their usual one."""
    look_ahead: Literal["always", "to_choose_duration", "never"] = "always"
    """When to follow the line past the run's end. Without that, the verdict is never a pass."""
    other_grids: bool = True
    """Whether to run the MOC on more grids after a collapse, to find the range of the peak."""
    near: SteadyState | None = None
    """The steady state of a similar case, from which the search starts."""
    keeps_friction: bool = False
    """Whether the friction factors at the flows of `near` will do, which saves more time."""
    duration: float = 0.0
    """The duration (s) to start with, if the case gives none."""
    stations: Sequence[int] | None = None
    """The construction's friction stations in each pipe, which saves the search for them."""
    earlier: Result | None = None
    """A result of the same case. Only what it lacks is computed."""

    @classmethod
    def full(
        cls,
        engine: Engine | None = None,
        *,
        earlier: Result | None = None,
        duration: float = 0.0,
        stations: Sequence[int] | None = None,
    ) -> "Plan":
        """A whole result with its final verdict, by both engines or by one."""
        engines = (engine,) if engine else ENGINES
        return cls(engines=engines, earlier=earlier, duration=duration, stations=stations)

    @classmethod
    def steady(cls, near: SteadyState | None = None, duration: float = 0.0) -> "Plan":
        """The operating points alone."""
        return cls(engines=(), look_ahead="never", near=near, duration=duration)

    @classmethod
    def construction(cls, stations: Sequence[int] | None = None) -> "Plan":
        """One run of the construction, with no look ahead."""
        return cls(engines=("construction",), look_ahead="never", stations=stations)

    @classmethod
    def moc(cls) -> "Plan":
        """The MOC on one grid, for a study that wants the histories and no verdict."""
        return cls(engines=("moc",), look_ahead="to_choose_duration", other_grids=False)

    @classmethod
    def preview(cls, last: Result | None) -> "Plan":
        """A coarse construction for one frame of a drag, which borrows from the frame before."""
        plan = replace(cls.construction(), effort=_DRAG_EFFORT, keeps_friction=True)
        if not last:
            return plan
        stations = last.construction.stations if last.construction else None
        return replace(plan, near=last.steady, duration=last.duration, stations=stations)

    @classmethod
    def trial(
        cls,
        earlier: Result,
        effort: float = 1.0,
        *,
        look_ahead: bool = False,
        other_grids: bool = False,
    ) -> "Plan":
        """One step of a search's trial by the MOC, which may be dropped as soon as it fails."""
        plan = replace(cls.moc(), effort=effort, other_grids=other_grids, earlier=earlier)
        return plan if look_ahead else replace(plan, look_ahead="never")
