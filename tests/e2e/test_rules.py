"""Rules, where they meet the broker, restarts and the host's clock."""

import re
import signal
import time

import pytest

from harness.meddler import Meddler, kind
from harness.wait import wait_equal, wait_for
from harness.wall import ROOT_TOPIC, item, page
from harness.wall_clock import WallClock

SUBACK = 0x90
BACKLIGHT_WRITE = re.compile(r"67B#2.012100(..)")
BERLIN = "CET-1CEST,M3.5.0,M10.5.0/3"

LEVEL = item("level", "gauge", source="tank/level")
HEAT = item("heat", "gauge")
ASK = {"on": "connect", "do": {"publish": {"topic": "tank/ask", "payload": "all"}}}
FAN = {
    "when": {"item": "heat", "above": 60},
    "do": {"publish": {"topic": "fan/set", "payload": "on at {value}"}},
    "else": {"publish": {"topic": "fan/set", "payload": "off at {value}"}},
}


def published(wall, topic):
    """Return all that the daemon has published there, and was about to."""
    wall.settle()
    wall.settle()
    return wall.probe.texts(topic)


def restart_broker(wall):
    """The probe is back first, so that it misses nothing."""
    wall.daemon.process.signal(signal.SIGSTOP)
    wall.broker.restart()
    wall.probe.flush()
    since = wall.probe.mark()
    wall.daemon.process.signal(signal.SIGCONT)
    wall.wait_online(since)


def test_connect_waits_until_the_sources_are_subscribed(wall):
    asked_early = []

    def hold_the_first_answer(packet):
        if kind(packet) == SUBACK and not asked_early:
            time.sleep(0.3)  # a slow broker
            wall.probe.flush()
            asked_early.append(bool(wall.probe.seen("tank/ask")))
        return packet

    wall.mqtt["port"] = Meddler(wall.broker, hold_the_first_answer).start().port
    wall.start(LEVEL, rules=[ASK])
    assert not wall.probe.wait("tank/ask", "all").retain
    assert asked_early == [False]
    wall.probe.publish("tank/level", 40)
    wall.display.wait_slot(0, value=40)


def test_connect_runs_once_whenever_values_may_have_been_missed(wall):
    def expect_asked(times):
        wait_for(lambda: len(wall.probe.seen("tank/ask")) >= times, f"question {times}")
        assert len(published(wall, "tank/ask")) == times

    settings = {"rules": [ASK], "trusted_layouts": True}
    wall.start(LEVEL, **settings)
    expect_asked(1)
    restart_broker(wall)
    expect_asked(2)
    wall.daemon.reload()
    expect_asked(2)
    wall.daemon.reload(wall.config(LEVEL | {"max": 200}, **settings))
    expect_asked(3)

    other = item("other", "text", y=200)
    wall.send("layout/set", {"pages": [page("same", LEVEL, other)]})
    wall.expect("page/state", "same")
    expect_asked(3)
    wall.send("layout/set", {"pages": [page("more", LEVEL, other | {"source": "tank/other"})]})
    expect_asked(4)


def test_a_kill_or_a_reload_runs_no_rule_again(wall):
    wall.start(HEAT, rules=[FAN])
    wall.send("item/heat/set", 70)
    assert published(wall, "fan/set") == ["on at 70"]
    wall.daemon.kill()
    wall.start_on()
    wall.daemon.reload(wall.config(HEAT | {"x": 10}, rules=[ASK, FAN]))
    wall.probe.wait("tank/ask")
    wall.send("item/heat/set", 80)
    wall.send("item/heat/set", 50)
    assert published(wall, "fan/set") == ["on at 70", "off at 50"]


def test_without_the_broker_a_rule_works_and_publishes_once_it_is_back(wall, ctl):
    lamp = item("lamp", "indicator", x=300)
    rule = FAN | {"do": [FAN["do"], {"set": {"lamp": "ON"}}]}
    wall.daemon.env |= ctl.env
    wall.broker.stop()
    wall.daemon.start(wall.config(HEAT, lamp, rules=[rule]) | {"dbus": "system"})
    ctl.wait_online()
    for heat in (20, 70):
        ctl("set", "hall", "heat", heat, "--wait")
    wall.display.wait_slot(1, value=1)

    wall.daemon.kill()
    wall.broker.start()
    wall.start_on()
    wall.probe.wait("fan/set")
    restart_broker(wall)
    assert published(wall, "fan/set") == ["on at 70"]


def test_a_timer_keeps_its_pace(wall):
    started = time.monotonic()
    wall.start(HEAT, rules=[{"every": 0.1, "do": {"publish": {"topic": "tick", "payload": 1}}}])
    wait_for(lambda: len(wall.probe.seen("tick")) >= 5, "five ticks")
    assert len(wall.probe.seen("tick")) <= (time.monotonic() - started) / 0.1


def test_a_loop_through_the_broker_is_cut_off_and_reported(wall):
    rule = {
        "name": "seesaw",
        "when": {"source": "echo", "is": "ON"},
        "do": {"publish": {"topic": "echo", "payload": "OFF"}},
        "else": {"publish": {"topic": "echo", "payload": "ON"}},
    }
    wall.start(HEAT, rules=[rule])
    started = time.monotonic()
    wall.probe.publish("echo", "ON")
    error = wall.probe.wait(f"{ROOT_TOPIC}/error").json["error"]
    assert "seesaw" in error
    assert "cut off" in error
    wall.daemon.wait_log("warning: .*seesaw.*cut off")
    echoes = published(wall, "echo")
    assert len(echoes) <= 1 + 128 * (1 + (time.monotonic() - started) // 2)
    wall.send("item/heat/set", 30)
    wall.display.wait_slot(0, value=30)


def start_at(wall, moment, when):
    clock = WallClock(wall.broker.processes, moment)
    wall.daemon.env |= clock.env | {"TZ": BERLIN}
    says = {"publish": "night"}
    wall.start(HEAT, rules=[{"when": when, "do": says, "else": says}])
    return clock


def test_a_time_rule_waits_for_the_clock_to_be_set(wall):
    clock = start_at(wall, "1970-01-01T00:00:20Z", {"after": "22:00", "before": "06:30"})
    assert published(wall, "night") == []
    clock.set("2027-07-01T06:30:00+02:00")  # night by UTC, and by winter time
    wall.probe.wait("night")
    assert published(wall, "night") == ["OFF"]


def test_a_time_that_daylight_saving_skips_still_comes(wall):
    clock = start_at(wall, "2027-03-28T01:59:59+01:00", {"after": "02:30", "before": "06:00"})
    assert published(wall, "night") == ["OFF"]
    clock.set("2027-03-28T03:00:00+02:00")
    wait_equal(lambda: wall.probe.texts("night"), ["OFF", "ON"])


def test_a_time_that_daylight_saving_repeats_comes_once(wall):
    clock = start_at(wall, "2027-10-31T02:59:59+02:00", {"after": "02:30", "before": "06:00"})
    assert published(wall, "night") == ["ON"]
    wall.daemon.stop()
    clock.set("2027-10-31T02:10:00+01:00")
    wall.start_on()
    assert published(wall, "night") == ["ON"]


def test_a_rule_dims_a_dark_screen_without_waking_it(wall):
    def levels():
        frames = wall.display.sim.frames(since, "host")
        return [int(found[1], 16) for each in frames if (found := BACKLIGHT_WRITE.match(each))]

    rule = {"when": {"source": "sun", "is": "down"}, "do": {"backlight": 15}}
    wall.start(item("wake", "button"), rules=[rule], idle={"off_after": 1})
    wall.display.wait(backlight=0)
    since = wall.display.sim.mark()
    wall.probe.publish("sun", "down")
    wall.expect("backlight/state", "15")
    wall.send("buzzer/set", 1)
    wall.display.wait(beeps=1)
    assert levels() == []
    wall.display.tap(0)
    assert wait_for(levels, "the screen to wake")[0] == 15


SPY = {"source": "door/code", "is": 1}


@pytest.mark.parametrize("trusted", [False, True])
def test_a_sent_layout_reaches_the_broker_only_if_it_is_trusted(wall, trusted):
    wall.start(HEAT, trusted_layouts=trusted)
    layouts = {
        "rules[0]": {"rules": [ASK]},
        "rules[1]": {"rules": [{"every": 60, "do": {"beep": 1}}, {"when": SPY, "do": {"beep": 1}}]},
        "alarms[0]": {"alarms": [{"name": "spy", "when": {"not": {"any": [SPY]}}}]},
        "enabled": {"pages": [page("home", item("go", "button", enabled=SPY))]},
        "visible": {"pages": [{"cards": [item("go", "text", visible=SPY)]}]},
    }
    for place, keys in layouts.items():
        layout = {"pages": [page("home", HEAT)], **keys}
        if trusted:
            wall.send("layout/set", layout)
            wall.probe.wait(f"{ROOT_TOPIC}/layout/state", lambda got, sent=layout: got.json == sent)
        else:
            reason = wall.refusal("layout/set", layout)
            assert place in reason
            assert "trusted_layouts" in reason
    assert published(wall, "tank/ask") == ["all"] * trusted


def test_a_sent_layout_adds_rules_and_cannot_take_the_files_alarm_away(wall, finger):
    hot = {"name": "hot", "when": {"item": "heat", "above": 90}}
    wall.start(HEAT, alarms=[hot])
    assert "heat" in wall.refusal("layout/set", {"pages": [page("home", item("cold", "gauge"))]})

    rule = {"when": {"item": "heat", "above": 60}, "do": {"set": {"note": "Warm"}}}
    layout = {"pages": [page("home", HEAT, item("note", "text", x=300))], "rules": [rule]}
    wall.send("layout/set", layout)
    wall.probe.wait(f"{ROOT_TOPIC}/layout/state", lambda each: each.json == layout)
    wall.daemon.kill()
    wall.start_on()
    wall.send("item/heat/set", 70)
    finger.read("Warm")
    wall.send("item/heat/set", 95)
    finger.read("Hot", "Alarm")


def test_new_entities_bring_back_no_old_retained_message(wall):
    rule = {"when": {"item": "float", "is": "ON"}, "do": {"publish": "pump"}}
    wall.probe.publish("float", "ON", retain=True)
    wall.start(item("float", "indicator", source="float"), rules=[rule])
    wall.probe.wait("pump")
    wall.probe.publish("float", "OFF")
    wall.expect("item/float/reading", "OFF")

    wall.send("entities/set", {"entities": [{"entity_id": "switch.plug", "state": "on"}]})
    wall.send("page/set", "entities")
    wall.expect("page/state", "entities")
    wall.settle()
    assert wall.probe.texts("pump") == ["ON"]
    wall.expect("item/float/reading", "OFF")
