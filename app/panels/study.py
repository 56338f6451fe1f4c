"""What the panels with slow work of their own have in common."""

import html
from collections.abc import Iterable

from PySide6.QtGui import QContextMenuEvent, QHideEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QProgressBar, QTextBrowser, QToolButton, QWidget

from ...graphics.drawing.palette import Palette
from ...graphics.text.prose import Block, Heading, Paragraph
from ...solver.base.progress import COMPILING
from ..document.panel import Panel
from ..document.workspace import Workspace
from ..widgets.controls import plain_label
from ..widgets.dialogs import passing_menu
from ..widgets.table_views import offer_rows
from ..widgets.worker import Worker


class ProgressStrip(QWidget):
    """Shows itself while a worker reports."""

    def __init__(self, worker: Worker) -> None:
        super().__init__()
        self.task = plain_label()
        self._bar = QProgressBar(textVisible=False)
        self.cancel = QToolButton()
        self._bar.setMaximumWidth(120)
        self.cancel.setText("Cancel")
        row = QHBoxLayout(self)
        row.setContentsMargins(6, 0, 6, 0)
        for widget in (self.task, self._bar, self.cancel):
            row.addWidget(widget)
        worker.progressed.connect(self._show)
        self.hide()

    def _show(self, task: str, fraction: float) -> None:
        self.task.setText(task)
        self._bar.setRange(0, 0 if task == COMPILING else 100)
        self._bar.setValue(round(100 * fraction))
        self.cancel.setVisible(task != COMPILING)
        self.setVisible(bool(task))


class StudyPanel(Panel):
    """Has a worker of its own, so that editing never waits for it."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.worker = Worker(self)
        self.progress = ProgressStrip(self.worker)
        self.progress.cancel.clicked.connect(self.worker.cancel)
        workspace.closed.connect(self.worker.close)

    def forget_study(self) -> None:
        """The work has been stopped half done, so the next `refresh` must start it again."""
        raise NotImplementedError

    def hideEvent(self, event: QHideEvent) -> None:
        if self.worker.is_busy:
            self.worker.cancel()
            self.forget_study()


class ProseView(QTextBrowser):
    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.document().setDocumentMargin(8)
        self._shown = ""
        self._blocks: list[Block] = []

    def contextMenuEvent(self, e: QContextMenuEvent) -> None:
        menu = passing_menu(self)
        menu.addAction("Copy the selected text", self.copy)
        rows = [
            row
            for block in self._blocks
            for row in ([*block, []] if isinstance(block, list) else [[block.text]])
        ]
        offer_rows(self, menu, rows)
        menu.popup(e.globalPos())

    def show_blocks(self, blocks: Iterable[Block], colours: Palette) -> None:
        self._blocks = blocks = list(blocks)
        text = "".join(_html(block, colours) for block in blocks)
        if text != self._shown:
            self._shown, scrolled = text, self.verticalScrollBar().value()
            self.setHtml(text)
            self.verticalScrollBar().setValue(scrolled)


def _html(block: Block, colours: Palette) -> str:
    if isinstance(block, Heading):
        return f'<p style="margin: 10px 0 2px 0"><b>{html.escape(block.text)}</b></p>'
    if isinstance(block, Paragraph):
        return (
            '<p style="margin: 4px 0; color: '
            f'{colours[block.colour]}">{html.escape(block.text)}</p>'
        )
    rows = [
        "".join(
            f'<td align="{"right" if n else "left"}">{html.escape(str(cell))}</td>'
            for n, cell in enumerate(row)
        )
        for row in block
    ]
    heading = f'<tr style="background: {colours["grid"]}">{rows[0]}</tr>'
    return (
        '<table cellspacing="0" '
        f'cellpadding="3">{heading}{"".join(f"<tr>{row}</tr>" for row in rows[1:])}</table>'
    )
