"""Waiting for conditions."""

import os
import time
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")

# Only a failing test waits this long, so it can be generous enough for a loaded machine.
TIMEOUT = float(os.environ.get("SMARTDISPLAY_TEST_TIMEOUT", "30"))


def wait_for(
    condition: Callable[[], T | None],
    what: str | Callable[[], str] = "a condition",
    timeout: float = TIMEOUT,
) -> T:
    """Poll until `condition` returns something true, and return that."""
    __tracebackhide__ = True
    deadline = time.monotonic() + timeout
    pause = 0.002
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"waited {timeout:g} s for {what() if callable(what) else what}")
        time.sleep(pause)
        pause = min(pause * 1.5, 0.05)
    return result


def wait_equal(read: Callable[[], object], expected: object, timeout: float = TIMEOUT) -> None:
    """Poll until `read` returns `expected`. A failure shows what it returns instead."""
    __tracebackhide__ = True
    wait_for(lambda: read() == expected, lambda: f"{expected!r}, but have {read()!r}", timeout)
