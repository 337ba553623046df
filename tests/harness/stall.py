"""A disk that stalls, for as long as a test likes."""

import contextlib
import fcntl
from collections.abc import Iterator
from pathlib import Path

from harness.preload import preload_env
from harness.process import Processes
from harness.wait import wait_for


class Stall:
    """A program that is started with `env` can be held in its calls on the files under `path`."""

    def __init__(self, processes: Processes, path: Path) -> None:
        directory = processes.make_directory("stall")
        self._gate = directory / "gate"
        self._gate.touch()
        self.env = preload_env(Path(__file__).with_suffix(".c"), directory) | {
            "STALL_PATH": str(path.resolve()),
            "STALL_GATE": str(self._gate),
        }

    @contextlib.contextmanager
    def held(self) -> Iterator[None]:
        with self._gate.open("wb") as gate:
            fcntl.flock(gate, fcntl.LOCK_EX)
            yield

    def wait_stuck(self) -> None:
        """Return once a call is being held."""
        wait_for(lambda: self._gate.stat().st_size, "a call to meet the stall")
