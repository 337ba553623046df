"""A relay that reads MQTT, and so can make mosquitto behave as other brokers do."""

import socket
from collections.abc import Callable, Iterator

from harness.broker import Broker
from harness.relay import Relay

PUBLISH, UNSUBACK, DISCONNECT = 0x30, 0xB0, 0xE0
RETAIN = 0x01
UNACCEPTABLE_VERSION = bytes([0x20, 2, 0, 1])


def kind(packet: bytes) -> int:
    return packet[0] & 0xF0


def refuse_version_5(connect: bytes) -> bytes | None:
    """A relay's `answer` that leaves only MQTT 3.1.1."""
    return UNACCEPTABLE_VERSION if b"MQTT\x05" in connect else None


def packets(source: socket.socket) -> Iterator[bytes]:
    with source.makefile("rb") as stream:
        while len(header := stream.read(2)) == 2:
            while header[-1] & 0x80:
                header += stream.read(1) or b"\0"
            length = sum((byte & 0x7F) << 7 * place for place, byte in enumerate(header[1:]))
            yield header + stream.read(length)


class Meddler(Relay):
    """`change` is given each packet from the broker, and returns what the client gets instead."""

    def __init__(
        self,
        broker: Broker,
        change: Callable[[bytes], bytes] = lambda packet: packet,
        version: int = 5,
    ) -> None:
        super().__init__(broker, refuse_version_5 if version < 5 else lambda _: None)
        self._change = change
        self._client: socket.socket | None = None

    def send(self, packet: bytes) -> None:
        """To the latest client."""
        self._client.sendall(packet)

    def _from_broker(self, server: socket.socket) -> Iterator[bytes]:
        return map(self._change, packets(server))

    def _relay(self, client: socket.socket, server: socket.socket) -> None:
        self._client = client
        super()._relay(client, server)
