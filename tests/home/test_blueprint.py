"""The blueprint's messages, with a plain MQTT client in the daemon's place."""

import pytest

from harness.broker import Broker
from harness.probe import Probe
from harness.process import Processes
from harness.wait import wait_equal
from home.install import NEWEST_SUITE, SUITE
from home.programs import DEMO, HomeAssistant

TOPIC = "house/porch"
ODD_TEXTS = ["{{ 1 }}", "1.0", "True", "None", "[1, 2]", "007", "a \"b\" \\ 'c' ü"]

# Every call that the daemon makes.
CALLS = {
    "light.bed_light": [
        ("turn_on", {}),
        ("turn_on", {"brightness_pct": 40}),
        ("turn_on", {"color_temp_kelvin": 3000}),
        ("turn_off", {}),
    ],
    "switch.ac": [("turn_on", {}), ("turn_off", {})],
    "input_boolean.guests": [("turn_on", {}), ("turn_off", {})],
    "fan.living_room_fan": [
        ("turn_on", {}),
        ("set_percentage", {"percentage": 33}),
        ("set_preset_mode", {"preset_mode": "sleep"}),
        ("oscillate", {"oscillating": True}),
        ("turn_off", {}),
    ],
    "cover.living_room_window": [
        ("open_cover", {}),
        ("close_cover", {}),
        ("set_cover_position", {"position": 70}),
        ("set_cover_tilt_position", {"tilt_position": 50}),
        ("stop_cover", {}),
    ],
    "climate.hvac": [
        ("set_temperature", {"temperature": 20.5}),
        ("set_hvac_mode", {"hvac_mode": "off"}),
    ],
    "climate.ecobee": [
        ("set_temperature", {"target_temp_low": 19, "target_temp_high": 25}),
        ("set_preset_mode", {"preset_mode": "eco"}),
    ],
    "media_player.walkman": [
        ("media_play_pause", {}),
        ("media_next_track", {}),
        ("media_previous_track", {}),
        ("volume_set", {"volume_level": 0.25}),
        ("volume_up", {}),
        ("volume_down", {}),
        ("volume_mute", {"is_volume_muted": False}),
        ("turn_off", {}),
        ("turn_on", {}),
    ],
    "media_player.lounge_room": [("select_source", {"source": "youtube"})],
    "lock.front_door": [("unlock", {}), ("lock", {})],
    "scene.party": [("turn_on", {})],
    "script.welcome": [("turn_on", {})],
    "button.push": [("press", {})],
    "input_button.bell": [("press", {})],
    "number.volume": [("set_value", {"value": 7})],
    "input_number.delay": [("set_value", {"value": 15})],
    "select.speed": [("select_option", {"option": "light_speed"})],
    "input_select.odd": [("select_option", {"option": "plain"})],
}


class Blueprint:
    def __init__(self, ha, probe):
        self.ha = ha
        self.probe = probe

    def pick(self, *entities, title="Porch"):
        """Save the form, and return the list, once Home Assistant is listening for calls."""
        since = self.probe.mark()
        self.ha.pick(*entities, topic=TOPIC, title=title)
        # One for the saving, and one for the retained status, which comes with the subscriptions.
        wait_equal(lambda: len(self.probe.seen(f"{TOPIC}/entities/set", since)), 2)
        return self.probe.seen(f"{TOPIC}/entities/set")[-1].json

    def call(self, action, entity, data):
        call = {"action": action, "entity_id": entity, "data": data}
        self.probe.publish(f"{TOPIC}/entities/call", call)

    def update(self, entity, state, since=0):
        def accepts(message):
            return (message.json["entity_id"], message.json["state"]) == (entity, state)

        return self.probe.wait(f"{TOPIC}/entities/update", accepts, since).json


@pytest.fixture(scope="module", params=sorted({SUITE, NEWEST_SUITE}))
def running(request, tmp_path_factory):
    """One Home Assistant serves all these tests, as it is slow to start."""
    with Processes(tmp_path_factory.mktemp("blueprint")) as processes:
        broker = Broker(processes).start()
        probe = Probe(broker)
        probe.publish(f"{TOPIC}/status", "online", retain=True)
        yield Blueprint(HomeAssistant(broker, request.param, DEMO).start(), probe)


@pytest.fixture
def blueprint(running):
    known = len(running.ha.complaints)
    running.probe.messages.clear()
    running.ha.ask("take_calls")
    yield running
    assert running.ha.complaints[known:] == []
    assert running.ha.ask("repairs") == []
    assert [each for each in running.probe.seen(f"{TOPIC}/entities/#") if each.retain] == []


def test_the_list_has_states_words_and_only_the_attributes_that_are_read(blueprint):
    listed = blueprint.pick(
        "sensor.outside_temperature",
        "binary_sensor.movement_backyard",
        "light.gone",
        "scene.party",
        "media_player.bedroom",
        "light.ceiling_lights",
    )
    sensor, motion, gone, scene, player, light = listed["entities"]
    assert sensor == {
        "entity_id": "sensor.outside_temperature",
        "state": "15.6",
        "text": "15.6 °C",
        "attributes": {
            "friendly_name": "Outside Temperature",
            "unit_of_measurement": "°C",
            "device_class": "temperature",
        },
    }
    assert (motion["state"], motion["text"]) == ("on", "Detected")
    assert gone == {"entity_id": "light.gone", "state": "unavailable", "attributes": {}}
    assert scene["state"] == "unknown"
    assert "token=" in blueprint.ha.attributes("media_player.bedroom")["entity_picture"]
    assert set(player["attributes"]) == {
        *("friendly_name", "supported_features", "volume_level", "is_volume_muted", "media_title")
    }
    assert player["attributes"]["is_volume_muted"] is False
    assert isinstance(player["attributes"]["supported_features"], int)
    assert light["attributes"]["brightness"] == 180
    assert light["attributes"]["supported_color_modes"] == ["color_temp", "hs"]


@pytest.mark.parametrize("status", ["online", "offline"])
def test_any_status_brings_the_list_again(blueprint, status):
    listed = blueprint.pick("switch.decorative_lights")
    since = blueprint.probe.mark()
    blueprint.probe.publish(f"{TOPIC}/status", status)
    assert blueprint.probe.wait(f"{TOPIC}/entities/set", since=since).json == listed


def test_an_entity_is_sent_as_it_comes_changes_and_goes(blueprint):
    blueprint.pick("sensor.passing")
    blueprint.ha.ask("set_state", "sensor.other", "1")
    blueprint.ha.ask("set_state", "sensor.passing", "1")
    blueprint.ha.ask("set_state", "sensor.passing", "1", {"unit_of_measurement": "W"})
    blueprint.probe.wait(f"{TOPIC}/entities/update", lambda each: each.json["text"] == "1 W")
    blueprint.ha.ask("remove_state", "sensor.passing")
    assert "text" not in blueprint.update("sensor.passing", "unavailable")
    updates = blueprint.probe.seen(f"{TOPIC}/entities/update")
    assert {each.json["entity_id"] for each in updates} == {"sensor.passing"}


def test_a_change_to_many_entities_at_once_loses_none(blueprint):
    names = [f"sensor.many_{number}" for number in range(100)]
    blueprint.pick(*names)
    blueprint.ha.ask("set_states", dict.fromkeys(names, "1"))
    updates = f"{TOPIC}/entities/update"
    wait_equal(lambda: {each.json["entity_id"] for each in blueprint.probe.seen(updates)}, {*names})


def test_attributes_that_json_cannot_hold_do_not_lose_the_list(blueprint):
    blueprint.ha.ask("set_odd_state", "sensor.odd")
    odd, after = blueprint.pick("sensor.odd", "switch.ac")["entities"]
    blueprint.ha.ask("remove_state", "sensor.odd")
    assert odd["attributes"] == {
        "friendly_name": "Odd",
        "media_title": "2026-01-31 00:00:00+00:00",
        "options": ["1"],
        "source": "<class 'object'>",
        "min": "nan",
        "max": str(10**400),
        "step": 0.5,
    }
    assert after["attributes"]["friendly_name"] == "AC"


@pytest.mark.parametrize("title", ["{{ 1 }}", "{% if", "1.0", "True", 'a "b" \\ ü', ""])
def test_the_title_stays_text(blueprint, title):
    assert blueprint.pick(title=title) == {"title": title, "entities": []}


def test_names_states_and_options_stay_text_both_ways(blueprint):
    (listed,) = blueprint.pick("input_select.odd")["entities"]
    assert listed["attributes"] == {"friendly_name": "{{ 2 }}", "options": ["plain", *ODD_TEXTS]}
    for option in ODD_TEXTS:
        blueprint.call("input_select.select_option", "input_select.odd", {"option": option})
        assert blueprint.update("input_select.odd", option)["text"] == option


def test_every_call_of_the_daemon_is_passed_on(blueprint):
    blueprint.pick(*CALLS)
    for entity, calls in CALLS.items():
        for verb, data in calls:
            action = f"{entity.partition('.')[0]}.{verb}"
            blueprint.ha.ask("take_calls")
            blueprint.call(action, entity, data)
            blueprint.ha.expect_call(action, entity, **data)


def test_other_calls_are_refused_quietly(blueprint):
    picked, other = "input_boolean.guests", "input_boolean.alarm"
    blueprint.pick(picked, "lock.openable_lock", "script.welcome", "input_button.bell")
    for action, entity, data in [
        ("input_boolean.turn_on", other, {}),
        ("input_boolean.turn_on", "all", {}),
        ("input_boolean.turn_on", [picked, other], {}),
        ("input_boolean.turn_on", f"{picked},{other}", {}),
        ("input_boolean.turn_on", None, {}),
        ("input_boolean.toggle", picked, {}),
        ("input_boolean.reload", picked, {}),
        ("homeassistant.turn_on", picked, {}),
        ("switch.turn_on", picked, {}),
        ("lock.open", "lock.openable_lock", {}),
        ("script.welcome", "script.welcome", {}),
        ("script.turn_on", "script.welcome", {"variables": {"who": "me"}}),
        (None, picked, {}),
        (["input_boolean.turn_on"], picked, {}),
        ("input_boolean.turn_on", picked, None),
        ("input_boolean.turn_on", picked, f"{{'entity_id': '{other}'}}"),
        *(
            ("input_boolean.turn_on", picked, {key: other})
            for key in ("entity_id", "device_id", "area_id", "floor_id", "label_id")
        ),
    ]:
        blueprint.call(action, entity, data)
    for payload in ("", "on", "[]", "{}", "null", "7"):
        blueprint.probe.publish(f"{TOPIC}/entities/call", payload)

    blueprint.call("input_button.press", "input_button.bell", {})
    assert blueprint.ha.expect_call("input_button.press", "input_button.bell") == []
    assert blueprint.ha.state(other) == "off"
