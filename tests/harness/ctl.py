"""smartdisplayctl, and a running site for it and for other D-Bus clients to talk to."""

import json
import subprocess
from dataclasses import dataclass
from typing import Any

import pytest

from harness.bus import Bus
from harness.daemon import Daemon
from harness.paths import program
from harness.process import Process, Processes, run
from harness.sim import Display
from harness.wait import wait_for

PAGES = [
    {
        "name": "home",
        "background": 1,
        "items": [
            {"name": "power", "type": "gauge", "max": 5000, "unit": "W", "label": "Power"},
            {"name": "title", "type": "text", "x": 200, "value": "Hello"},
            {"name": "lamp", "type": "toggle", "x": 200, "y": 60},
            {"name": "ok", "type": "button", "x": 200, "y": 160},
            {"name": "time", "type": "clock", "y": 200},
        ],
    },
    {"name": "energy", "items": [{"name": "total", "type": "number"}]},
]
POWER, TITLE, LAMP, OK = range(4)  # the slots of the first page


class Ctl:
    def __init__(self, processes: Processes, bus: Bus) -> None:
        self.env = dict(bus.env)
        self._processes = processes

    def run(self, *words: object, **more: Any) -> subprocess.CompletedProcess[str]:
        return run([program("smartdisplayctl"), *words], self.env, **more)

    def __call__(self, *words: object, **more: Any) -> str:
        """Return the output of a command that must succeed."""
        __tracebackhide__ = True
        result = self.run(*words, **more)
        assert result.returncode == 0, result.stderr
        return result.stdout

    def json(self, *words: object) -> Any:
        return json.loads(self("--json", *words))

    def monitor(self, *words: object) -> Process:
        """Return once it is listening."""
        process = self._processes.start(
            [program("smartdisplayctl"), "monitor", *words], "monitor", self.env
        )
        process.wait_log("listening")
        return process

    def wait_online(self) -> None:
        wait_for(lambda: self.run("status").returncode == 0, "the displays to be online")


@dataclass
class Site:
    """A daemon on a private bus, with the display "hall"."""

    daemon: Daemon
    hall: Display
    ctl: Ctl

    def config(self, **more: object) -> dict[str, Any]:
        hall = self.hall.config(pages=PAGES, backlight=80)
        return {"dbus": "system", "displays": {"hall": hall}, **more}

    def start(self, **more: object) -> "Site":
        self.daemon.env |= self.ctl.env
        self.daemon.start(self.config(**more))
        self.ctl.wait_online()
        return self


@pytest.fixture
def ctl(processes: Processes, bus: Bus) -> Ctl:
    return Ctl(processes, bus)


@pytest.fixture
def site(daemon: Daemon, hall: Display, ctl: Ctl) -> Site:
    """Started, with the display online."""
    return Site(daemon, hall, ctl).start()
