"""What is announced to Home Assistant, and taken back. tests/home asks the real one."""

import json

from harness.wait import wait_for
from harness.wall import BRIDGE_STATUS, DISCOVERY, ROOT_TOPIC, item, page

LAMP = item("lamp", "toggle")
BELL = item("bell", "button")
TITLE = item("title", "text", value="Hall")


def components(wall, since=0):
    """Return those of each announcement so far."""
    return [each.json["components"] for each in wall.probe.seen(DISCOVERY, since) if each.payload]


def test_each_item_becomes_the_entity_that_fits(wall):
    wall.start(
        LAMP,
        BELL,
        TITLE,
        item("alarm", "indicator", label='Smoke "alarm"'),
        item("target", "slider", min=15, max=25, unit="°C"),
        item("count", "number"),
        item("power", "gauge", unit="W", source={"topic": "meter"}),
        item("door", "indicator", source={"topic": "door"}),
        item("hidden", "toggle", discovery=False),
        item("time", "clock"),
    )
    device = wall.probe.seen(DISCOVERY)[-1].json
    assert device["availability"] == [{"topic": BRIDGE_STATUS}, {"topic": f"{ROOT_TOPIC}/status"}]
    assert device["availability_mode"] == "all"

    found = device["components"]
    assert {key for key in found if "-" in key} == {
        *("switch-lamp", "event-lamp", "switch-alarm", "text-title", "number-count"),
        *("event-bell", "press-bell", "release-bell", "long_press-bell"),
        *("gesture-bell", "single_press-bell"),
        *("number-target", "event-target", "sensor-power", "binary_sensor-door"),
    }
    assert {"backlight", "page", "background", "buzzer", "message", "connection"} <= found.keys()
    assert found["switch-lamp"]["unique_id"] == "smartdisplay-hall-switch-lamp"
    assert found["switch-alarm"]["name"] == 'Smoke "alarm"'
    assert [found["number-target"][key] for key in ("min", "max", "step")] == [15, 25, 0.1]
    assert [found["number-count"][key] for key in ("min", "max", "step")] == [0, 65535, 1]
    assert "command_topic" not in found["sensor-power"] | found["binary_sensor-door"]


def test_the_birth_message_brings_everything_again(wall):
    wall.start(LAMP, TITLE)
    topics = wall.retained().keys()
    since = wall.probe.mark()
    wall.probe.publish("homeassistant/status", "online")
    wall.wait_online(since)
    assert topics <= {each.topic for each in wall.probe.seen("#", since)}


def assert_withdrawn(wall, since, key, platform):
    wait_for(lambda: any(key not in each for each in components(wall, since)), f"{key} to go")
    assert components(wall, since)[0][key] == {"platform": platform}
    assert key not in json.loads(wall.retained()[DISCOVERY])["components"]


def test_an_item_that_leaves_the_layout_is_withdrawn_in_two_steps(wall):
    wall.start(LAMP, TITLE)
    since = wall.probe.mark()
    wall.send("layout/set", {"pages": [page("home", LAMP)]})
    assert_withdrawn(wall, since, "text-title", "text")


def test_an_item_removed_while_the_daemon_was_down_leaves_no_ghost(wall):
    wall.start(LAMP, TITLE)
    wall.daemon.kill()
    since = wall.probe.mark()
    wall.start(LAMP)
    assert_withdrawn(wall, since, "text-title", "text")
    assert f"{ROOT_TOPIC}/item/title/state" not in wall.retained()

    wall.daemon.stop()
    since = wall.probe.mark()
    wall.start(LAMP)
    assert not any("text-title" in each for each in components(wall, since))


def test_a_removal_is_remembered_until_a_broker_hears_of_it(wall):
    wall.start(LAMP, TITLE)
    wall.daemon.restart({**wall.config(LAMP), "mqtt": "off"})
    wall.daemon.stop()
    since = wall.probe.mark()
    wall.start(LAMP)
    assert_withdrawn(wall, since, "text-title", "text")


def test_a_display_that_is_removed_leaves_no_topic(wall):
    wall.start(LAMP, TITLE)
    wall.daemon.reload({"mqtt": wall.mqtt, "displays": {}})
    wait_for(lambda: wall.retained() == {BRIDGE_STATUS: "online"}, wall.retained)

    since = wall.probe.mark()
    wall.daemon.reload(wall.config(LAMP))
    wall.probe.wait(f"{ROOT_TOPIC}/status", "online", since)
    wall.daemon.restart({"mqtt": wall.mqtt, "displays": {}})
    wait_for(lambda: wall.retained() == {BRIDGE_STATUS: "online"}, wall.retained)


def test_discovery_can_be_moved_or_turned_off(wall):
    def announcements():
        return [topic for topic in wall.retained() if topic.endswith("/config")]

    wall.start(LAMP)
    for prefix, enabled, expected in [
        ("ha", True, ["ha/device/smartdisplay-hall/config"]),
        (False, True, []),
        ("homeassistant", True, [DISCOVERY]),
        ("homeassistant", False, []),
    ]:
        wall.daemon.stop()
        wall.mqtt["discovery_prefix"] = prefix
        wall.start(LAMP, discovery=enabled)
        assert announcements() == expected
