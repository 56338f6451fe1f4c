"""What the reader of a result must be warned of."""

from collections.abc import Iterator

import numpy as np

from ..base.units import instant, show
from ..modes.verdict import is_unstable
from ..network.history import History
from .doubts import doubts
from .envelope import boiling_head
from .runs import Runs


def cautions(result: Runs) -> Iterator[str]:
    yield from doubts(result.case, result.steady)
    if result.incomplete:
        yield result.incomplete
    if result.cross_check and not result.cross_check.agrees:
        check = result.cross_check
        yield f"The {check.verdict}. Likely cause: {check.cause}."
    if result.case.run.disturbance is not None:
        yield (
            "This run only tests stability: every manoeuvre is held, and the line starts "
            "disturbed. Remove the run's disturbance to see the surge."
        )
    elif is_unstable(result.steady):
        yield (
            "The starting point is unstable: any disturbance grows, so the extremes may depend on "
            "how long the run lasts."
        )
    yield from _ratings(result)
    yield from limits_passed(result)
    yield from _friction(result)
    yield from _sampling(result)
    for index, element in enumerate(result.steady.network.elements):
        said = (list(element.device.cautions(run.record(index))) for run in reversed(result.runs))
        yield from max(said, key=len)


def limits_passed(result: Runs) -> Iterator[str]:
    yield from _vapour(result)
    yield from _curves(result)


def _vapour(result: Runs) -> Iterator[str]:
    case, places = result.case, []
    for index, node in enumerate(case.nodes if case.medium.is_liquid else ()):
        boiling = node.elevation + boiling_head(case)
        times = [
            _first_below(run, index, boiling)
            for run in result.runs
            if run.nodes[node.name].min_head <= boiling
        ]
        if times:
            places.append(f"at {node.name} after {instant(min(times))}")
    for envelope in result.envelopes:
        inside = (envelope.lowest - envelope.elevations)[1:-1]
        if (inside <= boiling_head(case)).any():
            places.append(f'along "{envelope.pipe.name}"')
    if not places:
        return
    if any(run.cavities is not None for run in result.runs):
        outcome = "The liquid parts, and the peaks after a cavity collapses are less certain."
    elif case.run.cavitation and not result.steady.can_part:
        outcome = "The line cannot run full even at rest, so no result is reliable."
    else:
        outcome = "The liquid would part there, so the heads that follow are not reliable."
    yield f"The pressure falls to vapour pressure {_listed(places)}. {outcome}"


def _ratings(result: Runs) -> Iterator[str]:
    over = [
        f'in "{e.pipe.name}" by {show(100 * (e.max_pressure_head / e.pipe.rating - 1), 3)} %'
        for e in result.envelopes
        if e.pipe.rating and e.exceeds_rating
    ]
    if over:
        yield f"The pressure exceeds the rating {_listed(over)}."


def _friction(result: Runs) -> Iterator[str]:
    """The friction of a trickle may be far from that of a large flow."""
    run, case = result.runs[0], result.case
    if all(pipe.roughness is None for pipe in case.liquid_pipes):
        return
    own = run.network.at_flows(case, run.largest_flows)
    held, true = run.network.losses(run.largest_flows), own.losses(run.largest_flows)
    for index in np.flatnonzero(np.abs(held - true) > np.fmax(0.1 * true, 0.02 * run.surge + 1e-6))[
        :1
    ]:
        pipe = run.network.pipes[index]
        factor = "laminar" if pipe.viscous_resistance else f"at {show(pipe.friction_factor, 3)}"
        yield (
            f'The friction factor of "{pipe.name}" is held {factor}, while its largest flow would '
            f"have {show(own.pipes[index].friction_factor, 3)}. Give a friction_factor that "
            "suits the flows that matter."
        )


def _first_below(run: History, node: int, head: float) -> float:
    below = run.heads[node] <= head
    return float(run.times[below.argmax()] if below.any() else run.extremes[node, 3])


def _curves(result: Runs) -> Iterator[str]:
    for index, element in enumerate(result.steady.network.elements):
        name, (low, high) = element.device.name, element.characteristic.drawn
        events = [run.events[index] for run in result.runs]
        left = [event.left_range for event in events if event.left_range is not None]
        if left:
            at_rest = not low - 1e-6 <= result.steady.positions[index] <= high + 1e-6
            when = "already in the steady state" if at_rest else f"after {instant(min(left))}"
            yield from filter(None, [element.device.beyond_its_curve(when)])
        jumps = [event.first_jump for event in events if event.first_jump is not None]
        if jumps and element.device.may_fold:
            count = max(event.jumps for event in events)
            yield (
                f'The state of "{name}" jumps to another branch of its curve after '
                f"{instant(min(jumps))}{f' ({count} times in all)' if count > 1 else ''}. "
                "A real device takes time over that, so the sharpest peaks are uncertain."
            )


def _sampling(result: Runs) -> Iterator[str]:
    if result.moc and result.case.run.reaches and result.moc.grid.pipe_rounding > 0.01:
        yield (
            f"With {result.case.run.reaches} reaches the MOC changes a pipe's travel time by "
            f"{result.moc.grid.pipe_rounding * 100:.1f} %. Give more, or leave the key out."
        )
    for device in result.case.devices:
        for key, schedule in device.movements.items():
            for run in result.runs if len(schedule.rows) > 2 else ():
                during = schedule.times < run.times[-1]
                steps = schedule.times[during] / run.grid.time_step
                around = np.concatenate(([0], np.floor(steps), np.floor(steps) + 1))
                seen = np.ptp(schedule.at(around * run.grid.time_step))
                if during.any() and seen < 0.9 * np.ptp(schedule.values[during]):
                    yield (
                        f'The {key} of "{device.name}" has a pulse too brief for the time step of '
                        f"{instant(run.grid.time_step)}. Shorten the run, or give more reaches."
                    )
                    break


def _listed(places: list[str]) -> str:
    shown = places if len(places) <= 4 else [*places[:3], f"in {len(places) - 3} more places"]
    return " and ".join(filter(None, (", ".join(shown[:-1]), shown[-1])))
