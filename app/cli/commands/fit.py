from argparse import Namespace

from ....graphics.text.calibration import calibration_text
from ... import api
from .cases import load_case, print_answer, working_on
from .curve import with_trace_option


def run(arguments: Namespace) -> None:
    case = with_trace_option(load_case(arguments.case), arguments)
    with working_on(arguments.case) as progress:
        found = api.fit(case, progress=progress)
    if arguments.output:
        api.save(found.case, arguments.output)
    print_answer(arguments, found, calibration_text, case)
