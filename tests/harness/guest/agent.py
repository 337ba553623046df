"""Runs programs in the guest on the host's behalf."""

import contextlib
import itertools
import os
import pwd
import socket
import subprocess
import time
from pathlib import Path
from typing import Any

from guest.channel import Channel, in_background, write_all

# A program's children can hold its output open after it has gone.
OUTPUT_GRACE = 5


def credentials(user: str | None) -> dict[str, Any]:
    if user is None:
        return {}
    entry = pwd.getpwnam(user)
    groups = os.getgrouplist(user, entry.pw_gid)
    return {"user": entry.pw_uid, "group": entry.pw_gid, "extra_groups": groups}


class Agent:
    """Each public method serves the message of its name."""

    def __init__(self, channel: Channel) -> None:
        self._channel = channel
        self._children: dict[int, subprocess.Popen[bytes]] = {}
        self._connections = itertools.count()

    def start(self, job: int, argv: list[str], env: dict[str, str], user: str | None) -> None:
        (stdin, feed), (output, stdout), (errors, stderr) = os.pipe(), os.pipe(), os.pipe()
        self._channel.receive_stream(f"{job}/stdin", feed)
        pumps = [
            self._channel.send_stream(f"{job}/stdout", output),
            self._channel.send_stream(f"{job}/stderr", errors),
        ]
        files = {"stdin": stdin, "stdout": stdout, "stderr": stderr}
        try:
            self._children[job] = subprocess.Popen(
                argv, env=env, start_new_session=True, **files, **credentials(user)
            )
        except (OSError, KeyError) as error:
            write_all(stderr, f"cannot run {argv[0]}: {error}\n".encode())
        for descriptor in files.values():
            os.close(descriptor)
        in_background(self._report_end, job, pumps)

    def _report_end(self, job: int, pumps: list[Any]) -> None:
        status = self._children[job].wait() if job in self._children else 127
        for pump in pumps:
            pump.join(OUTPUT_GRACE)
        self._channel.send("ended", job=job, status=status)

    def signal(self, job: int, number: int, group: bool) -> None:
        with contextlib.suppress(KeyError, ProcessLookupError):
            if group:
                os.killpg(self._children[job].pid, number)
            else:
                self._children[job].send_signal(number)

    def forward(self, port: int) -> None:
        in_background(self._accept, socket.create_server(("127.0.0.1", port)), port)

    def _accept(self, listener: socket.socket, port: int) -> None:
        while True:
            connection, _ = listener.accept()
            name = f"tcp/{next(self._connections)}"
            self._channel.send("connect", name=name, port=port)
            self._channel.join(name, connection)


def main() -> None:
    while not (ports := list(Path("/dev").glob("vport*p1"))):
        time.sleep(0.05)
    channel = Channel(os.open(ports[0], os.O_RDWR))
    agent = Agent(channel)
    channel.send("ready")
    for kind, fields in channel.messages():
        getattr(agent, kind)(**fields)
