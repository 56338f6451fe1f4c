"""Turning a draft into a case, or into an error that names the place, cause and remedy."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Any

from ..base import CaseError, Key, Message, Place, Wording, errors_at, limits, suggest
from ..devices import Device
from ..media import LIQUID, MEDIA, Medium
from ..schema.bend import Bend
from ..schema.fields import NAME, Site, T, check_keys, kind_of, read_table, unknown_choice
from ..schema.load_cases import LoadCases
from ..schema.picture import Picture
from ..schema.presentation import FigureSettings, MovedLabel, Note, Presentation, Trace
from ..schema.project import Project, ReportSettings
from ..schema.scenario import BASE, EVERY, Scenario
from ..schema.tables import Fluid, Limits, Node, Run
from ..schema.uncertainty import Uncertainty
from .bends import check_bends
from .draft import Draft, once_per_table
from .keys import locate
from .model import Case
from .pinned import SOLVED
from .sites import Seat, Sites
from .survey import Placement, Survey
from .topology import check_sensors, check_topology
from .uncertain_inputs import UncertainInput, given_inputs
from .written_units import wording_of

FORMAT = 1
SECTIONS = ("format", "title", "medium", "run", "limits", "fluid", "node", "pipe", "device")
SECTIONS += ("figure", "note", "label", "trace", "picture", "scenario", "project", "report")
SECTIONS += ("load_cases", "uncertainty", "pinned", "bend")

_NOTHING: dict[str, Any] = {}
_read_table = once_per_table(lambda written, model, site: read_table(model, written, site))


def validate(draft: Draft) -> Case:
    """Read a draft as a case. A `CaseError` names its place, in the draft's units and terms."""
    try:
        return _validate(draft)
    except CaseError as error:
        message = error.message
        if error.place:
            message = Message("case.at", place=describe(draft, error.place), cause=message)
        raise CaseError(message, error.place, _wording_of_invalid(draft)) from None


def medium_of(data: dict[str, Any]) -> Medium:
    """The medium that a file's data name, or the liquid if they name none that is known."""
    return MEDIA.get(str(data.get("medium")), LIQUID)


def describe(draft: Draft, place: Place) -> Message:
    """A place in a case file as a message, such as `pipe "main", length`."""
    keys = [Key(key) if isinstance(key, str) else key for key in place]
    match place:
        case (section, int(index), *_) if name := draft.get((section, index, "name")):
            table = Message("case.named_table", table=keys[0], name=str(name))
        case (_, int(index), *_):
            table = Message("case.numbered_table", table=keys[0], number=index + 1)
        case _:
            return Message("case.place", path=keys)
    return Message("case.place", path=[table, *keys[2:]])


def _wording_of_invalid(draft: Draft) -> Wording:
    """The wording of an invalid draft. Pressures follow its fluid's weight, if that can be read."""
    medium = medium_of(draft.data)
    try:
        fluid, gravity = _fluid_and_gravity(draft, medium)
    except CaseError:
        return wording_of(draft, medium)
    return wording_of(draft, medium, fluid.density * gravity)


def _fluid_and_gravity(draft: Draft, medium: Medium) -> tuple[Fluid, float]:
    """The fluid and gravity are read first, since any head may be written as a pressure."""
    fluid = _table(Fluid, draft, ("fluid",))
    provisional = Site(weight=fluid.density, head=medium.head, flow=medium.flow)
    return fluid, _table(Run, draft, ("run",), provisional).gravity


def _validate(draft: Draft) -> Case:
    _check_top_level(draft.data)
    medium = medium_of(draft.data)
    _check_foreign(draft, medium)
    fluid, gravity = _fluid_and_gravity(draft, medium)
    weight = fluid.density * gravity if medium.is_liquid else math.nan
    anywhere = Site(
        gravity,
        weight,
        bulk_modulus=fluid.bulk_modulus,
        temperature=fluid.temperature,
        head=medium.head,
        flow=medium.flow,
        atmosphere=fluid.atmospheric_pressure / (fluid.density * gravity),
    )
    run = _table(Run, draft, ("run",), anywhere)
    pipes = _tables(medium.section, draft, "pipe", anywhere)
    if not pipes:
        raise CaseError(Message("case.no_pipe"))
    listed = _tables(Node, draft, "node")
    kinds = {place: _kind(draft, place, medium) for place in _places(draft, "device")}
    placed = (_placement(kind, draft, place) for place, kind in kinds.items())
    survey = Survey(pipes, listed, list(filter(None, placed)))
    rows = [(at, kind, survey.device_nodes.get(int(at[1]), {})) for at, kind in kinds.items()]
    seats = [_seat(kind, draft, place, on_pipe) for place, kind, on_pipe in rows]
    sites = Sites(anywhere, survey.pipes, survey.elevations, seats)
    devices = tuple(
        _device(kind, draft, place, on_pipe, sites.of_devices[index])
        for index, (place, kind, on_pipe) in enumerate(rows)
    )
    check_topology(listed, pipes, devices)
    check_sensors(survey.pipes, devices)
    check_bends(bends := _tables(Bend, draft, "bend"), pipes)

    links = [*survey.pipes, *(device for device in devices if device.in_line)]
    names = dict.fromkeys(name for link in links for name in (link.start, link.end) if name)
    nodes = tuple(_node(name, survey.elevations.get(name, 0.0)) for name in names)
    case = Case(
        draft.get(("title",), ""),
        run,
        fluid,
        nodes,
        survey.pipes,
        devices,
        draft,
        sites,
        written_pipes=pipes,
        surveyed_nodes=frozenset(survey.surveyed),
        medium=medium,
        bends=bends,
        device_sites=dict(zip((device.name for device in devices), sites.of_devices, strict=True)),
        limits=_table(Limits, draft, ("limits",), anywhere),
        load_cases=_table(LoadCases, draft, ("load_cases",)),
    )
    positions = tuple((node.name, node.position) for node in listed if node.position)
    shown = replace(_presentation(case, anywhere), positions=positions)
    case = replace(case, presentation=shown, scenarios=_scenarios(case), pinned=_pinned(case))
    return _with_uncertainty(case) if "uncertainty" in draft.data else case


def _pinned(case: Case) -> Case | None:
    if (written := case.draft.get(("pinned",))) is None:
        return None
    if not isinstance(written, dict):
        raise CaseError(Message("case.single_brackets", table=Key("pinned")), ("pinned",))
    with errors_at("pinned"):
        return _read_pinned(written, case.medium.name)


@once_per_table
def _read_pinned(written: dict[str, Any], medium: str) -> Case:
    check_keys(written, ("scenario", *SOLVED))
    with errors_at("scenario"):
        NAME.read(written.get("scenario", BASE), Site())
    tables = {section: written[section] for section in SOLVED if section in written}
    try:
        return validate(Draft({"format": FORMAT, "medium": medium, **tables}))
    except CaseError as error:
        raise CaseError(Message("pinned.invalid", cause=error.message)) from None


def _with_uncertainty(case: Case) -> Case:
    """Read the ranges, and check their keys. The case at each end is checked on solving."""
    case = replace(case, uncertainty=_table(Uncertainty, case.draft, ("uncertainty",)))
    moved: dict[str, UncertainInput] = {}
    for given in given_inputs(case):
        for number in given.numbers:
            if (other := moved.setdefault(number.key, given)) is not given:
                raise CaseError(Message("ranges.twice", other=other.key), given.place)
    return case


def _scenarios(case: Case) -> tuple[Scenario, ...]:
    """Read the scenarios, and check the names in them. Their values are checked on solving."""
    found: dict[str, Scenario] = {}
    devices = [device.name for device in case.devices]
    for place in _places(case.draft, "scenario"):
        scenario = _table(Scenario, case.draft, place)
        if found.setdefault(scenario.name, scenario) is not scenario:
            raise CaseError(Message("case.name_taken", table=Key("scenario")), (*place, "name"))
        for name in scenario.without:
            if name not in devices:
                message = Message("case.no_device", name=name, remedy=suggest(name, devices))
                raise CaseError(message, (*place, "without"))
        named = {"set": scenario.changes, "unset": scenario.unset, "scale": scenario.scale}
        for part, keys in named.items():
            with errors_at(*place, part):
                for key in keys:
                    if not (part == "scale" and key.startswith(f"{EVERY}.")):
                        locate(case, key)
    return tuple(found.values())


@lru_cache(maxsize=4 * limits.PIPES)
def _node(name: str, elevation: float) -> Node:
    return Node.model_construct(name=name, elevation=elevation)


def _presentation(case: Case, site: Site) -> Presentation:
    draft, traces = case.draft, []
    for place in _places(draft, "trace"):
        trace = _table(Trace, draft, place, case.site(str(draft.get((*place, "at")))))
        if trace.at not in case.elevations:
            remedy = suggest(trace.at, case.elevations)
            raise CaseError(Message("case.no_node", name=trace.at, remedy=remedy), (*place, "at"))
        traces.append(trace)
    return Presentation(
        _table(FigureSettings, draft, ("figure",), site) if "figure" in draft.data else None,
        _tables(Note, draft, "note"),
        _tables(MovedLabel, draft, "label"),
        tuple(traces),
        _table(Picture, draft, ("picture",), site) if "picture" in draft.data else None,
        _table(Project, draft, ("project",)),
        _table(ReportSettings, draft, ("report",)),
    )


def _check_top_level(data: dict[str, Any]) -> None:
    version = data.get("format")
    if type(version) is int and version > FORMAT:
        raise CaseError(Message("case.newer_format", version=version, known=FORMAT))
    if str(name := data.get("medium", "liquid")) not in MEDIA:
        raise CaseError(unknown_choice(str(name), MEDIA), ("medium",))
    check_keys(data, SECTIONS)
    if type(version) is not int or version != FORMAT:
        raise CaseError(Message("case.no_format", known=FORMAT), ("format",))
    if not isinstance(data.get("title", ""), str):
        raise CaseError(Message("case.title_not_text"), ("title",))


def _check_foreign(draft: Draft, medium: Medium) -> None:
    for key in medium.foreign:
        nodes = [("node", index, key) for index, _ in enumerate(_places(draft, "node"))]
        for place in ((key,), ("run", key), *nodes):
            if draft.get(place) is not None:
                raise CaseError(Message("case.foreign_key", medium=medium.name), place)


def _places(draft: Draft, section: str) -> list[Place]:
    tables = draft.get((section,), [])
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise CaseError(Message("case.double_brackets", table=Key(section)), (section,))
    if len(tables) > (most := limits.TABLES[section]):
        raise CaseError(Message("case.too_many", count=len(tables), most=most), (section,))
    return [(section, index) for index in range(len(tables))]


def _kind(draft: Draft, place: Place, medium: Medium) -> type[Device]:
    kind, kinds = draft.get((*place, "kind")), medium.kinds
    if kind is None:
        remedy = suggest("", kinds)
        raise CaseError(Message("value.missing_choice", remedy=remedy), (*place, "kind"))
    if not isinstance(kind, str) or kind not in kinds:
        raise CaseError(unknown_choice(str(kind), kinds), (*place, "kind"))
    return kinds[kind]


def _placement(kind: type[Device], draft: Draft, place: Place) -> Placement | None:
    written = draft.get(place)
    if "on" not in written:
        return None
    if not medium_of(draft.data).is_liquid:
        raise CaseError(Message("case.no_chainages"), (*place, "on"))
    name, pipe, chainage = (_read_key(kind, draft, place, k) for k in ("name", "on", "chainage"))
    return Placement(int(place[1]), name, pipe, chainage, kind.needs_two_nodes(written))


def _read_key(kind: type[Device], draft: Draft, place: Place, key: str) -> Any:
    """Read one key of a device ahead of the others, since the device's site depends on it."""
    if (written := draft.get((*place, key))) is None:
        raise CaseError(Message("value.missing"), (*place, key))
    with errors_at(*place, key):
        return kind_of(kind, key).read(written, Site())


def _seat(kind: type[Device], draft: Draft, place: Place, on_pipe: dict[str, str]) -> Seat:
    written = draft.get(place)
    has_bore = "bore" in written and "bore" in kind.model_fields
    bore = _read_key(kind, draft, place, "bore") if has_bore else None
    node = on_pipe.get("at") or on_pipe.get("end") or str(written.get("at", written.get("to")))
    inlet = on_pipe.get("start") or (str(written["from"]) if "from" in written else None)
    faces_outlet = kind.mounting.faces_outlet
    return Seat(written["kind"], node, inlet, faces_outlet, bore, written.get("curve"))


def _device(
    kind: type[Device], draft: Draft, place: Place, on_pipe: dict[str, str], site: Site
) -> Device:
    device = _table(kind, draft, place, site)
    device = device.model_copy(update=on_pipe) if on_pipe else device
    if math.isnan(site.area):  # it is not connected, which check_topology will report
        return device
    with errors_at(*place):
        device.check(site)
    return device


def _tables(model: type[T], draft: Draft, section: str, site: Site | None = None) -> tuple[T, ...]:
    return tuple(_table(model, draft, place, site) for place in _places(draft, section))


def _table(model: type[T], draft: Draft, place: Place, site: Site | None = None) -> T:
    if not isinstance(written := draft.get(place, _NOTHING), dict):
        raise CaseError(Message("case.single_brackets", table=Key(str(place[0]))), place)
    try:  # as `errors_at` does, which would take longer than finding a table in the cache
        return _read_table(written, model, site)
    except CaseError as error:
        raise CaseError(error.message, (*place, *error.place)) from None
