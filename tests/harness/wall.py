"""A whole installation: a broker, the daemon and one simulated display, called hall."""

from collections.abc import Mapping
from typing import Any

import pytest

from harness.broker import Broker
from harness.daemon import Daemon
from harness.probe import Payload, Probe
from harness.sim import Display
from harness.wait import wait_equal

ROOT_TOPIC = "smartdisplay/hall"
BRIDGE_STATUS = "smartdisplay/bridge/test/status"
DISCOVERY = "homeassistant/device/smartdisplay-hall/config"

Item = dict[str, Any]


def item(name: str, kind: str, **more: object) -> Item:
    return {"name": name, "type": kind, **more}


def page(name: str, *items: Item, **more: object) -> dict[str, Any]:
    return {"name": name, "items": list(items), **more}


class Wall:
    """A `path` is what follows the display's name in a topic."""

    def __init__(self, broker: Broker, probe: Probe, daemon: Daemon, display: Display) -> None:
        self.broker = broker
        self.probe = probe
        self.daemon = daemon
        self.display = display
        self.mqtt: dict[str, object] = {**broker.settings, "id": "test"}
        self._barriers = 0

    def config(self, *items: Item, **display: object) -> dict[str, Any]:
        """Return a configuration with `items` on one page, unless `display` gives the pages."""
        section = self.display.config(**{"pages": [page("home", *items)], **display})
        return {"mqtt": self.mqtt, "displays": {"hall": section}}

    def start(self, *items: Item, **display: object) -> "Wall":
        return self.start_on(self.config(*items, **display))

    def start_on(self, config: Mapping[str, Any] | str | None = None) -> "Wall":
        """Return once the display is online and everything has been published."""
        self.probe.flush()
        since = self.probe.mark()
        self.daemon.start(config)
        self.wait_online(since)
        return self

    def wait_online(self, since: int = 0) -> None:
        self.probe.wait("smartdisplay/bridge/+/status", "online", since)
        self.probe.wait(f"{ROOT_TOPIC}/status", "online", since)

    def send(self, path: str, payload: Payload = "", retain: bool = False) -> None:
        self.probe.publish(f"{ROOT_TOPIC}/{path}", payload, retain)

    def expect(self, path: str, text: str) -> None:
        """Wait until `text` is the latest on a topic."""
        __tracebackhide__ = True
        wait_equal(lambda: self.probe.latest(f"{ROOT_TOPIC}/{path}"), text)

    def texts(self, path: str, since: int = 0) -> list[str]:
        return self.probe.texts(f"{ROOT_TOPIC}/{path}", since)

    def events(self, name: str, since: int = 0) -> list[dict[str, Any]]:
        return [each.json for each in self.probe.seen(f"{ROOT_TOPIC}/item/{name}/event", since)]

    def touches(self, name: str, since: int = 0) -> list[str]:
        return [each["event_type"] for each in self.events(name, since)]

    def errors(self, since: int = 0) -> list[dict[str, Any]]:
        return [each.json for each in self.probe.seen(f"{ROOT_TOPIC}/error", since)]

    def refusal(self, path: str, payload: Payload) -> str:
        """Send a command that must be refused, and return the reason."""
        since = self.probe.mark()
        self.send(path, payload)
        error = self.probe.wait(f"{ROOT_TOPIC}/error", since=since)
        assert error.json["topic"] == f"{ROOT_TOPIC}/{path}"
        assert not error.retain
        return error.json["error"]

    def settle(self) -> None:
        """Return once the daemon has handled, and answered, all that was published before.

        The round trip is a change of backlight, so tests of that cannot use it.
        """
        self._barriers += 1
        level = str(10 + self._barriers % 50)
        since = self.probe.mark()
        self.send("backlight/set", level)
        self.probe.wait(f"{ROOT_TOPIC}/backlight/state", level, since)

    def shown_texts(self) -> list[str]:
        return [each["text"] for each in self.display.slots().values() if each.get("text")]

    def retained(self) -> dict[str, str]:
        """Return what the broker gives a new subscriber."""
        newcomer = Probe(self.broker)
        newcomer.flush()
        newcomer.close()
        return {each.topic: each.text for each in newcomer.messages if each.retain and each.text}


@pytest.fixture
def wall(broker: Broker, probe: Probe, hall: Display, daemon: Daemon) -> Wall:
    """The daemon is not yet started."""
    return Wall(broker, probe, daemon, hall)
