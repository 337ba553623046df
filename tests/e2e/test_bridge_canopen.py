"""The daemon against a display built on python-canopen's SDO server, client and NMT slave."""

import json
import os
import select
import threading
import tty

import canopen
import pytest
from canopen import objectdictionary as od

from harness.paths import SAMPLES
from harness.wait import TIMEOUT, wait_equal

HALL = "smartdisplay/hall"
NODE = 0x7B
WINSTARS_EDS = SAMPLES / "SmartDisplay.eds"
ITEMS = [
    {"name": "power", "type": "gauge", "x": 20, "y": -4, "style": 1, "max": 5000},
    {"name": "lamp", "type": "toggle"},
]


def variable(index, sub, kind, default=0):
    entry = od.ODVariable(f"{index:X}sub{sub}", index, sub)
    entry.data_type, entry.default = kind, default
    return entry


def record(index, members):
    entry = od.ODRecord(f"{index:X}", index)
    for sub, member in members.items():
        entry.add_member(variable(index, sub, *member))
    return entry


def current_dictionary():
    u8, u16, u32, i16 = [od.UNSIGNED8], [od.UNSIGNED16], [od.UNSIGNED32], [od.INTEGER16]
    slot = {1: [od.UNSIGNED8, 2], 3: i16, 4: i16, 5: u16, 7: u16, 8: u16, 9: [od.DOMAIN, b""]}
    dictionary = canopen.ObjectDictionary()
    for entry in [
        variable(0x1008, 0, od.VISIBLE_STRING, "python-canopen display"),
        variable(0x1017, 0, od.UNSIGNED16, 100),
        record(0x1280, {1: u32, 2: u32, 3: u8}),
        *(record(0x2000 + number, slot) for number in range(10)),
        variable(0x2100, 0, od.UNSIGNED8),
        variable(0x2101, 0, od.UNSIGNED8),
        record(0x2102, {1: u8, 2: u8, 3: u8, 4: [od.UNSIGNED8, 1]}),
        record(0x2104, {1: [od.UNSIGNED8, 0xFF]}),
    ]:
        dictionary.add_object(entry)
    return dictionary


@pytest.fixture
def cable():
    """Two ptys, back to back. Each end takes the other's set-up commands for noise."""
    ends = [os.openpty() for _ in range(2)]
    (a, _), (b, _) = ends
    stop, stopper = os.pipe()

    def relay():
        while stop not in (ready := select.select([a, b, stop], [], [])[0]):
            for source in ready:
                os.write(a if source == b else b, os.read(source, 4096))

    for _, slave in ends:
        tty.setraw(slave)
    thread = threading.Thread(target=relay)
    thread.start()
    yield [os.ttyname(slave) for _, slave in ends]
    os.close(stopper)
    thread.join()
    for descriptor in (stop, *ends[0], *ends[1]):
        os.close(descriptor)


@pytest.fixture
def network(cable):
    network = canopen.Network()
    network.NOTIFIER_CYCLE = 0.02
    network.connect(interface="slcan", channel=cable[0], bitrate=250000, sleep_after_open=0)
    yield network
    for node in network.values():
        if isinstance(node, canopen.LocalNode):
            node.nmt.stop_heartbeat()
    network.disconnect()


@pytest.fixture
def start(cable, network, broker, probe, daemon):
    def with_dictionary(dictionary, items, **can):
        node = network.create_node(NODE, dictionary)
        node.nmt.state = "OPERATIONAL"
        node.nmt.start_heartbeat(100)
        hall = {"model": "tft-4.3", "can": {"slcan": cable[1], **can}, "pages": [{"items": items}]}
        daemon.start({"mqtt": broker.settings, "displays": {"hall": hall}})
        probe.wait(f"{HALL}/status", "online")
        return node

    return with_dictionary


def slot(node, number):
    return [node.sdo[0x2000 + number][sub].raw for sub in (1, 3, 4, 5, 7)]


def test_current_firmware(start, network, probe):
    node = start(current_dictionary(), [*ITEMS, {"name": "title", "type": "text"}], host_node=9)
    assert slot(node, 0) == [2, 20, -4, 1, 0]
    assert [slot(node, number)[0] for number in range(1, 10)] == [5, 18, 0, 0, 0, 0, 0, 0, 0]
    assert [node.sdo[0x1280][sub].raw for sub in (1, 2, 3)] == [0x609, 0x589, 9]
    assert node.sdo[0x2104][1].raw == 1
    probe.wait(f"{HALL}/info", lambda info: info.json.get("device") == "python-canopen display")

    # Expedited, a full segment and one byte more, and the longest there is.
    for text in ["é", "abcdef", "abcdefg", "温" * 50]:
        probe.publish(f"{HALL}/item/title/set", text)
        expected = (text + "\0").encode("utf-16-le")[:100]
        wait_equal(lambda: bytes(node.get_data(0x2002, 9)), expected)

    probe.publish(f"{HALL}/buzzer/set", 3)
    wait_equal(lambda: [node.sdo[0x2102][sub].raw for sub in (1, 4)], [3, 0])

    host = network.add_node(9, canopen.ObjectDictionary()).sdo
    host.RESPONSE_TIMEOUT = TIMEOUT
    host.download(0x2001, 8, b"\x01\x00")
    probe.wait(f"{HALL}/item/lamp/state", "ON")
    with pytest.raises(canopen.SdoAbortedError, match="0x06010000"):
        host.upload(0x2001, 8)


@pytest.mark.parametrize("route", ["sdo", "pdo", "poll"])
def test_each_way_of_reporting_a_touch(start, network, probe, route):
    node = start(current_dictionary(), ITEMS)
    host = network.add_node(1, canopen.ObjectDictionary()).sdo
    host.RESPONSE_TIMEOUT = TIMEOUT
    taps = []

    def tap():
        value = 1 - len(taps) % 2
        taps.append(bool(value))
        node.sdo[0x2001][8].raw = value
        if route == "sdo":
            host.download(0x2001, 8, bytes([value, 0]))
        if route == "pdo":
            network.send_message(0x180 + NODE, bytes([0, 0, value, 0, 0, 0, 0, 0]))
        wait_equal(lambda: [e.json["value"] for e in probe.seen(f"{HALL}/item/lamp/event")], taps)
        return json.loads(probe.latest(f"{HALL}/info"))["touch"]

    # A PDO proves nothing while the page has only just appeared.
    wait_equal(tap, route)
    assert [tap(), tap()] == [route, route]


def test_a_reboot_that_nothing_announces(start, probe):
    node = start(current_dictionary(), ITEMS)
    probe.publish(f"{HALL}/item/power/set", 2500)
    wait_equal(lambda: slot(node, 0), [2, 20, -4, 1, 50])
    node.data_store = {}
    wait_equal(lambda: slot(node, 0), [2, 20, -4, 1, 50])


@pytest.mark.skipif(not WINSTARS_EDS.exists(), reason="Winstar's EDS file is not at hand")
def test_2020_firmware_as_winstars_eds_describes_it(start, network, probe, daemon):
    node = start(canopen.import_od(str(WINSTARS_EDS), NODE), ITEMS)
    assert "2020 generation, 10 slots" in daemon.log
    assert "refused" not in daemon.log
    probe.publish(f"{HALL}/item/power/set", 2500)
    wait_equal(lambda: slot(node, 0), [2, 20, -4, 1, 50])
    assert node.nmt.state == "OPERATIONAL"

    node.sdo[0x2001][8].raw = 1
    network.send_message(0x180 + NODE, bytes([0, 0, 1, 0, 0, 0, 0, 0]))
    probe.wait(f"{HALL}/item/lamp/state", "ON")
