"""enabled, visible, confirm and the PIN, on the wire of a simulated 4.3"."""

import json
import time
from functools import partial
from itertools import pairwise

from harness.wait import wait_equal, wait_for
from harness.wall import ROOT_TOPIC, item

# Few taps, and too long to turn up by chance in a time or a port number.
PIN = "90109019"
SETTINGS = {"name": "settings", "pin": PIN, "cards": [item("limit", "number", value=5)]}
PAGES = [{"name": "home", "cards": [item("count", "number", value=1)]}, SETTINGS]
HEADING = item("heading", "text", value="Hall")
CONTACT = {"source": "contact", "is": "ON"}
PUMP = item("pump", "toggle", on_change={"publish": "pump/set"})


def test_a_disabled_toggle_is_put_back_and_says_nothing(wall):
    def tap_in_vain():
        wall.display.tap(0)
        wall.display.wait_slot(0, value=0)

    wall.start(PUMP | {"enabled": {"source": "key", "is": "ON"}})
    tap_in_vain()
    wall.probe.publish("key", "OFF")
    wall.settle()
    tap_in_vain()

    wall.probe.publish("key", "ON")
    wall.settle()
    assert (wall.events("pump"), wall.texts("item/pump/state")) == ([], ["OFF"])
    wall.display.tap(0)
    wall.expect("item/pump/state", "ON")
    wall.settle()
    assert wall.touches("pump") == ["change"]
    assert wall.probe.texts("pump/set") == ["ON"]


def test_a_held_button_is_released_when_it_is_disabled(wall):
    jog = item("jog", "button", on_press={"publish": "jog"}, on_release={"publish": "jog"})
    wall.start(jog | {"enabled": {"source": "door", "is": "shut"}})
    wall.probe.publish("door", "shut")
    wall.settle()
    wall.display.press(0)
    wall.probe.wait("jog", "ON")
    wall.probe.publish("door", "open")
    wait_equal(lambda: wall.probe.texts("jog"), ["ON", "OFF"])


def test_a_toggle_that_asks_sends_nothing_before_yes(wall, finger):
    wall.start(PUMP | {"confirm": "Switch the pump?"})
    wall.display.tap(0)
    finger.read("Switch the pump?")
    finger.tap("No")
    wall.display.wait(mode="showing")
    wall.display.wait_slot(0, type="toggle", value=0)
    wait_equal(wall.shown_texts, [])
    wall.settle()

    wall.display.tap(0)
    finger.read("Switch the pump?")
    wall.settle()
    assert (wall.events("pump"), wall.texts("item/pump/state")) == ([], ["OFF"])
    assert wall.probe.texts("pump/set") == []
    finger.tap("Yes")
    wall.display.wait_slot(0, type="toggle", value=1)
    wall.settle()
    assert wall.touches("pump") == ["change"]
    assert wall.probe.texts("pump/set") == ["ON"]


def flap(wall, seconds):
    """Return how often the screen went black, and how long that was tried for. Ends with ON."""
    blanks, started = wall.display.counters["blanks"], time.monotonic()
    while time.monotonic() < started + seconds:
        for word in ("OFF", "ON"):
            wall.probe.publish("contact", word)
            time.sleep(0.03)
    return wall.display.counters["blanks"] - blanks, time.monotonic() - started


def seconds_configuring(sim, since):
    changes = sim.seen("glass", since)
    return sum(
        end["time"] - start["time"] for start, end in pairwise(changes) if not start["showing"]
    )


def test_a_flapping_widget_does_not_keep_the_display_in_configure_mode(wall, sim):
    wall.start(HEADING, item("lamp", "indicator", y=100, visible=CONTACT))
    since = sim.mark()
    blanks, seconds = flap(wall, 3)
    assert 1 <= blanks <= 1 + seconds // 2
    assert 0 < seconds_configuring(sim, since) < seconds / 4
    wall.display.wait_slot(1, type="indicator")
    wall.probe.publish("contact", "OFF")
    wall.display.wait(lambda now: now["mode"] == "showing" and len(now["items"]) == 1)


def test_a_flapping_text_needs_no_configure_mode(wall):
    wall.start(HEADING | {"visible": CONTACT})
    assert wall.shown_texts() == []
    blanks, _ = flap(wall, 0.5)
    assert blanks == 0
    wait_equal(wall.shown_texts, ["Hall"])


def test_the_pin_is_never_told(wall, ctl, bus_client, finger):
    wall.daemon.env |= ctl.env
    wall.start_on(wall.config(pages=PAGES) | {"dbus": "system"})
    ctl.wait_online()
    monitor = ctl.monitor("--json", "--readings")
    finger.tap(">")
    finger.read("PIN")
    finger.dial(PIN[:-1])
    assert PIN[:2] not in finger.words
    assert wall.texts("page/state") == ["home"]
    finger.dial(PIN[-1])
    finger.read("Limit: 5")

    # What was read can be sent back, and a sent layout may bring a PIN of its own.
    layout = json.loads(ctl("layout", "get", "hall"))
    assert layout["pages"][1]["pin"] is True
    layout["pages"].append({**SETTINGS, "name": "more", "cards": [item("other", "text")]})
    wall.send("layout/set", layout)
    wall.probe.wait(f"{ROOT_TOPIC}/layout/state", lambda each: len(each.json["pages"]) == 3)
    wall.send("page/set", "home")
    finger.read("Count")
    finger.tap(">")
    finger.read("PIN")

    told = [wall.daemon.log, monitor.log, str(bus_client.properties())]
    for method in ("GetLayout", "GetExpandedLayout", "GetItems", "GetValues", "GetStatistics"):
        told.append(str(bus_client.call(method)))
    for words in ("list", "status", "get hall", "layout get hall", "layout get hall --expanded"):
        told += [ctl(*words.split()), ctl("--json", *words.split())]
    wall.settle()
    told += [each.text for each in wall.probe.messages if not each.topic.endswith("/layout/set")]
    assert [text for text in told if PIN in text] == []
    assert wall.probe.seen(f"{ROOT_TOPIC}/item/+/event") == []


# What stands in place of the page's "pin" and its value.
MISTAKES = [
    f'"pin": "{PIN}x"',
    f'"pin": "{PIN}{PIN}"',
    f'"pin": {PIN}.5',
    f'"pin": -{PIN}',
    f'"pin": {PIN}{PIN}{PIN}',
    f'"pin": 0{PIN}x',
    f'"pin": ["{PIN}"]',
    f'"pin": {{"digits": "{PIN}"}}',
    f'"pin": "{PIN}", "pin": "{PIN}"',
    f'"pin": "{PIN}", "hidden": "perhaps"',
    f'"pim": "{PIN}"',
    f'"pin" "{PIN}"',
    f'"pin" {PIN}',
    f'"pin": "{PIN}" "hidden": true',
    f'"pin": "{PIN}',
    f'"pin": {PIN}"',
    f"\"pin\": '{PIN}'",
    f'"pin": "{PIN}\\q"',
    f'pin: "{PIN}"',
    f'"pin": "{PIN}"}}]]',
]


def test_no_error_near_the_pin_quotes_it(wall, ctl):
    def spoil(document, mistake):
        return json.dumps(document).replace(f'"pin": "{PIN}"', mistake)

    def refusal(layout):
        """An error that comes hard on ten others is left out."""
        since = wall.probe.mark()
        wall.send("layout/set", layout)
        wall.settle()
        return "".join(wall.texts("error", since))

    config = wall.config(pages=PAGES) | {"dbus": "system"}
    wall.daemon.env |= ctl.env
    wall.start_on(config)
    ctl.wait_online()
    told = {}
    for mistake in MISTAKES:
        since = wall.daemon.process.mark()
        checked = wall.daemon.check(spoil(config, mistake))
        wall.daemon.reload()
        assert "error" in wall.daemon.log[since:], mistake
        layout = spoil({"pages": PAGES}, mistake)
        sent = ctl.run("layout", "set", "hall", "-", input=layout)
        assert (checked.returncode != 0, sent.returncode) == (True, 5), mistake
        told[mistake] = [
            checked.stdout + checked.stderr,
            sent.stdout + sent.stderr,
            wait_for(partial(refusal, layout), f"{mistake} to be reported"),
            wall.daemon.log[since:],
        ]
    assert [(key, text) for key, texts in told.items() for text in texts if PIN in text] == []
    assert [line for line in wall.daemon.notifications if PIN in line] == []


def test_a_kill_neither_forgives_wrong_tries_nor_reopens_the_page(wall, finger):
    def guess():
        finger.read("PIN")
        finger.dial("0000")

    wall.start(pages=[PAGES[0], SETTINGS | {"pin": "0001"}])
    finger.tap(">")
    guess()
    finger.read("Wait 2 s")
    wall.send("page/set", "settings")
    wall.expect("page/state", "settings")

    wall.daemon.kill()
    wall.start_on()
    wall.expect("page/state", "home")
    finger.read("Count")
    finger.tap(">")
    guess()
    finger.read("Wait 4 s")


def test_a_display_that_reboots_leaves_the_page(wall, finger):
    wall.start(pages=PAGES)
    wall.send("page/set", "settings")
    finger.read("Limit")
    wall.display.reboot()
    finger.read("Count")
    wall.expect("page/state", "home")
