"""Stand-ins for a Victron GX and a Signal K server, which are silent without their keep-alives.

They follow the sources of victronenergy/dbus-flashmq and iuriaranda/signalk-mqtt-bridge, and have
not been compared with the running programs. A real GX is also the broker.
"""

import json
import threading
import time
from collections.abc import Mapping

import paho.mqtt.client as mqtt

from harness.broker import Broker
from harness.probe import Message, Probe

KEEP_ALIVE_SECONDS = 60
TICK_SECONDS = 0.01


class StandIn:
    """Publishes `values` under N/<name>/, never retained. `speed` divides each of its times."""

    period: float  # seconds between two beats

    def __init__(
        self, broker: Broker, name: str, values: Mapping[str, object], speed: float = 1
    ) -> None:
        self.values = dict(values)
        self.keep_alives: list[Message] = []
        self.probe = Probe(broker, [f"R/{name}/keepalive", f"W/{name}/#"])
        self._name = name
        self._speed = speed
        self._awake_until = 0.0
        self._lock = threading.RLock()
        self._ended = threading.Event()
        thread = threading.Thread(target=self._run)
        thread.start()
        broker.processes.callback(thread.join)
        broker.processes.callback(self._ended.set)

    @property
    def awake(self) -> bool:
        return time.monotonic() < self._awake_until

    def set(self, path: str, value: object) -> None:
        """A change while it is not kept alive goes unreported."""
        with self._lock:
            changed = self.values[path] != value
            self.values[path] = value
            if changed and self.awake:
                self._report(path)

    def _send(self, path: str, payload: Mapping[str, object]) -> None:
        self.probe.client.publish(f"N/{self._name}/{path}", json.dumps(payload))

    def _run(self) -> None:
        handled, next_beat = 0, 0.0
        while not self._ended.wait(TICK_SECONDS):
            with self._lock:
                for message in self.probe.messages[handled:]:
                    handled += 1
                    self._handle(message)
                if self.awake and time.monotonic() >= next_beat:
                    next_beat = time.monotonic() + self.period / self._speed
                    self._beat()

    def _handle(self, message: Message) -> None:
        if message.topic.startswith("W/"):
            self.set(message.topic.removeprefix(f"W/{self._name}/"), message.json["value"])
            return
        self._awake_until = time.monotonic() + KEEP_ALIVE_SECONDS / self._speed
        self.keep_alives.append(message)
        self._on_keep_alive(message)

    def _on_keep_alive(self, message: Message) -> None:
        raise NotImplementedError

    def _report(self, path: str) -> None:
        raise NotImplementedError

    def _beat(self) -> None:
        raise NotImplementedError


class Gx(StandIn):
    """Sends every value when asked, and otherwise only changes and a heartbeat."""

    period = 3

    def _on_keep_alive(self, message: Message) -> None:
        if "suppress-republish" not in message.text:
            for path in self.values:
                self._report(path)
            self._send("full_publish_completed", {"value": int(time.time())})

    def _report(self, path: str) -> None:
        self._send(path, {"value": self.values[path]})

    def _beat(self) -> None:
        self._send("heartbeat", {"value": int(time.time())})


class SignalK(StandIn):
    """Its instruments repeat their values. A keep-alive names the paths that it wants."""

    period = 1
    _filters: tuple[str, ...] = ()

    def _on_keep_alive(self, message: Message) -> None:
        self._filters = tuple(message.json) if message.payload else ("#",)

    def _report(self, path: str) -> None:
        if any(mqtt.topic_matches_sub(each, path) for each in self._filters):
            stamp = time.strftime("%FT%T.000Z", time.gmtime())
            self._send(path, {"value": self.values[path], "$source": "n2k.35", "timestamp": stamp})

    def _beat(self) -> None:
        for path in self.values:
            self._report(path)
