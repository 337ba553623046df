"""Child processes whose output is kept, and whose crashes fail the test."""

import contextlib
import os
import re
import signal
import subprocess
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import pytest

from harness.wait import TIMEOUT, wait_for

SANITIZER_REPORT = re.compile(r"(ERROR|WARNING): \w+Sanitizer|\.[ch]:\d+:\d+: runtime error:")
CRASHES = {-signal.SIGABRT, -signal.SIGBUS, -signal.SIGFPE, -signal.SIGILL, -signal.SIGSEGV}

# What would lead a child to the host's own services.
HOST_VARIABLES = (
    "NOTIFY_SOCKET",
    "JOURNAL_STREAM",
    "STATE_DIRECTORY",
    "RUNTIME_DIRECTORY",
    "CREDENTIALS_DIRECTORY",
)
NO_BUS = "unix:path=/nonexistent"

Arguments = Sequence[str | Path | int]


def child_environment(extra: Mapping[str, str] | None = None) -> dict[str, str]:
    """Return our environment, cut off from the host's buses and service manager."""
    inherited = {key: value for key, value in os.environ.items() if key not in HOST_VARIABLES}
    return {
        "UBSAN_OPTIONS": "print_stacktrace=1",
        **inherited,
        "DBUS_SYSTEM_BUS_ADDRESS": NO_BUS,
        "DBUS_SESSION_BUS_ADDRESS": NO_BUS,
        **(extra or {}),
    }


def check_health(name: str, status: int | None, output: str) -> None:
    """Fail if a program crashed or a sanitizer reported on it."""
    __tracebackhide__ = True
    if report := SANITIZER_REPORT.search(output):
        raise AssertionError(f"{name}: sanitizer report\n{output[report.start() :][:8000]}")
    if status in CRASHES:
        raise AssertionError(f"{name} died of {signal.Signals(-status).name}\n{output[-4000:]}")


def run(
    argv: Arguments, env: Mapping[str, str] | None = None, timeout: float = 2 * TIMEOUT, **more: Any
) -> subprocess.CompletedProcess[str]:
    """Run a program to its end. The exit status is the caller's to check."""
    __tracebackhide__ = True
    if "input" not in more:
        more.setdefault("stdin", subprocess.DEVNULL)
    result = subprocess.run(
        [str(word) for word in argv],
        env=child_environment(env),
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=timeout,
        check=False,
        **more,
    )
    check_health(Path(str(argv[0])).name, result.returncode, result.stderr)
    return result


class Process:
    """A running program. Its output goes to `log_path`, unless `popen` redirects it."""

    def __init__(
        self, argv: Arguments, log_path: Path, env: Mapping[str, str] | None = None, **popen: Any
    ) -> None:
        self.name = log_path.stem
        self.log_path = log_path
        with log_path.open("wb") as log:
            files = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log}
            self.popen = self._launch(argv, env, **files | popen)
        self.pid = self.popen.pid

    def _launch(self, argv: Arguments, env: Mapping[str, str] | None, **popen: Any) -> Any:
        words = [str(word) for word in argv]
        popen.setdefault("start_new_session", "process_group" not in popen)
        return subprocess.Popen(words, env=child_environment(env), **popen)

    def _kill_group(self) -> None:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.pid, signal.SIGKILL)

    @property
    def log(self) -> str:
        return self.log_path.read_text(encoding="utf-8", errors="replace")

    @property
    def running(self) -> bool:
        return self.popen.poll() is None

    def mark(self) -> int:
        """Return the present end of the log, for `since`."""
        return len(self.log)

    def wait_log(self, pattern: str, since: int = 0, timeout: float = TIMEOUT) -> re.Match[str]:
        """Wait for a regular expression to match the log. Fails at once if the program ends."""
        __tracebackhide__ = True

        def search() -> re.Match[str] | None:
            running = self.running
            match = re.search(pattern, self.log[since:], re.MULTILINE)
            assert match or running, f"{self.name} ended without {pattern!r}:\n{self.log[-4000:]}"
            return match

        return wait_for(search, f"{pattern!r} from {self.name}", timeout)

    def open_files(self, prefix: str) -> int:
        """Count its descriptors whose path begins like this."""
        descriptors = Path(f"/proc/{self.pid}/fd").iterdir()
        return sum(os.path.realpath(each).startswith(prefix) for each in descriptors)

    def descriptors(self) -> dict[int, str]:
        """Return what each refers to, such as "socket:[1234]"."""
        links = Path(f"/proc/{self.pid}/fd").iterdir()
        return {int(each.name): str(each.readlink()) for each in links}

    def watched(self) -> set[int]:
        """Return the descriptors that it has registered with epoll."""
        polls = [fd for fd, name in self.descriptors().items() if "eventpoll" in name]
        text = "".join(Path(f"/proc/{self.pid}/fdinfo/{fd}").read_text() for fd in polls)
        return set(map(int, re.findall(r"tfd: *(\d+)", text)))

    def signal(self, number: int) -> None:
        self.popen.send_signal(number)

    def wait(self, timeout: float = TIMEOUT) -> int:
        """Wait for the end, and return the exit status."""
        __tracebackhide__ = True
        try:
            status = self.popen.wait(timeout)
        except subprocess.TimeoutExpired:
            # Or a thread that reads its output would hold up the teardown for ever.
            self._kill_group()
            raise
        check_health(self.name, status, self.log)
        return status

    def stop(self) -> int:
        """Send SIGTERM, and return the exit status."""
        # In this order: a later SIGCONT can cancel the stop that LeakSanitizer waits for at exit.
        self.signal(signal.SIGCONT)
        self.signal(signal.SIGTERM)
        return self.wait()

    def kill(self) -> None:
        self.signal(signal.SIGKILL)
        self.wait()

    def close(self) -> None:
        """Stop the program, and leave nothing of it behind."""
        try:
            self.stop()
        finally:
            self._kill_group()
            for pipe in filter(None, (self.popen.stdin, self.popen.stdout, self.popen.stderr)):
                with contextlib.suppress(BrokenPipeError):
                    pipe.close()


class Processes(contextlib.ExitStack):
    """Owns the programs of one test, and closes them, last first."""

    def __init__(self, directory: Path) -> None:
        super().__init__()
        self.directory = directory
        self.started: list[Process] = []

    def start(
        self,
        argv: Arguments,
        name: str | None = None,
        env: Mapping[str, str] | None = None,
        **popen: Any,
    ) -> Process:
        name = name or Path(str(argv[0])).name
        log_path = self.directory / f"{len(self.started)}-{name}.log"
        process = self._make_process(argv, log_path, env, **popen)
        self.started.append(process)
        self.callback(process.close)
        return process

    def _make_process(self, *arguments: Any, **more: Any) -> Process:
        return Process(*arguments, **more)

    def make_directory(self, name: str) -> Path:
        """Return a new directory: `name`, or `name` with a number if that is taken."""
        path = self.directory / name
        if path.exists():
            path = self.directory / f"{name}-{len(list(self.directory.iterdir()))}"
        path.mkdir()
        return path


@pytest.fixture
def processes(tmp_path: Path) -> Iterator[Processes]:
    with Processes(tmp_path) as owner:
        yield owner
