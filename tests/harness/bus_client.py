"""A D-Bus client that shares no code with the daemon: jeepney."""

from collections import deque
from typing import Any

import pytest
from jeepney import DBusAddress, HeaderFields, MatchRule, message_bus, new_method_call
from jeepney.io.blocking import open_dbus_connection
from jeepney.wrappers import unwrap_msg

from harness.bus import Bus
from harness.process import Processes
from harness.wait import TIMEOUT

NAME = "io.smartdisplay1"
MANAGER = "/io/smartdisplay1"
HALL = f"{MANAGER}/display/hall"
DISPLAY = f"{NAME}.Display"
STANDARD = "org.freedesktop.DBus"


class BusClient:
    """Variants are (signature, value) pairs. An error is raised as jeepney.DBusErrorResponse."""

    def __init__(self, processes: Processes, bus: Bus) -> None:
        self.connection = processes.enter_context(open_dbus_connection(bus.address))
        rule = MatchRule(type="signal", path_namespace=MANAGER)
        self._signals = processes.enter_context(self.connection.filter(rule, queue=deque()))
        self.connection.send_and_get_reply(message_bus.AddMatch(rule), timeout=TIMEOUT)

    def call(
        self, method: str, types: str = "", *args: Any, path: str = HALL, interface: str = DISPLAY
    ) -> Any:
        """Return the method's one result, if it has any."""
        message = new_method_call(DBusAddress(path, NAME, interface), method, types or None, args)
        body = unwrap_msg(self.connection.send_and_get_reply(message, timeout=TIMEOUT))
        return body[0] if body else None

    def properties(self) -> dict[str, Any]:
        found = self.call("GetAll", "s", DISPLAY, interface=f"{STANDARD}.Properties")
        return {name: value for name, (_, value) in found.items()}

    def next_signal(self, member: str) -> tuple:
        """Return the arguments of the next signal of this name, and drop those before it."""
        while True:
            message = self.connection.recv_until_filtered(self._signals, timeout=TIMEOUT)
            if message.header.fields[HeaderFields.member] == member:
                return message.body

    def wait_property(self, name: str, value: object) -> None:
        """Wait for the signal which says that it has changed to this."""
        while self.next_signal("PropertiesChanged")[1].get(name, (None, None))[1] != value:
            pass


@pytest.fixture
def bus_client(processes: Processes, bus: Bus) -> BusClient:
    return BusClient(processes, bus)
