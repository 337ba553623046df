"""Brokers that refuse, limit or hang up, and those that bend the standard."""

import itertools

import pytest

from harness.broker import Broker
from harness.meddler import DISCONNECT, PUBLISH, RETAIN, Meddler, kind, refuse_version_5
from harness.probe import Probe
from harness.relay import Relay
from harness.wait import wait_equal, wait_for
from harness.wall import BRIDGE_STATUS, DISCOVERY, ROOT_TOPIC, Wall, item, page

LAMP, BELL, COUNT = range(3)
ITEMS = [item("lamp", "toggle"), item("bell", "button", y=100), item("count", "number", x=200)]
BOTH_VERSIONS = pytest.mark.parametrize("version", [5, 3], ids=["MQTT 5", "MQTT 3.1.1"])
HANGS_UP = "max_queued_messages 0"
TWIN_HINT = "no other daemon has the id"


@pytest.fixture
def wall_with(processes, daemon, hall):
    """Makes a wall whose broker has these settings, and speaks this version to the daemon."""

    def make(*settings, version=5):
        broker = Broker(processes, "\n".join(settings)).start()
        wall = Wall(broker, Probe(broker), daemon, hall)
        if version < 5:
            wall.mqtt["port"] = Relay(broker, refuse_version_5).start().port
        return wall

    return make


def meddle(wall, *arguments, **more):
    meddler = Meddler(wall.broker, *arguments, **more).start()
    wall.mqtt["port"] = meddler.port
    return meddler


def assert_works(wall):
    """A command and a touch get through, on one connection."""
    since, log_since = wall.probe.mark(), wall.daemon.process.mark()
    wall.settle()
    wall.display.tap(BELL)
    wait_equal(lambda: wall.touches("bell", since), ["press", "release"])
    assert "MQTT: lost" not in wall.daemon.log[log_since:]


@pytest.mark.parametrize(
    ("reason", "words"),
    [
        (0x00, "the broker ended the connection$"),
        (0x8B, "ended the connection: Server shutting down"),
        (0x8E, f"ended the connection: Session taken over\n.*{TWIN_HINT}"),
        (0x98, "ended the connection: Administrative action"),
    ],
)
def test_a_disconnect_is_logged_with_its_reason(wall, reason, words):
    meddler = meddle(wall)
    wall.start(*ITEMS)
    since = wall.probe.mark()
    meddler.send(bytes([DISCONNECT, 1, reason]))
    wall.daemon.wait_log(f"MQTT: lost .*{words}")
    wall.wait_online(since)
    assert_works(wall)
    assert wall.probe.seen(DISCOVERY, since)
    assert (TWIN_HINT in wall.daemon.log) == (reason == 0x8E)


def test_the_loop_watches_no_socket_that_libmosquitto_can_close(wall):
    """Its number would go to the next adapter that is opened, which would then be unheard."""
    wall.start(*ITEMS)
    process = wall.daemon.process
    files = process.descriptors()
    twice = [fd for fd, name in files.items() if list(files.values()).count(name) == 2]
    original, duplicate = (fd for fd in twice if files[fd].startswith("socket:"))
    assert len({original, duplicate} & process.watched()) == 1

    def sockets():
        return sum(name.startswith("socket:") for name in process.descriptors().values())

    before, since = sockets(), wall.probe.mark()
    wall.broker.restart()
    wall.wait_online(since)
    assert sockets() == before


def access_list(tmp_path, *rules):
    (tmp_path / "acl").write_text("\n".join(["topic readwrite #", "user panel", *rules, ""]))
    return f"acl_file {tmp_path}/acl"


@BOTH_VERSIONS
def test_an_access_list_that_forbids_writing_is_named(wall_with, tmp_path, version):
    wall = wall_with(access_list(tmp_path, "topic read #"), version=version)
    wall.mqtt["username"] = "panel"
    wall.daemon.start(wall.config(*ITEMS))
    wall.daemon.wait_log(f"warning: MQTT: the broker did not pass on {BRIDGE_STATUS}.*access list")
    if version == 5:
        wall.daemon.wait_log(f"cannot publish {ROOT_TOPIC}/info.*not authorized")
    wall.send("item/count/set", 5)
    wall.display.wait_slot(COUNT, value=5)


@pytest.mark.parametrize("settings", ["", HANGS_UP], ids=["drops", "hangs up"])
def test_an_access_list_that_forbids_discovery_costs_only_that(wall_with, tmp_path, settings):
    wall = wall_with(access_list(tmp_path, "topic readwrite smartdisplay/#"), settings)
    wall.mqtt["username"] = "panel"
    wall.start(*ITEMS)
    wall.daemon.wait_log(f"warning: MQTT: cannot publish {DISCOVERY}.*not authorized")
    assert_works(wall)


@BOTH_VERSIONS
def test_a_broker_that_allows_everything_gets_no_warning(wall_with, version):
    wall = wall_with(version=version).start(*ITEMS)
    since = wall.probe.mark()
    # A removal is finished later than a missing echo would be reported.
    wall.send("layout/set", {"pages": [page("home", *ITEMS[:2])]})
    wall.probe.wait(DISCOVERY, lambda each: "number-count" not in each.json["components"], since)
    assert "warning: MQTT" not in wall.daemon.log.partition("MQTT: connected")[2]
    assert wall.probe.texts(BRIDGE_STATUS) == ["online"]


LIMITS = pytest.mark.parametrize(
    "limit",
    [f"message_size_limit 2048\n{HANGS_UP}", "max_packet_size 2048"],
    ids=["message_size_limit", "max_packet_size"],
)


@LIMITS
@BOTH_VERSIONS
def test_a_size_limit_costs_only_discovery(wall_with, limit, version):
    wall = wall_with(limit, version=version).start(*ITEMS)
    wall.daemon.wait_log(f"(?i)warning: MQTT: .*{DISCOVERY}, of \\d+ bytes: .*too large")
    assert_works(wall)
    assert TWIN_HINT not in wall.daemon.log
    assert DISCOVERY not in wall.retained()
    assert f"{ROOT_TOPIC}/layout/state" in wall.retained()


@LIMITS
@BOTH_VERSIONS
def test_a_layout_that_grows_too_large_costs_only_its_topic(wall_with, limit, version):
    wall = wall_with(limit, version=version).start(*ITEMS, discovery=False)
    pages = [page("home", *ITEMS), *(page(f"p{n}", label="x" * 400) for n in range(6))]
    since = wall.probe.mark()
    wall.daemon.reload(wall.config(pages=pages, discovery=False))
    # Only an MQTT 5 broker can state its limit beforehand.
    stated = version == 5 and "max_packet_size" in limit
    cause = "it is too large" if stated else "the broker would hang up"
    wall.daemon.wait_log(f"cannot publish {ROOT_TOPIC}/layout/state, of \\d+ bytes: {cause}")
    wall.probe.wait(f"{ROOT_TOPIC}/status", "online", since)
    assert_works(wall)


def test_a_message_that_is_only_dropped_is_reported(wall_with):
    wall = wall_with("message_size_limit 2048").start(*ITEMS)
    wall.daemon.wait_log(f"cannot publish {DISCOVERY}, of \\d+ bytes: it is too large")
    assert "MQTT: lost" not in wall.daemon.log


def test_discovery_returns_when_the_broker_restarts_without_its_limit(wall_with):
    wall = wall_with("message_size_limit 2048", HANGS_UP).start(*ITEMS)
    wall.broker.extra = ""
    wall.broker.restart()
    wall.probe.wait(DISCOVERY)


@pytest.mark.parametrize("setting", ["max_qos 0", "max_inflight_messages 1"])
def test_a_broker_that_is_sparing_with_qos_1_gets_everything(wall_with, setting):
    wall = wall_with(setting)
    wall.daemon.start(wall.config(*ITEMS))
    wall.wait_online()
    assert {DISCOVERY, f"{ROOT_TOPIC}/info"} <= {each.topic for each in wall.probe.messages}
    assert "MQTT: lost" not in wall.daemon.log


@BOTH_VERSIONS
def test_a_broker_that_does_not_retain_works_with_a_warning(wall_with, version):
    wall = wall_with("retain_available false", version=version).start(*ITEMS)
    wall.daemon.wait_log("warning: MQTT: the broker does not retain")
    assert_works(wall)
    since = wall.probe.mark()
    wall.probe.publish("homeassistant/status", "online")
    wall.probe.wait(DISCOVERY, since=since)
    wall.daemon.kill()
    wall.probe.wait(BRIDGE_STATUS, "offline")


def test_a_broker_that_hangs_up_while_it_starts_still_gets_retained_states(wall):
    attempts = itertools.count()
    wall.mqtt["port"] = (
        Relay(wall.broker, lambda _: b"" if next(attempts) < 2 else None).start().port
    )
    wall.start(*ITEMS)
    assert wall.retained()[BRIDGE_STATUS] == "online"
    assert "does not retain" not in wall.daemon.log


def flag_all(packet):
    return bytes([packet[0] | RETAIN]) + packet[1:] if kind(packet) == PUBLISH else packet


@BOTH_VERSIONS
@pytest.mark.parametrize("status", ["", "offline", "online"])
def test_live_messages_that_are_flagged_as_retained_are_obeyed(wall, version, status):
    meddle(wall, flag_all, version=version)
    wall.probe.publish(BRIDGE_STATUS, status, retain=True)
    wall.send("item/lamp/set", "TOGGLE", retain=True)
    wall.start(*ITEMS)
    wall.send("item/count/set", 5)
    wall.expect("item/count/state", "5")
    assert wall.texts("item/lamp/state") == ["OFF"], "the old command was run"
    wall.send("item/lamp/set", "TOGGLE")
    wall.expect("item/lamp/state", "ON")
    since = wall.probe.mark()
    wall.probe.publish("homeassistant/status", "online")
    wall.probe.wait(DISCOVERY, since=since)


@pytest.mark.parametrize("flagged", [b"", b"meter"])
def test_a_source_follows_such_a_broker_and_stays_fresh(wall, flagged):
    meddle(wall, lambda packet: flag_all(packet) if flagged in packet else packet)
    wall.start(item("power", "text", source={"topic": "meter", "stale_after": 1}))
    for watts in ("1", "2", "2"):
        since = wall.probe.mark()
        wall.probe.publish("meter", watts)
        wall.probe.wait(f"{ROOT_TOPIC}/item/power/state", watts, since)
        wall.expect("item/power/state", "--")


def test_such_a_broker_is_found_out_by_a_second_message_if_it_sends_no_echo(wall):
    meddle(wall, lambda packet: b"" if BRIDGE_STATUS.encode() in packet else flag_all(packet))
    wall.start(*ITEMS)
    wall.send("item/count/set", 1)
    wall.send("item/count/set", 2)
    wall.send("item/lamp/set", "ON")
    wall.expect("item/lamp/state", "ON")
    assert wall.texts("item/count/state") == ["0", "2"]


@BOTH_VERSIONS
def test_replays_that_come_late_are_still_not_obeyed(wall, version):
    late = []

    def delay_replays(packet):
        if kind(packet) == PUBLISH and packet[0] & RETAIN:
            late.append(packet)
            return b""
        return packet

    meddler = meddle(wall, delay_replays, version=version)
    wall.probe.publish(BRIDGE_STATUS, "online", retain=True)
    wall.send("item/lamp/set", "TOGGLE", retain=True)
    wall.start(*ITEMS)
    # A source on a command's topic subscribes again, and so has it replayed again.
    echo = item("echo", "text", y=200, source={"topic": f"{ROOT_TOPIC}/item/lamp/set"})
    wall.daemon.reload(wall.config(*ITEMS, echo))
    wait_for(lambda: sum(b"TOGGLE" in packet for packet in late) == 2, "the second replay")
    wall.settle()
    meddler.send(b"".join(late))
    wall.settle()
    assert set(wall.texts("item/lamp/state")) == {"OFF"}
    assert "ignoring the retained command" in wall.daemon.log


@pytest.mark.parametrize("birth", ["homeassistant/status", "ha/status"])
def test_with_another_prefix_either_birth_message_is_heard(wall, birth):
    wall.mqtt["discovery_prefix"] = "ha"
    wall.start(*ITEMS)
    since = wall.probe.mark()
    wall.probe.publish(birth, "online")
    wall.probe.wait("ha/device/+/config", since=since)
