"""Home Assistant and Node-RED as the tests drive them."""

import json
import re
import shutil
import subprocess
import uuid
from pathlib import Path
from typing import Any

from harness.broker import Broker
from harness.paths import ROOT
from harness.process import Process
from harness.sim import Display
from harness.wait import TIMEOUT, wait_equal, wait_for
from home import install

EXAMPLES = ROOT / "config"
BLUEPRINT = "smartdisplayd/blueprint.yaml"

# Each of these folders has a configuration.yaml.
PLACED = install.HERE / "placed"  # for the panel in its config.json, whose items are announced
HALL = install.HERE / "hall"  # the devices that the example's automations.yaml picks
DEMO = install.HERE / "demo"  # a few entities of every domain

# Home Assistant says this of its own code when discovery makes it load several kinds of entity for
# the first time, whichever device sent them.
OWN_RACE = "Detected code that calls async_forward_entry_setups for integration mqtt"


def read_config(path: Path) -> dict[str, Any]:
    text = path.read_text(encoding="utf-8")
    return json.loads(re.sub(r"^\s*//.*", "", text, flags=re.MULTILINE))


def example_config(folder: Path, broker: Broker, display: Display) -> dict[str, Any]:
    """Return an example's config.json, pointed at the test's own broker and display."""
    config = read_config(folder / "config.json")
    config["mqtt"] |= broker.settings
    (section,) = config["displays"].values()
    section["can"] = display.config()["can"]
    return config


class HomeAssistant:
    """Runs on a folder's YAML, with the blueprint installed. Its storage lasts across restarts."""

    def __init__(self, broker: Broker, suite: str = install.SUITE, folder: Path = PLACED) -> None:
        self.suite = suite
        self.broker = broker
        self.directory = broker.processes.make_directory("home-assistant")
        self.process: Process | None = None
        blueprint = self.directory / "blueprints/automation" / BLUEPRINT
        blueprint.parent.mkdir(parents=True)
        shutil.copy(EXAMPLES / "home-assistant/blueprint.yaml", blueprint)
        for path in [EXAMPLES / "home-assistant/automations.yaml", *folder.glob("*.yaml")]:
            shutil.copy(path, self.directory)

    def start(self) -> "HomeAssistant":
        python, env = install.home_assistant(self.suite)
        script = Path(__file__).with_name("run_home_assistant.py")
        self.process = self.broker.processes.start(
            [*python, "-P", script, self.directory, self.broker.port],
            "home-assistant",
            env,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        self.ask("version")
        return self

    def stop(self) -> None:
        self.process.popen.stdin.close()
        assert self.process.wait() == 0, self.process.log

    def ask(self, request: str, *arguments: object) -> Any:
        """Call a method of Requests in run_home_assistant.py."""
        self.process.popen.stdin.write(json.dumps([request, *arguments]).encode() + b"\n")
        self.process.popen.stdin.flush()
        answer = self.process.popen.stdout.readline()
        assert answer, f"Home Assistant ended:\n{self.process.log[-4000:]}"
        return json.loads(answer)

    def call(self, service: str, entity: str, **data: object) -> None:
        self.ask("call", service, {"entity_id": entity, **data})

    def pick(self, *entities: str, **inputs: str) -> None:
        """Save the blueprint's form, in place of all other automations."""
        form = {"path": BLUEPRINT, "input": {"entities": entities, **inputs}}
        # Only an automation that has changed is loaded again.
        automations = [{"id": "panel", "description": uuid.uuid4().hex, "use_blueprint": form}]
        (self.directory / "automations.yaml").write_text(json.dumps(automations))
        self.ask("call", "automation.reload", {})

    def state(self, entity: str) -> str | None:
        return (self.ask("state", entity) or {}).get("state")

    def attributes(self, entity: str) -> dict[str, Any]:
        return self.ask("state", entity)["attributes"]

    def expect(self, entity: str, state: str | None) -> None:
        """Wait for a state; None for an entity that does not exist."""
        __tracebackhide__ = True
        wait_equal(lambda: self.state(entity), state, 2 * TIMEOUT)

    def expect_attribute(self, entity: str, name: str, value: object) -> None:
        __tracebackhide__ = True
        wait_equal(lambda: self.attributes(entity).get(name), value)

    def expect_call(self, action: str, entity: str, **data: object) -> list[Any]:
        """Wait for an automation to run this action, and return the others that have run."""
        __tracebackhide__ = True
        wanted = [action, {"entity_id": [entity], **data}]
        calls: list[Any] = []

        def called() -> bool:
            calls.extend(self.ask("take_calls"))
            return wanted in calls

        wait_for(called, lambda: f"{wanted} among {calls}")
        calls.remove(wanted)
        return calls

    def entities(self) -> dict[str, Any]:
        """Return the registry's entries that came through MQTT."""
        entries = self.ask("entities")
        return {name: each for name, each in entries.items() if each["platform"] == "mqtt"}

    def wait_available(self) -> None:
        def unavailable() -> list[str]:
            states = self.ask("states")
            return [
                name
                for name in ["light.hall_backlight", *self.entities()]
                if states.get(name, {}).get("state", "unavailable") == "unavailable"
            ]

        wait_for(lambda: not unavailable(), lambda: f"these to be available: {unavailable()}")

    @property
    def complaints(self) -> list[str]:
        """What the current run has logged as a warning or worse."""
        records = re.split(r"^(?=WARNING|ERROR|CRITICAL)", self.process.log, flags=re.MULTILINE)
        return [record for record in records if record and OWN_RACE not in record]


def start_node_red(broker: Broker) -> Process:
    """Run config/node-red/flow.json, pointed at the test's own broker, with no web server."""
    directory = broker.processes.make_directory("node-red")
    flow = json.loads((EXAMPLES / "node-red/flow.json").read_text(encoding="utf-8"))
    (connection,) = (node for node in flow if node["type"] == "mqtt-broker")
    connection |= {"broker": broker.host, "port": str(broker.port)}
    (directory / "flows.json").write_text(json.dumps(flow))
    settings = {
        "flowFile": "flows.json",
        "httpAdminRoot": False,
        "httpNodeRoot": False,
        "credentialSecret": False,
        "telemetry": {"enabled": False},
        "mqttReconnectTime": 200,
    }
    (directory / "settings.js").write_text(f"module.exports = {json.dumps(settings)};\n")
    process = broker.processes.start([*install.node_red(), "--userDir", directory], "node-red")
    process.wait_log("Connected to broker", timeout=4 * TIMEOUT)
    return process
