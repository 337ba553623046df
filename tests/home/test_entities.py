"""Entities as cards: the shipped blueprint and config.json, between Home Assistant and a finger."""

import re

import pytest

from harness.broker import Broker
from harness.process import Processes
from harness.wait import wait_equal
from harness.wall import ROOT_TOPIC
from home.programs import DEMO, EXAMPLES, HALL, HomeAssistant, example_config, read_config

EXAMPLE = EXAMPLES / "home-assistant"

AT_FIRST = [
    "Ceiling: Off",
    "Stairs: Off",
    "Plug: Off",
    "Heating: 21.0°  now 19.5°",
    "Heating mode: Heat",
    "Blind: Closed  0 %",
    "Outside: 7.5 °C  Rainy",
    "Front door: Closed",
    "Evening",
    "All off",
]
UNKNOWN = [f"{text.partition(':')[0]}: --" for text in AT_FIRST]


def test_the_example_is_short_and_has_no_pages():
    assert len((EXAMPLE / "config.json").read_text(encoding="utf-8").splitlines()) <= 10
    assert "pages" not in read_config(EXAMPLE / "config.json")["displays"]["hall"]


class TestHall:
    @pytest.fixture
    def ha(self, wall, panel):
        wall.start_on(example_config(EXAMPLE, wall.broker, wall.display))
        home_assistant = HomeAssistant(wall.broker, folder=HALL).start()
        panel.expect("Ceiling", "Off")
        yield home_assistant
        assert not home_assistant.complaints, "".join(home_assistant.complaints)
        assert home_assistant.ask("repairs") == []
        assert wall.errors() == []

    def test_it_shows_and_works_what_was_picked(self, ha, wall, panel):
        assert re.fullmatch(r"Hall  1/\d", panel.title)
        wait_equal(panel.texts, AT_FIRST)

        panel.slide("Ceiling", 40)
        ha.expect_attribute("light.ceiling", "brightness", 102)
        panel.expect("Ceiling", "40 %", toggle=1, slider=40)
        ha.call("light.turn_on", "light.stairs", brightness_pct=70)
        panel.expect("Stairs", "70 %", toggle=1, slider=70)
        panel.toggle("Stairs")
        ha.expect("light.stairs", "off")
        panel.expect("Stairs", "Off", toggle=0, slider=0)

        panel.toggle("Plug")
        ha.expect("switch.plug", "on")
        ha.call("switch.turn_off", "switch.plug")
        panel.expect("Plug", "Off", toggle=0)

        panel.press("Heating", "+")
        ha.expect_attribute("climate.heating", "temperature", 21.5)
        ha.call("input_number.set_value", "input_number.inside", value=20.2)
        panel.expect("Heating", "21.5°  now 20.2°")

        panel.slide("Blind", 60)
        ha.expect_attribute("cover.blind", "current_position", 60)
        ha.call("cover.set_cover_position", "cover.blind", position=100)
        panel.expect("Blind", "Open  100 %", slider=100)

        ha.call("input_number.set_value", "input_number.outside", value=-2.5)
        panel.expect("Outside", "-2.5 °C  Rainy")
        ha.call("input_boolean.turn_on", "input_boolean.door")
        panel.expect("Front door", "Open")

        panel.press("Evening")
        ha.expect("switch.plug", "on")
        ha.expect_attribute("light.ceiling", "brightness", 51)
        panel.press("All off")
        ha.expect("switch.plug", "off")
        panel.expect("Ceiling", "Off", toggle=0)

        for entity in ("input_boolean.alarm", "switch.plug"):
            action = f"{entity.partition('.')[0]}.turn_on"
            wall.send("entities/call", {"action": action, "entity_id": entity, "data": {}})
        ha.expect("switch.plug", "on")
        assert ha.state("input_boolean.alarm") == "off", "it was not picked"

        # The display announces itself, but none of these cards.
        assert {name.partition(".")[2] for name in ha.entities()} <= {
            *("hall_backlight", "hall_background", "hall_buzzer", "hall_message", "hall_page"),
            *("hall_connection", "hall_firmware", "hall_bus_errors", "hall_reboots"),
            "hall_timeouts",
        }

    def test_it_is_truthful_through_every_outage(self, ha, wall, panel, hall):
        def goes_blank():
            wait_equal(panel.texts, UNKNOWN)

        def works(state):
            panel.expect("Plug", "Off" if state == "on" else "On")
            panel.toggle("Plug")
            ha.expect("switch.plug", state)

        ha.call("light.turn_on", "light.ceiling", brightness_pct=40)
        panel.expect("Ceiling", "40 %")
        ha.call("input_boolean.turn_off", "input_boolean.mains")
        panel.expect("Ceiling", "--", toggle=0, slider=0)
        panel.toggle("Ceiling")
        panel.expect("Ceiling", "--", toggle=0)
        panel.expect("Front door", "--")
        ha.call("input_boolean.turn_on", "input_boolean.mains")
        panel.expect("Ceiling", "40 %", toggle=1, slider=40)
        assert wall.texts("entities/call") == []

        hall.unplug()
        wall.expect("status", "offline")
        ha.call("light.turn_on", "light.ceiling", brightness_pct=60)
        hall.reboot()
        hall.plug()
        wall.expect("status", "online")
        panel.expect("Ceiling", "60 %", slider=60)
        works("on")

        wall.daemon.kill()
        ha.call("light.turn_off", "light.ceiling")
        wall.start_on()
        panel.expect("Ceiling", "Off", toggle=0)
        works("off")
        assert not ha.complaints, "".join(ha.complaints)

        wall.probe.wait("homeassistant/status", "online")
        wall.broker.stop()
        goes_blank()
        panel.toggle("Plug")
        panel.expect("Plug", "--", toggle=0)
        wall.broker.start()
        wait_equal(panel.texts, AT_FIRST)
        assert ha.state("switch.plug") == "off", "a touch was delivered late"
        works("on")
        works("off")

        ha.stop()
        about_the_broker = re.compile(r"mqtt\.client: .*MQTT server")
        assert [each for each in ha.complaints if not about_the_broker.search(each)] == []
        goes_blank()

        # With nobody else running, the panel comes back with its cards, and claims nothing.
        wall.daemon.stop()
        hall.reboot()
        wall.start_on()
        goes_blank()

        # With nothing retained, only the answer to its birth message can bring the states back.
        wall.probe.publish(f"{ROOT_TOPIC}/status", "", retain=True)
        ha.start()
        wait_equal(panel.texts, AT_FIRST)
        works("on")


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """One Home Assistant serves all the domains, as it is slow to start."""
    with Processes(tmp_path_factory.mktemp("demo")) as processes:
        yield HomeAssistant(Broker(processes).start(), folder=DEMO).start()


class TestDomains:
    @pytest.fixture
    def broker(self, demo):
        return demo.broker

    @pytest.fixture
    def hall(self, sim, request):
        display = sim.add("hall", model=getattr(request, "param", "tft-4.3"))
        sim.start()
        return display

    @pytest.fixture
    def show(self, demo, wall):
        """Picks entities, starts a new panel, and returns Home Assistant."""

        def start(*entities, **inputs):
            demo.pick(*entities, **inputs)
            config = example_config(EXAMPLE, wall.broker, wall.display)
            config["displays"]["hall"]["model"] = wall.display.state()["model"]
            wall.start_on(config)
            return demo

        known = len(demo.complaints)
        yield start
        assert demo.complaints[known:] == []
        assert wall.errors() == []

    def test_fan(self, show, panel):
        ha = show("fan.ceiling_fan")
        panel.expect("Ceiling Fan", "Off", toggle=0)
        panel.slide("Ceiling Fan", 100)
        ha.expect_attribute("fan.ceiling_fan", "percentage", 100)
        ha.call("fan.set_percentage", "fan.ceiling_fan", percentage=33)
        panel.expect("Ceiling Fan", "33 %", toggle=1, slider=33)
        panel.toggle("Ceiling Fan")
        ha.expect("fan.ceiling_fan", "off")

    def test_cover_with_and_without_a_position(self, show, panel):
        ha = show("cover.kitchen_window", "cover.hall_window", "cover.living_room_window")
        panel.expect("Kitchen Window", "Closed")
        panel.press("Kitchen Window", "Open")
        panel.expect("Kitchen Window", "Open")
        panel.press("Kitchen Window", "Close")
        ha.expect("cover.kitchen_window", "closed")

        panel.expect("Hall Window", "Open  10 %", slider=10)
        panel.press("Hall Window", "Stop")
        ha.expect_call("cover.stop_cover", "cover.hall_window")

        panel.slide("Slats tilt", 60)
        ha.expect_attribute("cover.living_room_window", "current_tilt_position", 60)

    def test_climate_with_a_range_and_modes(self, show, panel):
        ha = show("climate.ecobee")
        panel.press("Ecobee low", "-")
        ha.expect_attribute("climate.ecobee", "target_temp_low", 20.5)
        assert ha.attributes("climate.ecobee")["target_temp_high"] == 24
        ha.call(
            "climate.set_temperature", "climate.ecobee", target_temp_low=18, target_temp_high=26
        )
        panel.wait("Ecobee high", lambda card: card.value.startswith("26.0°"))

        modes = ha.attributes("climate.ecobee")["hvac_modes"]
        panel.press("Ecobee mode", "Next")
        ha.expect("climate.ecobee", modes[modes.index("heat_cool") + 1])
        ha.call("climate.set_hvac_mode", "climate.ecobee", hvac_mode="dry")
        panel.expect("Ecobee mode", "Dry")

    def test_media_player(self, show, panel):
        ha = show("media_player.lounge_room", "media_player.walkman")
        panel.expect("TV", "Chapter 1")
        panel.press("TV", ">>")
        panel.expect("TV", "Chapter 2")
        panel.press("TV", ">||")
        ha.expect("media_player.lounge_room", "paused")
        panel.expect("TV", "Paused")

        panel.toggle("TV power")
        ha.expect("media_player.lounge_room", "off")
        ha.call("media_player.turn_on", "media_player.lounge_room")
        panel.expect("TV power", "On", toggle=1)

        panel.slide("Hi-fi volume", 30)
        ha.expect_attribute("media_player.walkman", "volume_level", 0.3)
        ha.call("media_player.volume_set", "media_player.walkman", volume_level=0.8)
        panel.expect("Hi-fi volume", "80 %", slider=80)

    def test_lock_asks_before_it_unlocks(self, show, panel, wall):
        ha = show("lock.front_door")
        panel.expect("Front Door", "Locked")
        panel.press("Front Door", "Unlock")
        panel.answer("Unlock Front Door?", "No")
        panel.press("Front Door", "Lock")
        assert wall.probe.wait(f"{ROOT_TOPIC}/entities/call").json["action"] == "lock.lock"
        ha.expect_call("lock.lock", "lock.front_door")
        ha.expect("lock.front_door", "locked")

        panel.press("Front Door", "Unlock")
        panel.answer("Unlock Front Door?", "Yes")
        ha.expect("lock.front_door", "unlocked")
        panel.expect("Front Door", "Unlocked")

    def test_things_to_press(self, show, panel):
        """None has been used, so all but the script are "unknown"."""
        actions = {
            "Party": ("scene.turn_on", "scene.party"),
            "Welcome": ("script.turn_on", "script.welcome"),
            "Push": ("button.press", "button.push"),
            "Bell": ("input_button.press", "input_button.bell"),
        }
        ha = show(*(entity for _, entity in actions.values()), "scene.gone")
        for name, call in actions.items():
            panel.expect(name, "")
            panel.press(name)
            ha.expect_call(*call)
        panel.expect("Gone", "--")

    def test_input_boolean(self, show, panel):
        ha = show("input_boolean.alarm")
        panel.expect("Alarm", "Off")
        panel.toggle("Alarm")
        ha.expect("input_boolean.alarm", "on")
        ha.call("input_boolean.turn_off", "input_boolean.alarm")
        panel.expect("Alarm", "Off", toggle=0)

    def test_numbers(self, show, panel):
        ha = show("input_number.delay", "number.temperature_setting", "number.large_range")
        panel.expect("Delay", "10 min", slider=20)
        panel.slide("Delay", 62)
        ha.expect("input_number.delay", "30.0")
        ha.call("input_number.set_value", "input_number.delay", value=50)
        panel.expect("Delay", "50 min", slider=100)

        panel.press("Temperature setting", "+")
        ha.expect("number.temperature_setting", "23.0")
        ha.call("number.set_value", "number.temperature_setting", value=30)
        panel.expect("Temperature setting", "30 °C")

        panel.press("Large Range", "Set")
        panel.answer("[0]500", "OK")
        panel.answer("0[5]00", "+")
        for digits in ("0[6]00", "06[0]0", "060[0]"):
            panel.answer(digits, "OK")
        ha.expect("number.large_range", "600.0")
        panel.expect("Large Range", "600")

    def test_selects_keep_odd_options_as_text(self, show, panel):
        ha = show("input_select.odd", "select.speed", title="{{ 3 }}")
        panel.expect("{{ 2 }}", "Plain")
        assert panel.title.startswith("{{ 3 }}")
        for option in ("{{ 1 }}", "1.0", "True"):
            panel.press("{{ 2 }}", "Next")
            ha.expect("input_select.odd", option)
            panel.expect("{{ 2 }}", option)
        ha.call("input_select.select_option", "input_select.odd", option="007")
        panel.expect("{{ 2 }}", "007")

        panel.press("Speed", "Next")
        ha.expect("select.speed", "ludicrous_speed")
        ha.call("select.select_option", "select.speed", option="light_speed")
        panel.expect("Speed", "Light speed")

    def test_readings_and_a_domain_with_no_card_of_its_own(self, show, demo, panel, wall):
        demo.ask("set_odd_state", "light.odd")
        ha = show("light.odd", "sensor.outside_temperature", "binary_sensor.movement_backyard")
        panel.expect("Outside Temperature", "15.6 °C")
        panel.expect("Movement Backyard", "Detected")

        # Saving the form again changes a running panel.
        ha.pick("text.text")
        wait_equal(panel.texts, ["Text: Hello world"])
        ha.call("text.set_value", "text.text", value="Goodbye")
        panel.expect("Text", "Goodbye")
        assert panel.find("Text").controls == []
        ha.pick()
        wait_equal(wall.shown_texts, [])

    @pytest.mark.parametrize("hall", ["tft-7"], indirect=True)
    def test_the_controls_of_a_larger_display(self, show, panel):
        ha = show(
            "light.ceiling_lights",
            "fan.living_room_fan",
            "cover.hall_window",
            "climate.ecobee",
            "media_player.lounge_room",
            "media_player.walkman",
        )
        ha.call("light.turn_on", "light.ceiling_lights", color_temp_kelvin=3000)
        panel.expect("Ceiling Lights white", "3000 K")
        panel.toggle("Living Room Fan swing")
        ha.expect_attribute("fan.living_room_fan", "oscillating", True)
        panel.press("Hall Window", "Close")
        ha.expect_call("cover.close_cover", "cover.hall_window")
        panel.press("Ecobee preset", "Next")
        ha.expect_attribute("climate.ecobee", "preset_mode", "eco")
        panel.press("TV", "<<")
        ha.expect_call("media_player.media_previous_track", "media_player.lounge_room")
        panel.press("TV source", "Next")
        ha.expect_attribute("media_player.lounge_room", "source", "youtube")
        panel.toggle("Hi-fi mute")
        ha.expect_attribute("media_player.walkman", "is_volume_muted", True)
        ha.call("media_player.volume_mute", "media_player.walkman", is_volume_muted=False)
        panel.expect("Hi-fi mute", "Off", toggle=0)
