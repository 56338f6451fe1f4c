"""Adding a measured trace to a case."""

from ...solver import Case
from ...solver.case.draft import Draft
from ...solver.case.names import fresh_name
from ...solver.readers import Imported
from .typed import written_rows


def with_trace(case: Case, imported: Imported, name: str, node: str) -> Draft:
    time, head = imported.units
    points = written_rows(imported.numbers)
    name = fresh_name(name[:90], (trace.name for trace in case.presentation.traces))
    return case.draft.append(
        "trace",
        {"name": name, "at": node, "history": {"time": time, "head": head, "points": points}},
    )
