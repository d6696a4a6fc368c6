import time

import pytest

from lnsexp.algorithms.monitor import Monitor


@pytest.mark.parametrize(("maximize", "kept", "done"), [(False, [5, 4, 2], [0, 0, 0, 0, 1]), (True, [5, 6], [1] * 5)])
def test_keeps_improvements_and_stops_at_the_target(maximize, kept, done):
    monitor, stops = Monitor(target=3, maximize=maximize), []
    for objective in (5, 6, 4, 4, 2):
        monitor.report(objective, lambda objective=objective: [objective])
        stops.append(monitor.done())
    assert [point[2] for point in monitor.trace] == kept
    assert monitor.solution == kept[-1:]
    assert stops == done


def test_measuring_a_series_is_off_the_clock(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(time, "process_time", lambda: now[0])
    monitor = Monitor(seconds=10)

    def costly():
        now[0] += 100
        return 7

    now[0] = 1
    monitor.record("size", costly)
    assert monitor.series == {"size": [(1, 0, 7)]}
    assert monitor.seconds == 1
    assert not monitor.done()
