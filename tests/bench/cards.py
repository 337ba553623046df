"""The measurements of cards, on the 4.3" TFT."""

import itertools
import math
import os
import time
from typing import Any, NamedTuple

from bench.client import publication
from bench.rig import BUTTON_SLOT, Rig, Setup
from bench.trials import UPDATE_INTERVAL, WARM_UP
from harness.sim import Event
from harness.wait import wait_for

NEXT_SLOT = 1
ON_SCREEN = 3  # the cards that updates go to, which every first page here has
ROOMS = ("Hall", "Kitchen", "Landing", "Living room", "Study", "Bedroom")
SEGMENT_BYTES = 7
TURN_TIME = 0.1  # which outlasts a turn


class Turn(NamedTuple):
    seconds: float
    frames: int


def with_cards(cards: list[dict[str, Any]], paced: bool = False) -> Setup:
    page = {"name": "home", "cards": cards}
    return Setup(paced, model="tft-4.3", page=page, button_slot=NEXT_SLOT)


def numbered(count: int, **keys: object) -> list[dict[str, Any]]:
    return [{"name": f"item_{each}", **keys} for each in range(count)]


def by_hand() -> Setup:
    """Return a page that says what the first one of TEXT_CARDS does."""
    items = [
        item | {"y": 25 * slot, "style": 5, "format": f"Item {slot}: {{}}"}
        for slot, item in enumerate(numbered(BUTTON_SLOT, type="text"))
    ]
    button = {"name": "button", "type": "button", "x": 300}
    return Setup(model="tft-4.3", page={"name": "home", "items": [*items, button]})


TOGGLES = with_cards(
    [
        card | {"label": f"{room} lamp", "value": each % 2}
        for each, (card, room) in enumerate(zip(numbered(6, type="toggle"), ROOMS, strict=True))
    ],
    paced=True,
)
TEXT_CARDS = with_cards(numbered(500, type="text"))
BAR_CARDS = with_cards(numbered(500, type="progress"))
TEXT_ITEMS = by_hand()


def frames_of(write: Event) -> int:
    """A text goes in segments, as UTF-16 with a terminator. Each frame has a reply."""
    segments = math.ceil((2 * len(write["text"]) + 2) / SEGMENT_BYTES) if write["text"] else 0
    return 2 * (1 + segments)


def turns(rig: Rig, scale: float) -> list[Turn]:
    """The frames are the touch, its answer, and the writes of what differs."""
    display = rig.displays[0]
    time.sleep(TURN_TIME)
    results = []
    for _ in range(math.ceil(40 * scale)):
        since = rig.sim.mark()
        for verb in ("press", "release"):
            rig.sim.send(f"{verb} {display.name} {NEXT_SLOT}\n".encode())
            time.sleep(TURN_TIME)
        assert not rig.sim.seen("glass", since), "the turn blanked the screen"
        pressed = rig.sim.seen("touch", since)[0]["time"]
        writes = [each for each in rig.sim.seen("value", since) if each["slot"] != NEXT_SLOT]
        results.append(Turn(writes[-1]["time"] - pressed, 2 + sum(map(frames_of, writes))))
    return results


def show_first_page(rig: Rig) -> None:
    """The touch that proved the route has turned it."""
    topic = f"smartdisplay/{rig.displays[0].name}/page/"
    with rig.client().subscribe(topic + "state") as states:
        rig.publisher.sendall(publication(topic + "set", "home"))
        while states.receive().payload != b"home":
            pass


def cpu_per_update(rig: Rig, scale: float) -> float:
    """Every update changes the screen. One to a card on another page would cost far less."""
    show_first_page(rig)
    time.sleep(TURN_TIME)
    count = math.ceil(1000 * scale)
    for sent, value in enumerate(itertools.islice(rig.new_values, WARM_UP + count)):
        if sent == WARM_UP:
            before = rig.cpu_seconds()
        logged = rig.sim.logged_bytes()
        os.write(rig.publisher.fileno(), rig.update(0, value % ON_SCREEN, 10 + value % 89))
        time.sleep(UPDATE_INTERVAL)
        wait_for(lambda logged=logged: rig.sim.logged_bytes() > logged, "a value on the screen")
    return (rig.cpu_seconds() - before) / count
