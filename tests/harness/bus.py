"""A private dbus-daemon."""

import tempfile
from pathlib import Path

import pytest

from harness.paths import tool
from harness.process import Process, Processes

ALLOW_ALL = """
<policy context="default">
  <allow user="*"/>
  <allow own="*"/>
  <allow send_destination="*"/>
  <allow receive_sender="*"/>
</policy>
"""


class Bus:
    """Keeps its address across restarts. `policy` is XML for the bus's configuration."""

    def __init__(self, processes: Processes, policy: str = ALLOW_ALL) -> None:
        self.policy = policy
        self.process: Process | None = None
        self._processes = processes
        # Not under the test's own directory, whose path can be too long for a socket.
        self.directory = Path(processes.enter_context(tempfile.TemporaryDirectory(prefix="bus")))
        self.directory.chmod(0o755)
        self.address = f"unix:path={self.directory}/socket"

    @property
    def env(self) -> dict[str, str]:
        """The environment that makes this a program's system bus and its session bus."""
        return {"DBUS_SYSTEM_BUS_ADDRESS": self.address, "DBUS_SESSION_BUS_ADDRESS": self.address}

    def start(self) -> "Bus":
        path = self.directory / "bus.conf"
        path.write_text(
            f"<busconfig><listen>{self.address}</listen><auth>EXTERNAL</auth>"
            f"{self.policy}</busconfig>\n"
        )
        self.process = self._processes.start(
            [tool("dbus-daemon"), "--nofork", "--print-address", f"--config-file={path}"]
        )
        self.process.wait_log("guid=")
        return self

    def stop(self) -> None:
        self.process.stop()

    def restart(self) -> None:
        self.stop()
        self.start()


@pytest.fixture
def bus(processes: Processes) -> Bus:
    return Bus(processes).start()
