from argparse import Namespace

from ....graphics.text.worst_manoeuvre import worst_text
from ....graphics.view.scales import Scales
from ... import api
from ..terminal import print_blocks, print_json, print_warnings
from .cases import load_case, working_on


def run(arguments: Namespace) -> None:
    case = load_case(arguments.case)
    with working_on(arguments.case) as progress:
        found = api.worst(case, arguments.device, progress=progress)
    if arguments.json:
        print_json(found.to_dict())
    else:
        scales = Scales.of_case(case)
        for worst in filter(None, (found.closure, found.opening)):
            print_blocks(worst_text(worst, scales))
        print_warnings([found.problem] if found.problem else [], scales.wording)
