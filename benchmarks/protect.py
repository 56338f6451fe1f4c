"""The time to find the everyday job's protection, and to size its vessel within the ranges."""

import time
from collections.abc import Callable

from lines import everyday_job

from bergeron import api


def stopwatch() -> Callable[[], str]:
    wall, processor = time.perf_counter(), time.process_time()

    def elapsed() -> str:
        used = time.process_time() - processor
        return f"{time.perf_counter() - wall:.1f} s, and {used:.1f} s of processor time"

    return elapsed


def as_a_new_case(case: api.Case) -> api.Case:
    return api.edit(api.edit(case, "uncertainty", {}), "limits.reserve", "0.1 bar")


def time_to_protect(case: api.Case) -> str:
    elapsed, times = stopwatch(), list[str]()
    api.protect(case, on_found=lambda _: times.append(elapsed()))
    return f"the first option in {times[0]}; all in {elapsed()}"


def main() -> None:
    api.solve(everyday_job())  # so that the engines are loaded
    print(f"protect: {time_to_protect(everyday_job())}")
    print(f"protect, with a reserve: {time_to_protect(as_a_new_case(everyday_job()))}")
    elapsed = stopwatch()
    api.size(as_a_new_case(everyday_job(vessel=True)), "vessel.gas_volume")
    print(f"size, within the ranges: {elapsed()}")


if __name__ == "__main__":
    main()
