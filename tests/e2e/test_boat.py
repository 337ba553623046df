"""docs/boat.md: its example, against stand-ins for the GX and Signal K.

Only the broker's address and the CAN link are replaced. A test that waits for a time to run out
names the keys that it divides by five. The stand-ins then run five times as fast too.
"""

import signal
import time

import pytest

from harness.finger import Finger
from harness.guide import Guide
from harness.gx import KEEP_ALIVE_SECONDS, Gx, SignalK
from harness.process import run
from harness.wait import wait_equal, wait_for

GUIDE = Guide("boat")
SPEED = 5
TOPIC = "smartdisplay/boat"

CHARGE, CURRENT = "system/0/Dc/Battery/Soc", "system/0/Dc/Battery/Current"
MODE, BILGE = "vebus/276/Mode", "digitalinput/1/State"
DEPTH = "vessels/self/environment/depth/belowKeel"
DRY, FLOODED = 8, 9
ABOARD = {
    CHARGE: 81.4000015,
    CURRENT: -12.3400002,
    MODE: 3,
    BILGE: DRY,
    "tank/20/Level": 64.2,
    "tank/21/Level": 100,
}
INSTRUMENTS = {DEPTH: 4.27, "vessels/self/environment/wind/speedApparent": 7.2}
PAGES = [
    {"Battery": "81 %", "Current": "-12.3 A"},
    {"Inverter": "On"},
    {"Water": "64 %", "Fuel": "100 %"},
    {"Depth": "4.3 m", "Wind": "14 kn"},
]


class Boat:
    def __init__(self, sim, broker, probe, daemon):
        self.display = sim.add("boat", model="oled-3.55")
        sim.start()
        self.finger = Finger(self.display)
        self.broker, self.probe, self.daemon = broker, probe, daemon

    def config(self, *times):
        return GUIDE.config(self.display, times, SPEED) | {"mqtt": self.broker.settings}

    def start(self, config, speed=1):
        self.gx = Gx(self.broker, "GX", ABOARD, speed)
        self.signal_k = SignalK(self.broker, "signalk/SK", INSTRUMENTS, speed)
        self.daemon.start(config)
        self.probe.wait(f"{TOPIC}/status", "online")
        self.probe.wait(f"{TOPIC}/item/battery/reading", lambda each: each.text != "None")

    def expect_alarm(self, name, state):
        wait_equal(lambda: self.probe.latest(f"{TOPIC}/alarm/{name}/state"), state)


@pytest.fixture
def boat(sim, broker, probe, daemon):
    yield Boat(sim, broker, probe, daemon)
    assert probe.texts(f"{TOPIC}/error") == []


def test_the_guide_prints_the_example():
    GUIDE.check_example()


def test_what_the_guide_suggests_adding_is_valid(daemon):
    result = daemon.check(GUIDE.with_suggestions())
    assert (result.returncode, result.stderr) == (0, "")


def test_the_guides_command_fills_in_both_ids():
    (line,) = (each for each in GUIDE.text.splitlines() if each.startswith("sed "))
    filled = run(["sh", "-c", line.removesuffix("\\")], input=GUIDE.example).stdout
    assert "/GX/" not in filled
    assert "/SK/" not in filled
    assert filled.count("/") == GUIDE.example.count("/")


def test_it_shows_the_boat_and_switches_the_inverter(boat):
    boat.start(boat.config())
    for cards in PAGES:
        boat.finger.read(*(f"{name}: {value}" for name, value in cards.items()))
        boat.finger.tap(">")
    boat.gx.set(CURRENT, 30.06)
    boat.finger.read("Current: +30.1 A")

    boat.finger.tap(">")
    (switch,) = (each for each in boat.finger.read("Inverter")["items"] if each["type"] == "toggle")
    for mode, word in ((1, "Off"), (3, "On")):
        boat.display.tap(switch["slot"])
        wait_equal(lambda: boat.gx.values[MODE], mode)
        wait_equal(lambda: boat.probe.latest(f"{TOPIC}/item/inverter/reading"), word.upper())
        boat.finger.read(f"Inverter: {word}")
    boat.gx.set(MODE, 4)
    boat.finger.read("Inverter: Off")
    boat.display.wait_slot(switch["slot"], value=0)
    writes = [(each.json, each.retain) for each in boat.probe.seen("W/#")]
    assert writes == [({"value": 1}, False), ({"value": 3}, False)]


def test_the_rules_keep_the_data_coming(boat):
    boat.start(boat.config("every"), SPEED)
    lapse = boat.gx.keep_alives[0].time + KEEP_ALIVE_SECONDS / SPEED
    wait_for(lambda: time.monotonic() > lapse + 0.2, "the first keep-alive to run out")
    boat.gx.set(CHARGE, 77)
    boat.signal_k.set(DEPTH, 2.5)
    boat.finger.read("Battery: 77 %")
    boat.probe.wait(f"{TOPIC}/item/depth/reading", "2.5")
    assert len(boat.probe.seen("N/GX/full_publish_completed")) == 1
    assert boat.probe.texts(f"{TOPIC}/alarm/no_data/state") == ["normal"]


def test_without_the_timer_the_panel_shows_that_the_data_has_stopped(boat):
    config = boat.config("stale_after", "for")
    rules = config["displays"]["boat"]["rules"]
    rules[:] = [each for each in rules if "every" not in each]
    boat.start(config, SPEED)

    boat.finger.read("No data from the GX", "Warning")
    assert not boat.gx.awake, "values that do not change must stay while the heartbeat lasts"
    boat.finger.tap("OK")
    boat.expect_alarm("no_data", "acknowledged")
    for cards in PAGES:
        boat.finger.read(*(f"{name}: --" for name in cards))
        boat.finger.tap(">")

    boat.probe.publish("R/GX/keepalive")
    boat.expect_alarm("no_data", "normal")
    boat.finger.read("Battery: 81 %")


def test_what_changed_while_the_gx_restarted_is_fetched(boat):
    boat.start(boat.config())
    boat.expect_alarm("bilge", "normal")
    # A real GX is there as soon as its broker is.
    boat.daemon.process.signal(signal.SIGSTOP)
    boat.broker.restart()
    boat.gx.values[BILGE] = FLOODED
    boat.gx.probe.flush()
    boat.daemon.process.signal(signal.SIGCONT)
    boat.finger.read("Water in the bilge", "Alarm")


def test_the_bilge_outranks_a_low_battery_and_waits_to_be_seen(boat):
    boat.start(boat.config("for"))
    boat.gx.set(CHARGE, 19)
    boat.finger.read("Low battery", "Warning")
    boat.display.wait(beeps=1)

    boat.gx.set(BILGE, FLOODED)
    boat.finger.read("Water in the bilge", "Alarm", "1/2")
    boat.gx.set(BILGE, DRY)
    boat.finger.read("Water in the bilge", "Ended")
    boat.finger.tap("OK")
    boat.finger.read("Low battery")
    boat.finger.tap("OK")
    boat.expect_alarm("bilge", "normal")

    boat.gx.set(CHARGE, 24)
    boat.finger.read("Battery: 24 %")
    boat.expect_alarm("low_battery", "acknowledged")
    boat.gx.set(CHARGE, 25)
    boat.expect_alarm("low_battery", "normal")
