"""The daemon on an slcan adapter that is late, pulled out, wedged or simply different."""

import os
import select
import time

import pytest

from harness.daemon import Daemon
from harness.links import TOPIC, check_both_ways, site
from harness.wait import TIMEOUT


@pytest.mark.parametrize(
    "dialect",
    [
        {"answers": "cr"},
        {"answers": "z", "timestamps": True},
        {"answers": "nothing"},
        {"polled": True},
        {"baud": 115200},
    ],
    ids=str,
)
def test_adapter_dialects(sim, daemon, broker, probe, dialect):
    hall = sim.add_link(**dialect).add("hall")
    sim.start()
    daemon.start(site(hall, broker.settings))
    check_both_ways(hall, probe, 50)


@pytest.mark.parametrize(("bitrate", "code"), [(None, b"S5"), (125000, b"S4"), (1000000, b"S8")])
def test_the_channel_is_opened_and_closed(processes, daemon, bitrate, code):
    adapter, device = os.openpty()
    processes.callback(os.close, adapter)
    processes.callback(os.close, device)
    heard = b""

    def hear(wanted):
        nonlocal heard
        while wanted not in heard:
            assert select.select([adapter], [], [], TIMEOUT)[0], heard
            heard += os.read(adapter, 4096)

    can = {"slcan": os.ttyname(device)} | ({"bitrate": bitrate} if bitrate else {})
    daemon.start({"displays": {"hall": {"model": "tft-4.3", "can": can}}})
    hear(b"t67B8")
    assert heard.startswith(b"\rC\r" + code + b"\rO\rt")
    heard = b""
    daemon.stop()
    hear(b"C\r")


@pytest.mark.parametrize(("answer", "expected"), [(b"\r", 1), (b"z\r", 0), (b"", 0)])
def test_x1_goes_only_to_an_adapter_that_acts_polled(processes, daemon, answer, expected):
    """It wears a CAN232's EEPROM, and the mute CANable 2 would take it for a frame."""
    adapter, device = os.openpty()
    processes.callback(os.close, adapter)
    processes.callback(os.close, device)
    daemon.start({"displays": {"hall": {"model": "tft-4.3", "can": {"slcan": os.ttyname(device)}}}})
    lines, rest = [], b""
    # Through the first restart of the silent adapter, and for a few frames after it.
    while lines.count(b"O") < 2 + expected or not all(line[:1] == b"t" for line in lines[-3:]):
        assert select.select([adapter], [], [], TIMEOUT)[0], lines
        *whole, rest = (rest + os.read(adapter, 4096)).split(b"\r")
        for line in whole:
            lines.append(line)
            frame_answer = b"z\r" if b"X1" in lines else answer
            os.write(adapter, frame_answer if line[:1] == b"t" else answer[-1:])
    assert lines.count(b"X1") == expected


def test_800_kbit_is_warned_of_on_an_adapter_only(daemon):
    def check(**can):
        return daemon.check({"displays": {"hall": {"model": "tft-4.3", "can": can}}})

    result = check(slcan="/dev/ttyACM0", bitrate=800000)
    assert (result.returncode, "750 kbit/s" in result.stderr) == (0, True)
    assert check(slcan="/dev/ttyACM0", bitrate=500000).stderr == ""
    assert check(interface="can0", bitrate=800000).stderr == ""


def test_a_flood_of_pdos_keeps_to_a_real_serial_line(sim, daemon, broker, probe):
    """tests/unit/test_serial_line.c has the figures, on a clock of its own."""
    hall = sim.add_link(baud=19200).add("hall", heartbeat=1000)
    sim.start(frames=False)
    items = [{"name": f"n{slot}", "type": "number"} for slot in range(8)]
    section = hall.config(can={"baud": 19200, "values": "pdo"}, pages=[{"items": items}])
    daemon.start({"mqtt": broker.settings, "displays": {"hall": section}})
    probe.wait(f"{TOPIC}/status", "online")
    began = time.monotonic()
    for value in range(1, 301):
        since = probe.mark()
        probe.publish(f"{TOPIC}/item/n0/set", value)
        probe.wait(f"{TOPIC}/item/n0/state", str(value), since)
    offered_for = time.monotonic() - began
    hall.wait_slot(0, value=300)
    # The margin is for what is sent ahead of the line, and for the last value.
    assert 0 < hall.counters["rpdos"] < offered_for * 19200 / 220 * 1.1 + 10


def test_an_adapter_that_is_absent_at_start_is_waited_for(hall, daemon, broker, probe):
    config = site(hall, broker.settings)
    hall.command("detach")
    daemon.start(config).wait_log("there is no adapter at .*: plug it in")
    probe.wait(f"{TOPIC}/status", "offline")
    hall.command("attach")
    check_both_ways(hall, probe, 50)
    assert daemon.log.count("there is no adapter") == 1


def test_values_set_while_the_adapter_is_out_are_shown_on_its_return(hall, daemon, broker, probe):
    daemon.start(site(hall, broker.settings))
    check_both_ways(hall, probe, 10)
    descriptors = []
    for percent in (20, 30, 40):
        since = probe.mark()
        hall.command("detach")
        probe.wait(f"{TOPIC}/status", "offline", since)
        probe.publish(f"{TOPIC}/item/power/set", 50 * percent)
        probe.wait(f"{TOPIC}/item/power/state", str(50 * percent), since)
        hall.command("attach")
        hall.wait_slot(0, value=percent)
        check_both_ways(hall, probe, percent + 1)
        descriptors.append(daemon.process.open_files("/dev/pts/"))
    assert descriptors == [1, 1, 1]


def test_an_adapter_that_stays_dead_is_reopened(hall, daemon, broker, probe):
    daemon.start(site(hall, broker.settings))
    check_both_ways(hall, probe, 10)
    hall.command("jam")
    probe.publish(f"{TOPIC}/item/power/set", 3000)
    hall.wait_slot(0, value=60)
    daemon.wait_log(r"nothing answers on \S+(.|\n)*is open at 250 kbit/s")
    check_both_ways(hall, probe, 70)


def test_an_adapter_has_one_user_at_a_time(processes, hall, daemon, broker, probe):
    config = site(hall, broker.settings)
    first = Daemon(processes).start(config | {"mqtt": "off"})
    hall.wait_slot(2, type="text")
    daemon.start(config).wait_log("another program is using")
    first.stop()
    check_both_ways(hall, probe, 50)


def test_a_file_in_the_adapters_place_is_left_alone(daemon, tmp_path):
    path = tmp_path / "notes"
    path.write_text("precious")
    daemon.start({"displays": {"hall": {"model": "tft-4.3", "can": {"slcan": str(path)}}}})
    daemon.wait_log("notes is not a serial device")
    daemon.stop()
    assert path.read_text() == "precious"
