"""`bergeron stroke`"""

from argparse import Namespace

from ....graphics.text.prose import Paragraph
from ....graphics.text.stroking import stroking_text
from ....graphics.view.scales import Axes, Scales
from ....solver import Case, CaseError
from ....solver.case.file import blaming
from ....solver.schema.fields import Head
from ....solver.studies.stroking import find_stroking
from ..terminal import print_blocks, print_json, progress_line
from .cases import load_liquid


def run(arguments: Namespace) -> None:
    case, closes = load_liquid(arguments.case), arguments.max_head is not None
    with blaming(arguments.case), progress_line() as progress:
        limit = _level(case, arguments.device, arguments.max_head if closes else arguments.min_head)
        found = find_stroking(case, arguments.device, limit, closes, progress)
    if arguments.json:
        print_json(found.to_dict())
    else:
        law = Paragraph(f"opening = {found.best.rows}")
        print_blocks([*stroking_text(found, Scales(case, Axes())), law])


def _level(case: Case, device: str, written: str) -> float:
    """A pressure is read at the valve."""
    site = next((case.site_of(d) for d in case.devices if d.name == device), case.site())
    try:
        return Head(level=True).read(written, site)
    except ValueError as error:
        raise CaseError(f"the head to keep to: {error}") from None
