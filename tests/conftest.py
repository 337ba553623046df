"""Fixtures for every tier."""

import signal
from collections.abc import Generator
from pathlib import Path

import pytest

# Each module of the harness may define fixtures of its own.
pytest_plugins = [
    f"harness.{path.stem}" for path in sorted(Path(__file__).parent.glob("harness/[a-z]*.py"))
]

# A shell's background jobs ignore Ctrl-C, and nohup ignores a hangup. The programs that we send
# those signals to would inherit that, but they do not inherit a handler.
for number, handler in (
    (signal.SIGINT, signal.default_int_handler),
    (signal.SIGHUP, lambda *_: None),
):
    if signal.getsignal(number) is signal.SIG_IGN:
        signal.signal(number, handler)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item: pytest.Item) -> Generator[None, pytest.TestReport, object]:
    """Show the end of each program's log with a failure."""
    report = yield
    processes = getattr(item, "funcargs", {}).get("processes")
    # The logs of a test that passed are gone by the time that its teardown is reported.
    if report.failed and processes and processes.directory.exists():
        for process in processes.started:
            report.sections.append((str(process.log_path), process.log[-5000:]))
    return report
