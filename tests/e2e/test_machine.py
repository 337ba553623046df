"""docs/machine.md: its example, and its script as the controlling program.

Only the CAN link is replaced, and the system bus is a private one. Only the last test shortens a
time.
"""

import os
import signal

import pytest

from harness.guide import Guide
from harness.paths import BUILD, tool
from harness.wait import wait_equal, wait_for

GUIDE = Guide("machine")
PIN = "2468"


@pytest.fixture
def start(daemon, hall, ctl, processes):
    def start_machine(turns=0):
        """Return the controller, once it hears touches."""
        daemon.env |= ctl.env
        daemon.start(GUIDE.config(hall) | {"dbus": "system"})
        ctl.wait_online()
        ctl("set", "winder", "turns", turns)
        (script,) = GUIDE.blocks("bash")
        env = ctl.env | {"PATH": f"{BUILD}{os.pathsep}{os.environ['PATH']}"}
        controller = processes.start([tool("bash"), "-c", script], "controller", env)
        controller.wait_log("listening")
        return controller

    return start_machine


def turns(ctl):
    return int(ctl("get", "winder", "turns"))


def test_the_guide_prints_the_example():
    GUIDE.check_example()


def test_what_the_guide_suggests_adding_is_valid(daemon):
    result = daemon.check(GUIDE.with_suggestions())
    assert (result.returncode, result.stderr) == (0, "")


def test_a_job_at_a_typed_speed_goes_past_a_million(start, ctl, panel, finger):
    start(turns=999_985)
    touches = ctl.monitor("winder", "--touches")
    finger.read("999,985", "Motor: stopped")
    panel.press("Speed", "Set")
    finger.dial("0900")
    finger.read("Speed: 900 rpm")
    finger.tap(">")

    finger.tap("Start")
    finger.read("1,000,", "Motor: running")
    finger.tap("Start")
    finger.tap("Stop")
    finger.read("Stop the winder?")
    finger.tap("No")
    finger.read("Motor: running")
    finger.tap("Stop")
    finger.tap("Yes")
    finger.read("Motor: stopped")
    finger.read(f"Turns {turns(ctl):,}")
    assert (turns(ctl) - 1_000_000) % (900 // 60) == 0

    touches.wait_log(r"release +stop")
    lines = [line.split() for line in touches.log.splitlines()]
    assert [words[3] for words in lines if words[2:3] == ["press"]] == ["start", "stop"]


def test_the_settings_need_the_pin_each_time(start, ctl, daemon, panel, finger):
    start(turns=1234)
    finger.read("1,234")
    panel.press("Settings")
    finger.read("PIN")
    finger.dial(PIN)
    finger.read("Direction: Left")
    finger.tap("Next")
    finger.read("Direction: Right")
    panel.press("Reset the counter")
    finger.read("Set the counter to 0?")
    finger.tap("Yes")
    wait_equal(lambda: turns(ctl), 0)

    assert ctl("page", "winder") == "settings\n"
    daemon.kill()
    daemon.start()
    finger.read("Turns")
    assert ctl("get", "winder", "direction") == "Right\n"
    panel.press("Settings")
    finger.read("PIN")


def test_a_controller_that_hangs_raises_the_alarm(start, ctl, hall, finger):
    controller = start()
    touches = ctl.monitor("winder", "--touches")
    finger.read("Motor: stopped")
    assert hall.counters["beeps"] == 0

    os.killpg(controller.pid, signal.SIGSTOP)
    try:
        finger.read("The controller has stopped", "Alarm")
        hall.wait(lambda state: state["counters"]["beeps"])
        finger.tap("OK")
        finger.read("Turns --", "Motor: --")
        finger.tap("Start")
        finger.tap("Stop")
        finger.tap("Yes")
        touches.wait_log(r"press +stop")
        assert "start" not in touches.log
    finally:
        os.killpg(controller.pid, signal.SIGCONT)
    finger.read("Motor: stopped")
    finger.tap("Start")
    wait_for(lambda: turns(ctl), "the counter to run")


def test_a_controller_that_never_starts_raises_it_too(daemon, hall, finger):
    """With stale_after divided by five."""
    daemon.start(GUIDE.config(hall, ["stale_after"], 5))
    finger.read("The controller has stopped", "Alarm")
