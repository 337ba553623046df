"""The simulated display on the wire, as python-can's slcan driver and python-canopen find it."""

import queue
import time
from collections.abc import Callable, Iterator

import can
import canopen
import pytest

from harness.sim import Display, Simulator
from harness.wait import TIMEOUT, wait_for

NODE = 0x7B


class Host:
    """python-canopen on a display's adapter, and a way to send and expect bare frames."""

    def __init__(self, display: Display, bitrate: int = 250000) -> None:
        self.received: queue.Queue[str] = queue.Queue()
        self.network = canopen.Network()
        self.network.NOTIFIER_CYCLE = 0.02
        self.network.listeners.append(self._on_frame)
        self.network.connect(
            interface="slcan", channel=display.device, bitrate=bitrate, sleep_after_open=0
        )
        self.sdo = self.client(NODE)

    def client(self, node: int) -> canopen.sdo.SdoClient:
        sdo = self.network.add_node(node, canopen.ObjectDictionary()).sdo
        sdo.RESPONSE_TIMEOUT = TIMEOUT
        return sdo

    def _on_frame(self, message: can.Message) -> None:
        self.received.put(f"{message.arbitration_id:03X}#{message.data.hex().upper()}")

    def send(self, frame: str) -> None:
        identifier, data = frame.split("#")
        self.network.send_message(int(identifier, 16), bytes.fromhex(data))

    def next(self) -> str:
        return self.received.get(timeout=TIMEOUT)

    def ask(self, frame: str) -> str:
        self.send(frame)
        return self.next()

    def forget(self) -> None:
        """Drop the frames so far, the answer to a last request among them."""
        self.send("67B#4001100000000000")
        while self.next() != "5FB#4F01100000000000":
            pass

    def write(self, index: int, sub: int, value: int, size: int = 1) -> None:
        self.sdo.download(index, sub, value.to_bytes(size, "little", signed=value < 0))

    def show(self, slot: int, code: int) -> None:
        self.write(0x2104, 1, 0)
        self.write(0x2000 + slot, 1, code)
        self.write(0x2104, 1, 1)


Connect = Callable[..., tuple[Display, Host]]


@pytest.fixture
def connect(sim: Simulator) -> Iterator[Connect]:
    """Start a display that sends no heartbeat unless asked to, and join its bus."""
    hosts = []

    def start(**options: object) -> tuple[Display, Host]:
        display = sim.add("hall", **{"heartbeat": 0, **options})
        sim.start()
        hosts.append(Host(display))
        display.wait(lambda state: state["link"]["open"])
        return display, hosts[0]

    yield start
    for host in hosts:
        host.network.disconnect()


def test_the_data_sheets_write(connect: Connect) -> None:
    hall, host = connect()
    assert host.ask("67B#2B00200764000000") == "5FB#6000200700000000"
    assert hall.slots()[0]["value"] == 100


def test_the_vendors_log_of_a_press(connect: Connect) -> None:
    hall, host = connect()
    host.show(0, 4)
    host.forget()
    hall.tap(0)
    assert host.next() == "601#2B00200801000000"
    host.send("581#6000200800000000")
    # On a busy machine the answer is late, and the display gives up before it goes on.
    assert "601#2B00200800000000" in (host.next() for _ in range(2))


def test_an_unanswered_touch_times_out(connect: Connect) -> None:
    hall, host = connect()
    hall.tap(1)
    assert [host.next(), host.next()] == ["601#2B01200801000000", "601#8001200800000405"]


def test_touches_go_where_0x1280_says_until_a_reboot(connect: Connect) -> None:
    hall, host = connect()
    host.write(0x1280, 1, 0x602, 4)
    host.forget()
    hall.tap(1)
    assert host.next() == "602#2B01200801000000"
    hall.reboot()
    hall.wait(mode="showing", host_node=1)


def test_geometry_counts_only_in_configure_mode(connect: Connect) -> None:
    hall, host = connect()
    host.write(0x2000, 3, 77, 2)
    assert hall.slots()[0]["x"] == 10
    host.write(0x2104, 1, 0)
    assert hall.slots() == {}
    host.write(0x2000, 3, -5, 2)
    host.write(0x2104, 1, 1)
    assert hall.slots()[0]["x"] == -5
    assert hall.slots()[9]["type"] == "indicator", "an uncleared slot keeps the stored item"


def test_text_in_segments_both_ways(sim: Simulator, connect: Connect) -> None:
    hall, host = connect()
    host.show(0, 18)
    text = "Küche 21 °C 温度".encode("utf-16-le")
    host.sdo.download(0x2000, 9, text + b"\0\0")
    assert hall.slots()[0]["text"] == "Küche 21 °C 温度"
    assert len(sim.seen("frame", words='write slot 0 text = "Küche 21 °C 温度"')) == 1
    assert host.sdo.upload(0x2000, 9) == text.ljust(100, b"\0")
    assert host.sdo.upload(0x1008, 0) == b"SmartDisplay5"


def test_unterminated_text_shows_what_was_there(connect: Connect) -> None:
    hall, host = connect()
    host.show(0, 18)
    host.sdo.download(0x2000, 9, "abc温e".encode("utf-16-le"))
    host.sdo.download(0x2000, 9, "xyz".encode("utf-16-le"))
    assert hall.slots()[0]["text"] == "xyz\u6e00e"


def test_the_clock_wants_a_true_date(connect: Connect) -> None:
    hall, host = connect()
    host.show(0, 20)
    host.sdo.download(0x2000, 9, bytes([24, 2, 29, 4, 13, 5, 0, 0]))
    assert hall.slots()[0]["clock"].startswith("2024-02-29T13:05")
    host.sdo.download(0x2000, 9, bytes([24, 2, 29, 5, 13, 5, 0, 0]))
    assert hall.slots()[0]["clock"] is None


@pytest.mark.parametrize(
    ("request_frame", "reply"),
    [
        ("67B#2300200764000000", "5FB#8000200710000706"),  # too long
        ("67B#2200200764000000", "5FB#8000200710000706"),  # without a size
        ("67B#2100200965000000", "5FB#8000200900000008"),  # 101 bytes
        ("67B#2B0020076400", "5FB#8000200700000008"),  # a short frame
        ("67B#400A200100000000", "5FB#800A200100000206"),  # an eleventh slot
        ("67B#4000200A00000000", "5FB#8000200A11000906"),  # no such sub-index
        ("67B#2F03210101000000", "5FB#8003210102000106"),  # read only
    ],
)
def test_aborts(sim: Simulator, connect: Connect, request_frame: str, reply: str) -> None:
    sim.allow_violations = True
    _, host = connect()
    assert host.ask(request_frame) == reply


def test_a_request_in_the_middle_of_a_transfer(connect: Connect) -> None:
    _, host = connect()
    assert host.ask("67B#2100200910000000") == "5FB#6000200900000000"
    assert host.ask("67B#2B00200764000000") == "5FB#8000200721000008"
    assert host.ask("67B#2100200910000000") == "5FB#6000200900000000"
    host.send("67B#8000200900000405")
    assert host.ask("67B#2B00200764000000") == "5FB#6000200700000000"


@pytest.mark.parametrize(
    ("frame", "complaint"),
    [
        ("000#0100", "broadcast NMT"),
        ("67B#2F00300001000000", "boot loader"),
        ("67B#2F00200764000000", "wrong size"),
    ],
)
def test_violations(sim: Simulator, connect: Connect, frame: str, complaint: str) -> None:
    sim.allow_violations = True
    hall, host = connect()
    host.send(frame)
    assert complaint in hall.wait(violations=1)["last_violation"]


def test_the_buzzer_sounds_on_a_change(connect: Connect) -> None:
    hall, host = connect()
    assert host.sdo.upload(0x2102, 4) == b"\1"
    for trigger, beeps in [(1, 0), (0, 1), (0, 1), (1, 2)]:
        host.write(0x2102, 4, trigger)
        assert hall.counters["beeps"] == beeps


def test_what_is_written_during_the_start_screen_is_lost(connect: Connect) -> None:
    hall, host = connect(start_screen=2000)
    hall.reboot()
    assert host.next() == "77B#00"
    host.write(0x2000, 7, 55, 2)
    assert hall.wait(mode="showing")["items"][0]["value"] == 0


def test_a_silent_reboot_shows_only_in_the_heartbeat(connect: Connect) -> None:
    hall, host = connect(heartbeat=50, start_screen=60000)
    hall.reboot(silently=True)
    while (frame := host.next()) == "77B#05":
        pass
    assert frame == "77B#7F"


def test_the_2020_firmware(connect: Connect) -> None:
    hall, host = connect(generation=2020)
    with pytest.raises(canopen.SdoAbortedError, match="0x06020000"):
        host.write(0x2104, 1, 0)
    host.send("000#807B")
    host.write(0x2005, 1, 7)
    host.send("000#017B")
    host.forget()
    hall.touch(5, 0x42)
    assert host.next() == "2FB#0000420000000000"


def test_an_rpdo_sets_four_slots(connect: Connect) -> None:
    hall, host = connect()
    host.send("27B#0B00010021000000")
    assert [item["value"] for item in hall.wait(rpdos=1)["items"][:4]] == [11, 1, 33, 0]


@pytest.mark.parametrize(
    ("fault", "replies", "value"),
    [
        ("lose_request", [], 0),
        ("lose_reply", [], 100),
        ("duplicate", ["5FB#6000200700000000"] * 2, 100),
        ("abort", ["5FB#8000200700000008"], 0),
    ],
)
def test_one_fault(connect: Connect, fault: str, replies: list[str], value: int) -> None:
    hall, host = connect()
    hall.command("once", fault, index=0x2000)
    host.send("67B#2B00200764000000")
    host.send("67B#4001210000000000")
    assert list(iter(host.next, "5FB#4F01210064000000")) == replies
    assert hall.slots()[0]["value"] == value


def test_a_slow_display(connect: Connect) -> None:
    _, host = connect(delay=150)
    started = time.monotonic()
    host.write(0x2000, 7, 1, 2)
    assert time.monotonic() - started >= 0.15


def test_a_paced_bus_is_no_faster_than_the_wire(sim: Simulator, connect: Connect) -> None:
    sim.add_link(paced=True)
    hall, host = connect()
    started = time.monotonic()
    for _ in range(200):
        host.send("67B#2B00200764000000")
    assert {host.next() for _ in range(200)} == {"5FB#6000200700000000"}
    assert 200 / (time.monotonic() - started) < 1040
    assert hall.state()["link"]["busy_us"] == 400 * 488


def test_two_displays_and_a_stranger_on_one_bus(sim: Simulator, connect: Connect) -> None:
    sim.add_link()
    porch = sim.add("porch", node=5, heartbeat=0)
    hall, host = connect()
    hall.command("noise", 500)
    wait_for(lambda: host.next() == "755#05", "the stranger's heartbeat")
    host.client(5).download(0x2000, 7, b"\x09\0")
    assert (porch.slots()[0]["value"], hall.slots()[0]["value"]) == (9, 0)


def test_an_unplugged_display_hears_nothing(sim: Simulator, connect: Connect) -> None:
    hall, host = connect()
    hall.unplug()
    host.send("67B#2B00200764000000")
    wait_for(lambda: sim.frames(sender="host"))
    hall.plug()
    assert host.ask("67B#4000200700000000") == "5FB#4B00200700000000"
