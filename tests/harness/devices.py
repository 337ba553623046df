"""I2C, SPI and GPIO character devices for the daemon, whose ioctls umockdev brings to Python.

The numbers and layouts here are the kernel's ABI on a 64-bit host.
"""

import ctypes
import errno
import struct
from collections.abc import Callable, Iterator
from ctypes import c_char_p, c_int, c_long, c_size_t, c_ulong, c_void_p
from pathlib import Path
from typing import Any

import pytest

from harness.daemon import Daemon
from harness.paths import missing
from harness.process import Processes
from harness.wait import wait_for

I2C_RDWR = 0x0707
SPI_IOC_WR_MODE = 0x40016B01
SPI_IOC_MESSAGE_1 = 0x40206B00
GPIO_GET_CHIPINFO = 0x8044B401
GPIO_V2_GET_LINE = 0xC250B407
GPIO_V2_LINE_SET_VALUES = 0xC010B40F
GPIO_V2_LINE_FLAG_OUTPUT = 8
GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES = 2

PROTOTYPES = {
    "umockdev_testbed_new": [c_void_p],
    "umockdev_testbed_get_root_dir": [c_char_p, c_void_p],
    "umockdev_testbed_attach_ioctl": [c_int, c_void_p, c_char_p, c_void_p, c_void_p],
    "umockdev_testbed_detach_ioctl": [c_int, c_void_p, c_char_p, c_void_p],
    "umockdev_ioctl_base_new": [c_void_p],
    "umockdev_ioctl_client_get_request": [c_ulong, c_void_p],
    "umockdev_ioctl_client_get_arg": [c_void_p, c_void_p],
    "umockdev_ioctl_client_complete": [None, c_void_p, c_long, c_int],
    "umockdev_ioctl_data_resolve": [c_void_p, c_void_p, c_size_t, c_size_t, c_void_p],
    "umockdev_ioctl_data_retrieve": [None, c_void_p, c_void_p, c_void_p],
    "umockdev_ioctl_data_update": [None, c_void_p, c_size_t, c_char_p, c_int],
    "g_signal_connect_data": [c_ulong, c_void_p, c_char_p, c_void_p, c_void_p, c_void_p, c_int],
    "g_object_unref": [None, c_void_p],
}
IoctlCallback = ctypes.CFUNCTYPE(c_int, c_void_p, c_void_p, c_void_p)


def load_umockdev() -> ctypes.CDLL:
    try:
        library = ctypes.CDLL("libumockdev.so.0")
    except OSError:
        missing("umockdev")
    for name, (result, *arguments) in PROTOTYPES.items():
        function = getattr(library, name)
        function.restype, function.argtypes = result, arguments
    return library


class Memory:
    """A piece of the daemon's memory that an ioctl refers to."""

    def __init__(self, library: ctypes.CDLL, handle: int) -> None:
        self._library = library
        self._handle = handle

    def follow(self, offset: int, size: int) -> "Memory":
        """Return what the pointer at `offset` points to."""
        handle = self._library.umockdev_ioctl_data_resolve(self._handle, offset, size, None)
        assert handle, "a pointer leads nowhere"
        return Memory(self._library, handle)

    def read(self) -> bytes:
        start, size = c_void_p(), c_int()
        self._library.umockdev_ioctl_data_retrieve(self._handle, *map(ctypes.byref, (start, size)))
        return ctypes.string_at(start, size.value)

    def unpack(self, layout: str, offset: int = 0) -> tuple[Any, ...]:
        return struct.unpack_from(layout, self.read(), offset)

    def write(self, offset: int, data: bytes) -> None:
        self._library.umockdev_ioctl_data_update(self._handle, offset, data, len(data))


class Devices:
    """Each device hands its transfers to a function, which returns 0 or an errno."""

    def __init__(self, daemon: Daemon) -> None:
        self.faults: list[Exception] = []
        self.spi_settings: dict[str, int] = {}
        self.busy_chips: set[str] = set()
        self._daemon = daemon
        self._library = load_umockdev()
        self._bed = self._library.umockdev_testbed_new()
        self._callbacks: dict[str, object] = {}
        self.root = Path(self._library.umockdev_testbed_get_root_dir(self._bed).decode())
        daemon.env |= {
            "UMOCKDEV_DIR": str(self.root),
            "LD_PRELOAD": "libumockdev-preload.so.0",
            "ASAN_OPTIONS": "verify_asan_link_order=0",
        }

    def close(self) -> None:
        for path in self._callbacks:
            self._library.umockdev_testbed_detach_ioctl(self._bed, path.encode(), None)
        self._library.g_object_unref(self._bed)

    def _add(self, path: str, handlers: dict[int, Callable[[Memory], int]]) -> str:
        library = self._library

        def on_ioctl(_handler: int, client: int, _data: int) -> int:
            argument = Memory(library, library.umockdev_ioctl_client_get_arg(client))
            try:
                failure = handlers[library.umockdev_ioctl_client_get_request(client)](argument)
            except Exception as fault:
                self.faults.append(fault)
                failure = errno.ENOTTY
            library.umockdev_ioctl_client_complete(client, -1 if failure else 0, failure)
            return 1

        handler = library.umockdev_ioctl_base_new()
        self._callbacks[path] = callback = IoctlCallback(on_ioctl)
        library.g_signal_connect_data(handler, b"handle-ioctl", callback, None, None, 0)
        assert library.umockdev_testbed_attach_ioctl(self._bed, path.encode(), handler, None)
        node = self.root / path.lstrip("/")
        node.parent.mkdir(exist_ok=True)
        node.touch()
        return path

    def add_i2c(self, path: str, write: Callable[[int, bytes], int]) -> str:
        def transfer(argument: Memory) -> int:
            request = argument.follow(0, 16)
            message = request.follow(0, 16)
            address, flags, size = message.unpack("HHH")
            assert (request.unpack("I", 8), flags) == ((1,), 0), "one plain write is expected"
            return write(address, message.follow(8, size).read())

        return self._add(path, {I2C_RDWR: transfer})

    def add_spi(self, path: str, write: Callable[[bytes], int]) -> str:
        def set_mode(argument: Memory) -> int:
            self.spi_settings["mode"] = argument.follow(0, 1).read()[0]
            return 0

        def transfer(argument: Memory) -> int:
            message = argument.follow(0, 32)
            size, speed, _, bits = message.unpack("IIHB", 16)
            self.spi_settings |= {"speed": speed, "bits": bits}
            return write(message.follow(0, size).read())

        return self._add(path, {SPI_IOC_WR_MODE: set_mode, SPI_IOC_MESSAGE_1: transfer})

    def add_gpiochip(
        self, path: str, set_levels: Callable[[dict[int, int]], int], label: str = ""
    ) -> str:
        """It serves one request at a time, whose lines answer on the chip's own descriptor."""
        lines: list[int] = []

        def apply(bits: int, mask: int) -> int:
            return set_levels({n: bits >> i & 1 for i, n in enumerate(lines) if mask >> i & 1})

        def claim(argument: Memory) -> int:
            if path in self.busy_chips:
                return errno.EBUSY
            request = argument.follow(0, 592)
            lines[:] = request.unpack("64I")[: request.unpack("I", 560)[0]]
            assert request.unpack("QI", 288) == (GPIO_V2_LINE_FLAG_OUTPUT, 1)
            kind, bits, mask = request.unpack("IQQ", 320)
            assert kind == GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES
            request.write(588, struct.pack("i", self._descriptor_of(path)))
            return apply(bits, mask)

        def set_values(argument: Memory) -> int:
            return apply(*argument.follow(0, 16).unpack("QQ"))

        def describe(argument: Memory) -> int:
            argument.follow(0, 68).write(32, label.encode().ljust(32, b"\0"))
            return 0

        return self._add(
            path,
            {
                GPIO_GET_CHIPINFO: describe,
                GPIO_V2_GET_LINE: claim,
                GPIO_V2_LINE_SET_VALUES: set_values,
            },
        )

    def add_pwmchip(self, name: str, controller: str) -> Path:
        """Return the folder of its channel 0, which is exported already."""
        chip = self.root / "sys/class/pwm" / name
        (chip / "pwm0").mkdir(parents=True)
        (chip / "device").symlink_to(f"../../../{controller}")
        for attribute in ("enable", "period", "duty_cycle"):
            (chip / "pwm0" / attribute).touch()
        return chip / "pwm0"

    def _descriptor_of(self, path: str) -> int:
        node = (self.root / path.lstrip("/")).resolve()
        process = wait_for(lambda: self._daemon.process)
        for link in Path(f"/proc/{process.pid}/fd").iterdir():
            if link.resolve() == node:
                return int(link.name)
        raise AssertionError(f"the daemon does not have {path} open")


@pytest.fixture
def devices(processes: Processes, daemon: Daemon) -> Iterator[Devices]:
    """Add the devices, then start the daemon."""
    made = Devices(daemon)
    processes.callback(made.close)
    yield made
    assert not made.faults
