"""A wall clock that stands wherever a test puts it."""

from datetime import datetime
from pathlib import Path

from harness.preload import preload_env
from harness.process import Processes


class WallClock:
    """A program that is started with `env` reads this clock. Its monotonic clock is left alone."""

    def __init__(self, processes: Processes, moment: str) -> None:
        directory = processes.make_directory("wall-clock")
        self._file = directory / "now"
        self.set(moment)
        self.env = preload_env(Path(__file__).with_suffix(".c"), directory) | {
            "WALL_CLOCK": str(self._file),
        }

    def set(self, moment: str) -> None:
        """`moment` is ISO 8601, with a zone."""
        draft = self._file.with_suffix(".new")
        draft.write_text(str(int(datetime.fromisoformat(moment).timestamp())))
        draft.replace(self._file)
