"""Values by PDO, and the cap on our share of a bus. How fast they are is the benchmark's matter."""

import time

import pytest

from harness.wait import wait_for

HALL = "smartdisplay/hall"
NUMBERS = [{"name": f"n{slot}", "type": "number"} for slot in range(7)]
LAMP = {"name": "lamp", "type": "toggle"}
LAMP_SLOT = len(NUMBERS)  # it shares the second PDO with three numbers


@pytest.fixture
def start(sim, broker, probe, daemon):
    def start(can, **options):
        hall = sim.add("hall", heartbeat=100, **options)
        sim.start()
        config = hall.config(can=can, pages=[{"items": [*NUMBERS, LAMP]}])
        daemon.start({"mqtt": broker.settings, "displays": {"hall": config}})
        probe.wait(f"{HALL}/status", "online")
        return hall

    return start


def show(hall, probe, first):
    """Give each number a new value, and wait until all are on the screen."""
    for slot, item in enumerate(NUMBERS):
        probe.publish(f"{HALL}/item/{item['name']}/set", str(first + slot))
    for slot in range(len(NUMBERS)):
        hall.wait_slot(slot, value=first + slot)


def test_pdos_are_opt_in(start, probe):
    hall = start({})
    show(hall, probe, 100)
    assert hall.counters["rpdos"] == 0


def test_a_pdo_is_read_back_and_stays_clear_of_a_touch(start, sim, probe):
    hall = start({"values": "pdo"})
    hall.tap(LAMP_SLOT)
    since = sim.mark()
    show(hall, probe, 100)
    wait_for(lambda: "67B#4000200700000000" in sim.frames(since, "host"), "a read of slot 0")
    identifiers = {frame[:3] for frame in sim.frames(since, "host")}
    assert "27B" in identifiers
    assert "37B" not in identifiers
    assert hall.slots()[LAMP_SLOT]["value"] == 1


def test_values_arrive_when_pdos_are_ignored(start, probe, daemon):
    hall = start({"values": "pdo"}, ignores_rpdos=True)
    show(hall, probe, 100)
    daemon.wait_log("does not take values by PDO")


@pytest.mark.parametrize("values", ["sdo", "pdo"])
def test_max_bus_load_caps_our_share(start, probe, values):
    hall = start({"values": values, "max_bus_load": 3})
    began, before = time.monotonic(), hall.state()["link"]["busy_us"]
    for first in range(100, 600, 100):
        show(hall, probe, first)
    busy = (hall.state()["link"]["busy_us"] - before) / 1e6
    # The margins are for heartbeats, for saved allowance and for the last transfer.
    assert busy < 0.031 * (time.monotonic() - began) + 0.002
