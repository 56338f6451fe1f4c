"""What a stroke on the plane may mean: the likeliest edit first, and then the others on offer."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from ...graphics.figures.characteristics import resting_curve
from ...solver import Case, CaseError
from ...solver.base import Floats, Message, units
from ...solver.case.draft import Draft
from ...solver.case.validation import validate
from ...solver.devices import Device
from ...solver.schema.fields import Quantity, kind_of
from ..device_kinds import DesignPoint, device_kind
from ..document.remark import written_values
from ..document.workspace import Workspace
from ..editing.devices import with_device
from ..editing.new_devices import starting_keys
from ..editing.schedules import with_form
from .drawn_curves import PlaneStroke, new_target, takes_a_curve, target_on, with_stroke

_ROUND_TRIPS = 3  # in which a sketched outlet closes: few enough to follow in the épure


class Interpretation(NamedTuple):
    title: str
    """The words on the button that chooses it."""
    note: str
    """What to say once it is chosen."""
    draft: Draft
    device: str
    ghost: Floats | None = None
    """The curve of a fitted device, to be shown while that is on offer."""


_Maker = Callable[[], Interpretation | None]


def line_ends(workspace: Workspace) -> tuple[str, str]:
    """The nodes at the inlet and at the outlet of the line on show."""
    plane = workspace.plane
    return plane.network.nodes[plane.nodes[0]], plane.network.nodes[plane.nodes[-1]]


def bare_ends(workspace: Workspace) -> list[str]:
    case = workspace.case
    ends = (node for node in line_ends(workspace) if len(case.links_at(node)) == 1)
    return [node for node in ends if not _occupant(case, node)]


def interpretations(workspace: Workspace, stroke: PlaneStroke) -> list[Interpretation]:
    """Those that give a valid case. If none does, the likeliest one's error is raised."""
    workspace.document.require_valid()
    found: dict[str, Interpretation] = {}
    errors: list[CaseError] = []
    for make in _Sketch(workspace, stroke).makers():
        try:
            if meaning := make():
                workspace.document.check(meaning.draft)
                found.setdefault(meaning.title, meaning)
        except CaseError as error:
            errors.append(error)
    if not found:
        raise errors[0] if errors else CaseError(Message("editing.stroke_fits_nothing"))
    return list(found.values())


def _occupant(case: Case, node: str) -> Device | None:
    """The device that feeds or drains the line at a node."""
    return next((device for device in case.devices_at(node) if not device.is_protection), None)


def _with_device_moved(case: Case, device: Device, node: str) -> Case:
    """A fixed flow that moves is held constant, as the stroke in its place brings a closing law."""
    draft, index = case.draft, case.devices.index(device)
    if device.imposes_flow and device.is_operated:
        draft = with_form(draft, case, index, "flow", "Constant")
    return validate(draft.set(("device", index, "at"), node))


class _Sketch:
    def __init__(self, workspace: Workspace, stroke: PlaneStroke) -> None:
        self.workspace, self.stroke, self.case = workspace, stroke, workspace.case
        self.inlet, self.outlet = line_ends(workspace)
        self.steady = workspace.result.steady if workspace.result else None

    def makers(self) -> Iterator[_Maker]:
        space, (section, name) = self.workspace, self.workspace.selection
        device, bare = space.device, bare_ends(space)
        is_traced = device and takes_a_curve(device) and self.case.presentation.picture
        is_aimed = device and (device.in_line or "later" in (space.picked[0] or ()))
        if section == "node" and name not in bare:
            device = _occupant(self.case, name)
            yield from self._over(device) if device else [partial(self._curve, self.case, name)]
        elif device and (is_traced or is_aimed):
            yield from self._over(device)
        elif bare:
            yield from self._at_a_bare_end(bare)
        else:
            yield from self._over_the_likeliest(device)

    def _at_a_bare_end(self, bare: list[str]) -> Iterator[_Maker]:
        """The stroke adds a device, and so never overwrites one unless that is chosen."""
        case, course = self.case, self.stroke.course
        if not case.medium.is_liquid:
            likeliest_first = bare[:: -1 if course in ("rises", "upright") else 1]
            yield from (partial(self._curve, case, node) for node in likeliest_first)
        else:
            if course == "level":
                yield partial(self._reservoir, bare[0])
            elif course == "upright":
                yield partial(self._fixed_flow, bare[-1])
            else:
                yield from self._at_its_own_end(bare)
            yield from [partial(self._pump, case)] * (self.inlet in bare)
            yield from [partial(self._outlet, case)] * (self.outlet in bare)
        for node in (self.inlet, self.outlet):
            if (device := _occupant(case, node)) and takes_a_curve(device):
                yield partial(self._redrawn, device)

    def _at_its_own_end(self, bare: list[str]) -> Iterator[_Maker]:
        """A pump at the inlet, or an outlet. A level or a fixed flow there makes way for it."""
        case, falls, moved = self.case, self.stroke.course == "falls", ""
        device = _occupant(case, self.inlet if falls else self.outlet)
        if device and (device.holds_head or device.imposes_flow):
            case = _with_device_moved(case, device, bare[0])
            held = ", and is constant" * device.imposes_flow
            moved = f' "{device.name}" has moved to {bare[0]}{held}.'
        for make in (self._pump,) if falls else (self._outlet, self._jet):
            yield partial(_with_more_said, partial(make, case), moved)

    def _over_the_likeliest(self, selected: Device | None) -> Iterator[_Maker]:
        """The selected device, unless the stroke clearly has the shape of the other end."""
        first, last = (_occupant(self.case, node) for node in (self.inlet, self.outlet))
        pump = first if first and first.pumping else None
        if selected and selected.is_protection:
            selected = None
        shaped = {"falls": pump, "rises": last}.get(self.stroke.course)
        is_an_end = self.case.medium.is_liquid and selected in (None, first, last)
        likeliest = (shaped if is_an_end else None) or selected or first
        if likeliest:
            yield from self._over(likeliest)
        else:
            yield partial(self._pump, self.case)
        if is_an_end and first and not pump and self.stroke.course == "falls":
            yield partial(self._pump_in_place, first)
        others = (selected, pump, last) if is_an_end else ()
        yield from (partial(self._redrawn, d) for d in others if d and d is not likeliest)

    def _over(self, device: Device) -> Iterator[_Maker]:
        """A free curve cannot sit in the line, so a valve there is only fitted."""
        if takes_a_curve(device) or not device.in_line:
            yield partial(self._redrawn, device)
        yield partial(self._fitted, self.case, device)

    def _pump(self, case: Case) -> Interpretation:
        target = new_target(self.workspace, case, self.inlet, is_pump=True)
        draft = with_stroke(self.workspace, target, self.stroke)
        title, note = f"Pump at {self.inlet}", f"That is the pump, at {self.inlet}."
        if other := _occupant(case, self.inlet):
            title, note = "Second pump", f'That is a second pump, beside "{other.name}".'
        return Interpretation(title, note, draft, target.name)

    def _pump_in_place(self, device: Device) -> Interpretation | None:
        if takes_a_curve(device):
            return None
        target = target_on(self.workspace, device, is_pump=True)
        draft, note = with_stroke(self.workspace, target, self.stroke), target.description
        return Interpretation(f"Pump at {self.inlet}", f"That is now {note}.", draft, target.name)

    def _outlet(self, case: Case) -> Interpretation:
        keys = {"opening": self._closing(1)}
        target = new_target(self.workspace, case, self.outlet, stem="outlet", keys=keys)
        draft = with_stroke(self.workspace, target, self.stroke)
        title, note = f"Outlet at {self.outlet}", f"That is the outlet, at {self.outlet}."
        if other := _occupant(case, self.outlet):
            title, note = "Second outlet", f'That is a second outlet, beside "{other.name}".'
        return Interpretation(title, f"{note} {self._shuts}", draft, target.name)

    def _jet(self, case: Case) -> Interpretation | None:
        """A fitted nozzle, or for a bow a fitted flexible valve, which is rated at its top."""
        scales, site = self.workspace.scales, case.site(self.outlet)
        top = max(scales.up.si(self.stroke.points[:, 1].max()), site.elevation + 1)
        design = DesignPoint(site, 0.1 * site.area, float(top), 0, case.travel_time)
        kind = "flexible_valve" if self.stroke.bows else "nozzle"
        keys = starting_keys(kind, design, scales) | {"opening": self._closing(1)}
        draft, _ = with_device(case, self.outlet, kind, keys)
        unsized = validate(draft)
        return self._fitted(unsized, unsized.devices[-1])

    def _curve(self, case: Case, node: str) -> Interpretation:
        target = new_target(self.workspace, case, node)
        draft = with_stroke(self.workspace, target, self.stroke)
        return Interpretation(f"Curve at {node}", f"That is a curve at {node}.", draft, target.name)

    def _reservoir(self, node: str) -> Interpretation:
        scales = self.workspace.scales
        level = scales.head.shown(scales.up.si(self.stroke.points[:, 1].mean()))
        head = f"{units.rounded(level, 3 if abs(level) < 100 else 4)} {scales.head.unit}"
        draft, name = with_device(self.case, node, "reservoir", {"head": head})
        note = f"A level stroke is a reservoir: this one is at {node}, and stands at {head}."
        return Interpretation(f"Reservoir at {node}", note, draft, name)

    def _fixed_flow(self, node: str) -> Interpretation:
        plane, scales = self.workspace.plane, self.workspace.scales
        sign = plane.outflow_sign(plane.network.nodes.index(node)) * self.case.site(node).sense
        flow = sign * scales.across.si(self.stroke.points[:, 0].mean())
        number, unit = units.rounded(scales.flow.shown(flow), 3), scales.flow.unit
        note = f"An upright stroke is a fixed flow: {abs(number)} {unit} at {node}."
        written: object = f"{number} {unit}"
        if node == self.outlet:
            written, note = {"unit": unit, "points": self._closing(number)}, f"{note} {self._shuts}"
        draft, name = with_device(self.case, node, "flow", {"flow": written})
        return Interpretation(f"Fixed flow at {node}", note, draft, name)

    def _redrawn(self, device: Device) -> Interpretation:
        target = target_on(self.workspace, device)
        draft = with_stroke(self.workspace, target, self.stroke)
        note = f"That is now {target.description}."
        if not takes_a_curve(device) and draft.get(("device", target.index, "opening")):
            note += " It keeps the law, and passes reverse flow if its curve leads there."
        return Interpretation(f'Curve of "{device.name}"', note, draft, target.name)

    def _fitted(self, case: Case, device: Device) -> Interpretation | None:
        """The device with the size at which its own law comes nearest to the stroke."""
        plane, index = self.workspace.plane_of(case), case.devices.index(device)
        element, (across, up) = plane.network.elements[index], self.stroke.path.T
        outflows = plane.outflow_sign(element.node, element.other) * plane.scales.across.si(across)
        heads = plane.scales.up.si(up) - plane.inlet_head(index, self.steady)
        kind, draft = device_kind(device), case.draft
        if not (sizes := kind.fit(device, outflows, heads, element.site)):
            return None
        for key, value in sizes.items():
            place, quantity = ("device", index, key), kind_of(type(device), key)
            assert isinstance(quantity, Quantity)
            draft = draft.set(place, quantity.write(value, draft.get(place), element.site, 3))
        fitted = self.workspace.plane_of(self.workspace.document.check(draft))
        size = written_values(
            draft.get(("device", index)), list(sizes), self.workspace.scales.wording
        )
        note = f'"{device.name}" is fitted to the stroke, with {size}.'
        ghost = resting_curve(fitted, index, self.steady)[0]
        return Interpretation(f"{kind.title}, {size}", note, draft, device.name, ghost)

    @property
    def _closing_time(self) -> float:
        return units.rounded(2 * _ROUND_TRIPS * self.case.travel_time, 2)

    def _closing(self, first: float) -> list[list[float]]:
        return [[0, first], [self._closing_time, 0]]

    @property
    def _shuts(self) -> str:
        return f"It shuts in {self._closing_time} s: drag that law on the timeline."


def _with_more_said(make: _Maker, more: str) -> Interpretation | None:
    meaning = make()
    return meaning and meaning._replace(note=meaning.note + more)
