"""Makes every picture in the manual."""

import os
import tempfile
import time
from pathlib import Path

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from bergeron import resources
from bergeron.app.cli.entry import main
from bergeron.app.panels.notices import FIRST_HINTS
from bergeron.app.window.main_window import Window
from bergeron.app.window.tasks import SKETCH
from bergeron.solver import load

PICTURES = Path(__file__).parent / "pictures"
FIGURES = {
    "plate": "pump-and-nozzle --size page",
    "epure": "three-sections --size column --black-and-white",
    "stability": "humped-pump --size column",
    "profile": "pump-trip --size column",
    "lattice": "three-sections --size column",
}
WINDOWS = {"window": "pump-and-nozzle"} | {
    n: n for n in ("humped-pump", "rising-main", "hydro-plant")
}
NETWORK = PICTURES.parents[1] / "tests" / "released" / "format-1-networks" / "town.toml"


def export(figure: str, example: str, *options: str) -> None:
    case, path = resources.examples()[example], PICTURES / f"{figure}.png"
    if main(["export", str(case), "--figure", figure, "--dpi", "160", "-o", str(path), *options]):
        raise SystemExit(f"{path.name} was not made.")


def photograph(name: str, path: Path) -> None:
    window = Window(load(path), None)
    window.resize(1366, 730)
    if name == "hydro-plant":
        window.bench.turn_to(SKETCH)
    window.notices.dismiss_hints(*FIRST_HINTS)
    window.show()
    while window.workspace.live.is_busy or window.workspace.scenarios.is_busy:
        QApplication.processEvents()
        time.sleep(0.01)
    QTest.qWait(500)
    window.grab().save(str(PICTURES / f"{name}.png"))
    window.close()


if __name__ == "__main__":
    for figure, recipe in FIGURES.items():
        export(figure, *recipe.split())
    with tempfile.TemporaryDirectory() as state:
        os.environ["BERGERON_STATE"] = state
        application = QApplication([])
        for name, example in WINDOWS.items():
            photograph(name, resources.examples()[example])
        photograph("network", NETWORK)
