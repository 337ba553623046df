"""The main job, on both firmware generations: MQTT to the screen, and touches to MQTT."""

import datetime

import pytest

HALL = "smartdisplay/hall"
POWER = {"name": "power", "type": "gauge", "x": 20, "y": -4, "style": 1, "max": 5000}
LAMP = {"name": "lamp", "type": "toggle", "x": 300, "y": 40}
MORE = {"name": "more", "type": "button", "x": 300, "y": 200, "on_press": [{"page": "next"}]}
LEVEL = {"name": "level", "type": "slider", "x": 20, "y": 200, "max": 254}
TITLE = {"name": "title", "type": "text", "x": 10, "y": 4, "value": "Hall"}
PAGES = [
    {"name": "home", "background": 1, "items": [POWER, LAMP, MORE, LEVEL]},
    {"name": "other", "items": [TITLE, {"name": "fan", "type": "toggle", "slot": 2}]},
    {"name": "flash", "stored": 3, "items": [{"name": "charge", "type": "battery", "slot": 2}]},
]
FIRMWARES = {
    "current": ({}, {}),
    "2020": ({"generation": 2020}, {}),
    "polled": ({}, {"touch": "poll"}),
    "fixed host node": ({"fixed_host_node": True}, {"host_node": 9}),
}


@pytest.fixture
def bridge(broker, probe, daemon):
    def start(display, **settings):
        settings.setdefault("pages", PAGES)
        daemon.start({"mqtt": broker.settings, "displays": {"hall": display.config(**settings)}})
        probe.wait(f"{HALL}/status", "online")
        return display

    return start


@pytest.fixture(params=FIRMWARES)
def any_hall(request, sim, bridge):
    options, can = FIRMWARES[request.param]
    display = sim.add("hall", heartbeat=100, **options)
    sim.start()
    return bridge(display, can=can)


@pytest.fixture
def hall(sim):
    display = sim.add("hall", heartbeat=100)
    sim.start()
    return display


def events(probe, item):
    return [
        (m.json["event_type"], m.json["value"]) for m in probe.seen(f"{HALL}/item/{item}/event")
    ]


def test_values_go_out_and_touches_come_in(any_hall, probe):
    assert {slot: item["type"] for slot, item in any_hall.slots().items()} == {
        0: "gauge",
        1: "toggle",
        2: "button",
        3: "slider",
    }
    probe.publish(f"{HALL}/item/power/set", "2500")
    any_hall.wait_slot(0, value=50, x=20, y=-4, style=1)
    probe.wait(f"{HALL}/item/power/state", "2500")

    any_hall.touch(3, 50)
    probe.wait(f"{HALL}/item/level/event")
    any_hall.tap(1)
    probe.wait(f"{HALL}/item/lamp/event")
    assert events(probe, "level") == [("change", 127)]
    assert len(events(probe, "lamp")) == 1

    # The second touch repeats the first one's value, and our own write between them is no touch.
    probe.publish(f"{HALL}/item/lamp/set", "OFF")
    any_hall.wait_slot(1, value=0)
    since = probe.mark()
    any_hall.tap(1)
    probe.wait(f"{HALL}/item/lamp/event", since=since)
    first, second = events(probe, "lamp")
    assert first == second


def test_a_release_belongs_to_the_button_that_turned_the_page(any_hall, probe):
    any_hall.press(2)
    any_hall.wait_slot(2, type="toggle")
    any_hall.release(2)
    probe.wait(f"{HALL}/item/more/event", lambda m: m.json["event_type"] == "release")
    assert [kind for kind, _ in events(probe, "more")] == ["press", "release"]
    assert events(probe, "fan") == []


def test_the_screen_returns_after_any_restart(any_hall, probe, daemon):
    probe.publish(f"{HALL}/set", {"power": 1000, "lamp": "ON"})
    probe.publish(f"{HALL}/backlight/set", 40)
    any_hall.wait_slot(0, value=20)
    any_hall.wait_slot(1, value=1)
    any_hall.wait(backlight=40)
    before = any_hall.screen()

    for silently in (False, True):
        since = probe.mark()
        any_hall.reboot(silently)
        probe.wait(f"{HALL}/status", "offline", since)
        probe.wait(f"{HALL}/status", "online", since)
        assert any_hall.screen() == before

    counters = any_hall.counters
    since = probe.mark()
    daemon.kill()
    daemon.start()
    probe.wait(f"{HALL}/status", "online", since)
    assert any_hall.screen() == before
    for untouched in ("blanks", "flash_writes"):
        assert any_hall.counters[untouched] == counters[untouched]


def test_the_screen_returns_with_the_broker_down(hall, bridge, broker, probe):
    bridge(hall)
    probe.publish(f"{HALL}/item/power/set", 5000)
    hall.wait_slot(0, value=100)
    broker.stop()
    hall.reboot()
    hall.wait_slot(0, x=20, value=100)


def test_the_wire_matches_winstars_captures(sim, hall, bridge, probe):
    bridge(hall, pages=[{"items": [{"name": "ok", "type": "button"}]}])
    since = sim.mark()
    hall.tap(0)
    probe.wait(f"{HALL}/item/ok/event", lambda m: m.json["event_type"] == "release")
    assert [frame for frame in sim.frames(since) if frame[:3] in ("601", "581")] == [
        "601#2B00200801000000",
        "581#6000200800000000",
        "601#2B00200800000000",
        "581#6000200800000000",
    ]

    probe.publish(f"{HALL}/layout/set", {"pages": [{"items": [{"name": "g", "type": "gauge"}]}]})
    probe.publish(f"{HALL}/item/g/set", 100)
    hall.wait_slot(0, type="gauge", value=100)
    assert "67B#2B00200764000000" in sim.frames(since, "host")


def test_stored_pages_text_and_buzzer(hall, bridge, probe):
    bridge(hall)
    probe.publish(f"{HALL}/item/charge/set", 75)
    probe.publish(f"{HALL}/page/set", "flash")
    hall.wait_slot(2, type="battery", style=3, value=75)

    probe.publish(f"{HALL}/page/set", "previous")
    hall.wait_slot(0, text="Hall")
    probe.publish(f"{HALL}/item/title/set", "Küche 21 °C 温度 😀")
    hall.wait_slot(0, text="Küche 21 °C 温度 ?")
    probe.publish(f"{HALL}/item/title/set", "é" * 60)
    hall.wait_slot(0, text="é" * 50)

    hall.command("once", "lose_reply", index=0x2102, sub=4, writes=True)
    probe.publish(f"{HALL}/buzzer/set", {"count": 2, "on": 3, "off": 4})
    probe.publish(f"{HALL}/background/set", 2)
    hall.wait(background=2, beeps=1)
    probe.publish(f"{HALL}/item/title/set", "done")
    hall.wait_slot(0, text="done")
    assert hall.counters["beeps"] == 1


def test_the_clock_shows_local_time(hall, bridge, daemon):
    daemon.env["TZ"] = "<+0545>-5:45"
    zone = datetime.timezone(datetime.timedelta(hours=5, minutes=45))
    bridge(hall, pages=[{"items": [{"name": "time", "type": "clock"}]}])
    shown = datetime.datetime.fromisoformat(hall.slots()[0]["clock"]).replace(tzinfo=zone)
    assert abs(shown - datetime.datetime.now(zone)) < datetime.timedelta(minutes=1)


def test_displays_share_a_bus_and_a_dead_one_is_waited_for(sim, broker, probe, daemon):
    displays = [sim.add(name, node=node, heartbeat=100) for name, node in [("a", 5), ("b", 6)]]
    sim.add_link()
    displays.append(sim.add("c", node=5, heartbeat=100))
    sim.start()
    a, b, c = displays
    b.unplug()
    daemon.start(
        {"mqtt": broker.settings, "displays": {d.name: d.config(pages=PAGES) for d in displays}}
    )
    probe.wait("smartdisplay/a/status", "online")
    probe.wait("smartdisplay/c/status", "online")
    assert probe.latest("smartdisplay/b/status") == "offline"
    b.plug()
    probe.wait("smartdisplay/b/status", "online")

    for display in (b, c, a):
        display.tap(1)
        probe.wait(f"smartdisplay/{display.name}/item/lamp/event")
    assert [m.topic.split("/")[1] for m in probe.seen("smartdisplay/+/item/+/event")] == list("bca")


def test_a_host_node_in_use_is_not_answered_for(sim, hall, bridge, probe, daemon):
    bridge(hall)
    hall.command("send", "701#05")
    daemon.wait_log("another device is using host node 1")
    probe.publish(f"{HALL}/item/power/set", 5000)
    hall.wait_slot(0, value=100)
    since = sim.mark()
    hall.tap(1)
    probe.wait(f"{HALL}/item/lamp/event")
    assert not [frame for frame in sim.frames(since, "host") if frame.startswith("581")]


def test_emergencies_and_refusals_are_logged_in_words(sim, bridge, daemon):
    display = sim.add("hall", generation=2020, heartbeat=100)
    sim.start()
    bridge(display, pages=[{"items": [TITLE]}])
    daemon.wait_log(r"refused 0x2000:9 of item title: wrong length \(0x06070010\)")
    display.command("send", "0FB#1081110000000000")
    daemon.wait_log("emergency message 0x8110: CAN frames were lost")


def test_a_reload_changes_only_what_differs(hall, bridge, broker, probe, daemon):
    bridge(hall)
    probe.publish(f"{HALL}/item/power/set", 2500)
    hall.wait_slot(0, value=50)

    daemon.reload('{"displays": {"hall": {"modle": "tft-4.3"}}}')
    daemon.wait_log("not reloaded.*model")
    probe.publish(f"{HALL}/item/lamp/set", "ON")
    hall.wait_slot(1, value=1)

    writes = hall.counters["geometry_writes"]
    pages = [{**PAGES[0], "items": [{**POWER, "x": 33, "max": 10000}, LAMP, MORE, LEVEL]}]
    daemon.reload({"mqtt": broker.settings, "displays": {"hall": hall.config(pages=pages)}})
    hall.wait_slot(0, x=33, value=25)
    hall.wait_slot(1, value=1)
    assert hall.counters["geometry_writes"] > writes
