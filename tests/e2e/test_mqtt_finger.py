"""How it feels under a finger: the hold after a touch, dragging, idling and notifications."""

from datetime import datetime

from harness.wait import wait_equal, wait_for
from harness.wall import ROOT_TOPIC, item, page

HOLD = 0.5


def test_writes_wait_after_a_touch_and_then_the_newest_wins(wall, hall, sim):
    def echo(_client, _data, _message):
        for late in (10, 20, 30):
            wall.probe.client.publish(f"{ROOT_TOPIC}/item/level/set", late)

    wall.start(item("level", "slider"))
    wall.probe.client.message_callback_add(f"{ROOT_TOPIC}/item/level/event", echo)
    since = sim.mark()
    hall.touch(0, 80)
    hall.wait_slot(0, value=30)
    wall.expect("item/level/state", "30")

    (touch,) = sim.seen("touch", since)
    moves = [each for each in sim.seen("value", since) if each["value"] != 80]
    assert min(each["time"] for each in moves) - touch["time"] >= HOLD


def test_a_drag_is_thinned_to_twenty_a_second_and_ends_on_its_last_value(wall, hall):
    wall.start(item("level", "slider", on_change=[{"publish": "dimmer"}]))
    for position in range(1, 101):
        hall.touch(0, position)
        hall.wait(touches_acknowledged=position)
    wait_equal(lambda: wall.probe.latest("dimmer"), "100")
    wall.expect("item/level/state", "100")

    events = wall.events("level")
    first, last = (datetime.fromisoformat(events[end]["time"]) for end in (0, -1))
    assert events[-1]["value"] == 100
    assert len(events) <= 2 + 20 * (last - first).total_seconds()
    assert len(wall.texts("item/level/state")) <= 1 + len(events)


def test_a_release_belongs_to_the_item_that_was_pressed(wall, hall):
    turn = item("turn", "button", on_press=[{"page": "next"}])
    wall.start(pages=[page("home", turn), page("second", item("other", "button", x=99))])
    hall.press(0)
    hall.wait_slot(0, x=99)
    hall.release(0)
    wait_for(lambda: "release" in wall.touches("turn"), "the release")
    assert wall.events("turn")[-1]["page"] == "home"
    assert wall.events("other") == []


def test_idling_dims_goes_home_and_darkens_and_the_waking_touch_does_nothing(wall, hall):
    lamp = item("lamp", "toggle", on_change=[{"publish": "lamp"}])
    wall.start(
        pages=[page("home", lamp), page("second", item("level", "slider"))],
        backlight=80,
        idle={"dim_after": 1, "dim_level": 15, "home_after": 2, "off_after": 3},
    )
    wall.send("page/set", "second")
    wall.probe.wait(f"{ROOT_TOPIC}/page/state", "second")
    hall.wait(backlight=15)
    wall.expect("page/state", "home")
    hall.wait(backlight=0)
    hall.wait_slot(0, type="toggle")
    assert set(wall.texts("backlight/state")) == {"80"}

    hall.tap(0)
    hall.wait(lambda state: state["backlight"] > 0)
    hall.wait_slot(0, value=0)
    wall.probe.flush()
    assert wall.events("lamp") == []
    assert wall.probe.seen("lamp") == []
    assert set(wall.texts("item/lamp/state")) == {"OFF"}


def test_notifications_wake_the_screen_queue_and_give_the_page_back(wall, hall):
    wall.start(item("title", "text", value="Hall"), backlight=60)
    wall.send("backlight/set", "OFF")
    hall.wait(backlight=0)
    before = hall.screen()

    wall.send("notify/set", {"text": "Doorbell", "seconds": 1, "beep": 2})
    wall.send("notify/set", {"text": "Post", "seconds": 1})
    wait_equal(wall.shown_texts, ["Doorbell", "OK"])
    hall.wait(backlight=60, beeps=1, last_beep={"count": 2, "on": 10, "off": 5})
    wait_equal(wall.shown_texts, ["Post", "OK"])
    wait_equal(hall.screen, before)
    assert set(wall.texts("page/state")) == {"home"}


def test_notifications_are_bounded_and_not_replayed(wall, hall):
    wall.start(item("title", "text", value="Hall"))
    for number in range(12):
        wall.send("notify/set", {"text": f"Notice {number}", "seconds": 600})
    wait_equal(wall.shown_texts, ["Notice 0", "OK"])
    wait_for(wall.errors, "a full queue")

    since = wall.daemon.process.mark()
    hall.reboot()
    wall.daemon.wait_log("hall: online", since)
    wait_equal(wall.shown_texts, ["Hall"])
    wall.send("notify/set", {"text": "Again", "seconds": 600})
    wait_equal(wall.shown_texts, ["Again", "OK"])
    wall.daemon.restart()
    wait_equal(wall.shown_texts, ["Hall"])
