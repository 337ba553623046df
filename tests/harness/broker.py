"""A private mosquitto on loopback."""

import getpass
import socket

import pytest

from harness.paths import tool
from harness.process import Process, Processes


class Broker:
    """Keeps its port across restarts. `extra` is more lines of mosquitto.conf for its listener."""

    host = "127.0.0.1"

    def __init__(self, processes: Processes, extra: str = "", anonymous: bool = True) -> None:
        self.extra = extra
        self.anonymous = anonymous
        self.directory = processes.make_directory("broker")
        self.process: Process | None = None
        self.processes = processes
        self.port = self._reserve_port()

    def _reserve_port(self) -> int:
        # A bound socket that never listens keeps the port from others while the broker is stopped.
        holder = self.processes.enter_context(socket.socket())
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        holder.bind((self.host, 0))
        return holder.getsockname()[1]

    @property
    def settings(self) -> dict[str, object]:
        """The daemon's "mqtt" section for this broker."""
        return {"host": self.host, "port": self.port}

    def start(self) -> "Broker":
        path = self.directory / "mosquitto.conf"
        path.write_text(
            f"user {getpass.getuser()}\n"
            f"listener {self.port} {self.host}\n"
            f"allow_anonymous {str(self.anonymous).lower()}\n"
            f"set_tcp_nodelay true\n"
            f"{self.extra}\n"
        )
        self.process = self.processes.start([tool("mosquitto"), "-c", path])
        self.process.wait_log(r"mosquitto version \S+ running")
        return self

    def stop(self) -> None:
        self.process.stop()

    def restart(self) -> None:
        """Retained messages are lost, unless `extra` turns persistence on."""
        self.stop()
        self.start()


@pytest.fixture
def broker(processes: Processes) -> Broker:
    return Broker(processes).start()
