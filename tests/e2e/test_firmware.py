"""Firmware that reports touches in its own way, against the real programs and default settings."""

import re

import pytest

from harness.ctl import LAMP, Site
from harness.wait import wait_equal
from harness.wall import Wall, item, page


def start_display(sim, **options):
    display = sim.add("hall", heartbeat=100, frame=33, **options)
    sim.start()
    return display


@pytest.mark.parametrize("generation", ["current", "2020"])
@pytest.mark.parametrize(
    ("touches", "route"), [("sdo", "sdo"), ("pdo", "pdo"), ("both", "sdo"), ("read", "poll")]
)
def test_status_tells_the_route_and_a_restart_keeps_it(
    sim, daemon, ctl, generation, touches, route
):
    hall = start_display(sim, generation=generation, touches=touches)
    Site(daemon, hall, ctl).start()
    lamp = [False]

    def told():
        return re.search(r"^  touch  +(\w+)$", ctl("status", "hall"), re.MULTILINE)[1]

    def tap():
        hall.tap(LAMP)
        lamp[0] = not lamp[0]
        wait_equal(lambda: ctl.json("get", "hall")["lamp"], lamp[0])
        return told()

    assert told() == "poll"
    wait_equal(tap, route)
    daemon.kill()
    daemon.start()
    ctl.wait_online()
    assert told() == route
    assert tap() == route


@pytest.mark.parametrize("touches", ["sdo", "pdo", "read"])
def test_a_button_that_leaves_is_released_and_an_echo_is_no_touch(
    sim, broker, probe, daemon, touches
):
    hall = start_display(sim, touches=touches, drops_release=True, echoes=True)
    more = item("more", "button", on_press={"page": "next"})
    pages = [page("home", more), page("other", item("level", "slider", value=30))]
    wall = Wall(broker, probe, daemon, hall).start(pages=pages)

    hall.press(0)
    wait_equal(lambda: wall.touches("more"), ["press", "release"])
    wall.expect("item/more/state", "OFF")
    hall.wait_slot(0, type="slider", value=30)
    for level in (10, 20, 40):
        wall.send("item/level/set", level)
        hall.wait_slot(0, value=level)
    hall.touch(0, 77)
    wall.expect("item/level/state", "77")
    wall.settle()
    assert [each["value"] for each in wall.events("level")] == [77]
    assert hall.counters["missed_pages"] == 0
