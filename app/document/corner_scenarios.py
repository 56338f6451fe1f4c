"""Loading a corner of the ranges into the window, as a scenario for comparison."""

from ...solver.case.corners import Corner, with_corner_scenario
from ...solver.case.draft import Draft
from .document import Document


class CornerScenarios:
    """Each corner replaces the last, unless the user has edited, renamed or overlaid that."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._tables: list[object] = []
        document.replaced.connect(self._tables.clear)

    def load(self, scenario: str, corner: Corner) -> str:
        """Select a scenario's corner, by at most one edit, and name it. Raises `CaseError`."""
        document, name = self._document, scenario
        if corner:
            draft, name = with_corner_scenario(document.whole, scenario, corner)
            if draft is not document.whole.draft:
                self._tables.append(draft.get(("scenario",))[-1])
                document.edit_whole("Load a corner", self._without_earlier(draft), name)
        document.switch_to(name)
        return name

    def _without_earlier(self, draft: Draft) -> Draft:
        *others, new = draft.get(("scenario",))
        overlaid = self._document.whole.figure.scenarios
        kept = [own for own in others if own not in self._tables or own["name"] in overlaid]
        return draft.set(("scenario",), [*kept, new])
