"""Node-RED, running config/node-red/flow.json against a daemon on config/node-red/config.json."""

import re

import pytest

from harness.paths import ROOT
from home.programs import EXAMPLES, example_config, start_node_red

TOPIC = "smartdisplay/workshop"


@pytest.fixture
def node_red(broker, probe, hall, panel, daemon):
    process = start_node_red(broker)
    daemon.start(example_config(EXAMPLES / "node-red", broker, hall))
    panel.find("Air")
    yield process
    assert "[error]" not in process.log
    assert "missing types" not in process.log
    assert probe.texts(f"{TOPIC}/error") == []


def test_the_flow_sends_cards_shows_a_value_and_counts_presses(node_red, panel, probe):
    def shows_a_reading(card):
        readings = [float(text) for text in probe.texts(f"{TOPIC}/item/temperature/set")]
        number, _, unit = card.value.partition(" ")
        return (
            readings
            and unit == "°C"
            and float(number) == readings[-1]
            and abs(card.control("progress")["value"] - 2 * readings[-1]) <= 0.5
        )

    (sent,) = probe.wait(f"{TOPIC}/layout/set").json["pages"]
    assert set(sent) == {"name", "label", "cards"}
    assert [card.name for card in panel.look()] == ["Workshop", "Air", "Parts made", "Add one"]
    panel.wait("Air", shows_a_reading)

    for presses in ("1", "2", "3"):
        panel.press("Add one")
        panel.expect("Parts made", presses)
    assert probe.texts(f"{TOPIC}/item/count/set") == ["1", "2", "3"]

    version = re.search(r"Node-RED version: v(\S+)", node_red.log)[1]
    assert f"Node-RED {version}" in (ROOT / "docs/node-red.md").read_text(encoding="utf-8")


def test_a_daemon_with_no_state_gets_the_cards_again(node_red, hall, panel, probe, daemon):
    daemon.stop()
    for path in daemon.state_dir.iterdir():
        path.unlink()
    hall.reboot()
    since = probe.mark()
    daemon.start()
    probe.wait(f"{TOPIC}/layout/set", since=since)
    panel.find("Add one")
    assert panel.title == "Workshop"
