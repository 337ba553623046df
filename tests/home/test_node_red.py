"""Node-RED, running config/node-red/flow.json against a daemon on config/node-red/config.json."""

import re

import pytest

from harness.paths import ROOT
from home.programs import EXAMPLES, example_config, start_node_red

TOPIC = "smartdisplay/workshop"
TITLE, TEMPERATURE, COUNT, ADD = range(4)


@pytest.fixture
def node_red(broker, probe, hall, daemon):
    process = start_node_red(broker)
    daemon.start(example_config(EXAMPLES / "node-red", broker, hall))
    hall.wait_slot(TITLE, type="text", text="Workshop")
    yield process
    assert "[error]" not in process.log
    assert "missing types" not in process.log


def test_the_flow_sends_a_layout_shows_a_value_and_counts_presses(node_red, hall, probe):
    def shows_a_reading(state):
        readings = [float(text) for text in probe.texts(f"{TOPIC}/item/temperature/set")]
        needle = state["items"][TEMPERATURE]["value"]
        return readings and abs(needle - 2 * readings[-1]) <= 0.5

    hall.wait_slot(ADD, type="button")
    types = [each["type"] for each in hall.slots().values()]
    assert types == ["text", "gauge", "number", "button", "text"]
    hall.wait(shows_a_reading)

    for presses in (1, 2, 3):
        hall.tap(ADD)
        hall.wait_slot(COUNT, value=presses)
    assert probe.texts(f"{TOPIC}/item/count/set") == ["1", "2", "3"]

    version = re.search(r"Node-RED version: v(\S+)", node_red.log)[1]
    assert f"Node-RED {version}" in (ROOT / "docs/node-red.md").read_text(encoding="utf-8")


def test_a_daemon_with_no_state_gets_the_layout_again(node_red, hall, probe, daemon):
    probe.publish(f"{TOPIC}/item/title/set", "Before")
    hall.wait_slot(TITLE, text="Before")
    daemon.stop()
    for path in daemon.state_dir.iterdir():
        path.unlink()
    daemon.start()
    hall.wait_slot(TITLE, text="Workshop")
