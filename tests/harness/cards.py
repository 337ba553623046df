"""Uses the cards on a simulated Smart Display as a person would: by what the screen shows."""

import re
import time
from collections.abc import Callable
from dataclasses import dataclass, field

import pytest

from harness.sim import Display, State
from harness.wait import wait_for

# A person does not reach for a screen that is still being written.
STILL_SECONDS = 0.05
PAGE_NUMBER = re.compile(r"(\d+)/\d+$")


@dataclass
class Control:
    """Anything on a card but its caption. `word` is the text that lies on a button."""

    item: State
    word: str = ""


@dataclass
class Card:
    """A caption is one text, or several where the model's text boxes are narrow."""

    lines: list[State]
    controls: list[Control] = field(default_factory=list)

    def __repr__(self) -> str:
        controls = [each.word or (each.item["type"], each.item["value"]) for each in self.controls]
        return f"{self.text!r} with {controls}"

    @property
    def text(self) -> str:
        """Such as "Name: value", however many texts that takes."""
        first, *others = (line["text"] for line in self.lines)
        rest = "  ".join(filter(None, others))
        if PAGE_NUMBER.fullmatch(rest):
            return f"{first}  {rest}"
        # The end of a long name shares the value's line.
        separator = " " if re.search(r": |\.\.\. ", rest) else ": "
        return first + separator + rest if rest else first

    @property
    def name(self) -> str:
        """As it is written, so a shortened one has dots in it."""
        return self._parts()[0]

    @property
    def value(self) -> str:
        return self._parts()[1]

    @property
    def words(self) -> list[str]:
        return [each.word for each in self.controls if each.item["type"] == "button"]

    def _parts(self) -> tuple[str, str]:
        name, colon, value = self.text.partition(": ")
        if colon:
            return name, value
        name, dots, value = self.text.partition("...")
        return name + dots, value.strip()

    def is_called(self, name: str) -> bool:
        start, dots, end = self.name.partition("...")
        return name.startswith(start) and name.endswith(end) if dots else self.name == name

    def control(self, kind: str, word: str = "", index: int = 0) -> State:
        found = [each for each in self.controls if (each.item["type"], each.word) == (kind, word)]
        assert index < len(found), f"{self} has no {kind} {word!r}"
        return found[index].item


def lies_on(text: State, button: State) -> bool:
    x, y, width, height = text["look"]["covers"]
    left, top, across, down = button["look"]["covers"]
    return left <= x + width / 2 <= left + across and top <= y + height / 2 <= top + down


def has_box(text: State) -> bool:
    return text["look"]["width"] != text["look"]["font"]["width"]


def continues(card: Card, text: State, is_title: bool) -> bool:
    if is_title:
        return not text["text"] or bool(PAGE_NUMBER.fullmatch(text["text"]))
    if card.controls or not (has_box(card.lines[0]) or has_box(text)):
        return False
    return len(card.lines) == 1 or text["y"] == card.lines[-1]["y"]


def read_page(items: list[State]) -> list[Card]:
    """Return the title, with the buttons that turn pages as its controls, and then the cards."""
    parts: list[Control] = []
    for item in items:
        last = parts[-1].item if parts else {}
        if item["type"] == "text" and last.get("type") == "button" and lies_on(item, last):
            parts[-1].word = item["text"]
        else:
            parts.append(Control(item))

    cards: list[Card] = []
    for part in parts:
        if part.item["type"] != "text":
            if cards:
                cards[-1].controls.append(part)
        elif cards and continues(cards[-1], part.item, len(cards) == 1):
            cards[-1].lines.append(part.item)
        else:
            cards.append(Card([part.item]))
    return cards


class Panel:
    """Each method that takes a card's name first turns to that card's page."""

    def __init__(self, display: Display) -> None:
        self.display = display

    def look(self) -> list[Card]:
        """Return the title and the cards, once the screen is lit and still."""

        def still() -> list[Card] | None:
            before = self.display.screen()
            time.sleep(STILL_SECONDS)
            if before["mode"] != "showing" or self.display.screen() != before:
                return None
            return read_page(before["items"])

        return wait_for(still, lambda: f"a page to read: {self.display.screen()}")

    @property
    def title(self) -> str:
        return self.look()[0].text

    def turn(self, word: str = ">") -> None:
        """Tap a button beside the title, and wait until no card of this page is left."""
        title, *cards = self.look()
        self.display.tap(title.control("button", word)["slot"])
        old = {title.text, *(card.text for card in cards)}
        wait_for(
            lambda: old.isdisjoint(card.text for card in self.look()),
            lambda: f"the page after {title.text!r}: {self.display.screen()}",
        )

    def texts(self) -> list[str]:
        """Go once round the pages, and return every card's text, from the first page on."""

        def number(title: str) -> int:
            return int(found[1]) if (found := PAGE_NUMBER.search(title)) else 0

        pages: dict[str, list[Card]] = {}
        while (page := self.look())[0].text not in pages:
            pages[page[0].text] = page[1:]
            if ">" in page[0].words:
                self.turn()
        return [card.text for title in sorted(pages, key=number) for card in pages[title]]

    def find(self, name: str) -> Card:
        __tracebackhide__ = True
        seen: set[str] = set()

        def search() -> Card | None:
            title, *cards = self.look()
            seen.update(card.text for card in cards)
            matches = [card for card in cards if card.is_called(name)]
            found = max(matches, key=lambda card: card.name == name, default=None)
            if not found and ">" in title.words:
                self.turn()
            return found

        return wait_for(search, lambda: f"a card called {name!r} among {sorted(seen)}")

    def wait(self, name: str, test: Callable[[Card], object]) -> Card:
        __tracebackhide__ = True
        return wait_for(
            lambda: card if test(card := self.find(name)) else None,
            lambda: f"a change to {self.find(name)}",
        )

    def expect(self, name: str, value: str, **controls: int) -> None:
        """Wait for a card's value, and for its controls', such as toggle=1 or slider=40."""
        __tracebackhide__ = True

        def read() -> tuple[str, dict[str, int]]:
            card = self.find(name)
            return card.value, {kind: card.control(kind)["value"] for kind in controls}

        wait_for(
            lambda: read() == (value, controls),
            lambda: f"{name!r} to show {(value, controls)}, but it shows {read()}",
        )

    def toggle(self, name: str) -> None:
        self.display.tap(self.find(name).control("toggle")["slot"])

    def slide(self, name: str, position: int, index: int = 0) -> None:
        """Move a card's slider, or a later one of its sliders, to a position from 0 to 100."""
        self.display.touch(self.find(name).control("slider", index=index)["slot"], position)

    def press(self, name: str, word: str = "") -> None:
        """Tap the card's button that has this word on it, or the one that has none."""
        self.display.tap(self.find(name).control("button", word)["slot"])

    def answer(self, question: str, word: str) -> None:
        """Wait for a page that says this, tap the button with a word, and wait for a change."""
        __tracebackhide__ = True

        def asking() -> Card | None:
            cards = self.look()
            lines = [line for card in cards for line in card.lines]
            whole = Card(lines, [control for card in cards for control in card.controls])
            return whole if question in " ".join(line["text"] for line in lines) else None

        page = wait_for(asking, lambda: f"the question {question!r}, but have {self.look()}")
        self.display.tap(page.control("button", word)["slot"])
        wait_for(lambda: not asking(), f"{question!r} to go")


@pytest.fixture
def panel(hall: Display) -> Panel:
    return Panel(hall)
