"""smartdisplayctl import, on projects that are made here, and on Winstar's own where they are."""

import json
import lzma
import struct
from pathlib import Path

import pytest

from harness.paths import SAMPLES, program
from harness.process import run
from harness.wait import wait_for

STREAM_BYTES = 256 * 1024


def pack(data, size=STREAM_BYTES):
    """Streams end to end, as GUI Builder writes them."""
    if not isinstance(data, bytes):
        data = json.dumps(data, ensure_ascii=False).encode()
    packed = b""
    for start in range(0, len(data), size):
        piece = data[start : start + size]
        packed += lzma.compress(piece, lzma.FORMAT_ALONE, preset=0)
    return packed


def control(name, slot, kind, style=0, **more):
    fields = {"controlName": name, "controlIndex": slot, "Type": kind, "styleIndex": style}
    return {**fields, "PosX": 10 * slot, "PosY": 20, "value": 0, "defaultTextValue": None, **more}


def project(*controls, device=3, size=(480, 272), pages=None, **link):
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


def run_import(path, *options):
    return run([program("smartdisplayctl"), "import", path, *options])


@pytest.fixture
def save(tmp_path):
    def write(content):
        path = tmp_path / "panel.wgb"
        path.write_bytes(content if isinstance(content, bytes) else pack(content))
        return path

    return write


@pytest.fixture
def imported(daemon, save):
    """Returns the one display and the warnings, having seen the result pass --check."""

    def convert(source, *options):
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


def test_stored_pages_by_default(save):
    result = run_import(save(DASHBOARD))
    assert result.stderr == ""
    items = [
        {
            "name": "gauge",
            "type": "gauge",
            "slot": 0,
            "min": 0,
            "max": 160,
            "range": [0, 160],
            "value": 80,
        },
        {"name": "room_temp", "type": "text", "slot": 1, "value": "Room Temp:"},
        {"name": "bilge_pump", "type": "toggle", "label": "Bilge Pump", "slot": 3, "value": True},
    ]
    can = {
        "interface": "can0",
        "bitrate": 500000,
        "node": 5,
        "host_node": 2,
        "start_screen_ms": 200,
    }
    assert json.loads(result.stdout)["displays"] == {
        "engine_room": {
            "model": "tft-4.3",
            "width": 480,
            "height": 272,
            "can": can,
            "pages": [{"name": "main_page", "stored": 0, "items": items}],
        }
    }


def test_a_live_import_reaches_the_screen(save, sim, daemon):
    hall = sim.add("hall", node=5)
    sim.start()
    path = save(DASHBOARD | {"deviceConfig": DASHBOARD["deviceConfig"] | {"Baudrate": "250K"}})
    result = run_import(path, "--live", "--name", "hall", "--slcan", hall.device)
    daemon.start(json.loads(result.stdout))
    hall.wait_slot(0, type="gauge", style=1, x=0, y=20, value=80)
    hall.wait_slot(1, type="text", x=10, text="Room Temp:")
    hall.wait_slot(3, type="toggle", x=30, value=1)
    wait_for(lambda: hall.screen()["background"] == 2)


def test_names_are_readable_and_unique(imported):
    titles = [
        "Button_0_0",
        "Button_0_1",
        "button 2",
        "按鈕",
        "CANopenOK",
        "Tank_1_2",
        "x" * 40,
        "X" * 40,
    ]
    controls = [control(title, slot, 4) for slot, title in enumerate(titles)]
    pages = [{"pageName": name, "controls": controls[:1]} for name in ("Next", "", "")]
    pages[0]["controls"] = controls
    display, _ = imported(project(pages=pages) | {"projectName": "Bridge"})
    assert [(page["name"], page["stored"]) for page in display["pages"]] == [
        ("next_2", 0),
        ("page", 1),
        ("page_2", 2),
    ]
    items = [item for page in display["pages"] for item in page["items"]]
    assert [item["name"] for item in items] == [
        *["button", "button_2", "button_2_2", "button_3", "canopen_ok", "tank_1_2"],
        *["x" * 32, "x" * 30 + "_2", "button_4", "button_5"],
    ]
    assert items[3]["label"] == "按鈕"


def test_streams_may_divide_a_character(imported):
    text = "温" * 60 + "\r\n"
    source = project(control("t", 0, 18, defaultTextValue=text))
    display, _ = imported(pack(source, size=7))
    assert display["pages"][0]["items"][0]["value"] == "温" * 50


@pytest.mark.parametrize(
    ("device", "size", "model"),
    [
        (0, (800, 480), "tft-5"),
        (1, (1024, 600), "tft-7"),
        (4, (320, 240), "tft-3.5"),
        (5, (1024, 600), "tft-10.1"),
        (8, (256, 64), "oled-3.55"),
        (18, (800, 480), "tft-5"),
        (18, (272, 480), "tft-4.3"),
        (99, (1280, 800), "tft-7"),
    ],
)
def test_the_model_comes_from_the_type_or_the_size(imported, device, size, model):
    display, warnings = imported(project(device=device, size=size))
    assert (display["model"], display["width"], display["height"]) == (model, *size)
    assert ("by its size" in warnings) == (device > 8)


@pytest.mark.parametrize(("kind", "name"), [(1, "Modbus"), (4, "custom CAN"), (9, "unknown")])
def test_another_interface_gets_advice(imported, kind, name):
    _, warnings = imported(project(interfaceType=kind))
    assert name in warnings
    assert "change its interface to CANopen" in warnings


def test_what_cannot_be_used_is_left_out_with_a_warning(imported):
    source = project(
        control("keypad", 0, 21),
        control("first", 12, 17, value=70000, PosX=-9),
        control("second", 12, 17),
        control("far", 64, 17),
        "not a control",
        Baudrate="fast",
        ChannelId=200,
        HostNodeId=123,
    )
    display, warnings = imported(source, "--live")
    assert display["pages"][0]["items"] == [
        {
            "name": "first",
            "type": "number",
            "label": "first",
            "slot": 12,
            "x": -9,
            "y": 20,
            "style": 0,
        }
    ]
    assert (display["slots"], display["can"]["node"], display["can"]["bitrate"]) == (
        64,
        123,
        250000,
    )
    for word in ('"keypad"', '"second"', '"far"', '"fast"', "node id", "host node"):
        assert word in warnings


def refusal(path, *options):
    result = run_import(path, *options)
    assert (result.returncode, result.stdout) == (5, ""), result.stderr
    return result.stderr


def test_a_file_cut_anywhere_is_refused(save):
    text = json.dumps(DASHBOARD).encode()
    first = pack(text[:300])
    whole = first + pack(text[300:])
    for length in [1, 12, 13, 14, len(first) - 1, len(first), len(first) + 5, len(whole) - 1]:
        assert "cut short" in refusal(save(whole[:length])), length


FOREIGN = {
    "empty": (b"", "empty"),
    "json": (json.dumps(DASHBOARD).encode(), "not a GUI Builder project"),
    "zip": (b"PK\x03\x04" + bytes(100), "not a GUI Builder project"),
    "xz": (lzma.compress(b"{}"), "not a GUI Builder project"),
    "other text": (pack(b"hello"), "not a GUI Builder project"),
    "other json": (pack({"MagicCode": 1}), "not a GUI Builder project"),
    "bad json": (pack(b'{"MagicCode": oops, "more": 12345}'), "damaged"),
    "huge dictionary": (b"\x5d" + struct.pack("<Iq", 2**32 - 1, -1) + bytes(50), "damaged"),
    "deep": (pack(b'{"a":' + b"[" * 100_000), "depth"),
    "wide": (pack(b'{"a":[' + b"0," * 600_000), "500000 values"),
    "no pages": (project() | {"guiBuilderFormat": None}, "no list of pages"),
    "many pages": (project(pages=[{}] * 257), "256 pages"),
    "no size": (project(device=77, size=(None, 0)), "device type 77"),
}


@pytest.mark.parametrize("name", FOREIGN)
def test_a_foreign_file_is_refused(save, name):
    content, cause = FOREIGN[name]
    assert cause in refusal(save(content))


def test_the_limit_is_64_mib_unpacked(save):
    text = json.dumps(DASHBOARD).encode().ljust(2**20)
    largest = pack(text) + pack(b" " * 2**20) * 63
    assert run_import(save(largest)).returncode == 0
    assert "64 MiB" in refusal(save(largest + pack(b" ")))


def test_a_bad_name_or_path_is_refused(save, tmp_path):
    assert "Big Hall" in refusal(save(DASHBOARD), "--name", "Big Hall")
    assert "UTF-8" in refusal(save(DASHBOARD), "--name", "\udcff")
    assert "No such file" in refusal(tmp_path / "absent.wgb")


@pytest.mark.parametrize("options", [[], ["--live"]])
@pytest.mark.parametrize(
    ("name", "model", "item_counts", "warning"),
    [
        ("SmartDisplay43GUI", "tft-4.3", [4, 0], ""),
        ("7_Switch_Pages_CANopen", "tft-7", [4, 5, 5], ""),
        ("Switch_Page_RS485", "tft-3.5", [0, 0], "Modbus"),
        ("10_1_Industry_CustomCAN", "tft-10.1", [1, 8, 9, 8], "custom CAN"),
    ],
)
def test_winstars_own_projects(imported, name, model, item_counts, warning, options):
    path = SAMPLES / f"{name}.wgb"
    if not path.exists():
        pytest.skip("Winstar's projects are not ours to ship; set SMARTDISPLAY_SAMPLES")
    display, warnings = imported(path, *options)
    assert display["model"] == model
    assert [len(page["items"]) for page in display["pages"]] == item_counts
    assert (display["can"]["node"], display["can"]["bitrate"]) == (123, 250000)
    assert warning in warnings
    assert "left out" not in warnings
