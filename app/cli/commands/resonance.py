from argparse import Namespace

from ....graphics.text.resonance import resonance_text, response_csv
from ....graphics.view.scales import Scales
from ....solver.base.files import write_atomically
from ... import api
from .cases import load_case, print_answer, refuse_to_overwrite, working_on


def run(arguments: Namespace) -> None:
    refuse_to_overwrite(arguments.case, arguments.csv)
    case = load_case(arguments.case)
    with working_on(arguments.case) as progress:
        options = {"scenario": arguments.scenario, "progress": progress}
        found = api.resonance(case, arguments.at, arguments.to, **options)
    if arguments.csv:
        write_atomically(arguments.csv, response_csv(found.response, Scales.of_case(case)))
    print_answer(arguments, found, resonance_text, case)
