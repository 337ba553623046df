"""Debian's own kernel in QEMU, without KVM and without a network, on the host's files."""

import contextlib
import itertools
import json
import os
import platform
import shlex
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import IO, Any

import pytest

from harness.guest.channel import Channel, in_background
from harness.paths import ROOT, missing, tool
from harness.process import Arguments, Process, Processes, check_health, run
from harness.wait import TIMEOUT, wait_equal, wait_for

IMAGE = ROOT / "build/kernel"
HARNESS = Path(__file__).parent
SLOW = max(TIMEOUT, 180)  # an emulated processor is about twenty times slower
GUEST_ENVIRONMENT = {"PATH": "/usr/sbin:/usr/bin", "LANG": "C.UTF-8", "HOME": "/root"}

Redirection = int | IO[Any]


class GuestPopen:
    """As much of subprocess.Popen as the harness uses, for a program in the guest."""

    def __init__(self, channel: Channel, job: int, request: dict, **files: Redirection) -> None:
        self.pid = None
        self.returncode: int | None = None
        self.stdin = self.stdout = self.stderr = None
        self._channel = channel
        self._job = job
        self._request = request
        self._ended = threading.Event()
        for name in ("stdout", "stderr"):
            channel.receive_stream(f"{job}/{name}", self._open(name, files[name]))
        self._input = self._open("stdin", files["stdin"])

    def _open(self, name: str, target: Redirection) -> int:
        if target == subprocess.DEVNULL:
            return os.open(os.devnull, os.O_RDWR)
        if target != subprocess.PIPE:
            return os.dup(target.fileno())
        reading, writing = os.pipe()
        if name == "stdin":
            self.stdin = os.fdopen(writing, "wb")
            return reading
        setattr(self, name, os.fdopen(reading, "rb"))
        return writing

    def launch(self) -> None:
        self._channel.send("start", job=self._job, **self._request)
        self._channel.send_stream(f"{self._job}/stdin", self._input)

    def end(self, status: int) -> None:
        self.returncode = status
        self._ended.set()

    def poll(self) -> int | None:
        return self.returncode

    def wait(self, timeout: float) -> int:
        if not self._ended.wait(timeout):
            raise subprocess.TimeoutExpired(self._request["argv"], timeout)
        return self.returncode

    def send_signal(self, number: int, group: bool = False) -> None:
        self._channel.send("signal", job=self._job, number=number, group=group)


class VM:
    """The guest sees the host's files as they were, and its changes to them go with it.

    Only `shared`, which has the same path on both sides, is live and writable. can0 and can1 are
    two SJA1000 controllers on one bus, which appear after `modprobe kvaser_pci`.
    """

    def __init__(self, processes: Processes, shared: Path, systemd: bool = False) -> None:
        if platform.machine() != "x86_64":
            missing("an x86-64 host")
        for name in ("qemu-system-x86_64", "busybox", "cpio", "modprobe", "apt-get"):
            tool(name)
        made = run([HARNESS / "guest/make-image"], timeout=600)
        assert made.returncode == 0, made.stderr
        self._jobs: dict[int, GuestPopen] = {}
        self._numbers = itertools.count()
        self._forwarded: set[int] = set()
        self._ready = threading.Event()
        self._boot(processes, self._write_settings(processes, shared, systemd), shared)

    @staticmethod
    def _write_settings(processes: Processes, shared: Path, systemd: bool) -> Path:
        settings = processes.make_directory("settings")
        start = f"import sys; sys.path.append({str(HARNESS)!r}); import guest.agent as a; a.main()"
        agent = shlex.join([str(Path(sys.executable).resolve()), "-ISBc", start])
        (settings / "agent").write_text(f"#!/bin/sh\nexec {agent}\n")
        (settings / "agent").chmod(0o755)
        (settings / "init").write_text("systemd" if systemd else "agent")
        (settings / "shared").write_text(str(shared))
        shared.chmod(0o755)
        return settings

    def _boot(self, processes: Processes, settings: Path, shared: Path) -> None:
        (agent, far_agent), (monitor, far_monitor) = socket.socketpair(), socket.socketpair()
        processes.enter_context(agent)
        self._monitor = processes.enter_context(processes.enter_context(monitor).makefile("rw"))
        export = "local,security_model=none,multidevs=remap"
        options = [
            *["-nodefaults", "-no-reboot", "-display", "none", "-serial", "stdio"],
            *["-accel", "tcg", "-m", "1536", "-smp", "2"],
            *["-kernel", IMAGE / "vmlinuz", "-initrd", IMAGE / "initrd"],
            *["-append", "console=ttyS0 quiet panic=-1 mitigations=off cryptomgr.notests"],
            *["-virtfs", f"{export},mount_tag=host,path=/,readonly=on"],
            *["-virtfs", f"{export},mount_tag=settings,path={settings},readonly=on"],
            *["-virtfs", f"{export},mount_tag=shared,path={shared}"],
            *["-chardev", f"socket,id=agent,fd={far_agent.fileno()}"],
            *["-device", "virtio-serial", "-device", "virtserialport,chardev=agent,nr=1"],
            *["-chardev", f"socket,id=monitor,fd={far_monitor.fileno()}"],
            *["-mon", "monitor,mode=control", "-device", "qemu-xhci"],
            *["-object", "can-bus,id=bus", *["-device", "kvaser_pci,canbus=bus"] * 2],
        ]
        with far_agent, far_monitor:
            self.console = processes.start(
                [tool("qemu-system-x86_64"), *options],
                "console",
                pass_fds=[far_agent.fileno(), far_monitor.fileno()],
                # Leading a session, it would adopt a pty that it opens, and die with that.
                process_group=0,
            )
        self._channel = Channel(agent.fileno())
        in_background(self._serve)
        wait_for(lambda: self._ready.is_set() or not self.console.running, self._boot_log, SLOW)
        assert self._ready.is_set(), self._boot_log()
        self._command("qmp_capabilities")

    def _boot_log(self) -> str:
        return f"the guest to boot:\n{self.console.log[-4000:]}"

    def _serve(self) -> None:
        for kind, fields in self._channel.messages():
            if kind == "ready":
                self._ready.set()
            elif kind == "ended":
                self._jobs.pop(fields["job"]).end(fields["status"])
            elif kind == "connect":
                self._connect(**fields)
        for job in self._jobs.values():
            job.end(-signal.SIGKILL)

    def _connect(self, name: str, port: int) -> None:
        try:
            self._channel.join(name, socket.create_connection(("127.0.0.1", port)))
        except ConnectionError:
            self._channel.send("end", name=name)

    def _refusal(self, name: str, **arguments: object) -> object:
        """Send QEMU a command, and return its error or None."""
        print(json.dumps({"execute": name, "arguments": arguments}), file=self._monitor, flush=True)
        while "return" not in (reply := json.loads(self._monitor.readline())):
            if "error" in reply:
                return reply["error"]
        return None

    def _command(self, name: str, **arguments: object) -> None:
        error = self._refusal(name, **arguments)
        assert error is None, error

    def popen(
        self,
        argv: Arguments,
        env: Mapping[str, str] | None = None,
        user: str | None = None,
        **files: Redirection,
    ) -> GuestPopen:
        assert self.console.running, f"the guest is gone:\n{self.console.log[-4000:]}"
        request = {
            "argv": [str(word) for word in argv],
            "env": {**GUEST_ENVIRONMENT, **(env or {})},
            "user": user,
        }
        job = next(self._numbers)
        popen = self._jobs[job] = GuestPopen(self._channel, job, request, **files)
        popen.launch()
        return popen

    def run(
        self,
        argv: Arguments,
        env: Mapping[str, str] | None = None,
        user: str | None = None,
        timeout: float = SLOW,
    ) -> subprocess.CompletedProcess[str]:
        """Run a program to its end, as root by default. The caller checks the exit status."""
        __tracebackhide__ = True
        with (
            tempfile.TemporaryFile("w+", errors="replace") as stdout,
            tempfile.TemporaryFile("w+", errors="replace") as stderr,
        ):
            files = {"stdin": subprocess.DEVNULL, "stdout": stdout, "stderr": stderr}
            status = self.popen(argv, env, user, **files).wait(timeout)
            stdout.seek(0)
            stderr.seek(0)
            result = subprocess.CompletedProcess(argv, status, stdout.read(), stderr.read())
        check_health(Path(str(argv[0])).name, status, result.stderr)
        return result

    def sh(self, script: str, user: str | None = None, timeout: float = SLOW) -> str:
        """Run shell commands that must all succeed, and return their output."""
        __tracebackhide__ = True
        result = self.run(["sh", "-ec", script], user=user, timeout=timeout)
        assert result.returncode == 0, f"{script}\n{result.stdout}{result.stderr}"
        return result.stdout

    def forward(self, port: int) -> None:
        """Make a port on the guest's loopback lead to the same one on the host's."""
        if port not in self._forwarded:
            self._forwarded.add(port)
            self._channel.send("forward", port=port)

    @contextlib.contextmanager
    def usb_serial(self, pty: str | Path) -> Iterator[str]:
        """Plug in an FTDI adapter whose far end is a pty of the host's. Yields its device."""
        name = f"usb{next(self._numbers)}"
        device = "/dev/ttyUSB0"
        self.sh("modprobe -a xhci_pci ftdi_sio")
        backend = {"type": "serial", "data": {"device": str(pty)}}
        self._command("chardev-add", id=name, backend=backend)
        self._command("device_add", driver="usb-serial", id=name, chardev=name)
        try:
            self.sh(f"until [ -e {device} ]; do sleep 0.1; done")
            yield device
        finally:
            self._command("device_del", id=name)
            self.sh(f"while [ -e {device} ]; do sleep 0.1; done")
            # QEMU frees the device, and with it the chardev, some time after the guest loses it.
            wait_equal(lambda: self._refusal("chardev-remove", id=name), None)


class GuestProcess(Process):
    def __init__(self, vm: VM, *arguments: Any, **more: Any) -> None:
        self._vm = vm
        super().__init__(*arguments, **more)

    def _launch(self, argv: Arguments, env: Mapping[str, str] | None, **popen: Any) -> GuestPopen:
        return self._vm.popen(argv, env, **popen)

    def _kill_group(self) -> None:
        self.popen.send_signal(signal.SIGKILL, group=True)


class Guest(Processes):
    """Starts programs in the guest. Give it to Simulator or Daemon in place of `processes`.

    sd_notify() does not reach the host, so start a Daemon with wait=False.
    """

    def __init__(self, vm: VM, processes: Processes) -> None:
        super().__init__(processes.directory)
        self.vm = vm
        self.started = processes.started

    def _make_process(self, *arguments: Any, **more: Any) -> Process:
        return GuestProcess(self.vm, *arguments, **more)


def booted(factory: pytest.TempPathFactory, systemd: bool) -> Iterator[VM]:
    with Processes(factory.mktemp("vm")) as processes:
        yield VM(processes, factory.getbasetemp(), systemd)


@pytest.fixture(scope="module")
def vm(tmp_path_factory: pytest.TempPathFactory) -> Iterator[VM]:
    """A guest with no init system."""
    yield from booted(tmp_path_factory, systemd=False)


@pytest.fixture(scope="module")
def systemd_vm(tmp_path_factory: pytest.TempPathFactory) -> Iterator[VM]:
    """A guest with systemd as PID 1, the journal and the system bus."""
    yield from booted(tmp_path_factory, systemd=True)


@pytest.fixture
def guest(request: pytest.FixtureRequest, processes: Processes) -> Iterator[Guest]:
    """On `systemd_vm` if the test uses that, else on `vm`."""
    name = "systemd_vm" if "systemd_vm" in request.fixturenames else "vm"
    with Guest(request.getfixturevalue(name), processes) as owner:
        yield owner
