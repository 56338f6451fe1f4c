"""`bergeron fit`"""

from argparse import Namespace

from ....graphics.text.calibration import calibration_text
from ....graphics.view.scales import Axes, Scales
from ....solver import save
from ....solver.case.file import blaming
from ....solver.studies.calibration import calibrate
from ..terminal import print_blocks, print_json, progress_line
from .cases import load_liquid
from .curve import with_trace_option


def run(arguments: Namespace) -> None:
    case = with_trace_option(load_liquid(arguments.case), arguments)
    with blaming(arguments.case), progress_line() as progress:
        found = calibrate(case, progress)
    if arguments.output:
        save(found.case, arguments.output)
    if arguments.json:
        print_json(found.to_dict())
    else:
        print_blocks(calibration_text(found, Scales(case, Axes())))
