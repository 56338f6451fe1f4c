"""The part of `bergeron run --json` that holds the states, the pipes and each engine's run."""

from typing import Any

from ..case.allowed_pressures import surge_rating
from ..network.history import History
from ..results.runs import Runs
from ..steady import SteadyState


def runs_to_dict(runs: Runs) -> dict[str, object]:
    found: dict[str, object] = {
        "steady": _state(runs.steady),
        "operating_points": [{"flow": each.flow, **_state(each)} for each in runs.operating_points],
        "pipes": _pipes(runs),
        "check_valves": {duty.name: duty.to_dict() for duty in runs.check_valves},
        "cavities": [{**each.spot._asdict(), "volume": each.volume} for each in runs.cavities],
    }
    if runs.construction:
        stations = dict(zip(runs.steady.pipes, runs.construction.stations, strict=True))
        found["construction"] = {**_run(runs.construction), "friction_stations": stations}
    if runs.moc:
        found["moc"] = {**_run(runs.moc), "reaches": int(runs.moc.grid.delays.sum())}
    return found


def _pipes(runs: Runs) -> dict[str, object]:
    """Each pipe as it is written, however many stretches its devices cut it into."""
    found: dict[str, Any] = {}
    rows = zip(runs.case.liquid_pipes, runs.envelopes, runs.steady.network.pipes, strict=False)
    for pipe, envelope, conduit in rows:
        if whole := found.get(pipe.whole):
            whole["length"] += pipe.length
            whole["max_pressure_head"] = max(whole["max_pressure_head"], envelope.max_pressure_head)
            whole["min_pressure_head"] = min(whole["min_pressure_head"], envelope.min_pressure_head)
        else:
            found[pipe.whole] = {
                "length": float(pipe.length),
                "diameter": pipe.diameter,
                "wave_speed": pipe.wave_speed,
                "friction_factor": conduit.friction_factor,
                "max_pressure_head": envelope.max_pressure_head,
                "min_pressure_head": envelope.min_pressure_head,
                "rating": pipe.rating,
                "surge_rating": surge.head if (surge := surge_rating(runs.case, pipe)) else None,
                "collapse_rating": pipe.collapse_rating,
            }
    return found


def _state(state: SteadyState) -> dict[str, object]:
    return {
        "pipes": {name: pipe._asdict() for name, pipe in state.pipes.items()},
        "nodes": {name: node._asdict() for name, node in state.nodes.items()},
    }


def _run(run: History) -> dict[str, object]:
    return {
        "nodes": {name: extremes._asdict() for name, extremes in run.nodes.items()},
        "devices": run.devices,
        "parts": run.parts,
        "complete": run.stopped is None,
        "time_step": run.grid.time_step,
        "pipe_rounding": run.grid.pipe_rounding,
        "line_rounding": run.grid.line_rounding,
    }
