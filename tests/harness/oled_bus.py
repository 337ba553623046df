"""A host's I2C, SPI and GPIO transfers, sent to a simulated OLED module."""

import socket
import struct
from collections.abc import Iterable, Mapping

from harness.process import Processes
from harness.sim import Display
from harness.wait import TIMEOUT

# How the simulated modules are wired.
SPI_PINS = {"dc": 24, "reset": 25}
GPIO_PINS = {"rs": 22, "e": 17, "db4": 25, "db5": 24, "db6": 23, "db7": 18}


class OledBus:
    """Speaks host/socket_bus.h. Each transfer returns 0 or an errno."""

    def __init__(self, processes: Processes, display: Display) -> None:
        self._socket = processes.enter_context(socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET))
        self._socket.settimeout(TIMEOUT)
        self._socket.connect(display.device)

    def send(self, message: bytes) -> int:
        self._socket.send(message)
        return self._socket.recv(1)[0]

    def i2c(self, address: int, data: Iterable[int]) -> int:
        return self.send(b"I" + bytes([address, *data]))

    def spi(self, data: Iterable[int]) -> int:
        return self.send(b"S" + bytes(data))

    def lines(self, levels: Mapping[int, int]) -> int:
        return self.send(b"G" + b"".join(struct.pack(">HB", *each) for each in levels.items()))
