"""A broker that is absent, restarts, stalls, is old, or is slow to be found."""

import contextlib
import os
import re
import signal
import time
from pathlib import Path

from harness.daemon import Daemon
from harness.meddler import refuse_version_5
from harness.relay import Relay
from harness.wait import wait_equal, wait_for
from harness.wall import BRIDGE_STATUS, ROOT_TOPIC, item, page

LAMP, BELL, COUNT = range(3)
ITEMS = [
    item("lamp", "toggle"),
    item("bell", "button", on_press=[{"publish": "house/bell"}, {"beep": 1}]),
    item("count", "number", value=7),
]


def test_the_will_speaks_after_kill_and_the_daemon_after_sigterm(wall):
    wall.start(*ITEMS)
    wall.daemon.kill()
    wall.probe.wait(BRIDGE_STATUS, "offline")
    assert wall.retained()[BRIDGE_STATUS] == "offline"

    wall.start_on()
    since = wall.broker.process.mark()
    wall.daemon.stop()
    retained = wall.retained()
    assert retained[BRIDGE_STATUS] == retained[f"{ROOT_TOPIC}/status"] == "offline"
    wall.broker.process.wait_log(r"smartdisplay-test.* disconnected\.", since)


def test_a_late_will_is_corrected(wall):
    wall.start(*ITEMS)
    since = wall.probe.mark()
    wall.probe.publish(BRIDGE_STATUS, "offline", retain=True)
    wall.probe.wait(BRIDGE_STATUS, "online", since)


def test_a_broker_that_is_absent_at_start_is_waited_for(wall, hall):
    wall.broker.stop()
    wall.daemon.start(wall.config(*ITEMS))
    hall.wait_slot(COUNT, value=7)
    wall.daemon.wait_log("cannot connect.*refused")
    wall.broker.start()
    wall.wait_online()
    assert wall.daemon.log.count("cannot connect") == 1


def test_everything_is_published_again_but_no_old_press(wall, hall):
    wall.start(*ITEMS)
    before = wall.retained()
    wall.broker.stop()
    wall.daemon.wait_log("MQTT: lost")
    hall.tap(LAMP)
    hall.tap(BELL)
    hall.wait(beeps=1, touches_acknowledged=3)

    # Hold the daemon until the probe is back, so that the probe can miss nothing.
    wall.daemon.process.signal(signal.SIGSTOP)
    since = wall.probe.mark()
    wall.broker.start()
    wall.probe.flush()
    wall.daemon.process.signal(signal.SIGCONT)
    wall.wait_online(since)
    wall.settle()

    after = wall.retained()
    assert after.keys() == before.keys()
    assert after[f"{ROOT_TOPIC}/item/lamp/state"] == "ON"
    assert wall.events("+") == []
    assert wall.probe.seen("house/bell") == []
    hall.tap(BELL)
    wall.probe.wait("house/bell")


def test_retries_back_off(wall):
    attempts = []

    def refuse(_greeting):
        attempts.append(time.monotonic())
        return b""

    wall.mqtt["port"] = Relay(wall.broker, refuse).start().port
    began = time.monotonic()
    wall.daemon.start(wall.config(*ITEMS))
    wait_for(lambda: len(attempts) >= 5, "five attempts")
    assert attempts[4] - began >= 0.125 + 0.25 + 0.5 + 1


def test_a_broker_without_mqtt_5_is_spoken_to_in_3_1_1(wall):
    relay = Relay(wall.broker, refuse_version_5).start()
    wall.mqtt["port"] = relay.port
    wall.start(*ITEMS).settle()
    assert relay.connections == 2


def test_a_reload_moves_to_other_topics_and_leaves_no_old_ones(wall):
    wall.start(*ITEMS)
    wall.mqtt["base_topic"] = "panels"
    wall.daemon.reload(wall.config(*ITEMS))
    wall.probe.wait("panels/bridge/test/status", "online")
    wall.probe.wait("panels/hall/status", "online")
    old = {topic: text for topic, text in wall.retained().items() if "panels" not in topic}
    assert old == {BRIDGE_STATUS: "offline"}


@contextlib.contextmanager
def stalled_lookup(wall):
    """Start the daemon with its name lookup stuck on a pipe, in place of glibc's host.conf."""
    pipe = wall.daemon.directory / "host.conf"
    os.mkfifo(pipe)
    wall.daemon.env["RESOLV_HOST_CONF"] = str(pipe)
    wall.mqtt["host"] = "localhost"
    wall.daemon.start(wall.config(*ITEMS))

    def open_once_read():
        with contextlib.suppress(OSError):
            return os.open(pipe, os.O_WRONLY | os.O_NONBLOCK)

    writer = wait_for(open_once_read, "the lookup to begin")
    try:
        yield
    finally:
        os.close(writer)


def test_slow_dns_does_not_stall_the_display(wall, hall):
    with stalled_lookup(wall):
        hall.wait_slot(COUNT, value=7)
        hall.tap(BELL)
        hall.wait(beeps=1)
        assert wall.probe.seen(BRIDGE_STATUS) == []
    wall.wait_online()


def test_slow_dns_does_not_delay_stopping(wall):
    with stalled_lookup(wall):
        wall.daemon.stop()


def test_a_frozen_broker_is_noticed_and_gets_no_more_presses(wall, hall):
    wall.start(*ITEMS)
    wall.broker.process.signal(signal.SIGSTOP)
    hall.tap(LAMP)
    wall.daemon.wait_log("does not respond")
    hall.tap(BELL)
    hall.tap(LAMP)
    hall.wait(beeps=1, touches_acknowledged=4)

    wall.broker.process.signal(signal.SIGCONT)
    wall.settle()
    wall.expect("item/lamp/state", "OFF")
    assert wall.events("bell") == []
    assert wall.probe.seen("house/bell") == []
    assert len(wall.events("lamp")) == 1, "nothing can recall the one that met the freeze"
    hall.tap(BELL)
    wait_equal(lambda: wall.touches("bell"), ["press", "release"])


def resident_kib(process):
    return int(re.search(r"VmRSS:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())[1])


def test_a_broker_that_stops_reading_costs_no_memory(wall, bus, bus_client):
    """Values keep coming over D-Bus, and their states, 5 MB of them, have nowhere to go."""
    names = [f"text_{number}" for number in range(100)]
    hidden = [page(f"page_{n}", *(item(name, "text") for name in names[n::10])) for n in range(10)]
    wall.daemon.env |= bus.env | {"ASAN_OPTIONS": "quarantine_size_mb=1"}
    wall.start_on(wall.config(pages=[page("home"), *hidden]) | {"dbus": "system"})
    wall.daemon.wait_log("D-Bus.*serving")

    def flood(rounds):
        for number in rounds:
            bus_client.call("SetValues", "a{sv}", dict.fromkeys(names, ("s", f"{number:温>50}")))

    flood(range(30))
    before = resident_kib(wall.daemon.process)
    since = wall.probe.mark()
    wall.broker.process.signal(signal.SIGSTOP)
    flood(range(30, 330))
    growth = resident_kib(wall.daemon.process) - before
    wall.broker.process.signal(signal.SIGCONT)

    wall.expect("item/text_99/state", f"{329:温>50}")
    assert growth < 3072
    assert len(wall.texts("item/text_99/state", since)) < 150


def test_two_daemons_with_one_id_are_told_so(wall, processes):
    config = {"mqtt": wall.mqtt, "displays": {}}
    twins = [wall.daemon.start(config), Daemon(processes).start(config)]
    wait_for(lambda: any('has the id "test"' in each.log for each in twins), "the hint")
