"""A function for each command that asks a question. Each answer's `to_dict()` is its JSON.

Each function imports its own study, so that a command loads no more than it needs.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ... import resources
from ...solver import Case, CaseError, Result, load, solving
from ...solver.base import Measure, Message, Progress, ShownInNotebooks, silent
from ...solver.case.python_values import plain_text, type_name
from ...solver.case.scenarios import in_scenario, without_scenarios
from ...solver.case.validation import validate
from ...solver.schema.fields import Head
from ...solver.schema.scenario import BASE
from ...solver.schema.schedule import FREQUENCY
from ...solver.solving.plan import ENGINES, Engine, Plan
from ...solver.studies.design_check import DesignCheck, check_design
from ...solver.studies.design_forces import DesignForces, design_forces, with_forces
from .arguments import (
    Amount,
    ArgumentError,
    as_choice,
    as_known,
    as_node,
    as_written,
    asking,
    reading,
)

if TYPE_CHECKING:
    from ...solver.classical.comparison import Comparison
    from ...solver.protection.option import Protection
    from ...solver.resonance.analysis import Resonance
    from ...solver.stability.analysis import Stability
    from ...solver.studies.calibration import Calibration
    from ...solver.studies.sizing import Sizing
    from ...solver.studies.sizing_bounds import Bounds
    from ...solver.studies.stroking import Stroking
    from ...solver.studies.worst_start import Worst

_HIGHEST_HEAD = 10_000  # m. A greater plain number is surely meant in pascals


def example(name: str) -> Case:
    """Load one of the examples that `bergeron example` lists."""
    examples = resources.examples()
    return load(examples[as_choice("name", name, examples)])


def solve(
    case: Case, engine: Engine | None = None, *, scenario: str = BASE, progress: Progress = silent
) -> Result:
    """Solve one scenario with both engines, or only with `"construction"` or `"moc"`."""
    with asking(case, progress):
        if engine is not None:
            as_choice("engine", engine, ENGINES)
        chosen = in_scenario(case, plain_text(scenario, "scenario"))
        return with_forces(solving.solve(chosen, Plan.full(engine), progress), progress)


def check(
    case: Case, *, known: Iterable[Result | DesignCheck] = (), progress: Progress = silent
) -> DesignCheck:
    """Judge every scenario, and the design as a whole, within the ranges of its uncertain inputs.

    What `known` results or checks hold of the same physics is not solved again.
    """
    with asking(case, progress):
        return check_design(case, progress, as_known("known", known))


def forces(
    case: Case, *, known: Iterable[Result | DesignCheck] = (), progress: Progress = silent
) -> DesignForces:
    """Find the thrust on each bend and the force on each leg: the worst of the design scenarios."""
    with asking(case, progress, is_hydraulic=True):
        return design_forces(case, progress, as_known("known", known))


def size(
    case: Case,
    vary: str,
    *,
    max_pressure: Amount | None = None,
    min_pressure: Amount | None = None,
    max_head: Amount | None = None,
    min_head: Amount | None = None,
    low: Amount | None = None,
    high: Amount | None = None,
    scenario: str | None = None,
    progress: Progress = silent,
) -> "Sizing":
    """Find the least value of `vary`, such as `"vessel.gas_volume"`, that keeps to the limits.

    A pressure replaces the case's own limit, and a plain number for one is a pressure head (m).
    A head counts from the datum. `low` and `high` bound the search. Unless one `scenario` is
    named, the value must do for every design scenario.
    """
    from ...solver.studies.design_parameters import design_parameter
    from ...solver.studies.find_size import find_size
    from ...solver.studies.search_range import SearchRange

    with asking(case, progress, is_hydraulic=True):
        if scenario is not None:
            case = validate(
                without_scenarios(in_scenario(case, plain_text(scenario, "scenario")).draft)
            )
        pressures = {"max_pressure": max_pressure, "min_pressure": min_pressure}
        case, bounds = _limited(case, pressures, {"max_head": max_head, "min_head": min_head})
        parameter = design_parameter(case, plain_text(vary, "vary"))
        ends = []
        for argument, end in (("low", low), ("high", high)):
            written = as_written(argument, end)
            with reading(argument):
                ends.append(written and parameter.quantity.read(written, parameter.site))
        return find_size(SearchRange.of(parameter, *ends), bounds, progress)


def protect(
    case: Case,
    *,
    on_found: "Callable[[Protection], None] | None" = None,
    progress: Progress = silent,
) -> "Protection":
    """Size the usual remedies, each to pass every design scenario within the ranges.

    `on_found` is called with the answer so far as each option is found, perhaps on another thread.
    """
    from ...solver.protection.find_protection import find_protection

    with asking(case, progress, is_hydraulic=True):
        if not (on_found is None or callable(on_found)):
            cause = Message("argument.not_a_function", type=type_name(on_found))
            raise ArgumentError("on_found", cause)
        return find_protection(case, progress, on_found)


def _limited(
    case: Case, pressures: dict[str, Amount | None], heads: dict[str, Amount | None]
) -> tuple[Case, "Bounds"]:
    """The case with the pressures as its limits, and the bounds that a size must keep to."""
    from ...solver.results.envelope import separation_head
    from ...solver.studies.sizing_bounds import Bounds, Limit, has_limits, with_limits

    written = {name: as_written(name, given) for name, given in (pressures | heads).items()}
    limits = {}
    for name, text in written.items():
        with reading(name):
            limits[name] = limit = Limit.read(text, case) if text else None
            is_plain = not isinstance((pressures | heads)[name], str)
            if limit and is_plain and limit.head > _HIGHEST_HEAD:  # any design would keep to it
                raise CaseError(Message("argument.not_pascals", head=Measure.head(limit.head)))
    upper, lower = limits["max_head"], limits["min_head"]
    if (upper or lower) and not any(written[name] for name in pressures):
        return case, Bounds(upper, lower)
    case = with_limits(case, written["max_pressure"], written["min_pressure"])
    if not has_limits(case):
        raise CaseError(Message("argument.no_limit"))
    if (asked := limits["min_pressure"]) and not lower:  # it holds in pipes with their own, too
        lower = Limit(max(asked.head, separation_head(case)), is_pressure=True)
    return case, Bounds.of(case, upper, lower)


@dataclass(frozen=True, eq=False)
class WorstStarts(ShownInNotebooks):
    """The starting openings from which closing a valve, and opening it, give the worst surge."""

    device: str
    closure: "Worst"
    opening: "Worst | None"
    problem: Message | None = None
    """Why no opening could be solved."""

    def to_dict(self) -> dict[str, object]:
        closure = self.closure.to_dict()
        problems = [self.closure.result.case.wording.say(self.problem)] if self.problem else []
        return {
            "device": self.device,
            **closure,
            "warnings": [*closure["warnings"], *problems],  # pyright: ignore
            "on_opening": self.opening and self.opening.to_dict(),
        }


def worst(case: Case, device: str, *, progress: Progress = silent) -> WorstStarts:
    """Find the starting opening from which a valve's surge is greatest, each way."""
    closure = worst_start(case, device, progress=progress)
    try:
        opening = worst_start(case, device, closing=False, progress=progress)
    except CaseError as error:
        return WorstStarts(device, closure, None, Message("argument.no_opening", cause=error))
    return WorstStarts(device, closure, opening)


def worst_start(
    case: Case, device: str, closing: bool = True, *, progress: Progress = silent
) -> "Worst":
    """Find the worst starting opening for a closure alone, or for an opening alone."""
    from ...solver.studies.valve_manoeuvres import Manoeuvres
    from ...solver.studies.worst_start import find_worst

    with asking(case, progress, is_hydraulic=True):
        return find_worst(Manoeuvres.of(case, plain_text(device, "device"), closing), progress)


def stroke(
    case: Case,
    device: str,
    *,
    max_head: Amount | None = None,
    min_head: Amount | None = None,
    least_stroke_time: Amount | None = None,
    progress: Progress = silent,
) -> "Stroking":
    """Find a valve's quickest closure under `max_head`, or quickest opening above `min_head`.

    A head that is written as a pressure is read at the valve. With neither, the law keeps to the
    case's own limits. No part of it is quicker than a full stroke in `least_stroke_time`.
    """
    from ...solver.studies.stroking import STROKE_TIME, find_stroking

    with asking(case, progress, is_hydraulic=True):
        device, limit, closes, time = plain_text(device, "device"), None, None, None
        if max_head is not None and min_head is not None:
            raise CaseError(Message("argument.one_head"))
        site = next((case.site_of(d) for d in case.devices if d.name == device), case.site())
        for argument, head in (("max_head", max_head), ("min_head", min_head)):
            if head is not None:
                written, closes = as_written(argument, head), argument == "max_head"
                with reading(argument):
                    limit = Head(level=True).read(written, site)
        if least_stroke_time is not None:
            written = as_written("least_stroke_time", least_stroke_time)
            with reading("least_stroke_time"):
                time = STROKE_TIME.read(written, site)
        return find_stroking(case, device, limit, closes, progress, time)


def stability(
    case: Case, *, known: "Stability | None" = None, progress: Progress = silent
) -> "Stability":
    """Judge each operating point and each curve. A `known` first analysis is only deepened."""
    from ...solver.stability.analysis import Stability, analyse, deepen

    with asking(case, progress):
        if not isinstance(known, Stability | None):
            raise ArgumentError("known", Message("argument.not_an_analysis"))
        if not known or known.case.physics != case.physics:
            known = analyse(solving.solve(case, Plan.steady()), progress)
        return deepen(known, progress)


def resonance(
    case: Case,
    at: str | None = None,
    to: Amount | None = None,
    *,
    scenario: str = BASE,
    progress: Progress = silent,
) -> "Resonance":
    """Find the frequency response at a node, and set each pump against the natural frequencies.

    It goes up `to` a frequency, for which a plain number is in Hz. The node is by default that of a
    pulsation or a pump.
    """
    from ...solver.resonance.analysis import analyse_resonance

    with asking(case, progress):
        case = in_scenario(case, plain_text(scenario, "scenario"))
        node = as_node("at", at, case)
        written = as_written("to", to)
        with reading("to"):
            top = None if written is None else FREQUENCY.read(written, case.site())
        return analyse_resonance(case, solving.steady_state(case), node, top)


def formulas(case: Case, *, progress: Progress = silent) -> "Comparison":
    """Set the classical formulas that apply beside the computed values."""
    from ...solver.classical.comparison import compare

    with asking(case, progress, is_hydraulic=True):
        return compare(case, progress)


def fit(case: Case, *, progress: Progress = silent) -> "Calibration":
    """Fit the wave speed and the friction to the case's measured traces."""
    from ...solver.studies.calibration import calibrate

    with asking(case, progress, is_hydraulic=True):
        return calibrate(case, progress)
