"""The corners of the ranges that are likely to be worst, from coarse runs alone.

A search for a size makes its trials there. Only the full study of the ranges judges the answer.
"""

from ..base import Progress
from ..case.corners import Corner
from ..case.uncertain_inputs import uncertain_inputs
from ..verdict.result import Result
from .corner_search import Thoroughness, predict_corners
from .sizing_trials import COARSE_EFFORT


def likely_corners(entered: Result, progress: Progress) -> list[Corner]:
    """`entered` is a coarse run of one scenario, as it is entered."""
    case = entered.case
    inputs = [each.named_within(case) for each in uncertain_inputs(case) if each.ends_to_try]
    found = predict_corners(entered, inputs, Thoroughness(COARSE_EFFORT, False), progress)
    return [corner for corner in found if corner]
