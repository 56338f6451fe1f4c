"""`bergeron check`"""

from argparse import Namespace

from ....graphics.text import verdict
from ....graphics.text.scenarios import study_text
from ....graphics.view.scales import Axes, Scales
from ....solver.case.file import blaming
from ....solver.schema.scenario import BASE
from ....solver.studies.scenarios import solve_scenarios
from ..terminal import print_blocks, print_json, progress_line
from .cases import load_case

NOT_PASSED = 3


def run(arguments: Namespace) -> int:
    case = load_case(arguments.case)
    with blaming(arguments.case), progress_line() as progress:
        study = solve_scenarios(case, progress)
    scales = Scales(case, Axes())
    if arguments.json:
        print_json(study.to_dict())
    elif case.scenarios:
        print_blocks(study_text(study, scales))
    else:
        print_blocks(verdict.answer(study.results[BASE], scales))
    return 0 if study.verdict == "pass" else NOT_PASSED
