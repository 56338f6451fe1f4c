"""Converting an EPANET model to a case, whose steady state is then checked against EPANET's."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ..base import CaseError, Measure, Message, first_of, suggest
from ..base.units import VELOCITY, rounded
from ..case.draft import Draft
from ..case.model import Case
from ..case.validation import FORMAT, validate
from ..modes.point_stability import is_unstable
from ..schema.fields import Site, kind_of
from ..schema.pipe import Pipe
from ..solving import steady_state
from ..solving.stable_bands import with_stable_bands
from ..steady import SteadyState
from .case_tables import CaseTables
from .model import EpanetModel

_TOLERANCE = 0.05  # m, by which a steady head may differ from EPANET's
_REGULATED_NODES = 200  # beyond which it takes too long to tell whether reducing valves hunt


class Conversion(NamedTuple):
    case: Case
    gap: float | None
    """The most by which a steady head differs from EPANET's. None if no steady state is found."""
    notes: list[Message]
    """How well the heads match, and then what was simplified or left out."""

    @property
    def matches(self) -> bool:
        return self.gap is not None and self.gap <= _TOLERANCE


def convert(
    model: EpanetModel,
    wave_speed: float | None,
    by_material: Mapping[str, float] | None = None,
    fixed_demands: bool = False,
) -> Conversion:
    """Make a case of a model. `wave_speed` serves the materials that `by_material` leaves out."""
    speeds = _speeds(model, wave_speed, by_material or {})

    def attempt(regulate: bool) -> Conversion:
        tables = CaseTables(model, speeds, fixed_demands, regulate)
        draft = with_stable_bands(_draft(model, tables), [link.name for link in model.links])
        case = validate(draft)
        gap, verdict = _compared(model, case, regulate)
        notes = [verdict, *_notes(model, tables, fixed_demands)]
        heading = Message("epanet.imported")
        comments = "".join(f"# {case.wording.say(note)}\n" for note in (heading, *notes))
        return Conversion(validate(Draft(draft.data, f"{comments}format = {FORMAT}\n")), gap, notes)

    has_reducing_valve = any(link.kind == "PRV" for link in model.links)
    may_regulate = has_reducing_valve and len(model.nodes) <= _REGULATED_NODES
    return found if may_regulate and (found := attempt(True)).matches else attempt(False)


def read_wave_speed(text: str, label: str) -> float:
    """Read a wave speed from the field or option `label`. A plain number is in m/s."""
    try:
        if not text.strip():
            raise CaseError(Message("epanet.no_wave_speed"))
        written = float(text) if re.fullmatch(r"[\d\s]*\.?\d+\s*", text) else text
        speed = kind_of(Pipe, "wave_speed").read(written, Site())
        if not 20 <= speed <= 2000:
            raise CaseError(Message("epanet.odd_wave_speed", speed=Measure(speed, VELOCITY)))
    except CaseError as error:
        raise CaseError(Message("argument.wrong", argument=label, cause=error.message)) from None
    return speed


def _speeds(model: EpanetModel, usual: float | None, each: Mapping[str, float]) -> dict[str, float]:
    for name in each.keys() - model.materials.keys():
        remedy = suggest(name, model.materials)
        raise CaseError(Message("epanet.no_such_material", name=name, remedy=remedy))
    speeds = {name: each.get(name, usual) or 0.0 for name in model.materials}
    if missing := [f'"{name}"' for name, speed in speeds.items() if not speed]:
        raise CaseError(Message("epanet.no_wave_speeds", materials=first_of(missing, 12)))
    return speeds


def _draft(model: EpanetModel, tables: CaseTables) -> Draft:
    data: dict[str, object] = {"format": FORMAT, "title": model.title}
    density = 998.2 * model.specific_gravity
    if model.loss_law == "D-W" or model.specific_gravity != 1:
        data["fluid"] = {
            "density": f"{rounded(density, 6)} kg/m3",
            "viscosity": f"{rounded(1000 * density * model.viscosity, 6)} mPa s",
        }
    data |= {"node": [*tables.nodes.values()], "pipe": tables.pipes, "device": tables.devices}
    return Draft(data)


def _compared(model: EpanetModel, case: Case, must_be_stable: bool) -> tuple[float | None, Message]:
    try:
        steady = steady_state(case)
    except CaseError as error:
        return None, Message("epanet.unsolved", cause=error.message)
    if must_be_stable and (is_unstable(steady) or _drifts(steady)):
        return None, Message("epanet.would_hunt")
    gap, name = max((abs(steady.nodes[n].head - model.nodes[n].head), n) for n in model.fed)
    if gap > _TOLERANCE:
        return gap, Message("epanet.differs", node=name, gap=Measure.head(gap, 3))
    return gap, Message("epanet.matches", gap=Measure.head(max(gap, 0.001), 1))


def _drifts(steady: SteadyState) -> bool:
    """Whether the line leaves its steady state, as it does with a reducing valve all but shut."""
    from ..moc import simulate

    return simulate(steady, 4 * steady.network.crossing_time, effort=0.5).surge > 1e-3


def _notes(model: EpanetModel, tables: CaseTables, fixed_demands: bool) -> Iterator[Message]:
    yield Message("epanet.fixed_demands" if fixed_demands else "epanet.orifice_demands")
    yield Message("epanet.straight_pipes")
    if model.controls:
        yield Message("epanet.controls", count=model.controls)
    if model.has_humps:
        yield Message("epanet.humps")
    if model.apart:
        yield Message("epanet.apart", nodes=first_of(model.apart, 6))
    for remark, names in tables.simplified.items():
        yield Message("epanet.simplified", remark=remark, names=first_of(names, 6))
