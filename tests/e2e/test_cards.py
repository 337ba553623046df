"""Cards and entities, from the topics to the screen and back."""

import json
import shutil

import pytest

from harness.paths import ROOT
from harness.wait import wait_equal
from harness.wall import DISCOVERY, ROOT_TOPIC, item

CARDS = [
    item("soc", "battery", label="House bank", unit="%", source="boat/soc"),
    item("target", "stepper", label="Cabin", min=5, max=25, step=0.5, value=20, unit="°C"),
    item("mode", "select", options=["off", 'say "eco"']),
    {"label": "Saloon", "row": [item("lamp", "toggle"), item("level", "slider", unit="%")]},
]
NAMES = {"soc", "target", "mode", "lamp", "level"}
PAGES = [{"name": "boat", "label": "Aboard", "cards": CARDS}]
PLUG = {"entity_id": "switch.plug", "state": "on", "attributes": {"friendly_name": "Kettle"}}


def send_list(wall, *entities):
    wall.send("entities/set", json.dumps({"title": "Hall", "entities": entities}))


def test_cards_have_the_topics_of_items_and_no_others(wall, panel):
    wall.start(pages=PAGES)
    panel.expect("House bank", "--", battery=0)
    wall.probe.publish("boat/soc", "82")
    panel.expect("House bank", "82 %", battery=82)
    panel.press("Cabin", "+")
    wall.expect("item/target/state", "20.5")
    panel.press("Mode", "Next")
    wait_equal(lambda: [each["value"] for each in wall.events("mode")], ['say "eco"'])
    panel.slide("Saloon", 40)
    wall.expect("item/level/state", "40")

    topics = [each.topic.split("/") for each in wall.probe.messages]
    assert {parts[3] for parts in topics if parts[2:3] == ["item"]} == NAMES
    components = wall.probe.seen(DISCOVERY)[-1].json["components"]
    assert {key.split("-")[1] for key in components if "-" in key} == NAMES
    assert components["select-mode"]["options"] == CARDS[2]["options"]
    assert components["number-target"]["step"] == 0.5
    assert json.loads(wall.probe.latest(f"{ROOT_TOPIC}/layout/state")) == {"pages": PAGES}
    assert "internal" in wall.refusal("item/soc_caption/set", "x")


def test_the_expanded_layout_gives_the_same_panel(wall, panel, ctl, tmp_path):
    wall.daemon.env |= ctl.env
    wall.start_on(wall.config(pages=PAGES, trusted_layouts=True) | {"dbus": "system"})
    ctl.wait_online()
    assert set(ctl.json("get", "hall")) == NAMES
    assert json.loads(ctl("layout", "get", "hall")) == {"pages": PAGES}
    before = panel.texts()
    send_list(wall, PLUG)
    panel.expect("Kettle", "On")

    plain = tmp_path / "plain.json"
    plain.write_text(ctl("layout", "get", "hall", "--expanded"))
    assert "cards" not in plain.read_text()
    result = wall.daemon.check(wall.config(**json.loads(plain.read_text())))
    assert (result.returncode, result.stderr) == (0, "")
    ctl("layout", "set", "hall", plain, "--wait")
    assert panel.texts().count("Kettle: On") == 1
    send_list(wall)
    wall.settle()
    assert panel.texts() == before
    panel.press("Cabin", "-")
    panel.expect("Cabin", "19.5 °C")


@pytest.mark.parametrize("discovery", ["homeassistant", False])
def test_entities_are_unknown_whenever_their_sender_is_away(wall, panel, discovery):
    wall.mqtt["discovery_prefix"] = discovery
    wall.start(pages=[])
    send_list(wall, PLUG)
    panel.expect("Kettle", "On", toggle=1)
    panel.toggle("Kettle")
    call = wall.probe.wait(f"{ROOT_TOPIC}/entities/call")
    assert call.json == {"action": "switch.turn_off", "entity_id": "switch.plug", "data": {}}
    assert not call.retain
    wall.send("entities/update", json.dumps(PLUG | {"state": "off"}))
    panel.expect("Kettle", "Off", toggle=0)

    wall.probe.publish("homeassistant/status", "offline")
    panel.expect("Kettle", "--")
    since = wall.probe.mark()
    wall.probe.publish("homeassistant/status", "online")
    wall.probe.wait(f"{ROOT_TOPIC}/status", "online", since)
    send_list(wall, PLUG)
    panel.expect("Kettle", "On")
    assert not [topic for topic in wall.retained() if "/item/" in topic]
    assert wall.errors() == []

    wall.broker.stop()
    panel.expect("Kettle", "--", toggle=0)


def test_a_bad_list_is_reported_and_changes_nothing(wall, panel):
    wall.start(pages=[])
    send_list(wall, PLUG)
    panel.expect("Kettle", "On")
    many = [{"entity_id": f"sensor.s{each}", "state": "1"} for each in range(201)]
    assert "limit is 200" in wall.refusal("entities/set", json.dumps({"entities": many}))
    assert "line 1" in wall.refusal("entities/set", '{"entities": [')
    assert "not in the list" in wall.refusal("entities/update", json.dumps(many[0]))
    assert panel.texts() == ["Kettle: On"]


def test_a_wf57m_asks_before_it_unlocks(sim, daemon, broker, probe):
    display = sim.add("hall", model="wf57m")
    sim.start()
    section = {"model": "wf57m", "uart": {"device": display.device}}
    daemon.start({"mqtt": broker.settings, "displays": {"hall": section}})
    probe.wait(f"{ROOT_TOPIC}/status", "online")
    lock = {"entity_id": "lock.door", "state": "locked"}
    probe.publish(f"{ROOT_TOPIC}/entities/set", json.dumps({"entities": [lock]}))
    for word in ("Unlock", "Yes"):
        state = display.wait(lambda now, word=word: word in [each["text"] for each in now["texts"]])
        (text,) = (each for each in state["texts"] if each["text"] == word)
        assert not probe.seen(f"{ROOT_TOPIC}/entities/call")
        display.command("tap", text["x"] + 10, text["y"] + 10)
    assert probe.wait(f"{ROOT_TOPIC}/entities/call").json["action"] == "lock.unlock"


def test_format_1_with_entities_opens_whole(wall, panel):
    """Every later release must pass this, on the files as they are."""
    fixture = ROOT / "tests/fixtures/state-1-entities"
    shutil.copy(fixture / "state.json", wall.daemon.state_dir)
    wall.start(**json.loads((fixture / "pages.json").read_text()))
    assert panel.title == "Hall  2/2"
    assert sorted(panel.texts()) == [
        "Ceiling: --",
        "Heating mode: --",
        "Heating: --",
        "Mode: eco",
        "Power: 7300 W",
    ]
    assert panel.find("Heating").words == ["-", "+"]
    assert panel.find("Ceiling").control("slider")["value"] == 0
