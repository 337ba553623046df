"""Alarms and notifications: their topics, D-Bus, every model, and the faults that they outlast."""

import json
import shutil
import signal

import pytest
from jeepney import DBusErrorResponse

from harness.finger import Finger
from harness.wait import wait_equal, wait_for
from harness.wall import DISCOVERY, ROOT_TOPIC, item, page

STATE, ACKNOWLEDGE = "alarm/bilge/state", "alarm/bilge/acknowledge"
TITLE = item("title", "text", value="Calm")
FLOAT = item("float", "indicator", y=100)
BILGE = {"name": "bilge", "text": "Flood", "when": {"item": "float", "is": "ON"}}
BY_TOPIC = BILGE | {"when": {"source": "bilge/float", "is": "ON"}}

# Whether it has touch, and a buzzer.
MODELS = {
    "oled-3.55": (True, True),
    "tft-3.5": (True, True),
    "tft-4.3": (True, True),
    "tft-5": (True, True),
    "tft-7": (True, True),
    "tft-10.1": (True, True),
    "wf57m": (True, False),
    "wep012832a": (False, True),
    "weh001602h": (False, False),
}
LINKS = {"wf57m": "uart", "wep012832a": "i2c", "weh001602h": "i2c"}


@pytest.fixture
def start_on_dbus(wall, ctl):
    def start():
        wall.daemon.env |= ctl.env
        wall.start_on(wall.config(TITLE, FLOAT, alarms=[BILGE]) | {"dbus": "system"})
        ctl.wait_online()

    return start


def test_each_state_is_published_and_shown(wall, finger):
    wall.start(TITLE, FLOAT, alarms=[BILGE])
    steps = [
        ("item/float/set", "ON", "active", "Flood Alarm"),
        (ACKNOWLEDGE, "", "acknowledged", "Calm"),
        ("item/float/set", "OFF", "normal", "Calm"),
        ("item/float/set", "ON", "active", "Flood Alarm"),
        ("item/float/set", "OFF", "returned", "Flood Ended"),
        ("item/float/set", "ON", "active", "Flood Alarm"),
        ("item/float/set", "OFF", "returned", "Flood Ended"),
        (ACKNOWLEDGE, "anything", "normal", "Calm"),
    ]
    for path, payload, state, words in steps:
        wall.send(path, payload)
        wall.expect(STATE, state)
        finger.read(*words.split())
    wall.send(ACKNOWLEDGE)
    wall.settle()
    assert wall.texts(STATE) == ["normal", *(step[2] for step in steps)]
    assert wall.retained()[f"{ROOT_TOPIC}/{STATE}"] == "normal"
    assert wall.errors() == []
    assert "keel" in wall.refusal("alarm/keel/acknowledge", "")


def test_dbus_lists_signals_and_acknowledges(wall, start_on_dbus, bus_client):
    start_on_dbus()
    bus_client.call("SetValue", "sv", "float", ("b", True))
    assert bus_client.next_signal("AlarmChanged") == ("bilge", "active")
    fields = {"name": "bilge", "state": "active", "priority": "alarm", "text": "Flood"}
    assert bus_client.call("GetAlarms") == [{key: ("s", text) for key, text in fields.items()}]
    bus_client.call("AcknowledgeAlarm", "s", "bilge")
    assert bus_client.next_signal("AlarmChanged") == ("bilge", "acknowledged")
    wall.expect(STATE, "acknowledged")
    with pytest.raises(DBusErrorResponse, match=r"io\.smartdisplay1\.Error\.UnknownAlarm"):
        bus_client.call("AcknowledgeAlarm", "s", "keel")


def test_a_retained_acknowledgement_silences_nothing(wall, finger):
    wall.send(ACKNOWLEDGE, "old", retain=True)
    wall.start(FLOAT | {"value": True}, alarms=[BILGE])
    wall.daemon.stop()
    wall.start_on()
    wall.settle()
    assert set(wall.texts(STATE)) == {"active"}
    finger.read("Flood")


def test_a_removed_alarm_leaves_nothing_behind(wall, finger):
    def alarms():
        return {topic.split("/")[3] for topic in wall.retained() if "/alarm/" in topic}

    def announced(name):
        return f"/alarm/{name}/" in wall.probe.latest(DISCOVERY)

    items = TITLE, FLOAT | {"value": True}
    spare = BILGE | {"name": "spare"}
    wall.start(*items, alarms=[BILGE, spare])
    finger.read("1/2")
    assert alarms() == {"bilge", "spare"}
    assert announced("bilge")

    wall.daemon.reload(wall.config(*items, alarms=[spare]))
    wait_equal(alarms, {"spare"})
    wait_for(lambda: announced("spare") and not announced("bilge"), "the entities to go")
    wall.daemon.stop()
    wall.start(*items)
    wait_equal(alarms, set())
    finger.read("Calm")


@pytest.mark.parametrize(
    ("state", "words", "after_ok"),
    [
        ("active", "Alarm", "acknowledged"),
        ("returned", "Ended", "normal"),
        ("acknowledged", "", ""),
    ],
)
def test_a_state_outlasts_a_reboot_a_kill_and_a_power_cut(wall, finger, state, words, after_ok):
    """The float's message is not retained, so nothing but the saved state can tell."""

    def check_screen():
        finger.read(*(["Flood", words] if words else ["Calm"]))

    def saved():
        path = wall.daemon.state_dir / "state.json"
        return path.exists() and f'"{state}"' in path.read_text()

    def save_now(name):
        """A new layout goes to disk at once. What is not urgent then waits for 30 s."""
        wall.send("layout/set", {"pages": [page(name, TITLE)]})
        wall.probe.wait(f"{ROOT_TOPIC}/layout/state", lambda each: name in each.text)

    wall.start(TITLE, alarms=[BY_TOPIC])
    save_now("first")
    wall.probe.publish("bilge/float", "ON")
    wall.expect(STATE, "active")
    if state == "returned":
        wall.probe.publish("bilge/float", "OFF")
        save_now("second")
    elif state == "acknowledged":
        wall.send(ACKNOWLEDGE)
    wall.expect(STATE, state)
    wait_for(saved, "the state to be on disk", timeout=20)
    check_screen()
    since = wall.probe.mark()

    wall.display.reboot()
    check_screen()

    wall.daemon.kill()
    wall.start_on()
    check_screen()

    wall.daemon.kill()
    shutil.rmtree(wall.daemon.runtime_dir)
    wall.display.reboot()
    beeps = wall.display.counters["beeps"]
    wall.start_on()
    check_screen()
    wall.settle()
    assert set(wall.texts(STATE, since)) == {state}

    if after_ok:
        wall.display.wait(lambda now: now["counters"]["beeps"] > beeps)
        finger.tap("OK")
        wall.expect(STATE, after_ok)
    else:
        assert wall.display.counters["beeps"] == beeps


def test_an_alarm_needs_no_broker(wall, start_on_dbus, ctl, finger):
    start_on_dbus()
    wall.broker.stop()
    ctl("set", "hall", "float", "on")
    finger.read("Flood", "Alarm")
    wall.display.wait(lambda now: now["counters"]["beeps"])
    finger.tap("OK")
    finger.read("Calm")
    for value in ("off", "on", "off"):
        ctl("set", "hall", "float", value)
    finger.read("Flood", "Ended")

    wall.broker.start()
    wall.expect(STATE, "returned")


@pytest.mark.parametrize(
    ("alarm", "keys", "topic"),
    [
        (BY_TOPIC, {}, "bilge/float"),
        (BILGE, {"source": "bilge/float"}, "bilge/float"),
        (BILGE, {}, f"{ROOT_TOPIC}/item/float/set"),
    ],
    ids=["its own source", "an item's source", "commands"],
)
def test_a_blip_in_a_burst_is_not_missed(wall, alarm, keys, topic):
    wall.start(FLOAT | keys, alarms=[alarm])
    wall.daemon.process.signal(signal.SIGSTOP)
    for payload in ["OFF"] * 200 + ["ON"] + ["OFF"] * 200:
        wall.probe.client.publish(topic, payload)
    wall.probe.flush()
    wall.daemon.process.signal(signal.SIGCONT)
    wall.expect(STATE, "returned")


def test_nothing_hides_an_alarm(wall, finger):
    pages = [{"name": "home", "items": [FLOAT]}, {"name": "other", "items": [TITLE]}]
    wall.start(pages=pages, alarms=[BILGE], backlight=70)
    wall.send("backlight/set", "OFF")
    wall.display.wait(backlight=0)
    wall.send("item/float/set", "ON")
    finger.read("Flood")
    wall.send("notify/set", {"text": "Supper", "seconds": 600})
    wall.send("page/set", "other")
    wall.expect("page/state", "other")
    assert finger.read("Flood")["backlight"] == 70

    finger.tap("OK")
    finger.read("Supper")
    finger.tap("OK")
    finger.read("Calm")


@pytest.mark.parametrize("model", MODELS)
def test_every_model_shows_sounds_and_acknowledges_as_it_can(model, sim, daemon, broker, probe):
    has_touch, has_buzzer = MODELS[model]
    section = {"model": model, "pages": [{"items": [TITLE]}], "alarms": [BY_TOPIC]}
    section[LINKS.get(model, "can")] = {"device": "/dev/x"} if model in LINKS else {"slcan": "/x"}
    if model == "wep012832a":
        section["buzzer"] = {"pwmchip": "/x", "channel": 0}
    daemon.configure({"displays": {"hall": section}})
    sim.start("--config", daemon.config_path, "--mqtt-port", str(broker.port))
    path = daemon.config_path = daemon.directory / "simulated.json"
    shutil.copy(sim.directory / "config.json", path)
    daemon.start()
    display = sim.display("hall")
    finger = Finger(display)
    probe.wait(f"{ROOT_TOPIC}/status", "online")
    calm = display.state().get("dots")

    probe.publish("bilge/float", "ON")
    if model == "wep012832a":
        display.wait(lambda now: "".join(now["dots"]).count("#") > 1.5 * "".join(calm).count("#"))
    else:
        finger.read("Flood", "Alarm")
        assert ("OK" in finger.words) == has_touch
    if has_buzzer:
        display.wait(lambda now: now["counters"]["beeps"])

    if has_touch:
        finger.tap("OK")
    else:
        probe.publish(f"{ROOT_TOPIC}/{ACKNOWLEDGE}")
    probe.wait(f"{ROOT_TOPIC}/{STATE}", "acknowledged")
    if model == "wep012832a":
        display.wait(dots=calm)
    else:
        wait_equal(lambda: finger.words, "Calm")
    assert probe.texts(f"{ROOT_TOPIC}/error") == []


def test_a_notification_is_replaced_and_dismissed_by_its_id(
    wall, start_on_dbus, bus_client, finger
):
    def notify(text, name):
        wall.send("notify/set", json.dumps({"text": text, "id": name, "seconds": 600}))

    start_on_dbus()
    notify("Washing", "wash")
    notify("Doorbell", 7)
    notify("Post", "post")
    notify("Rinsing", "wash")
    finger.read("Rinsing")
    bus_client.call("NotifyWithId", "suus", "Spinning", 600, 0, "wash")
    finger.read("Spinning")

    wall.send("notify/dismiss", "7")
    wall.send("notify/dismiss", "nothing")
    wall.settle()
    finger.read("Spinning")
    wall.send("notify/dismiss")
    finger.read("Post")
    bus_client.call("Dismiss", "s", "post")
    finger.read("Calm")
    assert wall.errors() == []
