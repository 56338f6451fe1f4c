"""The time that whole commands take on real jobs.

Name a network's case file to time that too, beside rthym-moc on the .inp file of the same name.
"""

import statistics
import sys
import tempfile
from functools import partial
from pathlib import Path
from timeit import repeat

from lines import barely_unstable, everyday_job
from start import started

from bergeron.solver import edit, load, save, solve
from bergeron.solver.moc import simulate
from bergeron.solver.solving import steady_state

SLOW = Path(__file__).resolve().parents[1] / "tests" / "cases" / "slow"
RIVAL = """
import sys, rthym_moc
solver = rthym_moc.load_inp(sys.argv[1], use_wntr=False)
solver.run(total_time=float(sys.argv[2]), dt=float(sys.argv[3]), k_bru=0)
"""


def cost_of_cavities() -> str:
    """The run with cavities includes that without, as far as vapour."""
    case = edit(edit(everyday_job(), "run.reaches", 6000), "run.duration", 40)
    times = []
    for parts in (True, False):
        start = steady_state(edit(edit(case, "run.cavitation", parts), "run.friction", "steady"))
        times.append(min(repeat(partial(simulate, start, 40, 6000), number=1, repeat=5)))
    return f"{times[0]:.2f} s against {times[1]:.2f} s, or {times[0] / times[1]:.1f} times"


def main() -> None:
    print(f"The MOC with cavities and without, on 6,000 reaches: {cost_of_cavities()}")
    with tempfile.TemporaryDirectory() as folder:
        save(everyday_job(vessel=True), f"{folder}/main.toml")
        save(barely_unstable(), f"{folder}/hump.toml")
        commands = [
            ("size", "main.toml", "--vary", "vessel.gas_volume"),
            ("report", "hump.toml", "-o", "hump.pdf"),
            ("run", SLOW / "station.toml"),
            ("run", SLOW / "offtakes.toml"),
            *(("run", Path(name).resolve()) for name in sys.argv[1:]),
        ]
        for command in commands:
            _, *times = (started(folder, "-m", "bergeron.app", *command)[0] for _ in range(4))
            print(f"{command[0]} {Path(command[1]).name}: {statistics.median(times):.1f} s")
        for name in sys.argv[1:]:
            result = solve(load(name), "moc")
            model = Path(name).resolve().with_suffix(".inp")
            seconds, _ = started(
                folder, "-c", RIVAL, model, result.duration, result.moc.grid.time_step
            )
            print(f"rthym-moc on {model.name}, with the same step and no event: {seconds:.1f} s")


if __name__ == "__main__":
    main()
