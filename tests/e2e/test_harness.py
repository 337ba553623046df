"""The checks that every other test relies on can fail."""

import signal

import pytest

from harness.paths import tool
from harness.probe import Probe
from harness.process import Processes, run


@pytest.mark.parametrize(
    ("script", "complaint"),
    [
        ("echo '==7==ERROR: LeakSanitizer: detected memory leaks' >&2", "sanitizer report"),
        ("echo 'lib/a.c:1:2: runtime error: signed integer overflow' >&2", "sanitizer report"),
        ("ulimit -c 0; kill -ABRT $$", "died of SIGABRT"),
    ],
)
def test_a_sick_program_fails_the_test(tmp_path, script, complaint):
    with pytest.raises(AssertionError, match=complaint):
        run(["sh", "-c", script])
    with pytest.raises(AssertionError, match=complaint), Processes(tmp_path) as processes:
        processes.start(["sh", "-c", script]).popen.wait()


def test_programs_end_with_their_test(tmp_path):
    with Processes(tmp_path) as processes:
        sleeper = processes.start(["sleep", 600])
    assert sleeper.popen.returncode == -signal.SIGTERM


def test_the_probe_sees_retain_flags_and_outlives_the_broker(broker, probe):
    probe.publish("a/kept", "1", retain=True)
    probe.publish("a/passing", {"b": 2})
    probe.flush()
    assert [(each.text, each.retain) for each in probe.seen("a/+")] == [
        ("1", True),
        ('{"b": 2}', False),
    ]
    broker.restart()
    probe.flush()
    Probe(broker).publish("a/later", 3)
    assert probe.wait("a/later").json == 3


def test_children_reach_only_the_private_bus(bus):
    ping = ["dbus-send", "--system", "--print-reply", "--dest=org.freedesktop.DBus", "/"]
    ping.append("org.freedesktop.DBus.GetId")
    bus.restart()
    assert run(ping, bus.env).returncode == 0
    assert run(ping).returncode != 0


@pytest.mark.parametrize(
    ("setting", "outcome"), [("", pytest.skip.Exception), ("1", pytest.fail.Exception)]
)
def test_a_missing_tool_skips_or_under_all_fails(monkeypatch, setting, outcome):
    monkeypatch.setenv("SMARTDISPLAY_TEST_ALL", setting)
    with pytest.raises((pytest.skip.Exception, pytest.fail.Exception)) as raised:
        tool("no-such-tool")
    assert raised.type is outcome
