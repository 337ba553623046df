"""Messages and byte streams between host and guest, as JSON lines on one descriptor."""

import contextlib
import json
import os
import socket
import threading
from collections.abc import Callable, Iterator
from typing import Any


def in_background(function: Callable[..., object], *arguments: object) -> threading.Thread:
    thread = threading.Thread(target=function, args=arguments, daemon=True)
    thread.start()
    return thread


def write_all(descriptor: int, data: bytes) -> None:
    while data:
        data = data[os.write(descriptor, data) :]


class Channel:
    """A stream has a name. One end sends it from a descriptor, and the other receives into one."""

    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor
        self._lock = threading.Lock()
        self._sinks: dict[str, tuple[int, Callable[[], object]]] = {}

    def send(self, kind: str, **fields: object) -> None:
        with self._lock, contextlib.suppress(OSError):
            write_all(self._descriptor, json.dumps([kind, fields]).encode() + b"\n")

    def send_stream(self, name: str, source: int) -> threading.Thread:
        """Takes the descriptor over."""

        def pump() -> None:
            with contextlib.suppress(OSError):
                while data := os.read(source, 65536):
                    self.send("data", name=name, data=data.decode("latin-1"))
            os.close(source)
            self.send("end", name=name)

        return in_background(pump)

    def receive_stream(self, name: str, sink: int) -> None:
        """Takes the descriptor over."""
        self._sinks[name] = (sink, lambda: os.close(sink))

    def join(self, name: str, connection: socket.socket) -> None:
        """Carry a TCP connection both ways. The other end joins its own under the same name."""

        def hang_up() -> None:
            with connection, contextlib.suppress(OSError):
                connection.shutdown(socket.SHUT_RDWR)

        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._sinks[name] = (connection.fileno(), hang_up)
        self.send_stream(name, os.dup(connection.fileno()))

    def messages(self) -> Iterator[tuple[str, dict[str, Any]]]:
        """Serve the streams, and yield every other message, until the other end has gone."""
        with contextlib.suppress(ConnectionError), os.fdopen(os.dup(self._descriptor)) as lines:
            for line in lines:
                kind, fields = json.loads(line)
                if kind not in ("data", "end"):
                    yield kind, fields
                elif fields["name"] in self._sinks:
                    self._deliver(**fields)
        for name in list(self._sinks):
            self._deliver(name)

    def _deliver(self, name: str, data: str | None = None) -> None:
        if data is None:
            self._sinks.pop(name)[1]()
        else:
            with contextlib.suppress(OSError):
                write_all(self._sinks[name][0], data.encode("latin-1"))
