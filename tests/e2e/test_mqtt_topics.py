"""Each of a display's topics, and what is refused there."""

import json
from datetime import UTC, datetime, timedelta

import pytest

from harness.wait import wait_equal, wait_for
from harness.wall import BRIDGE_STATUS, DISCOVERY, ROOT_TOPIC, item, page

POWER, TITLE, LAMP, BELL, COUNT = range(5)
PAGES = [
    page(
        "home",
        item("power", "gauge", max=5000),
        item("title", "text", value="Hall"),
        item("lamp", "toggle"),
        item("bell", "button"),
        item("count", "number"),
        item("time", "clock"),
        background=1,
    ),
    page("second", item("level", "slider", min=-10, max=10, value=0)),
]


@pytest.fixture
def running(wall):
    return wall.start(pages=PAGES, backlight=80)


def test_states_are_retained_and_nothing_else_is(running, hall):
    hall.tap(BELL)
    wait_equal(lambda: running.touches("bell"), ["press", "release"])
    running.refusal("page/set", "nowhere")
    running.expect("item/bell/state", "OFF")

    retained = running.retained()
    assert retained.pop(BRIDGE_STATUS) == "online"
    assert retained.pop(DISCOVERY)
    states = {topic.removeprefix(f"{ROOT_TOPIC}/"): text for topic, text in retained.items()}
    assert json.loads(states.pop("layout/state")) == {"pages": PAGES}
    info = json.loads(states.pop("info"))
    assert (info["model"], info["width"], info["height"]) == ("tft-4.3", 480, 272)
    assert info["bridge"] == BRIDGE_STATUS
    assert info["firmware"]
    assert info["counters"]
    assert states == {
        "status": "online",
        "page/state": "home",
        "backlight/state": "80",
        "background/state": "1",
        "item/power/state": "0",
        "item/title/state": "Hall",
        "item/lamp/state": "OFF",
        "item/bell/state": "OFF",
        "item/count/state": "0",
        "item/level/state": "0",
    }


def test_values_as_people_send_them(running, hall):
    for name, payload, state, slot, shown in [
        ("power", "2500", "2500", POWER, {"value": 50}),
        ("power", " 1000.0\n", "1000", POWER, {"value": 20}),
        ("power", '"21.7"', "21.7", POWER, {"value": 0}),
        ("power", "499,5", "499.5", POWER, {"value": 10}),
        ("power", "9999", "5000", POWER, {"value": 100}),
        ("lamp", "on", "ON", LAMP, {"value": 1}),
        ("lamp", "TOGGLE", "OFF", LAMP, {"value": 0}),
        ("lamp", "true", "ON", LAMP, {"value": 1}),
        ("count", "65535", "65535", COUNT, {"value": 65535}),
        ("title", "100%s Grüße 温度", "100%s Grüße 温度", TITLE, {"text": "100%s Grüße 温度"}),
        ("title", "ä" * 60, "ä" * 50, TITLE, {"text": "ä" * 50}),
    ]:
        running.send(f"item/{name}/set", payload)
        running.expect(f"item/{name}/state", state)
        hall.wait_slot(slot, **shown)
    assert running.events("+") == [], "only a finger causes an event"
    assert running.errors() == []


def test_a_missing_reading_is_not_zero(running):
    running.send("item/power/set", 1200)
    for payload in ("unknown", "unavailable", "null", "NaN", ""):
        running.send("item/power/set", payload)
    running.settle()
    assert running.texts("item/power/state") == ["0", "1200"]


def test_set_is_applied_whole_or_not_at_all(running):
    running.send("set", {"power": 100, "lamp": True, "level": 5})
    running.expect("item/level/state", "5")
    assert "count" in running.refusal("set", {"power": 200, "count": -1})
    running.settle()
    assert running.texts("item/power/state") == ["0", "100"]
    assert running.texts("item/lamp/state") == ["OFF", "ON"]


def test_page_backlight_background_and_buzzer(running, hall):
    for path, payload, state, shown in [
        ("backlight", "35", "35", {"backlight": 35}),
        ("backlight", "OFF", "0", {"backlight": 0}),
        ("backlight", "ON", "35", {"backlight": 35}),
        ("background", "3", "3", {"background": 3}),
        ("page", "next", "second", {}),
        ("page", "previous", "home", {"background": 3}),
        ("page", "second", "second", {}),
    ]:
        running.send(f"{path}/set", payload)
        running.expect(f"{path}/state", state)
        hall.wait(**shown)
    hall.wait_slot(0, type="slider", value=50)

    running.send("buzzer/set", 2)
    hall.wait(beeps=1, last_beep={"count": 2, "on": 10, "off": 5})
    running.send("buzzer/set", {"count": 3, "on": 4, "off": 6})
    hall.wait(beeps=2, last_beep={"count": 3, "on": 4, "off": 6})


def test_a_layout_replaces_the_pages_until_it_is_reset(running, hall):
    running.send("item/power/set", 2500)
    layout = {"pages": [page("other", item("power", "progress", max=10000), item("new", "text"))]}
    running.send("layout/set", layout)
    running.probe.wait(f"{ROOT_TOPIC}/layout/state", lambda each: each.json == layout)
    hall.wait_slot(0, type="progress", value=25)
    running.expect("page/state", "other")
    assert f"{ROOT_TOPIC}/item/lamp/state" not in running.retained()

    running.send("layout/reset")
    hall.wait_slot(POWER, type="gauge", value=50)
    running.expect("item/lamp/state", "OFF")


def test_events_carry_the_value_the_page_and_the_time(running, hall):
    since = running.probe.mark()
    hall.tap(LAMP)
    (event,) = wait_for(lambda: running.events("lamp"))
    age = datetime.now(UTC) - datetime.fromisoformat(event.pop("time"))
    assert timedelta(0) <= age < timedelta(minutes=1)
    assert event == {"event_type": "change", "value": True, "page": "home"}
    order = [each.topic for each in running.probe.seen(f"{ROOT_TOPIC}/item/lamp/+", since)]
    assert order == [f"{ROOT_TOPIC}/item/lamp/state", f"{ROOT_TOPIC}/item/lamp/event"]

    hall.press(BELL)
    wait_equal(lambda: running.touches("bell"), ["press", "long_press"])
    running.expect("item/bell/state", "ON")
    hall.release(BELL)
    wait_equal(lambda: running.touches("bell"), ["press", "long_press", "release"])


@pytest.mark.parametrize(
    "cases",
    [
        [
            ("item/powr/set", "1", "power"),
            ("item/power/set", "lots", "lots"),
            ("item/power/set", "1,234", "ambiguous"),
            ("item/count/set", "65536", "65535"),
            ("item/lamp/set", "maybe", "maybe"),
            ("item/time/set", "1", "clock"),
            ("item/title/set", b"\xff\xfe", "UTF-8"),
            ("item/title/set", "x" * (2**20 + 1), "limit"),
            ("power/set", "1", "item/power/set"),
        ],
        [
            ("set", "[1]", "object"),
            ("page/set", "attic", "attic"),
            ("backlight/set", "101", "100"),
            ("buzzer/set", "loud", "loud"),
            ("notify/set", {"txt": "Hello"}, "txt"),
            ("layout/set", '{"pages": [', "line"),
            ("layout/set", {"pages": [page("a", item("b", "dial"))]}, "dial"),
            (
                "layout/set",
                {"pages": [page("a", item("b", "text", source={"topic": "private"}))]},
                "trusted_layouts",
            ),
        ],
    ],
    ids=["items", "others"],
)
def test_a_refusal_names_its_cause_and_changes_nothing(running, cases):
    before = running.retained()
    for path, payload, cause in cases:
        assert cause in running.refusal(path, payload)
    assert running.retained() == before


def test_errors_are_rate_limited_and_counted(running):
    for _ in range(200):
        running.probe.client.publish(f"{ROOT_TOPIC}/item/none/set", "1")
    sent = 200

    def counted():
        nonlocal sent
        running.send("item/none/set", "1")
        sent += 1
        running.settle()
        return sum(1 + each.get("suppressed", 0) for each in running.errors()) == sent

    wait_for(counted, "every refusal to be reported or counted")
    assert len(running.errors()) < 100


def test_a_retained_command_is_obeyed_live_but_never_replayed(running):
    running.send("item/lamp/set", "TOGGLE", retain=True)
    running.expect("item/lamp/state", "ON")
    running.daemon.stop()
    running.start_on()
    running.settle()
    assert running.texts("item/lamp/state")[-1] == "ON"
    assert running.daemon.log.count("ignoring the retained command") == 1


def test_a_published_state_survives_kill(running):
    for value in range(1, 301):
        running.probe.client.publish(f"{ROOT_TOPIC}/item/count/set", value)
    running.probe.wait(f"{ROOT_TOPIC}/item/count/state", lambda each: each.text != "0")
    running.daemon.kill()
    running.probe.wait(BRIDGE_STATUS, "offline")
    published = int(running.texts("item/count/state")[-1])
    since = running.probe.mark()
    running.start_on()
    assert int(running.texts("item/count/state", since)[0]) >= published


def test_a_daemon_serves_its_own_displays_under_any_base_topic(broker, probe, sim, daemon):
    left, right = sim.add("left", node=5), sim.add("right", node=6)
    sim.start()
    pages = [page("home", item("count", "number"))]
    daemon.start(
        {
            "mqtt": {**broker.settings, "base_topic": "site 1/panels", "id": "pi"},
            "displays": {each.name: each.config(pages=pages) for each in (left, right)},
        }
    )
    probe.wait("site 1/panels/bridge/pi/status", "online")
    probe.publish("site 1/panels/elsewhere/item/count/set", 1)
    probe.publish("site 1/panels/left/item/count/set", 2)
    probe.publish("site 1/panels/right/item/count/set", 3)
    left.wait_slot(0, type="number", value=2)
    right.wait_slot(0, type="number", value=3)
    assert probe.seen("site 1/panels/+/error") == []
