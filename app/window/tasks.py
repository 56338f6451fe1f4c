"""The four workspaces: the task of each, and how it divides the window into panes."""

from typing import NamedTuple


class Division(NamedTuple):
    """Two parts with a handle between them. A part is a pane's name, or a further division."""

    first: "str | Division"
    second: "str | Division"
    sizes: tuple[int, int]
    is_vertical: bool = False
    holds_second: bool = False
    """Whether the second part keeps its size (pixels). Otherwise the sizes are proportions."""


class Task(NamedTuple):
    title: str
    purpose: str
    division: Division
    opens_with: tuple[str, ...]
    """The titles of the pages that its panes show at first."""
    shows_line: bool = True
    shows_limits: bool = False


SKETCH = Task(
    "Sketch",
    "Draw what each end can do, and see the surge",
    Division(Division("main", "beside", (600, 400)), "below", (400, 106), True, holds_second=True),
    ("Épure", "History", "Timeline"),
)
STABILITY = Task(
    "Stability",
    "Find whether the operating point holds, and how far",
    Division(
        Division("main", "below", (640, 360), True),
        Division("beside", "corner", (680, 320), True),
        (520, 480),
    ),
    ("Épure", "Operating points and modes", "Stability map", "Mode shapes"),
)
PROTECT = Task(
    "Protect",
    "Keep the line within its limits, in every scenario",
    Division(Division("main", "below", (630, 370), True), "beside", (590, 410)),
    ("Profile", "Device histories", "Scenarios"),
    shows_limits=True,
)
REPORT = Task(
    "Report",
    "Check the evidence, and take out figures and the report",
    Division(Division("main", "beside", (560, 440)), "below", (500, 500), True),
    ("Criteria", "Pressures along the line", "Profile"),
    shows_line=False,
    shows_limits=True,
)
TASKS = SKETCH, STABILITY, PROTECT, REPORT
