"""What the window's parts share: the document, its result, the view and the selection."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from ...graphics.drawing.palette import LIGHT, Palette
from ...graphics.figures.epure import ChainPoint
from ...graphics.figures.overlays import OverlaidScenario
from ...graphics.figures.scene import Scene
from ...graphics.text.prose import sentence
from ...graphics.view.chain import Chain
from ...graphics.view.choices import GUIDES, View
from ...graphics.view.plane import Plane
from ...graphics.view.scales import Scales
from ...solver import Case, CaseError, Result
from ...solver.base import Place
from ...solver.base.units import rounded
from ...solver.case.draft import Draft
from ...solver.case.figure_edits import starting_at, with_figure_keys
from ...solver.case.pinned import with_pinned, without_pinned
from ...solver.devices import Device
from ...solver.network.model import Network
from ...solver.results.envelope import Spot
from ...solver.stability.analysis import Stability
from ...solver.studies.design_check import DesignCheck
from ...solver.studies.pinned_run import name_beside_pinned, pinned_name
from .corner_scenarios import CornerScenarios
from .document import Document
from .edit_remarks import remarks_on_edit
from .live import LiveResult
from .live_check import LiveRanges, LiveScenarios
from .live_pinned import LivePinned
from .remark import EditRemark
from .saved_route import can_follow, route_remarks

_SAVED = "scenarios", "route", "start", *GUIDES
"""The fields of the view that are edits of the case, and so follow its undo."""


class Selection(NamedTuple):
    section: str = "case"
    """`case`, `node`, `pipe` or `device`."""
    name: str = ""


class Workspace(QObject):
    """An edit gives a case, the case gives a result, and `changed` then tells the panels."""

    changed = Signal()
    reframed = Signal()
    """The axes now mean something else, so any zoom should be dropped."""
    closed = Signal()
    instant_changed = Signal()
    """The instant on show has moved between two steps."""
    disturbed = Signal()
    """A run from a disturbed operating point has been asked for."""
    datasheet_asked = Signal()
    """The user wants to trace a datasheet for the selection."""
    selected = Signal()
    revealed = Signal()
    """The user has asked to see the place and the instant of a finding or a check."""
    ceiling_placed = Signal()
    """The user has set the head limit for stroking a valve."""
    pointed = Signal()
    """The pointer has come to a point of the chain, or left it."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.live = LiveResult(document)
        self.scenarios = LiveScenarios(document, self.live)
        self.ranges = LiveRanges(document, self.live, self.scenarios)
        self.pinned_run = LivePinned(document, self.live, self.scenarios)
        self.corners = CornerScenarios(document)
        self.view = View()
        self.colours: Palette = LIGHT
        self._selection = Selection()
        self.live.changed.connect(self._update)
        self.scenarios.changed.connect(self._update)
        self.ranges.changed.connect(self._update)
        self.pinned_run.changed.connect(self._update)
        document.changed.connect(self._drop_mark)
        document.replaced.connect(self._reset_for_new_case)
        self._is_new_case = True
        self.picked: tuple[Place | None, list[int]] = None, []
        """The place in the draft of a list of points, and the indices of the picked ones."""
        self.snaps = False
        self._instant: float | None = None
        self.tool = "select"
        self.spot: ChainPoint | None = None
        self._saved_view = View()
        self.marked: Spot | None = None
        """The place that was revealed, which is marked until the next edit."""
        self._awaits_result = False
        self.ceiling: float | None = None
        """The highest head (m) for stroking a valve shut, or the lowest for stroking it open."""
        self._duration = 0.0
        self._deepened: Stability | None = None
        self._others: tuple[OverlaidScenario, ...] = ()
        self._warnings: list[tuple[Draft, str]] = []

    @property
    def case(self) -> Case:
        return self.document.case

    @cached_property
    def plane(self) -> Plane:
        case, result = self.case, self.live.result
        network = result.steady.network if result and result.case is case else Network.of(case)
        scales = Scales(case, self.view.axes)
        return Plane.of(network, scales, self.view, self.result, self._selection.name)

    @property
    def scales(self) -> Scales:
        return self.plane.scales

    @cached_property
    def result(self) -> Result | None:
        """The latest result, even if out of date, provided that the line's layout is the same."""
        result = self.live.result
        return result if result and _topology(result.case) == _topology(self.case) else None

    @cached_property
    def scene(self) -> Scene:
        kept = {(other.name, id(other.result)): other for other in self._others}
        named = self.others.items()
        self._others = tuple(
            kept.get((name, id(run))) or OverlaidScenario(name, run) for name, run in named
        )
        name = self.document.scenario
        name = name_beside_pinned(self.document.whole, name) if named else name
        study = self.whole_study or self.scenarios.latest
        design = study and study.design, bool(self.scenarios.as_entered)
        return Scene(
            self.plane, self.result, self.view, self.stability, self._others, name, *design
        )

    @property
    def whole_study(self) -> DesignCheck | None:
        """The check of the present case: None, then as entered, and then within its ranges."""
        return self.ranges.check

    @property
    def others(self) -> dict[str, Result]:
        """The results that are laid over the one being edited."""
        study, mark = self.scenarios.latest, "" if self.scenarios.answer else " (out of date)"
        shown = [name for name in self.view.scenarios if name != self.document.scenario]
        results = study.results if study else {}
        found = {name + mark: results[name] for name in shown if name in results}
        pinned = self.pinned_run.result
        return found | ({pinned_name(self.document.whole): pinned} if pinned else {})

    @property
    def pinned(self) -> Case | None:
        """An earlier state of the line, which the case keeps for comparison."""
        return self.document.whole.pinned

    @property
    def chain(self) -> Chain | None:
        return self.scene.chain

    @property
    def stability(self) -> Stability | None:
        """The analysis that follows each edit, or the deeper one that has been made of it."""
        quick, deep = self.live.stability if self.live.is_current else None, self._deepened
        return deep if quick and deep and deep.duty is quick.duty else quick

    def take_deepened(self, stability: Stability) -> None:
        """Let the plane show the limit cycle and the other speeds of a deeper analysis."""
        if stability is not self._deepened:
            self._deepened = stability
            self._update()

    @property
    def duration(self) -> float:
        """The duration (s) of the run on show. It is held constant during a drag."""
        if not (self.document.in_gesture and self._duration):
            found = self.result.duration if self.result else 0.0
            self._duration = self.case.run.duration or found or self.case.rough_duration
        return self._duration

    @property
    def is_moving(self) -> bool:
        """Whether a drag is under way, and has not paused long enough to be solved in full."""
        return self.document.in_gesture and not self.live.final

    @property
    def is_outdated(self) -> bool:
        """Whether the result on show is of an earlier case, and no newer one is coming."""
        return self.live.problem is not None and not self.live.is_current

    @property
    def why_no_result(self) -> str:
        """What a page says that has nothing to show for want of a result."""
        if self.live.problem:
            return "Nothing to show yet: the verdict, below, says why."
        return "Computing…"

    @property
    def selection(self) -> Selection:
        section, name = self._selection
        case = self.case
        parts = {"node": case.nodes, "pipe": case.written_pipes, "device": case.devices}
        exists = any(part.name == name for part in parts.get(section, ()))
        return self._selection if exists else Selection()

    @property
    def device(self) -> Device | None:
        """The selected device."""
        return next((d for d in self.case.devices if ("device", d.name) == self.selection), None)

    def select(self, selection: Selection) -> None:
        if selection.section == "node" and selection.name in self.case.device_nodes:
            selection = Selection("device", self.case.device_nodes[selection.name].name)
        if selection != self._selection:
            self._selection = selection
            if self.plane.network.graph.is_network:  # where only some curves show
                self._update()
            else:
                self.changed.emit()
        self.selected.emit()

    @property
    def instant(self) -> float | None:
        """The time (s) on show, while the user steps through the construction."""
        chain = self.chain
        is_followed = self.view.step is not None or self.view.explain
        if self._instant is not None or not (chain and is_followed):
            return self._instant
        return chain.time(chain.legs[chain.drawn - 1].step) if chain.drawn else 0.0

    def go_to(self, time: float) -> None:
        """Show any instant, with the lines that have arrived by then."""
        if chain := self.chain:
            drawn = chain.arrived_by(int(time / chain.construction.grid.time_step + 1e-6))
            if drawn != self.view.step:
                self.change_view(step=drawn)
            self._instant = min(max(time, 0.0), self.duration)
            self.instant_changed.emit()

    def reveal(self, spot: Spot | None, device: str | None = None, scenario: str = "") -> None:
        """Go to a place and its instant. In another scenario, the instant waits for the result."""
        self.document.switch_to(scenario or self.document.scenario)
        self.marked, self._awaits_result = spot, bool(spot and not self.live.final)
        if device:
            self.select(Selection("device", device))
        if spot:
            self._go_to_spot(spot)
            self.revealed.emit()

    def _go_to_spot(self, spot: Spot) -> None:
        pipe = spot.pipe or next((p.name for p in self.case.pipes_at(spot.node or "")), None)
        if pipe and not self.scene.route.find(spot):
            self.change_view(axes=replace(self.view.axes, pipe=pipe), route=None)
        self.go_to(spot.time)

    def follow(self, route: tuple[str, str] | None) -> None:
        """Let the figures follow the quickest route between two nodes, or the usual route."""
        if route and not can_follow(self.document.whole, route):
            return
        self.reframed.emit()
        axes = replace(self.view.axes, pipe=None)
        self.change_view(route=route, axes=axes, through=None, step=None)
        draft = with_figure_keys(self.document.draft, route=route and list(route), pipe=None)
        self.document.edit("Choose the route", draft)

    def start_epure_at(self, time: float) -> None:
        self.change_view(start=time, through=None, step=None, explain=None)
        clock = self.scales.time
        written = f"{rounded(clock.shown(time), 9)} {clock.unit}" if time else None
        self.document.edit("Move the épure's start", starting_at(self.document.draft, written))

    def toggle_guide(self, name: str) -> None:
        """Show or hide one of the épure's `GUIDES`."""
        self.change_view(**{name: not getattr(self.view, name)})
        draft = with_figure_keys(self.document.draft, **{name: self.view.written()[name]})
        self.document.edit(f"{'Show' if getattr(self.view, name) else 'Hide'} the {name}", draft)

    def warn_of_edit(self, warning: str | None) -> None:
        """Show a warning about the last edit, until the next edit."""
        if warning:
            self._warnings = [pair for pair in self._warnings if pair[0] is self.document.draft]
            self._warnings.append((self.document.draft, warning))
            self.changed.emit()

    @property
    def edit_remarks(self) -> list[EditRemark]:
        texts = (text for draft, text in self._warnings if draft is self.document.draft)
        remarks = [*map(EditRemark, dict.fromkeys(texts))]
        if isinstance(problem := self.pinned_run.outcome, CaseError):
            remarks.append(EditRemark(sentence(self.scales.say(problem))))
        last = self.document.before_last_edit
        remarks += route_remarks(last and last.whole, self.document.whole)
        return [*remarks, *remarks_on_edit(self.document, self.scales)]

    def toggle_node(self, name: str) -> None:
        shown = [self.plane.network.nodes[node] for node in self.chain.nodes] if self.chain else []
        self.change_view(nodes=tuple(sorted({*shown} ^ {name})) or None, through=None, step=None)

    def set_tool(self, tool: str) -> None:
        self.tool = tool
        self.changed.emit()

    def set_ceiling(self, head: float | None) -> None:
        self.ceiling = head
        if head is not None:
            self.ceiling_placed.emit()
        self.changed.emit()

    def toggle_snapping(self) -> None:
        self.snaps = not self.snaps

    def toggle_pin(self) -> None:
        """Keep the run on show in the case, or let the one that is kept go."""
        document = self.document
        if self.pinned:
            document.edit("Unpin the run", without_pinned(document.draft))
        elif not self.live.problem:
            draft = with_pinned(document.draft, self.case.draft, document.scenario)
            document.edit("Pin the run", draft)

    def point_at(self, spot: ChainPoint | None) -> None:
        if spot != self.spot:
            self.spot = spot
            self.pointed.emit()

    def plane_of(self, case: Case) -> Plane:
        """The plane of a case that is yet to be shown."""
        return Plane.of(Network.of(case), Scales(case, self.view.axes), self.view, self.result)

    def pick(self, place: Place | None, indices: Iterable[int] = ()) -> None:
        if (picked := (place, list(indices))) != self.picked:
            self.picked = picked
            self.changed.emit()

    def change_view(self, **changes: object) -> None:
        """Change some fields of the view."""
        self._instant = None
        before, self.view = self.view, replace(self.view, **changes)
        if self.view.axes != before.axes:
            self.reframed.emit()
        self._update()

    def reframe(self) -> None:
        self.reframed.emit()
        self.changed.emit()

    def set_colours(self, colours: Palette) -> None:
        self.colours = colours
        self.changed.emit()

    def close(self) -> None:
        self.live.close()
        self.scenarios.worker.close()
        self.ranges.worker.close()
        self.pinned_run.worker.close()
        self.closed.emit()

    def _update(self) -> None:
        if self._is_new_case:
            self._is_new_case, self._selection = False, _first_device(self.case)
            if settings := self.case.presentation.figure:
                self.view = View.of(settings).with_dimensions()
        self._follow_saved_view()
        self.point_at(None)
        for derived in ("plane", "result", "scene"):
            vars(self).pop(derived, None)
        self.changed.emit()
        if self._awaits_result and self.marked and self.live.final:
            self._awaits_result = False
            self._go_to_spot(self.marked)
        elif self._instant is not None and not self.document.in_gesture:
            self.go_to(self._instant)  # in a new result, other lines may have arrived by then

    def _follow_saved_view(self) -> None:
        """Take from the case's `[figure]` what an edit or an undo has just changed there."""
        before, saved = self._saved_view, View.of(self.case.figure)
        if saved != before:
            changed = (key for key in _SAVED if getattr(saved, key) != getattr(before, key))
            self._saved_view = saved
            self.view = replace(self.view, **{key: getattr(saved, key) for key in changed})
            if saved.route != before.route:
                self.reframed.emit()

    def _drop_mark(self) -> None:
        """After an edit, leave the instant that was revealed and show the whole épure."""
        marked, self.marked = self.marked, None
        if marked and self._instant is not None:
            self.change_view(step=None)

    def _reset_for_new_case(self) -> None:
        self._is_new_case, self.view = True, View(replace(self.view.axes, pipe=None))
        self.picked, self.ceiling, self._saved_view = (None, []), None, View()
        self._instant = None
        self.reframed.emit()


def _first_device(case: Case) -> Selection:
    """The first selection in a new case: a device with a drawn curve, or else the last device."""
    drawn = [device for device in case.devices if device.may_be_multivalued]
    devices = sorted(drawn, key=lambda device: not device.is_operated) or case.devices[::-1]
    section, part = ("device", devices[0]) if devices else ("pipe", case.pipes[0])
    return Selection(section, part.name)


def _topology(case: Case) -> list[object]:
    return [[(p.start, p.end) for p in case.pipes], [(d.at, d.start, d.end) for d in case.devices]]
