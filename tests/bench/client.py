"""An MQTT client that stays out of the measurement: packets are built ahead, and the kernel dates
what arrives. A library would take longer over a message than the daemon does."""

import socket
import struct
import time
from typing import NamedTuple

from harness.broker import Broker
from harness.wait import TIMEOUT

CONNECT, CONNACK, PUBLISH, SUBSCRIBE, SUBACK = 0x10, 0x20, 0x30, 0x82, 0x90
SO_TIMESTAMPNS = 35
TIMESPEC = struct.Struct("@ll")


class Message(NamedTuple):
    topic: str
    payload: bytes
    time: float  # when it reached the socket, on the clock of time.monotonic()


def string(text: str) -> bytes:
    return len(text).to_bytes(2, "big") + text.encode()


def packet(kind: int, body: bytes) -> bytes:
    assert len(body) < 128, "only one byte of length is written"
    return bytes([kind, len(body)]) + body


def publication(topic: str, value: int | str) -> bytes:
    return packet(PUBLISH, string(topic) + str(value).encode())


def wall_clock_lead() -> float:
    """Return how far the wall clock, which dates packets, is ahead of the monotonic one."""
    # An interruption between the two readings can only make a difference smaller.
    return max(time.time_ns() - time.monotonic_ns() for _ in range(20)) / 1e9


class Client(socket.socket):
    """MQTT 3.1.1 at QoS 0. Publish with sendall(publication(...))."""

    def __init__(self, broker: Broker) -> None:
        super().__init__()
        self._buffer = bytearray()
        self._arrival = 0.0
        self._lead = wall_clock_lead()
        self.settimeout(TIMEOUT)
        self.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPNS, 1)
        self.connect((broker.host, broker.port))
        self.sendall(packet(CONNECT, string("MQTT") + b"\x04\x02\0\0" + string("")))
        self._await(CONNACK)

    def subscribe(self, topic: str) -> "Client":
        self.sendall(packet(SUBSCRIBE, b"\0\1" + string(topic) + b"\0"))
        self._await(SUBACK)
        return self

    def receive(self) -> Message:
        body = self._await(PUBLISH)
        end = 2 + int.from_bytes(body[:2], "big")
        return Message(body[2:end].decode(), body[end:], self._arrival)

    def _take(self, size: int) -> bytes:
        while len(self._buffer) < size:
            data, stamps, _, _ = self.recvmsg(65536, socket.CMSG_SPACE(TIMESPEC.size))
            assert data, "the broker closed the connection"
            self._buffer += data
            for _, _, stamp in stamps:
                seconds, nanoseconds = TIMESPEC.unpack(stamp)
                self._arrival = seconds - self._lead + nanoseconds / 1e9
        taken = bytes(self._buffer[:size])
        del self._buffer[:size]
        return taken

    def _await(self, kind: int) -> bytes:
        first, length = self._take(2)
        if length >= 128:
            length += (self._take(1)[0] - 1) * 128
        assert first & 0xF0 == kind, f"expected a packet {kind:#x}, not {first:#x}"
        return self._take(length)
