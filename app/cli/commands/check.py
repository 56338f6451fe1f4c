from argparse import Namespace

from ....graphics.text.scenarios import study_text
from ....graphics.view.scales import Scales
from ... import api
from ..terminal import print_blocks, print_json
from .cases import load_case, working_on

NOT_PASSED = 3


def run(arguments: Namespace) -> int:
    case = load_case(arguments.case)
    with working_on(arguments.case) as progress:
        design = api.check(case, progress=progress)
    if arguments.json:
        print_json(design.to_dict())
    else:
        print_blocks(study_text(design, Scales.of_case(case)))
    return 0 if design.verdict == "pass" else NOT_PASSED
