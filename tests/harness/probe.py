"""An MQTT client that records what it sees."""

import json
import threading
import time
import uuid
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import paho.mqtt.client as mqtt
import pytest

from harness.broker import Broker
from harness.wait import TIMEOUT, wait_for

Payload = str | bytes | int | float | dict | list


@dataclass(frozen=True)
class Message:
    topic: str
    payload: bytes
    retain: bool  # as its publisher set it, whether it came live or from the broker's store
    qos: int
    time: float  # monotonic

    @property
    def text(self) -> str:
        return self.payload.decode(errors="replace")

    @property
    def json(self) -> Any:
        return json.loads(self.payload)


class Probe:
    """Subscribes to `topics`, and does so again after the broker restarts.

    `prepare` is given the paho client before it connects, to set a password or TLS.
    """

    def __init__(
        self,
        broker: Broker,
        topics: Sequence[str] = ("#",),
        prepare: Callable[[mqtt.Client], object] | None = None,
    ) -> None:
        self.messages: list[Message] = []
        self._barrier = f"probe/{uuid.uuid4().hex}"
        self._topics = [*topics, *([] if "#" in topics else [self._barrier])]
        self._subscribed = threading.Event()
        self._passed = threading.Event()
        self.client = mqtt.Client(mqtt.CallbackAPIVersion.VERSION2, protocol=mqtt.MQTTv5)
        self.client.on_connect = self._on_connect
        self.client.on_subscribe = lambda *_: self._subscribed.set()
        self.client.on_disconnect = lambda *_: self._subscribed.clear()
        self.client.on_message = self._on_message
        self.client.reconnect_delay_set(0.05, 0.05)
        if prepare:
            prepare(self.client)
        self.client.connect(broker.host, broker.port)
        self.client.loop_start()
        broker.processes.callback(self.close)
        self.wait_connected()

    def _on_connect(self, *_: object) -> None:
        options = mqtt.SubscribeOptions(qos=1, retainAsPublished=True)
        self.client.subscribe([(topic, options) for topic in self._topics])

    def _on_message(self, _client: object, _data: object, got: mqtt.MQTTMessage) -> None:
        if got.topic == self._barrier:
            self._passed.set()
        elif not got.topic.startswith("probe/"):
            self.messages.append(
                Message(got.topic, got.payload, bool(got.retain), got.qos, time.monotonic())
            )

    def close(self) -> None:
        self.client.disconnect()
        self.client.loop_stop()

    def wait_connected(self) -> None:
        assert self._subscribed.wait(TIMEOUT), "the probe could not subscribe"

    def publish(self, topic: str, payload: Payload = "", retain: bool = False) -> None:
        """Return once the broker has the message. A dict or list is sent as JSON."""
        if isinstance(payload, dict | list):
            payload = json.dumps(payload)
        self.wait_connected()
        self.client.publish(topic, payload, qos=1, retain=retain).wait_for_publish(TIMEOUT)

    def flush(self) -> None:
        """Return once everything that the broker had for us has been recorded."""
        self._passed.clear()
        self.publish(self._barrier)
        assert self._passed.wait(TIMEOUT), "the broker did not echo the probe's message"

    def mark(self) -> int:
        """Return the present end of the record, for `since`."""
        return len(self.messages)

    def seen(self, topic: str = "#", since: int = 0) -> list[Message]:
        """Return the messages so far on a topic, which may have wildcards."""
        return [each for each in self.messages[since:] if mqtt.topic_matches_sub(topic, each.topic)]

    def texts(self, topic: str, since: int = 0) -> list[str]:
        return [each.text for each in self.seen(topic, since)]

    def latest(self, topic: str) -> str | None:
        texts = self.texts(topic)
        return texts[-1] if texts else None

    def wait(
        self,
        topic: str,
        match: str | Callable[[Message], object] | None = None,
        since: int = 0,
        timeout: float = TIMEOUT,
    ) -> Message:
        """Return the first message on `topic` with this text, or that this function accepts."""
        __tracebackhide__ = True
        accepts = match if callable(match) else lambda each: match in (None, each.text)
        return wait_for(
            lambda: next(filter(accepts, self.seen(topic, since)), None),
            lambda: f"{match!r} on {topic}, which had {self.texts(topic, since)[-10:]}",
            timeout,
        )


@pytest.fixture
def probe(broker: Broker) -> Probe:
    return Probe(broker)
