"""Readings through a real broker, and on D-Bus and the command line."""

import json
import re
import shutil
import time

import pytest

from harness.paths import ROOT
from harness.wait import wait_equal, wait_for
from harness.wall import ROOT_TOPIC, item

# Each is the row of the manual's table that starts so, a device's message, and its reading.
DEVICES = {
    "A bare": ("21.5", "21.5"),
    "zigbee2mqtt": ('{"battery":91,"contact":false,"device":{"model":"TS0203\\u0000"}}', "Open"),
    "Tasmota": (
        '{"Time":"2026-03-02T11:09:47","ENERGY":{"Factor":[nan,0.41],"Power":[1250,40]}}',
        "1250",
    ),
    "Shelly": (
        '{"id":0, "source":"init", "output":true, "apower":8.9, "aenergy":{"by_minute":[0.000]}}',
        "8.9",
    ),
    "Z-Wave": ('{"time":1772449787123,"value":true,"nodeName":"hall"}', "true"),
    "rtl_433": (
        '{"time" : "2026-03-02 11:09:47", "model" : "Nexus", "id" : 11, "temperature_C" : -3.400}',
        "-3.4",
    ),
    "Victron": ('{"value":87.30000305175781}', "87.3000030517578"),
    "Signal K": ("2.5", "4.85961"),
    "A Signal K delta": (
        '{"context":"vessels.self","updates":[{"$source":"n2k.35","values":['
        '{"path":"environment.depth.belowKeel","value":4.2},'
        '{"path":"environment.depth.belowTransducer","value":5.0}]}]}',
        "4.2",
    ),
}


def documented_source(device):
    manual = (ROOT / "docs/readings.md").read_text(encoding="utf-8")
    return json.loads(re.search(rf"^\| {device}[^|]*\| `(.*?)`", manual, re.MULTILINE)[1])


def test_the_manual_s_sources_read_their_devices(wall):
    sources = [documented_source(device) for device in DEVICES]
    wall.start(*(item(f"i{n}", "text", source=each) for n, each in enumerate(sources)))
    for number, (source, (message, reading)) in enumerate(
        zip(sources, DEVICES.values(), strict=True)
    ):
        assert wall.texts(f"item/i{number}/reading") == ["None"]
        wall.probe.publish(source["topic"] if isinstance(source, dict) else source, message)
        wall.expect(f"item/i{number}/reading", reading)

    wall.probe.publish("rtl_433/events", '{"id" : 12, "temperature_C" : 30.0}')
    gone = {
        2: ("tele/meter/LWT", "Offline"),
        3: ("shelly/online", "false"),
        4: ("zwave/hall/status", '{"time":1772449787123,"value":false,"status":"Dead"}'),
        6: ("N/ID/system/0/Dc/Battery/Soc", '{"value":[]}'),
        7: ("vessels/self/navigation/speedOverGround", "null"),
    }
    for number, (topic, message) in gone.items():
        wall.probe.publish(topic, message)
        wall.expect(f"item/i{number}/reading", "None")
        wall.expect(f"item/i{number}/state", "--")
    assert "30" not in wall.texts("item/i5/reading")
    assert wall.errors() == []


def reconnect(wall, config):
    since = wall.probe.mark()
    wall.daemon.reload({**config, "mqtt": {**wall.mqtt, "discovery_prefix": "other"}})
    wall.wait_online(since)


def reload(wall, config):
    since = wall.probe.mark()
    config["displays"]["hall"]["label"] = "Edited"
    wall.daemon.reload(config)
    wall.probe.wait(f"{ROOT_TOPIC}/status", "online", since)


def crash(wall, _config):
    wall.daemon.kill()
    wall.start_on()


@pytest.mark.parametrize("interrupt", [reconnect, reload, crash])
def test_a_retained_message_does_not_revive_a_stale_reading(wall, hall, interrupt):
    wall.probe.publish("t", 60, retain=True)
    config = wall.config(item("it", "text", source={"topic": "t", "stale_after": 1}))
    wall.start_on(config)
    wall.probe.wait(f"{ROOT_TOPIC}/item/it/reading", "60")
    wall.expect("item/it/reading", "None")

    since = wall.probe.mark()
    interrupt(wall, config)
    wall.settle()
    assert set(wall.texts("item/it/state", since)) == {"--"}
    assert set(wall.texts("item/it/reading", since)) == {"None"}
    hall.wait_slot(0, text="--")
    wall.probe.publish("t", 60, retain=True)
    wall.probe.wait(f"{ROOT_TOPIC}/item/it/reading", "60", since)


def test_a_steady_reading_keeps_its_true_age_across_a_restart(wall, ctl, bus_client):
    def age():
        return bus_client.call("GetReading", "s", "it")["age"][1]

    wall.daemon.env |= ctl.env
    wall.start_on({**wall.config(item("it", "gauge", source="t")), "dbus": "system"})
    ctl.wait_online()
    wall.probe.publish("t", 5)
    wall.expect("item/it/reading", "5")
    wait_for(lambda: age() > 1, "the reading to age")
    before = time.monotonic()
    wall.probe.publish("t", 5)
    wall.settle()
    after = time.monotonic()
    wall.daemon.stop()
    wall.start_on()
    ctl.wait_online()
    assert time.monotonic() - after - 0.1 < age() < time.monotonic() - before + 0.1


def test_reading_topics_go_with_the_source(wall):
    wall.start(item("it", "text", source="t", format="{:.1f} V"), item("plain", "gauge"))
    wall.probe.publish("t", "12.34")
    wall.expect("item/it/reading/shown", "12.3 V")
    assert {key: text for key, text in wall.retained().items() if "/reading" in key} == {
        f"{ROOT_TOPIC}/item/it/reading": "12.34",
        f"{ROOT_TOPIC}/item/it/reading/shown": "12.3 V",
    }
    wall.daemon.reload(wall.config(item("it", "text", value="Hello")))
    wall.expect("item/it/state", "Hello")
    wait_equal(lambda: [key for key in wall.retained() if "/reading" in key], [])


def test_a_toggle_goes_back_when_the_broker_is_down(wall, hall):
    wall.probe.publish("lamp", "OFF", retain=True)
    actions = [{"publish": "lamp/set"}, {"beep": 1}]
    wall.start(item("lamp", "toggle", source="lamp", on_change=actions))
    wall.expect("item/lamp/reading", "OFF")
    wall.broker.stop()
    wall.daemon.wait_log("MQTT: lost")
    hall.tap(0)
    hall.wait(beeps=1)
    hall.wait_slot(0, value=0)


def test_a_slider_comes_to_rest_on_its_step(wall, hall):
    command = {"publish": {"topic": "valve/set", "payload": {"setpoint": "{value}"}}}
    wall.start(item("target", "slider", min=16, max=24, step=0.5, on_settle=command))
    hall.touch(0, 67)
    assert wall.probe.wait("valve/set").json == {"setpoint": 21.5}
    hall.wait_slot(0, value=69)
    assert [each["value"] for each in wall.events("target")] == [21.5]


def test_readings_on_dbus_and_the_command_line(wall, hall, ctl, bus_client):
    wall.daemon.env |= ctl.env
    items = [item("power", "gauge", unit="W", source="meter"), item("ok", "button")]
    wall.start_on({**wall.config(*items), "dbus": "system"})
    ctl.wait_online()
    assert bus_client.call("GetReading", "s", "power") == {"known": ("b", False)}
    assert ctl("get", "hall", "power", "--reading") == "None\n"
    assert ctl.json("get", "hall", "--reading") == {"power": None}
    assert "no reading" in ctl.run("get", "hall", "ok", "--reading").stderr

    plain = ctl.monitor("hall", "power", "--count", 2)
    monitor = ctl.monitor("hall", "power", "--readings", "--count", 3)
    wall.probe.publish("meter", "7300 W")
    name, reading = bus_client.next_signal("ReadingChanged")
    assert (name, reading["known"], reading["value"]) == ("power", ("b", True), ("d", 7300))
    assert ctl.json("get", "hall", "power", "--reading") == 7300
    assert ctl.json("get", "hall") == {"power": 100, "ok": False}
    assert ctl("get", "hall").splitlines()[1].split()[3:] == ["100", "W", "7300", "W"]

    wall.probe.publish("meter", "unavailable")
    assert set(bus_client.next_signal("ReadingChanged")[1]) == {"known"}
    assert monitor.wait() == 0
    assert re.findall(r"(\w+) +power +(\S+)", monitor.log) == [
        ("value", "100"),
        ("reading", "7300"),
        ("reading", "None"),
    ]
    ctl("set", "hall", "power", 5)
    assert plain.wait() == 0
    assert "reading" not in plain.log

    hall.tap(1)
    assert bus_client.next_signal("Tap") == ("ok",)
    wait_for(lambda: len(wall.texts("item/ok/gesture")) == 3, "the gestures")
    gestures = [json.loads(each)["event_type"] for each in wall.texts("item/ok/gesture")]
    assert gestures == ["press_start", "press_end", "single_press"]
    assert wall.touches("ok") == ["press", "release"]


def test_format_1_with_readings_opens_whole(daemon, ctl):
    """Every later release must pass this, on the files as they are."""
    fixture = ROOT / "tests/fixtures/state-1-readings"
    shutil.copy(fixture / "state.json", daemon.state_dir)
    daemon.env |= ctl.env
    daemon.start(json.loads((fixture / "config.json").read_text()))
    assert ctl.json("get", "hall") == {
        "power": 5000,
        "volts": "12.3 V",
        "stale": "--",
        "gone": 0,
        "note": "7 left",
    }
    assert ctl.json("get", "hall", "--reading") == {
        "power": 7300,
        "volts": "12.34",
        "stale": None,
        "gone": None,
    }


def action(**verbs):
    return [item("b", "button", on_press=verbs), item("t", "slider", y=300, min=16, max=24)]


def sourced(source):
    return [item("it", "indicator", source=source)]


@pytest.mark.parametrize(
    ("items", "meant"),
    [
        (action(set={"t": "+0.5"}), '{"add": {"t": 0.5}}'),
        (action(set={"t": -1}), '{"add": {"t": -1}}'),
        (action(backlight="+10"), "not changed by it"),
        (action(publish="light.turn_on"), "Home Assistant"),
        (action(publish="dimmer/{value}"), "only in a payload"),
        (action(publish={"topic": "a", "payload": {"s": "{{ value }}"}}), "only {value}"),
        (action(publish={"topic": "a", "map": {"open": "ON"}}), "goes on the left"),
        (sourced({"topic": "a", "map": {"<20": "ON"}}), "threshold"),
        (sourced({"topic": "a", "map": {"10-20": "ON"}}), "threshold"),
        (sourced({"topic": "a", "map": {"≥ 20 °C": "ON"}}), "threshold"),
        (sourced({"topic": "a", "field": "t", "match": {"t": ">20"}}), "threshold"),
        (sourced("{{ states('sensor.x') }}"), "template"),
        (sourced({"topic": "a", "map": {"*": "ON"}}), "default"),
        (sourced("sensor.outside"), "statestream/sensor/outside/state"),
        (sourced({"topic": "a", "availability": "binary_sensor.up"}), "Home Assistant"),
        (sourced({"topic": "a", "field": "{{ value_json.t }}"}), "plain path"),
        (sourced({"topic": "a", "field": "list[0]"}), "plain path"),
        (sourced({"topic": "a", "placeholder": "n/a"}), "ignored"),
        (sourced({"topic": "a", "expect_within": 2}), "no touch changes"),
    ],
)
def test_a_likely_mistake_gets_a_warning_that_names_what_was_meant(daemon, items, meant):
    display = {"model": "tft-5", "can": {"interface": "can0"}, "pages": [{"items": items}]}
    result = daemon.check({"displays": {"hall": display}})
    assert result.returncode == 0
    (warning,) = result.stderr.splitlines()
    assert meant in warning


@pytest.mark.parametrize(
    ("items", "cause"),
    [
        (action(add={"b": 1}), "holds no number"),
        (action(add={"t": "more"}), "not a number"),
        (action(add={"tt": 1}), 'did you mean "t"'),
        (action(publish={"topic": "a", "scale": 2}), "no use for this"),
        ([item("it", "slider", step=0)], "above 0"),
        ([item("it", "number", step=0.5)], "whole number"),
        ([item("it", "toggle", on_tap={"beep": 1})], "only on_change and on_settle"),
        ([item("it", "gauge", source="a", stale_after=5)], "write it there"),
        ([item("it", "text", format="{:%Q}")], "{:%H:%M}"),
        (sourced({"topic": "a", "match": {"id": 1}}), 'needs a "field"'),
        (sourced({"topic": "a", "field": "t", "match": {"a": {"id": 1}}}), "outer.inner"),
        (sourced({"topic": "a", "availability": "a/#"}), "without + or #"),
    ],
)
def test_a_wrong_key_is_refused_with_its_cause(daemon, items, cause):
    display = {"model": "tft-5", "can": {"interface": "can0"}, "pages": [{"items": items}]}
    result = daemon.check({"displays": {"hall": display}})
    assert result.returncode != 0
    assert cause in result.stderr
