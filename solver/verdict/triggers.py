"""What each trigger did: when it fired or how near it came, and whether the runs agree on that."""

from collections.abc import Iterator

from ..base import Argument, Key, Measure, Message
from ..results.envelope import Spot
from ..results.finding import Finding
from ..results.runs import Runs
from ..steady.state import ArmedTrigger

_NEAR = 0.1  # of the way that the head went towards the threshold


def trigger_findings(runs: Runs) -> Iterator[Finding]:
    for armed in runs.steady.triggers:
        yield from _of_one(runs, armed)


def _of_one(runs: Runs, armed: ArmedTrigger) -> Iterator[Finding]:
    device = runs.steady.network.elements[armed.element].device
    assert device.when
    name, node = device.name, device.when.at
    said: dict[str, Argument] = {
        "device": name,
        "condition": device.when.condition(runs.case.medium.is_liquid),
    }
    times = [run.fired.get(armed.element) for run in (runs.leading, *runs.runs, *runs.other_grids)]
    fired = [time for time in times if time is not None]
    if runs.close_up and armed.element in runs.close_up.fired:
        fired.append(runs.close_up.fired[armed.element])
    if not device.operations:
        yield Finding("ignored", Message("control.starts_nothing", device=name), device=name)
    elif armed.holds:
        there = _gauge(runs, armed, runs.steady.heads[armed.node])
        message = Message("control.holds_at_once", **said, there=there)
        yield Finding("premature", message, Spot.at_node(node, 0.0), name)
    elif fired:
        is_agreed = None not in times or bool(runs.stopped)
        said["time"] = Measure.time(fired[0])
        message = Message("control.fires" if is_agreed else "control.fires_in_some_runs", **said)
        spot = Spot.at_node(node, fired[0])
        yield Finding("control" if is_agreed else "disagree", message, spot, name)
    elif not runs.stopped:
        yield _never_fires(runs, armed, said)


def _never_fires(runs: Runs, armed: ArmedTrigger, said: dict[str, Argument]) -> Finding:
    """A safeguard need not fire. But if it nearly does, the real one may."""
    device = runs.steady.network.elements[armed.element].device
    assert device.when
    (head, sign), nearest = (armed.threshold.head, armed.threshold.sign), _nearest(runs, armed)
    gap, gone = sign * (head - nearest), sign * (nearest - runs.steady.heads[armed.node])
    said = said | {"nearest": _gauge(runs, armed, nearest)}
    if not device.when.safeguard:
        message = Message("control.never_fires", **said, key=Key("safeguard"))
        return Finding("ignored", message, device=device.name)
    if gap < _NEAR * gone:
        return Finding("near_miss", Message("control.nearly_fires", **said), device=device.name)
    return Finding("control", Message("control.stands_by", **said), device=device.name)


def _nearest(runs: Runs, armed: ArmedTrigger) -> float:
    """The head (m above datum) at which any run comes nearest to a threshold."""
    name = runs.steady.network.nodes[armed.node]
    if armed.threshold.sign > 0:
        return runs.highest_at(name)[1]
    return min(run.nodes[name].min_head for run in (*runs.runs, *runs.more_runs))


def _gauge(runs: Runs, armed: ArmedTrigger, head: float) -> Measure:
    """A head at a trigger's node, as a gauge pressure."""
    return Measure.pressure(float(head - runs.steady.network.elevations[armed.node]), 3)
