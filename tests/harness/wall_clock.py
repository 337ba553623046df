"""A wall clock that stands wherever a test puts it."""

from datetime import datetime
from pathlib import Path

from harness.paths import tool
from harness.process import Processes, run


class WallClock:
    """A program that is started with `env` reads this clock. Its monotonic clock is left alone."""

    def __init__(self, processes: Processes, moment: str) -> None:
        directory = processes.make_directory("wall-clock")
        library, self._file = directory / "wall_clock.so", directory / "now"
        source = Path(__file__).with_suffix(".c")
        built = run([tool("cc"), "-D_GNU_SOURCE", "-shared", "-fPIC", "-o", library, source])
        assert built.returncode == 0, built.stderr
        self.set(moment)
        self.env = {
            "LD_PRELOAD": str(library),
            "ASAN_OPTIONS": "verify_asan_link_order=0",
            "WALL_CLOCK": str(self._file),
        }

    def set(self, moment: str) -> None:
        """`moment` is ISO 8601, with a zone."""
        draft = self._file.with_suffix(".new")
        draft.write_text(str(int(datetime.fromisoformat(moment).timestamp())))
        draft.replace(self._file)
