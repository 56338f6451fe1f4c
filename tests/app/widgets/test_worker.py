import threading

from bergeron.app.widgets.worker import Worker


def test_a_late_result_never_replaces_a_newer_one(qtbot):
    worker, delivered = Worker(), []
    started, go_on = threading.Event(), threading.Event()

    def slow(progress):
        started.set()
        go_on.wait(10)
        return "old"

    worker.start(slow, delivered.append)
    started.wait(10)
    worker.start(lambda progress: "new", delivered.append)
    go_on.set()
    qtbot.waitUntil(lambda: not worker.is_busy)
    worker.close()
    assert delivered == ["new"]


def test_cancelling_stops_work_at_its_next_report(qtbot):
    worker, delivered = Worker(), []

    def endless(progress):
        while True:
            progress("working", 0.5)

    with qtbot.waitSignal(worker.progressed, check_params_cb=lambda task, _: task == "working"):
        worker.start(endless, delivered.append)
    worker.cancel()
    worker.start(lambda progress: "next", delivered.append, patience=10)
    worker.close()
    assert delivered == ["next"]
