"""smartdisplayd under test."""

import json
import re
import signal
import socket
import subprocess
import threading
import uuid
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pytest

from harness.paths import program
from harness.process import Arguments, Process, Processes, run
from harness.wait import TIMEOUT, wait_for

Config = Mapping[str, Any] | str | bytes


class Daemon:
    """A configuration file, a state directory, and the daemon's successive runs on them.

    It stands in for systemd as far as readiness goes, so start() and reload() return when the
    daemon says that it is done.
    """

    def __init__(self, processes: Processes) -> None:
        self.directory = processes.make_directory("daemon")
        self.config_path = self.directory / "config.json"
        self.state_dir = self.directory / "state"
        self.state_dir.mkdir()
        # With None, the daemon keeps its journal in /dev/shm, where a kill leaves it.
        self.runtime_dir: Path | None = self.directory / "run"
        self.env: dict[str, str] = {}
        self.arguments: Arguments = ["-v"]
        self.wrapper: Arguments = []  # a command to run it under, such as prlimit
        self.process: Process | None = None
        self._processes = processes
        self.notifications: list[str] = []  # every line sent with sd_notify(), such as "READY=1"
        self._socket_name = uuid.uuid4().hex
        listener = processes.enter_context(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
        listener.bind(f"\0{self._socket_name}")
        reader = threading.Thread(target=self._read_notifications, args=[listener])
        reader.start()
        processes.callback(reader.join)
        processes.callback(listener.shutdown, socket.SHUT_RD)

    @property
    def journal(self) -> Path:
        """The one in the runtime directory."""
        (path,) = self.runtime_dir.glob("*.journal")
        return path

    def configure(self, config: Config) -> None:
        """Write the file. In a mapping, "mqtt" and "dbus" are off unless given."""
        if isinstance(config, Mapping):
            config = json.dumps({"mqtt": "off", "dbus": "off", **config}, indent=2)
        self.config_path.write_bytes(config.encode() if isinstance(config, str) else config)

    def check(self, config: Config) -> subprocess.CompletedProcess[str]:
        self.configure(config)
        return run([program("smartdisplayd"), "--check", "-c", self.config_path], self.env)

    def start(self, config: Config | None = None, wait: bool = True) -> "Daemon":
        """Start it, on the file as it is if `config` is None."""
        if config is not None:
            self.configure(config)
        since = len(self.notifications)
        files = ["-c", self.config_path, "--state-dir", self.state_dir]
        self.process = self._processes.start(
            [*self.wrapper, program("smartdisplayd"), *files, *self.arguments],
            "smartdisplayd",
            {
                "NOTIFY_SOCKET": f"@{self._socket_name}",
                "RUNTIME_DIRECTORY": str(self.runtime_dir or ""),
                **self.env,
            },
        )
        if wait:
            self._wait_ready(since)
        return self

    def reload(self, config: Config | None = None) -> None:
        """Send SIGHUP, and wait until the file has been taken or refused."""
        if config is not None:
            self.configure(config)
        since = len(self.notifications)
        self.process.signal(signal.SIGHUP)
        self._wait_ready(since)

    def stop(self) -> None:
        """Send SIGTERM, and insist on a clean exit."""
        status = self.process.stop()
        assert status == 0, f"smartdisplayd exited with {status}:\n{self.log[-4000:]}"

    def kill(self) -> None:
        self.process.kill()

    def restart(self, config: Config | None = None) -> None:
        self.stop()
        self.start(config)

    @property
    def log(self) -> str:
        """What the current run has logged."""
        return self.process.log

    def wait_log(self, pattern: str, since: int = 0, timeout: float = TIMEOUT) -> re.Match[str]:
        __tracebackhide__ = True
        return self.process.wait_log(pattern, since, timeout)

    def _read_notifications(self, listener: socket.socket) -> None:
        while datagram := listener.recv(4096):
            self.notifications += datagram.decode().splitlines()

    def _wait_ready(self, since: int) -> None:
        def ready() -> bool:
            assert self.process.running, f"smartdisplayd ended:\n{self.log[-4000:]}"
            return "READY=1" in self.notifications[since:]

        wait_for(ready, "smartdisplayd to be ready")


@pytest.fixture
def daemon(processes: Processes) -> Daemon:
    """Not yet started."""
    return Daemon(processes)
