"""The cases that the benchmarks solve."""

import numpy as np

from bergeron import resources
from bergeron.solver import Case, edit, load, loads
from bergeron.solver.case.validation import validate
from bergeron.solver.solving import Plan, solve
from bergeron.solver.stability.analysis import analyse


def valve_closure(reaches: int, steps: int) -> Case:
    case = edit(load(resources.examples()["valve-closure"]), "run.reaches", reaches)
    crossing = case.pipes[0].length / case.pipes[0].wave_speed
    return edit(case, "run.duration", f"{steps * crossing / reaches} s")


def pumped_line(sections: int = 1, points: int = 200, duration: float = 20) -> Case:
    """A pump with a drawn curve, against a closing nozzle."""
    flows = [100 * index / (points - 1) for index in range(points)]
    curve = [[flow, 66 - 0.003 * flow**2] for flow in flows]
    pipes = "".join(
        f'[[pipe]]\nname = "p{index}"\nfrom = "N{index}"\nto = "N{index + 1}"\n'
        f'length = "{1000 / sections} m"\ndiameter = "{320 - 40 * index / sections} mm"\n'
        'wave_speed = "1000 m/s"\nfriction_factor = 0.018\n'
        for index in range(sections)
    )
    return loads(f"""
format = 1
[run]
duration = "{duration} s"
{pipes}
[[device]]
name = "pump"
kind = "pump"
at = "N0"
suction_head = "0 m"
curve = {{ flow = "L/s", head = "m", points = {curve} }}
[[device]]
name = "jet"
kind = "nozzle"
at = "N{sections}"
diameter = "50 mm"
opening = {{ from = 1, to = 0.5, duration = "3 s" }}
""")


def everyday_job(vessel: bool = False, survey: int = 0) -> Case:
    """The example rising main, with the friction of a new case. `survey` counts its points."""
    case = edit(load(resources.examples()["rising-main"]), "run.friction", "quasi-steady")
    if survey:
        profile, chainages = case.draft.get(("pipe", 0, "profile")), np.linspace(0, 1850, survey)
        levels = np.interp(chainages, *np.transpose(profile["points"]))
        levels[1:-1] += np.random.default_rng(1).normal(0, 0.03, survey - 2)
        points = np.column_stack((chainages, levels)).round(3).tolist()
        case = edit(case, "main.profile", profile | {"points": points})
    table = {"name": "vessel", "kind": "air_vessel", "at": "A", "gas_volume": "2.7 m3"}
    return validate(case.draft.append("device", table)) if vessel else case


def barely_unstable() -> Case:
    """The humped pump, with the level at which a disturbance only just grows."""
    case = load(resources.examples()["humped-pump"])
    basin = next(device for device in case.devices if device.holds_head)
    margin = analyse(solve(case, Plan.steady())).curves["pump"].margin
    to_the_limit = abs(margin.static_head) * (1 if margin.rises else -1)
    share = 1.001 if margin.flow > 0 else 0.999
    return edit(case, f"{basin.name}.head", basin.head.first + share * to_the_limit)
