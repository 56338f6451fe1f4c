"""Adding a measured trace to a case, and lining it up with the event."""

import numpy as np

from ...solver import Case
from ...solver.base.units import rounded
from ...solver.case.draft import Draft
from ...solver.case.renaming import fresh_name
from ...solver.readers import Imported
from .imported_tables import trace_keys

_ONSET = 0.2  # the fraction of the largest swing that marks the start of the event


def with_trace(case: Case, imported: Imported, name: str, node: str) -> Draft:
    name = fresh_name(name[:90], (trace.name for trace in case.presentation.traces))
    return case.draft.append("trace", {"name": name, "at": node, "history": trace_keys(imported)})


def with_shift(draft: Draft, index: int, shift: float) -> Draft:
    return draft.set(("trace", index, "shift"), f"{rounded(shift, 9)} s")


def with_newest_trace_aligned(case: Case, duration: float) -> Draft:
    """Shift the newest trace to start at its first swing, if the logger ran long before that."""
    index = len(case.presentation.traces) - 1
    times, heads = np.transpose(case.presentation.traces[index].history)
    swings = np.abs(heads - np.median(heads[: 1 + len(heads) // 50]))
    onset = float(times[max(int(np.argmax(swings > _ONSET * swings.max())) - 1, 0)])
    return case.draft if 0 <= onset < duration / 2 else with_shift(case.draft, index, -onset)
