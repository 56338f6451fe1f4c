from argparse import Namespace

from ....graphics.view.scales import Scales
from ... import api
from ..terminal import print_warnings
from .cases import load_case, working_on


def run(arguments: Namespace) -> None:
    case, listed = load_case(arguments.case), arguments.appendices
    names = None if listed is None else [n for n in listed.split(",") if n not in ("", "none")]
    options = {"paper": arguments.paper, "appendices": names, "source": arguments.case.name}
    with working_on(arguments.case) as progress:
        checked = api.report(case, arguments.output, **options, progress=progress)
    findings = [shared.finding for shared in checked.design.distinct_findings]
    print_warnings(findings, Scales.of_case(case).wording)
