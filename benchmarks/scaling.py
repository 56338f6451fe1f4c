"""How time and memory grow with the case, and the memory of a very long run. Needs Linux."""

import resource
import tracemalloc
from functools import partial
from timeit import repeat

from lines import pumped_line, valve_closure

from bergeron import resources
from bergeron.solver import Case, edit, load, solve


def seconds(case: Case) -> float:
    return min(repeat(partial(solve, case), number=1, repeat=3))


def megabytes(case: Case) -> float:
    tracemalloc.start()
    solve(case)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    for key, value in (("duration", 20), ("sections", 4), ("points", 200)):
        small, large = (pumped_line(**{key: value * times}) for times in (1, 10))
        print(f"{key} {value} to {10 * value}: {seconds(small):.3f} s to {seconds(large):.3f} s")
        print(f"    and {megabytes(small):.1f} MB to {megabytes(large):.1f} MB")
    fully = load(resources.examples()["fully"])
    cut = edit(fully, f"{fully.pipes[20].name}.length", "1 m")
    print(f"Fully: {seconds(fully):.2f} s; with a section of 1 m: {seconds(cut):.2f} s")
    solve(valve_closure(10_000, 1_000_000), "moc")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"10,000 reaches and a million steps: {peak:.0f} MB")


if __name__ == "__main__":
    main()
