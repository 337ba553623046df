"""SocketCAN in a real kernel. can0 is the host's end of the bus, and can1 the display's."""

import json
import os
import re
import select
import threading
import tty

import pytest

from harness.daemon import Daemon
from harness.links import TOPIC, check_both_ways, findings, site
from harness.paths import program
from harness.sim import Simulator
from harness.wait import wait_equal, wait_for

WITHOUT_NET_ADMIN = ["setpriv", "--bounding-set=-net_admin"]
UP = "up type can bitrate 250000 restart-ms 100"


@pytest.fixture(autouse=True)
def fresh_interfaces(vm):
    vm.sh(f"modprobe -r kvaser_pci vcan; modprobe kvaser_pci; ip link set can1 {UP}")


@pytest.fixture
def daemon(guest, broker):
    guest.vm.forward(broker.port)
    return Daemon(guest)


def simulate(guest, interface):
    simulator = Simulator(guest)
    display = simulator.add_link(interface).add("hall")
    simulator.start(frames=False)
    return display


def candump(guest, interface):
    witness = guest.start(["candump", "-L", interface])
    wait_for(lambda: guest.vm.sh(f"cansend {interface} 7F0#") or "7F0#" in witness.log, "candump")
    return witness


def controller(vm, name="can0"):
    link = json.loads(vm.sh(f"ip -json -details link show {name}"))[0]
    info = link["linkinfo"]["info_data"]
    bitrate = info.get("bittiming", {}).get("bitrate", info.get("bittiming_bitrate"))
    return "UP" in link["flags"], bitrate, info["restart_ms"]


def doctor(vm, *arguments, user=None):
    argv = [program("smartdisplayctl"), "doctor", "--json", "--seconds", 0, "--node", 123]
    as_user = ["setpriv", f"--reuid={user}", "--inh-caps=-all"] if user else []
    return findings(vm.run([*as_user, *argv, *arguments]))


def follow(vm, advice):
    vm.sh(advice.replace("sudo ", ""))


def refusals(vm):
    return json.loads(vm.sh("tc -json -stats qdisc show dev can0"))[0]["drops"]


def test_the_main_job(vm, guest, daemon, broker, probe):
    hall = simulate(guest, "can1")
    witness = candump(guest, "can1")
    assert controller(vm) == (False, None, 0)
    daemon.start(site(hall, broker.settings, interface="can0", bitrate=250000), wait=False)
    check_both_ways(hall, probe, 100)
    assert controller(vm) == (True, 250000, 100)
    witness.wait_log("67B#2B00200764000000\n(.*\n)*.*5FB#6000200700000000")

    since, heard = probe.mark(), witness.mark()
    vm.sh("cansend can1 601#2B01200801000000; cansend can1 601#2B01200800000000")
    probe.wait(f"{TOPIC}/item/bell/event", lambda each: each.json["event_type"] == "press", since)
    witness.wait_log("581#6001200800000000", heard)

    # The kernel passes on only NMT and the frames of nodes 1 and 123.
    filters = re.findall(r"can0 +(\w+) +(\w+)", vm.sh("cat /proc/net/can/rcvlist_*"))
    assert {each for each in filters if each[1].endswith("7f")} == {
        ("001", "c000007f"),
        ("07b", "c000007f"),
    }

    shown = hall.screen()
    hall.reboot()
    wait_equal(hall.screen, shown)

    for cut in ("ip link set can0 down", "modprobe -r kvaser_pci"):
        since = probe.mark()
        vm.sh(cut)
        probe.wait(f"{TOPIC}/status", "offline", since)
        vm.sh(f"modprobe kvaser_pci; ip link set can1 down; ip link set can1 {UP}")
        check_both_ways(hall, probe, len(cut))
        assert controller(vm) == (True, 250000, 100)
    daemon.stop()


def test_without_the_right_the_link_is_left_alone(vm, guest, daemon, broker, probe):
    hall = simulate(guest, "can1")
    daemon.wrapper = WITHOUT_NET_ADMIN
    daemon.start(site(hall, broker.settings, interface="can0", bitrate=250000), wait=False)
    daemon.wait_log("can0 is down: run 'sudo ip link")
    assert controller(vm) == (False, None, 0)

    vm.sh("ip link set can0 up type can bitrate 500000")
    advice = daemon.wait_log("can0 runs at 500 kbit/s, not 250: run '(.*)'")[1]
    assert controller(vm) == (True, 500000, 0)
    follow(vm, advice)
    daemon.wait_log("can0 is up at 250 kbit/s$")
    check_both_ways(hall, probe, 10)

    since = probe.mark()
    vm.sh("ip link set can0 down")
    probe.wait(f"{TOPIC}/status", "offline", since)
    probe.publish(f"{TOPIC}/item/power/set", 1000)
    vm.sh("ip link set can0 up")
    hall.wait_slot(0, value=20)
    check_both_ways(hall, probe, 30)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("down", (True, 250000, 100)),
        ("type can bitrate 125000", (True, 125000, 0)),
        ("up type can bitrate 500000", (True, 500000, 0)),
    ],
)
def test_with_the_right_and_no_bitrate(vm, guest, daemon, broker, probe, before, after):
    hall = simulate(guest, "can1")
    vm.sh(f"ip link set can0 {before}")
    daemon.start(site(hall, broker.settings, interface="can0"), wait=False)
    check_both_ways(hall, probe, 10)
    assert controller(vm) == after
    assert vm.sh("cat /sys/class/net/can0/carrier_up_count").strip() == "1"
    if not after[2]:
        advice = daemon.wait_log("would stay off after a bus fault: run '(.*)'")[1]
        # As the manual says, or it would bring the link up again between the commands.
        daemon.stop()
        follow(vm, advice)
        daemon.start(site(hall, broker.settings, interface="can0"), wait=False)
        check_both_ways(hall, probe, 20)
        assert controller(vm) == (*after[:2], 100)
    daemon.stop()


def test_the_advice_for_a_virtual_interface_can_be_followed(vm):
    vm.sh("ip link add vcan0 type vcan")
    follow(vm, re.search("'(.*)'", doctor(vm, "vcan0")["link_down"]["advice"])[1])
    assert list(doctor(vm, "vcan0")) == ["silence"]


def test_an_interface_that_is_removed_and_made_again(vm, guest, daemon, broker, probe):
    hall = simulate(guest, "vcan0")
    daemon.start(site(hall, broker.settings), wait=False)
    daemon.wait_log("there is no interface vcan0")
    for percent in (10, 20):
        vm.sh("ip link add vcan0 up type vcan")
        check_both_ways(hall, probe, percent)
        assert "07b  c000007f" in re.sub(" +", "  ", vm.sh("cat /proc/net/can/rcvlist_fil"))
        since = probe.mark()
        vm.sh("ip link delete vcan0")
        probe.wait(f"{TOPIC}/status", "offline", since)
    daemon.stop()


def test_a_transmit_queue_that_stays_full(vm, guest, daemon, broker, probe):
    hall = simulate(guest, "can1")
    daemon.start(site(hall, broker.settings, interface="can0", bitrate=250000), wait=False)
    check_both_ways(hall, probe, 10)
    # Nothing leaves, as when no device acknowledges.
    vm.sh("tc qdisc add dev can0 root plug limit 32; while cansend can0 7F0#00; do :; done")
    for watts in range(1000, 2001, 100):
        probe.publish(f"{TOPIC}/item/power/set", watts)
    probe.wait(f"{TOPIC}/item/power/state", "2000")
    wait_equal(lambda: refusals(vm) > 10, True)
    assert hall.slots()[0]["value"] == 10
    vm.sh("tc qdisc change dev can0 root plug release_indefinite")
    hall.wait_slot(0, value=40)
    check_both_ways(hall, probe, 50)
    daemon.stop()


def test_frames_that_find_the_queue_full_follow_in_order(vm, guest):
    vm.sh(f"ip link set can0 {UP}; tc qdisc add dev can0 root tbf rate 6400 burst 32 limit 32")
    witness = candump(guest, "can0")
    vm.run([program("smartdisplayctl"), "scan", "--seconds", 5])
    witness.wait_log("601#")
    assert refusals(vm) > 0
    calls = re.findall(r" (\w+)#4000100000000000", witness.log)
    assert calls[:127] == [f"{0x600 + node:X}" for node in range(127, 0, -1)]


@pytest.fixture
def usb_controller(vm, guest, hall):
    """can2, on the kernel's slcan driver. Yields a function that makes it go bus-off.

    QEMU's controllers never do, but this driver believes what its adapter says.
    """
    near, far = os.openpty()
    adapter = os.open(hall.device, os.O_RDWR | os.O_NOCTTY)
    tty.setraw(adapter)
    over = threading.Event()

    def relay():
        while not over.is_set():
            for source in select.select([near, adapter], [], [], 0.1)[0]:
                os.write(near if source == adapter else adapter, os.read(source, 4096))

    thread = threading.Thread(target=relay)
    thread.start()
    try:
        with vm.usb_serial(os.ttyname(far)) as device:
            attached = guest.start(["slcand", "-F", device, "can2"])
            vm.sh("until [ -e /sys/class/net/can2 ]; do sleep 0.1; done")
            yield lambda: os.write(near, b"\rsb256256\r")
            attached.kill()
    finally:
        over.set()
        thread.join()
        for descriptor in (near, far, adapter):
            os.close(descriptor)


@pytest.mark.parametrize("settings", [{"bitrate": 250000}, {}], ids=str)
def test_bus_off(vm, hall, usb_controller, daemon, broker, probe, settings):
    if not settings:
        vm.sh("ip link set can2 up type can bitrate 250000")
    daemon.start(site(hall, broker.settings, interface="can2", **settings), wait=False)
    check_both_ways(hall, probe, 10)
    since = probe.mark()
    usb_controller()
    daemon.wait_log("can2 is bus-off after too many errors")
    probe.wait(f"{TOPIC}/status", "offline", since)
    check_both_ways(hall, probe, 20)
    daemon.stop()

    usb_controller()
    vm.sh("until ip -details link show can2 | grep -q BUS-OFF; do sleep 0.1; done")
    assert list(doctor(vm, "can2")) == ["bus_off"]


def test_a_driver_that_refuses_restart_ms(vm, hall, usb_controller, daemon, broker, probe):
    """The kernel refuses it for slcan by the same check as for gs_usb, which QEMU lacks."""
    assert vm.run(["ip", "link", "set", "can2", "type", "can", "restart-ms", 100]).returncode != 0
    follow(vm, re.search("'(.*)'", doctor(vm, "can2")["link_down"]["advice"])[1])
    assert set(doctor(vm, "can2")) <= {"lost_answers"}

    vm.sh("ip link set can2 down")
    daemon.start(site(hall, broker.settings, interface="can2", bitrate=250000), wait=False)
    check_both_ways(hall, probe, 10)
    assert controller(vm, "can2") == (True, 250000, 0)
    daemon.wait_log("can2 is up at 250 kbit/s$")
    assert not re.search("restart-ms|bus fault|RTNETLINK", daemon.log)
    daemon.stop()


def test_a_usb_serial_adapter_is_pulled_and_plugged_in_again(vm, hall, daemon, broker, probe):
    daemon.start(site(hall, broker.settings, slcan="/dev/ttyUSB0"), wait=False)
    for percent in (10, 20):
        with vm.usb_serial(hall.device):
            check_both_ways(hall, probe, percent)
            assert vm.sh("cat /sys/class/tty/ttyUSB0/device/latency_timer") == "1\n"
            since = probe.mark()
        probe.wait(f"{TOPIC}/status", "offline", since)
    daemon.stop()


def test_doctor_leads_from_no_interface_to_a_display(vm, guest, tmp_path):
    assert "can0, can1" in doctor(vm, "can7")["no_device"]["advice"]
    assert list(doctor(vm, "lo")) == ["wrong_device"]
    assert list(doctor(vm, "/dev/ttyS0", user=65534)) == ["no_permission"]
    assert list(doctor(vm)) == ["link_down"]

    vm.sh("ip link set can0 up type can bitrate 125000")
    found = doctor(vm)
    assert list(found) == ["wrong_bitrate", "silence"]
    follow(vm, re.search("'(.*)'", found["wrong_bitrate"]["advice"])[1])

    simulate(guest, "can1")
    assert set(doctor(vm, "--record", tmp_path / "bus.log")) <= {"lost_answers"}
    vm.sh("ip link add vcan0 up type vcan")
    witness = candump(guest, "vcan0")
    vm.sh(f"canplayer -t -I {tmp_path / 'bus.log'} vcan0=can0")
    witness.wait_log("5FB#4300100000000000")


def test_scan_and_doctor_beside_a_running_daemon(vm, guest, daemon, broker, probe):
    hall = simulate(guest, "can1")
    daemon.start(site(hall, broker.settings, interface="can0", bitrate=250000), wait=False)
    check_both_ways(hall, probe, 10)
    result = vm.run([program("smartdisplayctl"), "scan", "--seconds", 0, "--config-only"])
    assert json.loads(result.stdout)["displays"]["panel_123"]["can"] == {
        "interface": "can0",
        "bitrate": 250000,
        "node": 123,
        "host_node": 1,
    }
    assert set(doctor(vm)) <= {"other_host", "lost_answers"}
    check_both_ways(hall, probe, 20)
