"""Works alarms, questions and keypads, which are not cards, by the words on the screen."""

import re
import time

import pytest

from harness.cards import STILL_SECONDS, lies_on
from harness.sim import Display, State
from harness.wait import wait_for

CHOSEN_DIGIT = re.compile(r"\[(\d)\]")


def words_of(state: State) -> str:
    """Return all the texts of any model but the WEP012832A, which has only dots."""
    if state.get("mode", "showing") != "showing":
        return ""
    pieces = state.get("items", state.get("texts", []))
    lines = state.get("lines") or [each.get("text", "") for each in pieces]
    return " ".join(" ".join(lines).split())


class Finger:
    def __init__(self, display: Display) -> None:
        self.display = display

    @property
    def words(self) -> str:
        return words_of(self.display.state())

    def read(self, *phrases: str) -> State:
        """Wait until the screen is still and says all of these, and return its state."""
        __tracebackhide__ = True

        def says() -> State | None:
            before = self.words
            if not before or not all(phrase in before for phrase in phrases):
                return None
            time.sleep(STILL_SECONDS)
            state = self.display.state()
            return state if words_of(state) == before else None

        return wait_for(says, lambda: f"{phrases} on the screen, which says {self.words!r}")

    def tap(self, word: str) -> None:
        """Tap the button that has this word on it."""
        __tracebackhide__ = True
        state = self.read(word)
        if "texts" in state:
            (text,) = (each for each in state["texts"] if each["text"] == word)
            self.display.command("tap", text["x"] + 10, text["y"] + 10)
            return
        texts = [each for each in state["items"] if each.get("text") == word]
        buttons = [each for each in state["items"] if each["type"] == "button"]
        (button,) = (each for each in buttons if any(lies_on(text, each) for text in texts))
        self.display.tap(button["slot"])

    def dial(self, digits: str) -> None:
        """Enter digits one by one with -, + and OK, as on a display that has no keypad."""
        __tracebackhide__ = True
        for wanted in map(int, digits):
            while ahead := (wanted - int(CHOSEN_DIGIT.search(words_of(self.read("[")))[1])) % 10:
                self._tap_for_a_change("+" if ahead <= 5 else "-")
            self._tap_for_a_change("OK")

    def _tap_for_a_change(self, word: str) -> None:
        __tracebackhide__ = True
        before = words_of(self.read())
        self.tap(word)
        wait_for(lambda: self.words not in ("", before), f"{word!r} to change {before!r}")


@pytest.fixture
def finger(hall: Display) -> Finger:
    return Finger(hall)
