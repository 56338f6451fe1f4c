from argparse import Namespace

from ....graphics.text import forces, summary, tables, verdict
from ....graphics.view.scales import Scales
from ....solver import Result
from ....solver.base.files import write_atomically
from ....solver.studies.design_forces import DesignForces
from ... import api
from ..terminal import print_blocks, print_json, print_table, progress_line
from .cases import load_case, refuse_to_overwrite, working_on


def run(arguments: Namespace) -> None:
    refuse_to_overwrite(arguments.case, arguments.csv)
    case = load_case(arguments.case)
    with working_on(arguments.case) as progress:
        result = api.solve(case, arguments.engine, scenario=arguments.scenario, progress=progress)
    if arguments.csv:
        with progress_line() as progress:
            write_atomically(arguments.csv, tables.histories_csv(result, progress))
    if arguments.json:
        print_json(result.to_dict())
    else:
        print_result(result)


def print_result(result: Result) -> None:
    scales = Scales.of_case(result.case)
    if result.case.title:
        print(result.case.title, end="\n\n")
    if len(result.operating_points) > 1:
        flows = ", ".join(scales.flow.text(state.flow) for state in result.operating_points)
        start = scales.flow.text(result.steady.flow)
        print(f"Steady states: {flows}. The run starts from {start}.\n")
    is_liquid = result.case.medium.is_liquid
    print_table((tables.pipe_extremes if is_liquid else tables.steady_flows)(result, scales))
    print_table(tables.extremes(result, scales))
    for rows in (tables.device_rows(result, scales), tables.cavities(result, scales)):
        if rows[1:]:
            print_table(rows)
    if result.forces:
        print_blocks(forces.forces_text(DesignForces.of_one("this run", result), scales))
    print(*summary.method(result, scales), sep="\n")
    if agreement := result.agreement:
        rms_gap = f"RMS gap {agreement.check.rms_gap * 100:.2f} %"
        print(f"Cross-check: {scales.say(agreement.message)} ({rms_gap}).")
    print(result.case.wording.say(summary.duration(result)), end="\n\n")
    print_blocks(verdict.answer(result, scales))
