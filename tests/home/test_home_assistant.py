"""Home Assistant, and the items that a panel announces to it: the files in placed/."""

import re
import signal

import pytest

from harness.paths import ROOT
from harness.wait import wait_equal, wait_for
from harness.wall import ROOT_TOPIC, item, page
from home.install import NEWEST_SUITE
from home.programs import EXAMPLES, PLACED, HomeAssistant, example_config, read_config

TITLE, AWAY, OUTSIDE, POWER, LAMP, LEAVE, MORE = range(7)
TARGET, BOOST, BACK = range(3)

SMART_TYPES = [
    *("button", "toggle", "checkbox", "button_group", "indicator", "gauge", "slider", "vslider"),
    *("thermometer", "battery", "graph", "ring", "progress", "animation", "custom", "number"),
    *("multistate", "text", "clock"),
]

DIAGNOSTICS = {
    "binary_sensor.hall_connection",
    "sensor.hall_bus_errors",
    "sensor.hall_firmware",
    "sensor.hall_reboots",
    "sensor.hall_timeouts",
}
ENTITIES = DIAGNOSTICS | {
    "binary_sensor.hall_lamp",
    "button.hall_buzzer",
    "event.hall_boost",
    "event.hall_lamp",
    "event.hall_leave",
    "event.hall_leave_gesture",
    "event.hall_target",
    "light.hall_backlight",
    "notify.hall_message",
    "number.hall_background",
    "number.hall_target",
    "select.hall_page",
    "sensor.hall_outside",
    "sensor.hall_outside_reading",
    "sensor.hall_power",
    "switch.hall_away",
    "switch.hall_boost",
    "text.hall_title",
}


@pytest.fixture
def config(broker, hall):
    return example_config(PLACED, broker, hall)


@pytest.fixture
def ha(wall, config):
    """Finds a panel that is running already. The test fails if it logs a warning."""
    wall.start_on(config)
    home_assistant = HomeAssistant(wall.broker).start()
    home_assistant.wait_available()
    home_assistant.expect("text.hall_title", "Welcome")
    yield home_assistant
    assert not home_assistant.complaints, "".join(home_assistant.complaints)
    assert home_assistant.ask("repairs") == []
    assert wall.errors() == []


def device_triggers(ha):
    (device,) = ha.ask("devices")
    return {(each["subtype"], each["type"]): each for each in ha.ask("triggers", device["id"])}


def test_the_panel_appears_as_one_device(ha, wall):
    (device,) = ha.ask("devices")
    assert (device["name"], device["manufacturer"]) == ("Hall", "Winstar")
    assert set(ha.entities()) == ENTITIES
    assert {each["device_id"] for each in ha.entities().values()} == {device["id"]}
    assert set(device_triggers(ha)) == {
        ("leave", "button_short_press"),
        ("leave", "button_short_release"),
        ("leave", "button_long_press"),
        ("leave", "tap"),
    }

    target = ha.attributes("number.hall_target")
    assert (target["min"], target["max"], target["step"]) == (15, 25, 0.5)
    assert target["unit_of_measurement"] == "°C"
    assert target["friendly_name"] == "Hall Target temperature"
    assert ha.attributes("sensor.hall_power")["unit_of_measurement"] == "W"
    assert ha.attributes("select.hall_page")["options"] == ["home", "heating"]
    assert ha.attributes("text.hall_title")["max"] == 50

    info = wall.probe.seen("smartdisplay/hall/info")[-1].json
    ha.expect("sensor.hall_firmware", info["firmware"])
    ha.expect("sensor.hall_reboots", str(info["counters"]["reboots"]))
    wall.display.reboot()
    ha.expect("sensor.hall_reboots", str(info["counters"]["reboots"] + 1))

    guide = (ROOT / "docs/home-assistant.md").read_text(encoding="utf-8")
    assert ha.ask("version") in guide


def test_service_calls_change_the_screen(ha, wall, hall):
    ha.call("text.set_value", "text.hall_title", value='Grüße, "Welt"')
    hall.wait_slot(TITLE, text='Grüße, "Welt"')
    ha.expect("text.hall_title", 'Grüße, "Welt"')
    ha.call("text.set_value", "text.hall_title", value="")
    hall.wait_slot(TITLE, text="")
    ha.expect("text.hall_title", "")

    ha.call("light.turn_on", "light.hall_backlight", brightness_pct=40)
    hall.wait(backlight=40)
    ha.call("light.turn_off", "light.hall_backlight")
    hall.wait(backlight=0)
    ha.expect("light.hall_backlight", "off")
    ha.call("light.turn_on", "light.hall_backlight")
    hall.wait(backlight=40)
    ha.expect("light.hall_backlight", "on")
    assert ha.attributes("light.hall_backlight")["brightness"] == 102

    ha.call("select.select_option", "select.hall_page", option="heating")
    ha.call("number.set_value", "number.hall_target", value=22.5)
    ha.call("switch.turn_on", "switch.hall_boost")
    ha.call("number.set_value", "number.hall_background", value=2)
    hall.wait_slot(TARGET, type="slider", value=75)
    hall.wait_slot(BOOST, type="toggle", value=1)
    hall.wait(background=2)
    ha.expect("select.hall_page", "heating")
    ha.expect("number.hall_target", "22.5")
    ha.expect("switch.hall_boost", "on")

    ha.call("button.press", "button.hall_buzzer")
    hall.wait(beeps=1)
    ha.call("notify.send_message", "notify.hall_message", message='{"beep": "°"}')
    wait_equal(wall.shown_texts, ['{"beep": "°"}', "OK"])


def test_an_alarm_is_a_problem_sensor_and_its_button_acknowledges(ha, wall, config, finger):
    sensor, button = "binary_sensor.hall_leak_alarm", "button.hall_leak_acknowledge"
    text = 'Wet floor, it\'s {{ 1 }} \\ "½"'  # nothing of it is a template
    leak = {"name": "leak", "text": text, "when": {"source": "cellar/leak", "is": "ON"}}
    config["displays"]["hall"]["alarms"] = [leak]
    wall.daemon.reload(config)
    ha.expect(sensor, "off")
    assert set(ha.entities()) == ENTITIES | {sensor, button}

    wall.probe.publish("cellar/leak", "ON")
    ha.expect(sensor, "on")
    ha.expect_attribute(sensor, "alarm_state", "active")
    told = {"device_class": "problem", "priority": "alarm", "text": text}
    assert told.items() <= ha.attributes(sensor).items()
    finger.read("Wet floor")
    ha.call("button.press", button)
    ha.expect_attribute(sensor, "alarm_state", "acknowledged")
    assert ha.state(sensor) == "on"
    finger.read("Welcome")

    # Both work while the display is offline.
    wall.display.unplug()
    ha.expect("binary_sensor.hall_connection", "off")
    for word in ("OFF", "ON", "OFF"):
        wall.probe.publish("cellar/leak", word)
    ha.expect_attribute(sensor, "alarm_state", "returned")
    assert ha.state(sensor) == "off"
    ha.call("button.press", button)
    ha.expect_attribute(sensor, "alarm_state", "normal")

    del config["displays"]["hall"]["alarms"]
    wall.daemon.reload(config)
    wait_equal(lambda: set(ha.entities()), ENTITIES)


def test_the_types_that_only_cards_have_become_entities(ha, wall, panel):
    cards = [
        item("mode", "select", options=["Off", "{{ eco }}", 3]),
        item("cabin", "stepper", min=5, max=25, step=0.5, value=20),
        item("limit", "entry", max=5000),
        item("count", "number"),
    ]
    wall.send("layout/set", {"pages": [{"cards": cards}]})
    ha.expect("select.hall_mode", "Off")
    for option in ("{{ eco }}", "3"):
        ha.call("select.select_option", "select.hall_mode", option=option)
        panel.expect("Mode", option)
    panel.press("Cabin", "+")
    ha.expect("number.hall_cabin", "20.5")
    ha.call("number.set_value", "number.hall_limit", value=4321)
    panel.expect("Limit", "4321")
    ha.call("number.set_value", "number.hall_count", value=-1000000)
    panel.expect("Count", "-1000000")


def test_touches_reach_entities_triggers_and_automations(ha, wall, hall):
    triggers = device_triggers(ha)
    ha.ask("arm", triggers["leave", "button_short_press"], "test.presses")
    ha.ask("arm", triggers["leave", "button_long_press"], "test.long_presses")

    hall.tap(MORE)
    hall.wait_slot(BACK, type="button")
    ha.expect("select.hall_page", "heating")
    hall.touch(TARGET, 33)
    hall.tap(BOOST)
    ha.expect("number.hall_target", "18.5")
    ha.expect("switch.hall_boost", "on")
    wait_equal(lambda: ha.attributes("event.hall_target").get("value"), 18.5)
    hall.tap(BACK)
    hall.wait_slot(LEAVE, type="button")

    assert ha.state("input_boolean.away") == "off"
    hall.press(LEAVE)
    ha.expect("input_boolean.away", "on")
    wait_equal(wall.shown_texts, ["Goodbye", "OK"])
    # The message covers the button, which releases it.
    wait_equal(lambda: ha.attributes("event.hall_leave")["event_type"], "release")
    hall.release(LEAVE)
    assert ha.state("test.presses") == "1"
    hall.wait_slot(AWAY, type="indicator", value=1)

    ha.call("automation.turn_off", "automation.hall_panel_the_leave_button_turns_on_away")
    hall.press(LEAVE)
    ha.expect("test.long_presses", "1")
    hall.release(LEAVE)
    wait_equal(lambda: ha.attributes("event.hall_leave")["event_type"], "release")
    assert ha.state("test.presses") == "2"


def test_sources_are_shown_and_read_only(ha, wall, hall):
    ha.ask("set_state", "sensor.outside_temperature", "7.26")
    hall.wait_slot(OUTSIDE, text="7.3 °C")
    ha.expect("sensor.hall_outside", "7.3 °C")
    ha.ask("set_state", "sensor.outside_temperature", "unavailable")
    hall.wait_slot(OUTSIDE, text="--")

    wall.probe.publish("tele/meter/SENSOR", {"ENERGY": {"Power": 1250}})
    hall.wait_slot(POWER, value=25)
    ha.expect("sensor.hall_power", "1250")

    wall.probe.publish("zigbee2mqtt/hall_lamp", {"state": "ON"})
    ha.expect("binary_sensor.hall_lamp", "on")
    hall.wait_slot(LAMP, value=1)
    hall.tap(LAMP)
    assert wall.probe.wait("zigbee2mqtt/hall_lamp/set").json == {"state": "OFF"}


def test_sensors_record_true_values_and_go_unknown(ha, wall, hall):
    def meter(watts):
        wall.probe.publish("tele/meter/SENSOR", {"ENERGY": {"Power": watts}})

    for name in ("sensor.hall_power", "sensor.hall_outside", "binary_sensor.hall_lamp"):
        assert ha.state(name) == "unknown"
    meter(7300)
    hall.wait_slot(POWER, value=100)
    ha.expect("sensor.hall_power", "7300")
    wall.probe.publish("tele/meter/LWT", "Offline", retain=True)
    hall.wait_slot(POWER, value=0)
    ha.expect("sensor.hall_power", "unknown")
    meter(-40.5)
    wall.probe.publish("tele/meter/LWT", "Online", retain=True)
    ha.expect("sensor.hall_power", "-40.5")
    history = [each for each in ha.ask("history", "sensor.hall_power") if each != "unavailable"]
    assert history[history.index("7300") :] == ["7300", "unknown", "-40.5"]
    assert set(history[: history.index("7300")]) == {"unknown"}

    for state, reading in (("7.26", "7.26"), ("frozen", "unknown"), ("8", "8")):
        ha.ask("set_state", "sensor.outside_temperature", state)
        ha.expect("sensor.hall_outside_reading", reading)
    ha.ask("set_state", "sensor.outside_temperature", "unavailable")
    ha.expect("sensor.hall_outside", "unknown")
    ha.expect("sensor.hall_outside_reading", "unknown")

    # The lamp never answers.
    wall.probe.publish("zigbee2mqtt/hall_lamp", {"state": "OFF"})
    ha.expect("binary_sensor.hall_lamp", "off")
    hall.tap(LAMP)
    wall.probe.wait(f"{ROOT_TOPIC}/item/lamp/state", "ON")
    wall.expect("item/lamp/state", "OFF")
    assert "on" not in ha.ask("history", "binary_sensor.hall_lamp")


def test_a_statestream_sensor_is_unknown_while_home_assistant_is_stopped(ha, wall, hall):
    ha.ask("set_state", "sensor.outside_temperature", "7")
    hall.wait_slot(OUTSIDE, text="7.0 °C")
    ha.process.kill()
    hall.wait_slot(OUTSIDE, text="--")
    ha.start()
    hall.wait_slot(OUTSIDE, text="7.0 °C")


def test_items_that_a_local_program_feeds_go_unknown(wall):
    wall.start(*(item(kind, kind, stale_after=3600) for kind in ("gauge", "indicator", "text")))
    ha = HomeAssistant(wall.broker).start()
    entities = ("number.hall_gauge", "switch.hall_indicator", "sensor.hall_text_reading")
    for value, states in (("1", ("1", "on", "1")), ("unknown", ("unknown",) * 3)):
        wall.send("set", dict.fromkeys(("gauge", "indicator", "text"), value))
        for entity, state in zip(entities, states, strict=True):
            ha.expect(entity, state)
    assert not ha.complaints, "".join(ha.complaints)


def test_the_standard_button_triggers_tell_a_tap_from_a_hold(wall, hall):
    wall.start(item("bell", "button"))
    ha = HomeAssistant(wall.broker, NEWEST_SUITE).start()
    ha.wait_available()
    ha.expect("event.hall_bell_gesture", "unknown")
    (device,) = ha.ask("devices")
    # By device, both of the button's entities are targets. Each trigger must still fire once.
    for name in ("pressed", "held", "hold_ended"):
        trigger = {"platform": f"button.{name}", "target": {"device_id": device["id"]}}
        ha.ask("arm", trigger, f"test.{name}")
    ha.ask("arm", device_triggers(ha)["bell", "tap"], "test.tap")

    def counts():
        return [int(ha.state(f"test.{name}")) for name in ("tap", "pressed", "held", "hold_ended")]

    for taps in range(1, 6):
        hall.tap(0)
        wait_equal(counts, [taps, taps, 0, 0])
    hall.press(0)
    wait_equal(counts, [5, 5, 1, 0])
    hall.release(0)
    wait_equal(counts, [5, 5, 1, 1])
    assert wall.touches("bell") == [*["press", "release"] * 5, "press", "long_press", "release"]
    assert ha.attributes("event.hall_bell")["event_types"] == ["press", "release", "long_press"]
    assert ha.ask("version") in (ROOT / "docs/home-assistant.md").read_text(encoding="utf-8")
    assert not ha.complaints, "".join(ha.complaints)


def test_entities_follow_the_display_the_daemon_and_both_restarts(ha, wall, hall):
    def panel_states():
        states = ha.ask("states")
        return {states[name]["state"] for name in ENTITIES - DIAGNOSTICS}

    def identities():
        return {name: (each["id"], each["unique_id"]) for name, each in ha.entities().items()}

    before = identities()
    hall.tap(LEAVE)
    ha.expect("input_boolean.away", "on")
    ha.call("input_boolean.turn_off", "input_boolean.away")
    ha.expect("switch.hall_away", "off")

    hall.unplug()
    wait_equal(panel_states, {"unavailable"})
    ha.expect("binary_sensor.hall_connection", "off")
    hall.plug()
    ha.wait_available()

    wall.daemon.kill()
    wait_equal(panel_states, {"unavailable"})
    ha.expect("binary_sensor.hall_connection", "unavailable")
    wall.start_on()
    ha.wait_available()

    wall.probe.wait("homeassistant/status", "online")
    wall.broker.stop()
    wait_equal(panel_states, {"unavailable"})
    wall.broker.start()
    ha.wait_available()
    assert ha.state("input_boolean.away") == "off", "an old press fired again"

    ha.stop()
    about_the_broker = re.compile(r"mqtt\.client: .*MQTT server")
    assert [each for each in ha.complaints if not about_the_broker.search(each)] == []
    # With nothing retained, only the answer to its birth message can bring the panel back.
    for topic in wall.retained():
        wall.probe.publish(topic, "", retain=True)
    ha.start()
    ha.wait_available()
    ha.expect("text.hall_title", "Welcome")
    assert identities() == before


def test_a_new_layout_changes_options_and_ranges(ha, wall):
    target = item("target", "slider", min=100, max=200)
    wall.send("layout/set", {"pages": [page("attic", target, item("away", "indicator"))]})
    ha.expect("select.hall_page", "attic")
    ha.expect("number.hall_target", "100")
    assert ha.attributes("select.hall_page")["options"] == ["attic"]


def test_a_layout_that_follows_hard_on_the_first_announcement_counts(wall):
    ha = HomeAssistant(wall.broker).start()
    wall.probe.wait("homeassistant/status", "online")
    # Held up, it gets both announcements at once.
    ha.process.signal(signal.SIGSTOP)
    wall.start(item("old", "indicator"))
    wall.send("layout/set", {"pages": [page("home", item("new", "indicator"))]})
    wall.expect("item/new/state", "OFF")
    ha.process.signal(signal.SIGCONT)
    wait_equal(
        lambda: [name for name in ha.entities() if name.startswith("switch.")], ["switch.hall_new"]
    )


def test_every_model_and_item_type_is_accepted(broker, probe, daemon, tmp_path):
    """The displays are offline, on devices that do not exist, and are announced all the same."""
    displays = read_config(EXAMPLES / "examples/modules.json")["displays"]
    for name, section in displays.items():
        section.get("uart", section.get("i2c"))["device"] = str(tmp_path / name)
    displays["bare"] = {"model": "oled-3.55", "can": {"slcan": str(tmp_path / "bare")}}
    displays["full"] = {
        "model": "tft-7",
        "can": {"slcan": str(tmp_path / "full")},
        "pages": [page("all", *(item(kind, kind) for kind in SMART_TYPES))],
    }
    daemon.start({"mqtt": broker.settings, "displays": displays})
    ha = HomeAssistant(broker).start()

    expected = set()
    for name in displays:
        device = probe.wait(f"homeassistant/device/smartdisplay-{name}/config").json
        expected |= {each.get("default_entity_id") for each in device["components"].values()}
    expected.discard(None)
    wait_equal(lambda: set(ha.entities()), expected)
    ha.expect("binary_sensor.bare_connection", "off")
    assert len(ha.ask("devices")) == len(displays)
    assert not ha.complaints, "".join(ha.complaints)


def test_entities_go_when_their_item_or_display_does(ha, wall, config):
    home, heating = (page["items"] for page in config["displays"]["hall"]["pages"])

    del heating[BOOST]
    wall.daemon.reload(config)
    remaining = ENTITIES - {"switch.hall_boost", "event.hall_boost"}
    wait_equal(lambda: set(ha.entities()), remaining)

    wall.daemon.stop()
    del home[LEAVE]
    home[TITLE]["discovery"] = False
    heating[TARGET] = {"name": "target", "type": "toggle"}
    heating[:] = [each for each in heating if "on_tap" not in each]
    wall.start_on(config)
    remaining -= {"event.hall_leave", "event.hall_leave_gesture"}
    remaining -= {"text.hall_title", "number.hall_target"}
    wait_equal(lambda: set(ha.entities()), remaining | {"switch.hall_target"})
    wait_for(lambda: not device_triggers(ha), "the triggers to go")
    ha.expect("text.hall_title", None)

    wall.daemon.restart({**config, "displays": {}})
    wait_equal(ha.entities, {})
    wait_equal(lambda: ha.ask("devices"), [])
