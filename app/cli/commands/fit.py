"""`bergeron fit`"""

from argparse import Namespace

from ....graphics.text.calibration import calibration_text
from ....graphics.view.scales import Scales
from ... import api
from ..terminal import print_blocks, print_json
from .cases import load_case, working_on
from .curve import with_trace_option


def run(arguments: Namespace) -> None:
    case = with_trace_option(load_case(arguments.case), arguments)
    with working_on(arguments.case) as progress:
        found = api.fit(case, progress=progress)
    if arguments.output:
        api.save(found.case, arguments.output)
    if arguments.json:
        print_json(found.to_dict())
    else:
        print_blocks(calibration_text(found, Scales.of_case(case)))
