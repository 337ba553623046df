"""A TCP relay on loopback, to put a misbehaving network or an old broker in the daemon's way."""

import contextlib
import socket
import threading
from collections.abc import Callable, Iterable, Iterator

from harness.broker import Broker


def chunks(source: socket.socket) -> Iterator[bytes]:
    while data := source.recv(65536):
        yield data


class Relay:
    """Listens at once, but accepts nothing before start().

    `answer` is given the first bytes from each client. If it returns any, they are the reply, and
    the connection is closed instead of relayed.
    """

    def __init__(
        self, broker: Broker, answer: Callable[[bytes], bytes | None] = lambda _: None
    ) -> None:
        self.connections = 0
        self._broker = broker
        self._answer = answer
        self._listener = self._own(socket.create_server((broker.host, 0), backlog=0))
        self.port = self._listener.getsockname()[1]

    def fill_queue(self) -> None:
        """Leave no room in the accept queue, so that the next connect hangs until start()."""
        socket.create_connection((self._broker.host, self.port)).close()

    def start(self) -> "Relay":
        self._spawn(self._accept)
        return self

    def _own(self, connection: socket.socket) -> socket.socket:
        self._broker.processes.enter_context(connection)
        self._broker.processes.callback(self._hang_up, connection)
        return connection

    @staticmethod
    def _hang_up(connection: socket.socket) -> None:
        with contextlib.suppress(OSError):
            connection.shutdown(socket.SHUT_RDWR)

    @staticmethod
    def _spawn(work: Callable[..., None], *arguments: object) -> None:
        def run() -> None:
            with contextlib.suppress(OSError):
                work(*arguments)

        threading.Thread(target=run, daemon=True).start()

    def _accept(self) -> None:
        while True:
            self._spawn(self._serve, self._own(self._listener.accept()[0]))

    def _serve(self, client: socket.socket) -> None:
        if not (greeting := client.recv(4096)):
            return
        self.connections += 1
        if (reply := self._answer(greeting)) is not None:
            client.sendall(reply)
            self._hang_up(client)
            return
        server = self._own(socket.create_connection((self._broker.host, self._broker.port)))
        server.sendall(greeting)
        self._relay(client, server)

    def _relay(self, client: socket.socket, server: socket.socket) -> None:
        self._spawn(self._copy, self._from_broker(server), client)
        with contextlib.suppress(OSError):
            for data in chunks(client):
                server.sendall(data)
        # Only this way, so that the client still gets the broker's last words.
        server.shutdown(socket.SHUT_WR)

    def _from_broker(self, server: socket.socket) -> Iterator[bytes]:
        return chunks(server)

    def _copy(self, source: Iterable[bytes], sink: socket.socket) -> None:
        try:
            for data in source:
                sink.sendall(data)
        finally:
            self._hang_up(sink)
