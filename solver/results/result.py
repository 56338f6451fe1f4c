"""Solving a case, and what comes of it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

from ..base.errors import CaseError
from ..base.progress import Progress, silent
from ..case.model import Case
from ..network.history import History
from ..steady import SteadyState, nearest_state, operating_points
from .cautions import cautions, limits_passed
from .runs import Runs


@dataclass(frozen=True, eq=False)
class Result(Runs):
    """A solved case, in SI units. An engine that was not run is None, as is the cross-check."""

    @cached_property
    def warnings(self) -> list[str]:
        return list(map(self.case.medium.reword, cautions(self)))

    @property
    def limits_passed(self) -> list[str]:
        """The warnings that tell of the model being taken past what it describes."""
        return list(map(self.case.medium.reword, limits_passed(self)))

    def to_dict(self) -> dict[str, Any]:
        """What `bergeron run --json` prints."""
        medium = self.case.medium
        summary: dict[str, object] = {
            "title": self.case.title,
            "medium": {"name": medium.name, "head": medium.head.si, "flow": medium.flow.si},
            "steady": _state(self.steady),
            "operating_points": [{"flow": s.flow, **_state(s)} for s in self.operating_points],
        }
        summary["pipes"] = {
            envelope.pipe.name: {
                "wave_speed": envelope.pipe.wave_speed,
                "friction_factor": conduit.friction_factor,
                "max_pressure_head": envelope.max_pressure_head,
                "min_pressure_head": envelope.min_pressure_head,
                "rating": envelope.pipe.rating,
            }
            for envelope, conduit in zip(self.envelopes, self.steady.network.pipes, strict=False)
        }
        if self.construction:
            stations = dict(zip(self.steady.pipes, self.construction.stations, strict=True))
            summary["construction"] = {**_run(self.construction), "friction_stations": stations}
        if self.moc:
            summary["moc"] = {**_run(self.moc), "reaches": int(self.moc.grid.delays.sum())}
        if check := self.cross_check:
            summary["cross_check"] = check.to_dict()
        return {**summary, "warnings": self.warnings}


def solve(case: Case, engine: Literal["construction", "moc"] | None = None) -> Result:
    """Solve a case with both engines, or with one. Raises `CaseError` if it has no solution."""
    if engine not in (None, "construction", "moc"):
        raise ValueError(f'engine must be "construction", "moc" or None, not {engine!r}')
    return run_engines(case, engine)


def run_engines(case: Case, engine: str | None = None, progress: Progress = silent) -> Result:
    result = at_rest(case)
    if engine is None and case.run.reaches:
        from ..moc import check_reaches

        with _in_its_words(case):
            check_reaches(result.steady.network, case.run.duration, case.run.reaches)
    if engine != "moc":
        result = with_construction(result, progress)
    return result if engine == "construction" else with_moc(result, progress)


def at_rest(case: Case) -> Result:
    """The steady states alone."""
    with _in_its_words(case):
        states = operating_points(case)
    if case.run.disturbance:
        states = [replace(state, disturbance=case.run.disturbance) for state in states]
    return Result(case, states, nearest_state(states, case.run.initial_flow))


def with_construction(
    result: Result,
    progress: Progress = silent,
    stations: Sequence[int] | None = None,
    effort: float = 1.0,
) -> Result:
    """Add the construction. Giving `stations` saves the search for them."""
    from ..construction import construct

    run = result.case.run
    counts = run.friction_stations or stations
    with _in_its_words(result.case):
        built = construct(result.steady, run.duration, counts, progress, effort)
    return replace(result, construction=built)


def with_moc(result: Result, progress: Progress = silent) -> Result:
    from ..moc import simulate

    run = result.case.run
    with _in_its_words(result.case):
        return replace(result, moc=simulate(result.steady, run.duration, run.reaches, progress))


@contextmanager
def _in_its_words(case: Case) -> Iterator[None]:
    try:
        yield
    except CaseError as error:
        raise CaseError(case.medium.reword(str(error)), error.place) from None


def _state(state: SteadyState) -> dict[str, object]:
    return {
        "pipes": {name: pipe._asdict() for name, pipe in state.pipes.items()},
        "nodes": {name: node._asdict() for name, node in state.nodes.items()},
    }


def _run(run: History) -> dict[str, object]:
    return {
        "nodes": {name: extremes._asdict() for name, extremes in run.nodes.items()},
        "devices": run.devices,
        "parts": run.cavities is not None,
        "complete": run.stopped is None,
        "time_step": run.grid.time_step,
        "pipe_rounding": run.grid.pipe_rounding,
        "line_rounding": run.grid.line_rounding,
    }
