from argparse import Namespace

from ....graphics.text.prose import Paragraph
from ....graphics.text.stroking import stroking_text
from ....graphics.view.scales import Scales
from ... import api
from ..terminal import print_blocks, print_json
from .cases import load_case, working_on


def run(arguments: Namespace) -> None:
    case = load_case(arguments.case)
    limits = {key: getattr(arguments, key) for key in ("max_head", "min_head", "least_stroke_time")}
    with working_on(arguments.case) as progress:
        found = api.stroke(case, arguments.device, **limits, progress=progress)
    if arguments.json:
        print_json(found.to_dict())
    else:
        law = Paragraph(f"opening = {found.best.rows}")
        print_blocks([*stroking_text(found, Scales.of_case(case)), law])
