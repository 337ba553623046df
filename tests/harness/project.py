"""GUI Builder projects that are made here, and running smartdisplayctl import on them."""

import json
import lzma
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

from harness.daemon import Daemon
from harness.paths import program
from harness.process import run

STREAM_BYTES = 256 * 1024

Object = dict[str, Any]
Save = Callable[[Object | bytes], Path]


def pack(data: Object | bytes, size: int = STREAM_BYTES) -> bytes:
    """Streams end to end, as GUI Builder writes them."""
    if not isinstance(data, bytes):
        data = json.dumps(data, ensure_ascii=False).encode()
    packed = b""
    for start in range(0, len(data), size):
        piece = data[start : start + size]
        packed += lzma.compress(piece, lzma.FORMAT_ALONE, preset=0)
    return packed


def control(name: str, slot: int, kind: int, style: int = 0, **more: object) -> Object:
    fields = {"controlName": name, "controlIndex": slot, "Type": kind, "styleIndex": style}
    return {**fields, "PosX": 10 * slot, "PosY": 20, "value": 0, "defaultTextValue": None, **more}


def project(
    *controls: Object,
    device: int = 3,
    size: tuple[object, object] = (480, 272),
    pages: list[Object] | None = None,
    **link: object,
) -> Object:
    first = {"pageName": "Main Page", "pageNumber": 0, "backgroundNumber": 2, "controls": controls}
    settings = {"Baudrate": "500K", "ChannelId": 5, "HostNodeId": 2, "interfaceType": 0}
    return {
        "MagicCode": 336003356,
        "projectName": "EngineRoom",
        "deviceType": device,
        "deviceConfig": settings | link,
        "propertySetting": {
            "StartScreen": {"Width": size[0], "Height": size[1], "DelayTime": 200},
            "GaugeAttribute": [{"MinValue": 0, "MaxValue": 100}, {"MinValue": 0, "MaxValue": 160}],
        },
        "guiBuilderFormat": {"pages": pages or [first]},
    }


def run_import(path: Path, *options: str) -> subprocess.CompletedProcess[str]:
    # A sanitizer would otherwise end the program where malloc() fails.
    sanitizer = {"ASAN_OPTIONS": "allocator_may_return_null=1"}
    return run([program("smartdisplayctl"), "import", path, *options], sanitizer)


@pytest.fixture
def save(tmp_path: Path) -> Save:
    def write(content: Object | bytes) -> Path:
        path = tmp_path / "panel.wgb"
        path.write_bytes(content if isinstance(content, bytes) else pack(content))
        return path

    return write


@pytest.fixture
def imported(daemon: Daemon, save: Save) -> Callable[..., tuple[Object, str]]:
    """Returns the one display and the warnings, having seen the result pass --check."""

    def convert(source: Object | bytes | Path, *options: str) -> tuple[Object, str]:
        result = run_import(source if isinstance(source, Path) else save(source), *options)
        assert result.returncode == 0, result.stderr
        checked = daemon.check(result.stdout)
        assert checked.returncode == 0, checked.stderr
        (display,) = json.loads(result.stdout)["displays"].values()
        return display, result.stderr

    return convert


DASHBOARD = project(
    control("Gauge_1_0", 0, 2, 1, value=80),
    control("Text_0_0", 1, 18, defaultTextValue="Room Temp:"),
    control("Bilge Pump", 3, 5, value=1),
)
