"""A real window, off screen, that is driven as a user would drive it."""

import os

import pytest

os.environ["QT_QPA_PLATFORM"] = os.environ.get("BERGERON_TEST_PLATFORM", "offscreen")


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    """How busy the machine is must not decide whether a progress dialog opens."""
    monkeypatch.setattr("bergeron.app.widgets.waiting.MOMENT", 600)


@pytest.fixture
def start(qtbot, tmp_path, monkeypatch):
    """Opens the window on an example or a file. Afterwards nothing of it may still be running."""
    from driver import User

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("BERGERON_STATE", str(tmp_path / "state"))
    users = []

    def open_window(case="pump-and-nozzle"):
        users.append(User(qtbot, case))
        return users[-1]

    yield open_window
    for user in users:
        user.leave()


@pytest.fixture
def user(start):
    return start()
