"""Layouts that keep bringing new names make nothing grow."""

import json
import re

import pytest

from harness.meddler import UNSUBACK, Meddler, kind
from harness.wait import wait_equal, wait_for
from harness.wall import DISCOVERY, ROOT_TOPIC, item, page

LAYOUTS = 30
# The present one, and those whose removal is being repeated.
MOST_AT_ONCE = 9


def layout(number):
    return [page("home", item(f"name_{number}", "toggle"))]


def names(text):
    return set(re.findall(r"name_\d+", text))


def stored_names(wall):
    wall.daemon.stop()
    return names((wall.daemon.state_dir / "state.json").read_text())


def send(wall, number):
    wall.send("layout/set", {"pages": layout(number)})


def reload(wall, number):
    wall.daemon.reload(wall.config(pages=layout(number)))


def churn(wall, change):
    for number in range(1, LAYOUTS + 1):
        change(wall, number)
        wall.expect(f"item/name_{number}/state", "OFF")


def assert_bounded(wall):
    assert max(len(names(text)) for text in wall.probe.texts(DISCOVERY)) <= MOST_AT_ONCE
    assert len(stored_names(wall)) <= MOST_AT_ONCE


def assert_no_ghost(wall):
    """Each component that was ever announced has been removed, but for the last layout's."""
    last = {f"name_{LAYOUTS}"}
    wait_equal(lambda: names(wall.probe.latest(DISCOVERY)), last)
    known = {}
    for text in wall.probe.texts(DISCOVERY):
        known |= json.loads(text)["components"]
    assert names(" ".join(key for key, each in known.items() if len(each) > 1)) == last
    wait_equal(lambda: names(" ".join(wall.retained())), last)


@pytest.mark.parametrize("change", [send, reload])
def test_discovery_and_the_state_stay_bounded(wall, change):
    churn(wall.start(pages=layout(0)), change)
    assert_no_ghost(wall)
    assert_bounded(wall)


def test_the_same_with_a_broker_that_never_confirms(wall):
    meddler = Meddler(wall.broker, lambda packet: b"" if kind(packet) == UNSUBACK else packet)
    wall.mqtt["port"] = meddler.start().port
    churn(wall.start(pages=layout(0)), send)
    assert_bounded(wall)


def test_the_same_with_the_broker_away(wall):
    wall.start(pages=layout(0))
    wall.broker.stop()
    wall.daemon.wait_log("MQTT: lost")
    for number in range(1, LAYOUTS + 1):
        reload(wall, number)
    assert stored_names(wall) == {"name_0"}

    wall.broker.start()
    wall.start_on()
    assert_no_ghost(wall)
    wait_for(lambda: wall.probe.latest(f"{ROOT_TOPIC}/item/name_0/state") == "", "the clearing")
