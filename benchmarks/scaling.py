"""How time and memory grow with the case, and the memory of a very long run. Needs Linux."""

import resource
import tracemalloc
from functools import partial
from timeit import repeat

from lines import pumped_line, valve_closure

from bergeron import resources
from bergeron.solver import Case, edit, load, solve
from bergeron.solver.case.validation import validate
from bergeron.solver.studies.design_check import solve_scenarios


def with_scenarios(scenarios: int) -> Case:
    """The base counts as one."""
    draft = pumped_line().draft
    for index in range(1, scenarios):
        changes = {"jet.diameter": f"{50 + index / 10} mm"}
        draft = draft.append("scenario", {"name": f"nozzle {index}", "set": changes})
    return validate(draft)


def solved(case: Case) -> object:
    return solve_scenarios(case) if case.scenarios else solve(case)


def seconds(case: Case) -> float:
    return min(repeat(partial(solved, case), number=1, repeat=3))


def megabytes(case: Case) -> float:
    tracemalloc.start()
    solved(case)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    solve(valve_closure(10_000, 1_000_000), "moc")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"10,000 reaches and a million steps: {peak:.0f} MB")
    for key, value in (("duration", 20), ("sections", 4), ("points", 200), ("scenarios", 4)):
        make = with_scenarios if key == "scenarios" else pumped_line
        small, large = (make(**{key: value * times}) for times in (1, 10))
        print(f"{key} {value} to {10 * value}: {seconds(small):.3f} s to {seconds(large):.3f} s")
        print(f"    and {megabytes(small):.1f} MB to {megabytes(large):.1f} MB")
    fully = load(resources.examples()["fully"])
    cut = edit(fully, f"{fully.pipes[20].name}.length", "1 m")
    print(f"Fully: {seconds(fully):.2f} s; with a section of 1 m: {seconds(cut):.2f} s")


if __name__ == "__main__":
    main()
