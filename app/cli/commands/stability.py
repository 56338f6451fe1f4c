"""`bergeron stability`"""

from argparse import Namespace

from ....graphics.text.stability import stability_text
from ....graphics.view.scales import Scales
from ... import api
from ..terminal import print_blocks, print_json
from .cases import load_case, working_on


def run(arguments: Namespace) -> None:
    case = load_case(arguments.case)
    with working_on(arguments.case) as progress:
        stability = api.stability(case, progress=progress)
    if arguments.json:
        print_json(stability.to_dict())
    else:
        print_blocks(stability_text(stability, Scales.of_case(case)))
