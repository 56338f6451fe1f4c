"""The user's notes and dragged labels, on a figure."""

from dataclasses import replace

import numpy as np

from ..drawing.figure import Figure, Label
from ..view.scales import Scale, Scales

_NOTE = "note "


def axis_scales(name: str, scales: Scales) -> tuple[Scale, Scale]:
    return {
        "history": (scales.time, scales.up),
        "profile": (scales.length, scales.head),
        "lattice": (scales.length, scales.time),
    }.get(name, (scales.across, scales.up))


def note_of(label: Label) -> int | None:
    """Which of the case's notes a label is, if it is one."""
    return int(label.key.removeprefix(_NOTE)) if label.is_note else None


def annotated(figure: Figure, name: str, scales: Scales) -> Figure:
    shown, (across, up) = scales.case.presentation, axis_scales(name, scales)
    moved = {label.text: label for label in shown.labels if label.figure == name}
    marks = []
    for mark in figure.marks:
        if isinstance(mark, Label) and len(mark.anchors) and (move := moved.get(mark.name)):
            index = min(move.anchor, len(mark.anchors)) - 1
            mark = replace(mark, pinned=index, offset=move.offset, required=True)
        marks.append(mark)
    for index, note in enumerate(shown.notes):
        if note.figure == name:
            point = np.array([(across.shown(note.at[0]), up.shown(note.at[1]))])
            offset = note.offset or (None if note.text else (36, -28))
            label = Label(point, note.text, size=13, required=True, key=f"{_NOTE}{index}")
            marks.append(replace(label, offset=offset, is_note=True, arrow=note.arrow))
    return replace(figure, marks=marks)
