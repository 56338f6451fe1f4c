"""A card over the plots: remarks on the last edit, how to use a tool, and a newcomer's hints."""

from collections.abc import Callable, Iterator
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QWidget

from ..document.workspace import Workspace
from ..widgets.linked_text import LinkedText, Offer, Statement
from ..widgets.settings import Settings
from .overlay import OverlayPanel

FIRST_HINTS = {
    "pump": "On a bare pipe, a falling stroke draws the pump.",
    "outlet": "A rising stroke draws the outlet.",
    "law": "Drag its closing law on the timeline below.",
}
_WIDEST, _LEFT, _TOP = 640, 72, 28  # pixels: it leaves the axis and the pane's title free
_BELOW = 166  # pixels, of the timeline and the épure's axis
_NEWS_TIME = 6000  # milliseconds


class NoticeCard(OverlayPanel):
    def __init__(
        self,
        workspace: Workspace,
        settings: Settings,
        stage: QWidget,
        tool_hint: Callable[[], str],
        start_bare: Callable[[], None],
    ) -> None:
        super().__init__(workspace, stage)
        self._settings, self._tool_hint, self._start_bare = settings, tool_hint, start_bare
        self.is_sketching = False
        """Whether the workspace in use is the one that the first hints are about."""
        self.main_pane = stage
        """A remark keeps within its width, and so off the buttons of the pane beside it."""
        self._hints = [
            key for key in FIRST_HINTS if not settings.choice(f"hints/{key}", "", "seen")
        ]
        self._dismissed: tuple[object, set[str]] = None, set()
        """A draft, and the remarks on it that were dismissed."""
        self._news, self._news_timer = "", QTimer(self, singleShot=True, interval=_NEWS_TIME)
        self._news_timer.timeout.connect(lambda: self.announce(""))
        self._shown: object = None
        self._shows_hints = self._were_asked_for = False
        self.text = LinkedText()
        self.text.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.text.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.stack(self.text)
        # An edit is shown before it joins the undo history, which the remarks on it are read from.
        workspace.document.history.indexChanged.connect(self.refresh)

    def announce(self, news: str) -> None:
        """Say for a few seconds that something is done."""
        self._news = news
        if news:
            self._news_timer.start()
        self.refresh()

    def dismiss_hints(self, *keys: str) -> None:
        for key in keys:
            self._settings.remember(f"hints/{key}", "seen")
        self._hints = [key for key in self._hints if key not in keys]
        self.refresh()

    def repeat_hints(self) -> None:
        self._hints, self._were_asked_for = list(FIRST_HINTS), True
        self.refresh()

    def refresh_if_visible(self) -> None:
        """It is hidden only for want of something to say."""
        self.refresh()

    def refresh(self) -> None:
        space = self.workspace
        shown = [*self._remarks(), *[Statement(self._news)] * bool(self._news)]
        if space.tool != "select":
            shown = [Statement(self._tool_hint(), "accent")]
        self._shows_hints = not shown and self._suits_hints
        if self._shows_hints:
            shown = [*self._first_hints()]
        self.text.show_statements(shown, space.colours)
        is_inert = not any(statement.offers for statement in shown)  # so one can draw through it
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents, is_inert)
        state = self.text.toPlainText(), len(space.case.devices), self.main_pane
        if state != self._shown:
            self._shown = state
            self.place()
            self.setVisible(bool(shown))

    def place(self) -> None:
        """A tool's hint keeps to the top edge. On a bare pipe the corners stay free for strokes.

        On any other, the first hints lie in the épure's lower left corner, away from its peak.
        """
        space, room = self.workspace, self.room
        narrow = min(_WIDEST, self.main_pane.width() - _LEFT - 8)
        widest, top = (narrow, _TOP) if space.tool == "select" else (room.width(), 1)
        width, height = self.text.size_within(min(widest, room.width() - _LEFT - 8))
        is_bare = len(space.case.devices) < 2 and self.is_sketching
        left = max(_LEFT, (room.width() - width) // 2) if is_bare else _LEFT
        if self._shows_hints and not is_bare:
            top = max(top, room.height() - height - _BELOW)
        height = min(height + 3, room.height() - top)
        self.setGeometry(room.left() + left, room.top() + top, width + 2, height)

    @property
    def _suits_hints(self) -> bool:
        """They are about one plain pipe between two devices, and would puzzle on a real scheme."""
        case = self.workspace.case
        is_plain = len(case.pipes) == 1 and len(case.devices) <= 2
        is_plain = is_plain and not any(pipe.profile for pipe in case.liquid_pipes)
        return self.is_sketching and case.medium.is_liquid and (is_plain or self._were_asked_for)

    def _remarks(self) -> Iterator[Statement]:
        document = self.workspace.document
        if self._dismissed[0] is not document.draft:
            self._dismissed = document.draft, set()
        for text, title, draft in self.workspace.edit_remarks:
            if text not in self._dismissed[1]:
                offers = [Offer(title, partial(document.edit, title, draft))] if draft else []
                offers.append(Offer("Dismiss", partial(self._dismiss_remark, text)))
                yield Statement(text, "caution", offers)

    def _dismiss_remark(self, text: str) -> None:
        self._dismissed[1].add(text)
        self.refresh()

    def _first_hints(self) -> Iterator[Statement]:
        for number, (key, text) in enumerate(FIRST_HINTS.items(), 1):
            if key in self._hints:
                offers = [Offer("Got it", partial(self.dismiss_hints, key))]
                if number == 1 and self.workspace.case.devices:
                    offers.insert(0, Offer("Try it", self._start_bare))
                yield Statement(f"{number}.  {text}", "ink", offers)
