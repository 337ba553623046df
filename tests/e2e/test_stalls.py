"""Nothing outside the daemon stalls a touch. Each stall lasts until the touch has been answered."""

import contextlib
import os
import shutil
import signal
import socket
from pathlib import Path

import pytest

from harness.broker import Broker
from harness.probe import Probe
from harness.stall import Stall
from harness.wait import wait_equal, wait_for
from harness.wall import BRIDGE_STATUS, ROOT_TOPIC, item, page

LAMP, BELL, COUNT = range(3)
ITEMS = [item("lamp", "toggle"), item("bell", "button", y=100), item("count", "number", x=200)]
OTHER_LAYOUT = {"pages": [page("home", *ITEMS), page("other")]}


def assert_alive(wall, value=5):
    """A touch is answered and reported, and a value is drawn and published."""
    since = wall.probe.mark()
    answered = wall.display.counters["touches_acknowledged"]
    wall.display.tap(BELL)
    wall.display.wait(touches_acknowledged=answered + 2)
    wait_equal(lambda: wall.touches("bell", since), ["press", "release"])
    wall.send("item/count/set", value)
    wall.display.wait_slot(COUNT, value=value)
    wall.expect("item/count/state", str(value))


def stall_on(wall, path):
    stall = Stall(wall.broker.processes, path)
    wall.daemon.env |= stall.env
    return stall


@pytest.fixture(params=["runtime directory", "state directory alone"])
def any_wall(request, wall):
    """In the second case the journal is in /dev/shm, until the daemon is stopped in good order."""
    if request.param == "runtime directory":
        yield wall
        return
    wall.daemon.runtime_dir = None
    found = wall.daemon.state_dir.stat()
    pattern = f"smartdisplayd-{found.st_dev:x}-{found.st_ino:x}.*"
    try:
        yield wall
        wall.daemon.stop()
        assert list(Path("/dev/shm").glob(pattern)) == []
    finally:
        for path in Path("/dev/shm").glob(pattern):
            path.unlink()


def test_a_stalled_disk_delays_nothing_and_a_kill_then_loses_nothing(any_wall):
    wall = any_wall
    disk = stall_on(wall, wall.daemon.state_dir)
    wall.start(*ITEMS)
    with disk.held():
        since = wall.probe.mark()
        wall.send("layout/set", OTHER_LAYOUT)
        disk.wait_stuck()
        assert_alive(wall)
        wall.display.tap(LAMP)
        wall.expect("item/lamp/state", "ON")
        assert wall.texts("layout/state", since) == [], "it is not on disk yet"
        wall.daemon.kill()
    since = wall.probe.mark()
    wall.start_on()
    assert wall.texts("item/count/state", since) == ["5"]
    assert wall.texts("item/lamp/state", since) == ["ON"]
    assert wall.probe.wait(f"{ROOT_TOPIC}/layout/state", since=since).json == OTHER_LAYOUT


def test_the_journal_starts_anew_while_the_disk_stalls(wall):
    disk = stall_on(wall, wall.daemon.state_dir)
    wall.start(*ITEMS)
    first = wall.daemon.journal.open("rb")
    with first, disk.held():
        for letter in "abcdefghijklmnopqrstuvwxyz":
            hidden = [page(f"p{n}", label=letter * 500) for n in range(99)]
            wall.send("layout/set", {"pages": [page("home", *ITEMS), *hidden]})
            wall.settle()
        assert os.fstat(first.fileno()).st_nlink == 0
        assert_alive(wall)


def test_what_waited_for_the_disk_is_saved_when_it_returns(wall):
    disk = stall_on(wall, wall.daemon.state_dir)
    wall.start(*ITEMS)
    with disk.held():
        wall.send("layout/set", {"pages": [page("first")]})
        disk.wait_stuck()
        wall.send("layout/set", OTHER_LAYOUT)
        wall.settle()
    wall.probe.wait(f"{ROOT_TOPIC}/layout/state", lambda message: message.json == OTHER_LAYOUT)
    wall.daemon.kill()
    shutil.rmtree(wall.daemon.runtime_dir)  # as a power cut does
    since = wall.probe.mark()
    wall.start_on()
    assert wall.probe.wait(f"{ROOT_TOPIC}/layout/state", since=since).json == OTHER_LAYOUT


def test_a_reload_does_not_wait_for_the_file(wall):
    disk = stall_on(wall, wall.daemon.config_path)
    wall.start(*ITEMS)
    with disk.held():
        wall.daemon.process.signal(signal.SIGHUP)
        disk.wait_stuck()
        assert_alive(wall)
        wall.daemon.configure(wall.config(*ITEMS, backlight=33))
        wall.daemon.process.signal(signal.SIGHUP)
        wait_equal(lambda: wall.daemon.notifications.count("RELOADING=1"), 2)
    wall.expect("backlight/state", "33")
    with disk.held():
        wall.daemon.process.signal(signal.SIGHUP)
        disk.wait_stuck()
        wall.daemon.stop()


def test_a_blocked_log_costs_messages_and_not_time(wall, processes):
    log = stall_on(wall, processes.directory / f"{len(processes.started)}-smartdisplayd.log")
    overlapping = [
        page(f"p{n}", *(item(f"b{n}_{k}", "button") for k in range(9))) for n in range(99)
    ]
    config = wall.config(pages=[page("home", *ITEMS), *overlapping])
    wall.start_on(config)
    with log.held():
        for _ in range(4):
            wall.daemon.reload()
        log.wait_stuck()
        assert_alive(wall)
    wall.daemon.wait_log(r"lost \d+ messages while the log was blocked")
    with log.held():
        wall.daemon.stop()


def test_a_service_manager_that_does_not_read_delays_nothing(wall, processes, tmp_path):
    path = str(tmp_path / "notify")
    manager, filler = (
        processes.enter_context(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)) for _ in range(2)
    )
    manager.bind(path)
    with contextlib.suppress(BlockingIOError):
        while True:
            filler.sendto(b".", socket.MSG_DONTWAIT, path)
    wall.daemon.env |= {"NOTIFY_SOCKET": path, "WATCHDOG_USEC": "30000"}
    wall.daemon.start(wall.config(*ITEMS), wait=False)
    wall.wait_online()
    assert_alive(wall)


def test_a_reload_does_not_wait_for_a_frozen_broker(wall, processes):
    second = Broker(processes).start()
    newcomer = Probe(second)
    stop = {"publish": {"topic": "motor", "payload": "STOP"}}
    items = [ITEMS[LAMP], ITEMS[BELL] | {"on_release": stop}]
    wall.start(*items)
    wall.display.press(BELL)
    wait_for(lambda: wall.touches("bell"), "the press")
    wall.broker.process.signal(signal.SIGSTOP)
    wall.mqtt["port"] = second.port
    wall.daemon.reload(wall.config(*items))
    wall.daemon.wait_log("reloaded (.|\n)*may not have taken the last messages")
    newcomer.wait(BRIDGE_STATUS, "online")
    wall.broker.process.signal(signal.SIGCONT)
    wall.probe.wait("motor", "STOP")
    wall.probe.wait(BRIDGE_STATUS, "offline")


def test_a_reload_on_the_same_broker_ends_online(wall):
    wall.start(*ITEMS)
    wall.broker.process.signal(signal.SIGSTOP)
    for prefix in ("one", "two"):
        wall.mqtt["discovery_prefix"] = prefix
        wall.daemon.reload(wall.config(*ITEMS))
    wall.broker.process.signal(signal.SIGCONT)
    wall.probe.wait("two/device/+/config")
    wall.settle()
    wall.expect("status", "online")
    wait_equal(lambda: wall.probe.latest(BRIDGE_STATUS), "online")
