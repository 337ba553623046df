"""What the tests of links, scan and doctor share."""

import json
import subprocess
from typing import Any

from harness.probe import Probe
from harness.sim import Display
from harness.wait import wait_equal

PAGES = [
    {
        "name": "home",
        "items": [
            {"name": "power", "type": "gauge", "max": 5000},
            {"name": "bell", "type": "button", "x": 300},
            {"name": "title", "type": "text", "y": 200, "value": "Hall, 21 °C"},
        ],
    }
]
TOPIC = "smartdisplay/hall"


def site(hall: Display, mqtt: object, **can: object) -> dict[str, Any]:
    """Return a configuration with PAGES on one display. `can` replaces its link."""
    section = hall.config(pages=PAGES)
    return {"mqtt": mqtt, "displays": {"hall": section | ({"can": can} if can else {})}}


def check_both_ways(hall: Display, probe: Probe, percent: int) -> None:
    """The whole screen is there, a value reaches it, and a press comes back."""
    __tracebackhide__ = True
    wait_equal(lambda: probe.latest(f"{TOPIC}/status"), "online")
    probe.publish(f"{TOPIC}/item/power/set", 50 * percent)
    hall.wait_slot(0, type="gauge", value=percent)
    hall.wait_slot(2, text="Hall, 21 °C")
    since = probe.mark()
    hall.tap(1)
    probe.wait(f"{TOPIC}/item/bell/event", lambda each: each.json["event_type"] == "release", since)


def findings(result: subprocess.CompletedProcess[str]) -> dict[str, dict[str, str]]:
    """Return what `doctor --json` found that is not "ok", by code."""
    report = json.loads(result.stdout)
    found = {each["code"]: each for each in report["findings"] if each["level"] != "ok"}
    healthy = all(each["level"] == "warning" for each in found.values())
    assert (report["healthy"], result.returncode) == (healthy, 0 if healthy else 1), result
    return found
