"""The problem that stops the case from solving, and the warnings about its result."""

import math
from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetricsF
from PySide6.QtWidgets import QFrame, QPlainTextEdit

from ...graphics.text.prose import sentence
from ..document.panel import Panel
from ..document.workspace import Workspace
from ..widgets.controls import set_style
from ..widgets.tips import as_tip


class Notices(Panel):
    """Always two lines high, so that the plane does not move under a drag when one appears."""

    def __init__(self, workspace: Workspace, hint: Callable[[], str]) -> None:
        """`hint` tells what to say while nothing is wrong."""
        super().__init__(workspace)
        self.text = QPlainTextEdit(readOnly=True)
        self.text.setFrameShape(QFrame.Shape.NoFrame)
        self.text.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.text.document().setDocumentMargin(1)
        self.text.setFixedHeight(2 * math.ceil(QFontMetricsF(self.font()).lineSpacing()) + 3)
        self.column.setContentsMargins(3, 3, 0, 3)
        self.column.addWidget(self.text)
        self._hint = hint

    def refresh(self) -> None:
        live, warnings = self.workspace.live, self.workspace.doubts
        warnings += live.result.warnings if live.result and live.is_current else []
        if self.workspace.tool != "select" or not (
            self.workspace.case.devices or self.workspace.document.error
        ):
            role, text = "accent", self._hint()
        elif live.problem:
            role, text = "danger", "\n".join((*self.workspace.doubts, sentence(live.problem)))
        elif warnings:
            count = f"{len(warnings)} warnings. " if len(warnings) > 1 else ""
            role, text = "caution", count + "\n".join(warnings)
        else:
            role, text = "muted", self._hint()
        colour = self.workspace.colours[role]
        set_style(self.text, f"QPlainTextEdit {{ color: {colour}; background: transparent; }}")
        if text != self.text.toPlainText():
            self.text.setPlainText(text)
            self.text.setToolTip("".join(map(as_tip, text.splitlines())))
