"""From a model to a case, whose steady state is then checked against EPANET's."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ..base.errors import CaseError, suggest
from ..base.units import rounded, show
from ..case.draft import Draft
from ..case.model import Case
from ..case.validation import FORMAT, validate
from ..modes.verdict import is_unstable
from ..results.calming import with_stable_bands
from ..results.result import at_rest
from ..schema.fields import Site, kind_of
from ..schema.pipe import Pipe
from ..steady import SteadyState
from .model import Model
from .tables import Tables

TOLERANCE = 0.05
"""The metres by which a steady head may differ from EPANET's."""
_REGULATED_NODES = 200  # beyond which it takes too long to tell whether reducing valves hunt


class Conversion(NamedTuple):
    case: Case
    gap: float | None
    """The most by which a steady head differs from EPANET's. None if no steady state is found."""
    notes: list[str]
    """What was simplified or left out, after how well the heads match."""

    @property
    def matches(self) -> bool:
        return self.gap is not None and self.gap <= TOLERANCE


def convert(
    model: Model,
    wave_speed: float | None,
    by_material: Mapping[str, float] | None = None,
    fixed_demands: bool = False,
) -> Conversion:
    """`wave_speed` is that of the materials that have none of their own."""
    speeds = _speeds(model, wave_speed, by_material or {})

    def attempt(regulate: bool) -> Conversion:
        tables = Tables(model, speeds, fixed_demands, regulate)
        draft = with_stable_bands(_draft(model, tables), [link.name for link in model.links])
        gap, verdict = _compared(model, validate(draft), regulate)
        notes = [verdict, *_notes(model, tables, fixed_demands)]
        comments = "".join(f"# {note}\n" for note in ("Imported from EPANET.", *notes))
        return Conversion(validate(Draft(draft.data, f"{comments}format = {FORMAT}\n")), gap, notes)

    may_regulate = len(model.nodes) <= _REGULATED_NODES and any(
        link.kind == "PRV" for link in model.links
    )
    return found if may_regulate and (found := attempt(True)).matches else attempt(False)


def read_wave_speed(text: str, label: str) -> float:
    """A bare number is in m/s."""
    if not text.strip():
        raise CaseError(f'{label}: give a wave speed, such as "1200 m/s".')
    try:
        written = float(text) if re.fullmatch(r"[\d\s]*\.?\d+\s*", text) else text
        speed = kind_of(Pipe, "wave_speed").read(written, Site())
    except ValueError as error:
        raise CaseError(f"{label}: {error}") from None
    if not 20 <= speed <= 2000:
        raise CaseError(f'{label}: no pipe has {show(speed)} m/s. Write it like "1200 m/s".')
    return speed


def _speeds(model: Model, usual: float | None, own: Mapping[str, float]) -> dict[str, float]:
    for name in own.keys() - model.materials.keys():
        raise CaseError(f'no pipe is of the material "{name}". {suggest(name, model.materials)}')
    speeds = {name: own.get(name, usual) or 0.0 for name in model.materials}
    if missing := [f'"{name}"' for name, speed in speeds.items() if not speed]:
        raise CaseError(
            "an EPANET file has no wave speeds. Give one for all pipes, or one for each "
            f"material: {_some(missing, 12)}."
        )
    return speeds


def _draft(model: Model, tables: Tables) -> Draft:
    data: dict[str, object] = {"format": FORMAT, "title": model.title}
    density, viscosity = 998.2 * model.specific_gravity, model.viscosity
    if model.loss_law == "D-W" or model.specific_gravity != 1:
        data["fluid"] = {
            "density": f"{rounded(density, 6)} kg/m3",
            "viscosity": f"{rounded(1000 * density * viscosity, 6)} mPa s",
        }
    parts = {"node": [*tables.nodes.values()], "pipe": tables.pipes, "device": tables.devices}
    return Draft(data | parts)


def _compared(model: Model, case: Case, must_be_stable: bool) -> tuple[float | None, str]:
    try:
        steady = at_rest(case).steady
    except CaseError as error:
        return None, f"CHECK THE CASE: {error}"
    if must_be_stable and (is_unstable(steady) or _drifts(steady)):
        return None, "Its reducing valves would hunt."
    gap, name = max((abs(steady.nodes[n].head - model.nodes[n].head), n) for n in model.fed)
    if gap > TOLERANCE:
        return gap, f'CHECK THE CASE: the head at "{name}" is {show(gap, 3)} m from EPANET\'s.'
    return gap, f"The steady heads match EPANET's within {show(max(gap, 0.001), 1)} m."


def _drifts(steady: SteadyState) -> bool:
    """As a reducing valve does that is all but shut."""
    from ..moc import simulate

    return simulate(steady, 4 * steady.network.crossing_time, effort=0.5).surge > 1e-3


def _notes(model: Model, tables: Tables, fixed_demands: bool) -> Iterator[str]:
    law = "are fixed" if fixed_demands else "follow the square root of pressure"
    yield f"The state is that at time 0, and demands {law}. Water quality and energy are left out."
    yield "Pipes run straight between their nodes' elevations. Give a profile to any with a summit."
    if model.controls:
        yield f"Controls and rules ({model.controls}) act only on the state at time 0."
    if model.has_humps:
        yield "EPANET refuses a pump curve that rises. It solved only the falling part."
    if model.apart:
        yield f"Nodes that nothing joins to the rest are left out: {_some(model.apart)}."
    yield from (f"{remark}: {_some(names)}." for remark, names in tables.simplified.items())


def _some(names: list[str], most: int = 6) -> str:
    return ", ".join(names[:most]) + f" and {len(names) - most} more" * (len(names) > most)
