"""The base of the pages that hold the evidence on the whole design."""

from ...document.panel import Panel


class CheckPage(Panel):
    hint = ""

    @property
    def caption(self) -> tuple[str, str]:
        """What the page is of, or why it is out of date, and the colour in which to say it."""
        space = self.workspace
        if space.whole_study and space.ranges.is_pending:
            return "As entered; trying the ranges…", "muted"
        if study := space.whole_study:
            count = len(study.design.outcomes)
            return f"The worst of {count} design scenarios. " * (count > 1) + self.hint, "muted"
        is_busy = space.live.is_busy or space.scenarios.is_busy or space.ranges.is_busy
        if is_busy or space.document.in_gesture:
            return "Out of date: checking…", "caution"
        if not space.live.result:
            return space.why_no_result, "muted"
        return "OUT OF DATE: there is no verdict on the case as it stands.", "danger"
