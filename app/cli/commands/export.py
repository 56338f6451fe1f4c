from argparse import Namespace

from ....graphics.paper.export import kind_of_file
from ....graphics.text.forces import history_cautions
from ....graphics.view.scales import Scales
from ... import api
from ..terminal import print_warnings
from .cases import load_case, working_on
from .curve import with_trace_option

_OPTIONS = ("scenario", "size", "dpi", "black_and_white", "start", "peak", "slope", "key")
_OPTIONS += ("at", "to", "mode", "across", "up")


def run(arguments: Namespace) -> None:
    is_table = arguments.output.suffix.lower() == ".csv"
    chosen = arguments.figure or ("forces" if is_table else "epure")
    if not (is_table and chosen == "forces"):
        kind_of_file(arguments.output)  # a wrong name is refused before the case is solved
    case = with_trace_option(load_case(arguments.case), arguments)
    options = {name: vars(arguments)[name] for name in _OPTIONS}
    options |= {"width": arguments.width or None, "height": arguments.height or None}
    with working_on(arguments.case) as progress:
        figure = api.figure(case, chosen, **options, progress=progress)
        figure.save(arguments.output)
    result, *_ = figure.results.values()
    findings = result.findings
    if figure.design and figure.design.outcomes[1:]:
        findings = [shared.finding for shared in figure.design.distinct_findings]
    print_warnings(findings, wording := Scales.of_case(case).wording)
    if figure.forces:
        print_warnings(history_cautions(figure.forces), wording)
