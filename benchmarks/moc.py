"""The MOC's node updates a second on valve-closure, beside rthym-moc 0.4.1."""

from functools import partial
from timeit import timeit

import numpy as np
import rthym_moc
from lines import valve_closure

from bergeron.solver.solving import Plan, solve

REACHES = 100, 1_000, 10_000
FOOT = 0.3048
RIGID_WAVE_SPEED = 4000  # ft/s, which rthym-moc gives a pipe with no modulus


def filled(record: object, **values: object) -> object:
    for name, value in values.items():
        setattr(record, name, value)
    return record


def rival(reaches: int, steps: int) -> None:
    """The same line. Its valve needs an outlet, which is one reach long."""
    length, bore, flow = 600 / FOOT, 500 / 25.4, 7560
    step = length / RIGID_WAVE_SPEED / reaches
    solver = rthym_moc.MOCSolver()
    for node in (
        {"id": "A", "type": "Tank", "head": 150 / FOOT},
        {"id": "B", "type": "Valve", "diameter": bore, "current_setting": 100},
        {"id": "C", "type": "Tank", "head": 143 / FOOT},
    ):
        solver.add_node(filled(rthym_moc.NodeInput(), **node))
    for start, end, feet in (("A", "B", length), ("B", "C", length / reaches)):
        pipe = {"length": feet, "diameter": bore, "roughness": 120, "flow_gpm": flow}
        ends = {"id": start + end, "from_node": start, "to_node": end}
        solver.add_pipe(filled(rthym_moc.PipeInput(), **ends, **pipe))
    solver.set_valve_schedule("B", [(0, 100), (2.1, 0)])
    solver.run(total_time=steps * step, dt=step, k_bru=0)


def compare(reaches: int, steps: int) -> str:
    """The two take turns, so that a busy machine slows both alike."""
    runs = partial(solve, valve_closure(reaches, steps), Plan.moc()), partial(rival, reaches, steps)
    turns = 3 if reaches * steps > 10**9 else 9
    seconds = np.array([[timeit(run, number=1) for run in runs] for _ in range(turns)])
    speeds = (reaches + 1) * steps / seconds / 1e9
    ours, theirs = np.median(speeds, axis=0)
    best = np.divide(*speeds.max(axis=0))
    return f"{reaches:7} {steps:8} {ours:25.2f} {theirs:10.2f} {ours / theirs:7.1f} {best:15.1f}"


def main() -> None:
    solve(valve_closure(10, 10), Plan.moc())
    print("reaches    steps   billions a second: ours, rthym-moc   ratio   of best turns")
    print("A hundred million updates")
    for reaches in REACHES:
        print(compare(reaches, 10**8 // reaches))
    print("The example's own 10 s")
    for reaches in REACHES:
        print(compare(reaches, 20 * reaches))


if __name__ == "__main__":
    main()
